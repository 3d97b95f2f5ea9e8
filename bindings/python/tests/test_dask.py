"""Blocks searched by two worker processes give exactly the matches of one search."""

import gzip
import io
import re
from pathlib import Path
from typing import Any

import dask.array
import fsspec
import naive
import numpy as np
import pytest
from distributed import Client, LocalCluster
from fsspec.implementations.memory import MemoryFileSystem

import varmatch
import varmatch.dask

TEXT = naive.random_text(1, "aaя \n🙂", 300).encode() + b"\xf0\x9f\x80a\x80\x80"
SOURCES = ["{x}{y}{x}", r"\b{x}{x}\b", r"^{x}.{20}\B"]


@pytest.fixture(scope="module")
def cluster():
    on_loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **on_loopback) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(params=["cluster", "one thread"])
def scheduler(request):
    on_cluster = request.param == "cluster"
    with dask.config.set(scheduler=request.getfixturevalue("cluster") if on_cluster else "sync"):
        yield request.param


def assert_same_as_one_search(searcher, data, source, **keywords):
    expected = [(m.span(), m.pattern_index, m.groupdict()) for m in searcher.finditer(data)]
    found = varmatch.dask.matches(searcher, source, **keywords)
    assert [(m.span(), m.pattern_index, m.groupdict()) for m in found] == expected != []
    assert varmatch.dask.count(searcher, source, **keywords) == len(expected)
    if isinstance(searcher, varmatch.Pattern):
        starts = varmatch.dask.starts(searcher, source, **keywords)
        assert starts.tolist() == [span[0] for span, _, _ in expected]


def searchers(**options):
    for flags in (0, varmatch.NON_OVERLAPPING):
        yield varmatch.compile(SOURCES[0], flags, **options)
        yield varmatch.compile_set(SOURCES, flags, **options)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (TEXT, {}),
        (TEXT, {"unit": "utf8"}),
        (TEXT.decode(errors="ignore").encode("utf-16-be"), {"unit": "u16", "byte_order": "big"}),
    ],
    ids=["u8", "utf8", "u16"],
)
def test_files(scheduler, tmp_path, data, options):
    path = tmp_path / "text"
    path.write_bytes(data)
    for searcher in searchers(**options):
        block_size = 61 if scheduler == "cluster" else 3
        assert_same_as_one_search(searcher, data, path, block_size=block_size)


@pytest.mark.parametrize("dtype", [">u4", "i8"])
def test_arrays_with_chunks_shorter_than_the_pattern(scheduler, dtype):
    data = np.array(list(TEXT[:200]), dtype)
    chunked = dask.array.from_array(data, chunks=((1, 0, 2, 90, 1, 1, 5, 100),))
    for searcher in searchers():
        assert_same_as_one_search(searcher, data, chunked)
    assert_same_as_one_search(next(searchers()), data[data > 10], chunked[chunked > 10])


REGEXES = [
    r"(\w{1,3}) ?\1",
    r"(?<=(...))(a{0,2})(?!.я)",
    r"\A.?|.?\z|\n$",
    r"(?:(a)|(.))(?=(.{2,4}?) )",
    r"\b",
]


def described(matches: Any) -> list[Any]:
    def group(match: varmatch.Match, number: int) -> Any:
        return match.span(number), None if match[number] is None else list(match[number])

    return [
        (m.pattern_index, [group(m, number) for number in range(len(m.groups()) + 1)])
        for m in matches
    ]


@pytest.mark.parametrize("flags", [0, varmatch.NON_OVERLAPPING])
def test_varying_lengths(scheduler: str, tmp_path: Path, flags: int) -> None:
    text, size = TEXT[-120:] + b"\n", 61 if scheduler == "cluster" else 3
    path, empty, array = tmp_path / "text", tmp_path / "empty", np.array(list(text), ">u2")
    path.write_bytes(text)
    empty.touch()
    for data, source, unit in [
        (text, path, "utf8"),
        (b"", empty, "utf8"),
        (array, dask.array.from_array(array, chunks=size), None),
    ]:
        options = {"syntax": "regex", "unit": unit}
        patterns = [varmatch.compile(regex, flags, **options) for regex in REGEXES]
        for searcher in (*patterns, varmatch.compile_set(REGEXES, flags, **options)):
            expected = described(searcher.finditer(data))
            assert described(varmatch.dask.matches(searcher, source, block_size=size)) == expected
            assert varmatch.dask.count(searcher, source, block_size=size) == len(expected)
        for pattern in patterns:
            starts = varmatch.dask.starts(pattern, source, block_size=size)
            assert starts.tolist() == pattern.starts(data).tolist()


def test_an_unbounded_reach_is_refused() -> None:
    for searcher in (varmatch.compile("a(?=.*b)"), varmatch.compile_set(["a", "{x}+"])):
        with pytest.raises(ValueError, match="any distance ahead"):
            varmatch.dask.count(searcher, dask.array.zeros(4, dtype="u1"))


def test_a_chained_regex_is_refused() -> None:
    for source in (r"a\Kb", r"\Ga", "a(*SKIP)b"):
        with pytest.raises(ValueError, match="cannot be divided"):
            varmatch.dask.count(
                varmatch.compile(source, syntax="regex"), dask.array.zeros(4, dtype="u1")
            )


