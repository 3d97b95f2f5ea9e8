"""Any division into chunks gives the matches of one search."""

import gc
from concurrent.futures import ThreadPoolExecutor

import naive
import numpy as np
import pytest

import varmatch

TEXT = naive.random_text(1, "aя 🙂", 700)
SOURCES = [r"{x}{y}{x}", r"\b{x}{x}\b", "a{x}.{x}$"]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (TEXT, {}),
        (TEXT.encode(), {"unit": "utf8"}),
        (TEXT.encode("utf-32-be"), {"unit": "u32", "byte_order": "big"}),
        (np.array(list(map(ord, TEXT))), {}),
    ],
    ids=["str", "utf8", "u32", "array"],
)
@pytest.mark.parametrize("flags", [0, varmatch.NON_OVERLAPPING])
@pytest.mark.parametrize("size", [1, 3, 100])
def test_chunks(data, options, flags, size):
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    singles = [varmatch.compile(source, flags, **options) for source in SOURCES[:2]]
    for searcher in (*singles, varmatch.compile_set(SOURCES, flags, **options)):
        expected = naive.reported(searcher.finditer(data))
        stream = searcher.stream()
        found = [match for chunk in chunks for match in stream.write(chunk)] + stream.finish()
        assert naive.reported(found) == expected != []
        stream.reset()
        assert sum(map(stream.write_count, chunks)) + stream.finish_count() == len(expected)


@pytest.mark.parametrize("convert", [str, str.encode])
def test_a_match_comes_with_the_chunk_that_decides_it(convert):
    assert len(varmatch.compile("{x}{x}").stream().write(convert("aa"))) == 1
    stream = varmatch.compile("{x}{x}$").stream()
    assert stream.write(convert("aa")) == []
    (match,) = stream.write(convert("\n"))
    assert (match.span(), match["x"], match.string) == ((0, 2), convert("a"), None)
    with pytest.raises(IndexError, match="not kept its text"):
        match.group()


def test_misuse_loses_nothing():
    stream = varmatch.Pattern("{x}$", unit="u16").stream()
    gc.collect()
    assert stream.write(b"aab") == []
    with pytest.raises(ValueError, match="whole number"):
        stream.finish()
    with pytest.raises(TypeError, match="first chunk"):
        stream.write("b")
    assert stream.write(b"b") == []
    assert [match.span() for match in stream.finish()] == [(1, 2)]
    with pytest.raises(ValueError, match="reset"):
        stream.write(b"aa")
    stream.reset()
    assert stream.finish() == []


def test_threads_take_turns_on_a_stream():
    stream = varmatch.compile("{x}{x}").stream()
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(stream.write_count, [bytes(100_000)] * 50)) == 5_000_000 - 1


def test_an_empty_set():
    nothing = varmatch.compile_set([])
    for data in ("abc", b"abc"):
        assert (nothing.count(data), nothing.search(data), nothing.stream().write(data)) == (
            0,
            None,
            [],
        )
