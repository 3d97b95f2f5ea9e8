"""Dask finds in a compressed file what one search finds in its content, or fails."""

import bz2
import gzip
import lzma
import sys
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import dask
import pytest
from test_dask import TEXT, assert_same_as_one_search, described, searchers

import varmatch
import varmatch.dask

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

COMPRESS: dict[str, Callable[[bytes], bytes]] = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zst": lambda data: zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1}),
}
PAIR = varmatch.compile("{x}{x}")
each_format = pytest.mark.parametrize("suffix", COMPRESS)


@pytest.fixture(autouse=True)
def one_thread() -> Iterator[None]:
    with dask.config.set(scheduler="sync"):
        yield


def written(path: Path, data: bytes) -> Path:
    path.write_bytes(data)
    return path


@each_format
def test_joined_and_padded_streams_under_any_name(tmp_path: Path, suffix: str) -> None:
    streams = [COMPRESS[suffix](part) for part in (b"", TEXT[:101], b"", TEXT[101:])]
    path = written(tmp_path / "text", b"".join(streams) + bytes(8))
    for searcher in searchers(unit="utf8"):
        assert_same_as_one_search(searcher, TEXT, path, block_size=61)


@pytest.mark.parametrize("block_size", [1, 7, 1000])
@pytest.mark.parametrize("unit", ["u8", "utf8", "u16"])
def test_blocks_of_any_size(tmp_path: Path, unit: str, block_size: int) -> None:
    regexes = [r"(?<=(...))(.{0,2})(?!.a)", r"\A.?|.?\z", r"(.).\1"]
    searcher = varmatch.compile_set(regexes, syntax="regex", unit=unit)
    for data in (TEXT[-120:], b""):
        path, expected = written(tmp_path / "text.gz", gzip.compress(data)), searcher.finditer(data)
        found = varmatch.dask.matches(searcher, path, block_size=block_size)
        assert described(found) == described(expected) != []
        assert varmatch.dask.count(searcher, path, block_size=block_size) == len(found)


def test_content_that_ends_inside_an_integer(tmp_path: Path) -> None:
    path = written(tmp_path / "odd.gz", gzip.compress(b"abc"))
    with pytest.raises(ValueError, match="u16"):
        varmatch.dask.count(varmatch.compile("{x}", unit="u16"), path)


@each_format
def test_damage_is_an_error(tmp_path: Path, suffix: str) -> None:
    whole = COMPRESS[suffix](TEXT)
    middle = len(whole) // 2
    cut = [whole[:size] for size in (0, 3, middle, -1)]
    flipped = whole[:middle] + bytes([whole[middle] ^ 0x10]) + whole[middle + 1 :]
    for data in [*cut, flipped, b"?" + whole[1:], whole + b"?" + whole[1:], whole + whole[:middle]]:
        path = written(tmp_path / f"text.{suffix}", data)
        with pytest.raises(OSError, match=f"text.{suffix} cannot be read as .*compression=None"):
            varmatch.dask.count(PAIR, path)


@each_format
def test_memory_does_not_grow_with_the_content(tmp_path: Path, suffix: str) -> None:
    size = 32 << 20
    path = written(tmp_path / "zeros", COMPRESS[suffix](bytes(size)))
    tracemalloc.start()
    try:
        assert varmatch.dask.count(PAIR, path, block_size=1 << 20) == size - 1
        assert tracemalloc.get_traced_memory()[1] < size // 2
    finally:
        tracemalloc.stop()


def test_the_caller_may_name_the_format_or_none(tmp_path: Path) -> None:
    packed = gzip.compress(TEXT)
    path = written(tmp_path / "text.gz", packed)
    assert_same_as_one_search(PAIR, TEXT, path, compression="gzip")
    assert_same_as_one_search(varmatch.compile(rb"\x1f\x8b"), packed, path, compression=None)
    with pytest.raises(OSError, match="cannot be read as xz"):
        varmatch.dask.count(PAIR, path, compression="xz")
    with pytest.raises(ValueError, match="compression is 'gz'"):
        varmatch.dask.count(PAIR, path, compression="gz")


def test_a_list_of_mixed_files_in_other_processes(tmp_path: Path) -> None:
    files = {
        "plain": b"BZh9aa",
        "a.lzma": lzma.compress(b"xaa", lzma.FORMAT_ALONE, preset=0),
        "skippable": b"\x50\x2a\x4d\x18\x01\0\0\0?" + zstd.compress(b"aaa"),
    }
    paths = [written(tmp_path / name, data) for name, data in files.items()]
    with dask.config.set(scheduler="processes", num_workers=1):
        assert [found.tolist() for found in varmatch.dask.starts(PAIR, paths)] == [[4], [1], [0, 1]]


def test_a_missing_module_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    path = written(tmp_path / "text.zst", zstd.compress(TEXT))
    for name in ("compression.zstd", "backports.zstd"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=r"text.zst .* install varmatch\[zstd\]"):
        varmatch.dask.count(PAIR, path)


@pytest.mark.filterwarnings("error")
def test_another_format_is_searched_as_it_is_with_a_warning(tmp_path: Path) -> None:
    path, header = tmp_path / "texts.zip", varmatch.compile(rb"PK\x03\x04")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("text", TEXT)
    with pytest.warns(UserWarning, match="zip.*compression=None") as caught:
        assert varmatch.dask.count(header, path) == 1
    assert [warning.filename for warning in caught] == [__file__]
    assert varmatch.dask.count(header, path, compression=None) == 1
