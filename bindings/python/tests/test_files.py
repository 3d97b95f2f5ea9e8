"""A path or an open file gives the matches of its content."""

import bz2
import codecs
import gzip
import io
import os
import re
import subprocess
import sys
import tempfile
import threading

import naive
import pytest

import varmatch

TEXT = naive.random_text(1, "abcdя \n", 200_000)


def reported(matches):
    return [(match.span(), match.pattern_index, match[0], match.groups()) for match in matches]


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize("options", [{}, {"unit": "utf8"}, {"unit": "u16"}])
def test_a_path(tmp_path, compress, options):
    data, path = TEXT.encode()[:200_000], tmp_path / "имя"
    path.write_bytes(compress(data))
    sources = ["{x}{y}{y}{x}", "{w:.{2,4}}{w}"]
    for source in sources:
        pattern = varmatch.compile(source, varmatch.NON_OVERLAPPING, **options)
        assert reported(pattern.finditer(path)) == reported(pattern.finditer(data)) != []
        for method in (pattern.count, pattern.starts, pattern.findall):
            assert method(path) == method(data)
    patterns = varmatch.compile_set(sources, **options)
    assert reported([patterns.search(path)]) == reported([patterns.search(data)])
    assert patterns.count(path) == patterns.count(data)


def test_an_open_file_is_read_as_it_is_from_where_it_stands(tmp_path):
    path = tmp_path / "text"
    path.write_text(TEXT, "utf-8")
    regex = re.compile(r"(\w)(\w)\2\1")
    with path.open(encoding="utf-8") as file:
        assert varmatch.findall(regex, file) == regex.findall(TEXT)
    assert varmatch.findall(re.compile("a*"), io.StringIO()) == [""]
    file = io.BytesIO(b"." + gzip.compress(b""))
    file.seek(1)
    assert varmatch.search("1f 8b", file, syntax="hex").span() == (0, 2) and not file.closed


def test_anything_that_can_be_read():
    assert varmatch.findall("{x}{x}", codecs.getreader("utf-8")(io.BytesIO("aяя".encode()))) == [
        "яя"
    ]
    with tempfile.NamedTemporaryFile() as file:
        file.write(b"noon")
        file.seek(0)
        assert varmatch.count("{x}{x}", file) == 1


def test_a_match_in_a_pipe_does_not_wait_for_more():
    reading, writing = os.pipe()
    os.write(writing, b"at noon")
    with open(reading, "rb") as file:
        assert varmatch.search("{x}{x}", file)[0] == b"oo"
    os.close(writing)


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_a_pipe(tmp_path, compress):
    os.mkfifo(path := tmp_path / "pipe")
    writer = threading.Thread(target=path.write_bytes, args=[compress(b"at noon")])
    writer.start()
    assert varmatch.findall("{x}{y}{y}{x}", path) == [b"noon"]
    writer.join()


def test_memory_does_not_grow_with_the_file(tmp_path):
    script = """if True:
        import pathlib, resource, sys, varmatch
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
        path = pathlib.Path(sys.argv[1])
        print(varmatch.search(r"n{w:o+}n", path).span(), varmatch.count("{x}{y}{y}{x}", path))
    """
    with (tmp_path / "sparse").open("wb") as file:
        file.seek(512 << 20)
        file.write(b"noon")
    printed = subprocess.check_output([sys.executable, "-c", script, file.name], text=True)
    assert printed == f"({512 << 20}, {(512 << 20) + 4}) 1\n"


def test_faults_are_errors(tmp_path):
    pattern, path = varmatch.compile("{x}"), tmp_path / "cut.gz"
    with pytest.raises(FileNotFoundError):
        pattern.finditer(path)
    with pytest.raises(IsADirectoryError):
        pattern.count(tmp_path)
    path.write_bytes(gzip.compress(TEXT.encode())[:-20])
    with pytest.raises(OSError, match=r"cut short.*open\(path"):
        pattern.count(path)
    with pytest.raises(ValueError, match="without pos"):
        pattern.search(path, 1)
    for method in (pattern.match, pattern.fullmatch, pattern.split):
        with pytest.raises(TypeError, match="take a file"):
            method(path)
    path.write_bytes(b"PK\x03\x04.")
    with pytest.warns(UserWarning, match="zip"):
        assert pattern.count(path) == 5
    with pytest.raises(ValueError, match="whole number"), pytest.warns(UserWarning):
        varmatch.count("{x}", path, unit="u16")
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with open(reading, "rb", buffering=0) as file, pytest.raises(BlockingIOError):
        pattern.count(file)
    os.close(writing)