def test_a_limit_has_its_offset_in_the_whole_text(scheduler: str, tmp_path: Path) -> None:
    path = tmp_path / "text"
    path.write_bytes(b" " * 1500 + b"a" * 40 + b"b" + b"a" * 41 + b"c")
    pattern = varmatch.compile("(a{0,40})" * 4 + r"b\4\3\2\1c", syntax="regex", work_limit=1000)
    with pytest.raises(varmatch.SearchLimitError) as raised:
        varmatch.dask.count(pattern, path, block_size=1000)
    assert raised.value.offset == 1500


def test_both_workers_search(cluster):
    zeros = dask.array.zeros(4_000_000, dtype="u2", chunks=100_000)
    with dask.config.set(scheduler=cluster):
        assert varmatch.dask.count(varmatch.compile("{x}{1000}"), zeros) == 4_000_000 - 999

    def has_searched(dask_worker):
        return dask_worker.state.executed_count > 0

    assert list(cluster.run(has_searched).values()) == [True, True]


def test_a_list_of_files(scheduler, tmp_path):
    paths = [tmp_path / name for name in ("a[1]*", "empty", "c")]
    for path, content in zip(paths, [b"xaa", b"", b"aaa"], strict=True):
        path.write_bytes(content)
    found = varmatch.dask.starts(varmatch.compile("{x}{x}"), paths, block_size=2)
    assert [starts.tolist() for starts in found] == [[1], [], [0, 1]]


def test_bad_sources(tmp_path):
    odd = tmp_path / "odd"
    odd.write_bytes(b"abc")
    for source, exception in [
        (odd, ValueError),
        (tmp_path, IsADirectoryError),
        (tmp_path / "missing", FileNotFoundError),
        (b"bytes", TypeError),
        (dask.array.zeros(4), TypeError),
        (dask.array.zeros((2, 2), dtype="u2"), ValueError),
    ]:
        with pytest.raises(exception):
            varmatch.dask.count(varmatch.compile("{x}", unit="u16"), source)


@pytest.mark.parametrize("flags", [0, varmatch.NON_OVERLAPPING])
def test_blocks_give_keys_images_parameters_and_dna(scheduler: str, flags: int) -> None:
    data = np.frombuffer(naive.random_text(3, "ACGTBN", 1500).encode(), np.uint8)
    chunked = dask.array.from_array(data, chunks=211)
    keyed = varmatch.compile_set(["AAAA", "ACAC"], flags, key="xor:1-2")
    for searcher in [
        keyed,
        varmatch.compile("{x+1}{x}.{x+2}", flags),
        varmatch.compile([65, 78, 65], flags, syntax="like", parameters=range(65, 68)),
        varmatch.compile("{x}{y}RN{~y}{~x}", flags | varmatch.DNA),
    ]:
        assert_same_as_one_search(searcher, data, chunked)
    keys = [match.key for match in varmatch.dask.matches(keyed, chunked)]
    assert keys == [match.key for match in keyed.finditer(data)] and {*map(len, keys)} == {1, 2}


def test_a_block_size_may_have_a_unit(tmp_path):
    (path := tmp_path / "text").write_bytes(TEXT * 10)
    assert_same_as_one_search(varmatch.compile(SOURCES[0]), TEXT * 10, path, block_size="1kB")
    with pytest.raises(ValueError, match="lots"):
        varmatch.dask.count(varmatch.compile("a"), path, block_size="lots")


class Sizeless(MemoryFileSystem):
    """It says that every file is empty, and a file that it opens may then be so."""

    protocol = "sizeless"
    cachable = False

    def __init__(self, content, can_open):
        super().__init__()
        self.content, self.can_open = content, can_open

    def info(self, path):
        return {"name": path, "type": "file", "size": 0}

    def _open(self, path, **_options):
        return io.BytesIO(self.content if self.can_open else b"")

    def cat_file(self, path, start=None, end=None):
        return self.content[start:end]


@pytest.mark.parametrize("can_open", [True, False])
@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_a_size_of_zero_is_not_trusted(can_open, compress):
    fsspec.register_implementation("sizeless", Sizeless, clobber=True)
    storage = {"content": compress(TEXT), "can_open": can_open}
    for searcher in searchers():
        assert_same_as_one_search(
            searcher, TEXT, "sizeless://a", block_size=50, storage_options=storage
        )


def test_a_file_of_the_kernel_has_no_size():
    assert varmatch.dask.count(varmatch.compile("^Name:"), "/proc/self/status") == 1


def test_a_mask_is_never_ignored():
    masked = dask.array.ma.masked_equal(dask.array.from_array(np.array([1, 2, 2, 3]), chunks=2), 2)
    with pytest.raises(ValueError, match="masked items"):
        varmatch.dask.count(varmatch.compile("{x}{x}"), masked)


def test_a_pattern_of_re(scheduler, tmp_path):
    (path := tmp_path / "text").write_bytes(TEXT)
    pattern = varmatch.compile(re.compile(r"(?P<ж>\w)\W{,3}\1"), unit="utf8")
    assert_same_as_one_search(pattern, TEXT, path, block_size=100)
