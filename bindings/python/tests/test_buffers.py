"""Bytes, memory maps and arrays: the unit follows the data, and nothing is copied."""

import array
import mmap
import sys
import threading
import tracemalloc

import naive
import numpy as np
import pytest

import varmatch

ABBA = varmatch.compile("ABBA", syntax="shape")


@pytest.mark.parametrize("dtype", ["u1", "i1", "<u2", ">u2", "<i4", ">i4", "<u8", ">u8", "<i8"])
@pytest.mark.parametrize("view", [slice(None), slice(None, None, 2), slice(None, None, -1)])
def test_arrays_of_any_integer_type_and_stride(dtype, view):
    limits = np.iinfo(dtype)
    alphabet = np.array([97, limits.max, limits.min], dtype)
    data = alphabet[np.random.default_rng(1).integers(3, size=3000)][view]
    symbols = [symbol % 2**limits.bits for symbol in data.tolist()]
    pattern = varmatch.compile("ABaA", syntax="shape")
    expected = naive.set_matches(["ABaA"], symbols)
    found = list(pattern.finditer(data))
    assert naive.reported(found) == expected != []
    assert all(match["B"] == int(data[match.start() + 1]) for match in found)
    assert np.array_equal(found[0][0], data[found[0].start() : found[0].end()])
    assert np.asarray(pattern.starts(data)).tolist() == [start for start, _, _ in expected]
    assert pattern.count(data) == len(expected)


@pytest.mark.parametrize("convert", [bytes, bytearray, memoryview])
@pytest.mark.parametrize("overlapping", [True, False])
def test_bytes(convert, overlapping):
    data = naive.random_text(2, "ab", 20_000).encode()
    flags, shapes = 0 if overlapping else varmatch.NON_OVERLAPPING, ["ABA", "AA", "abAAAB"]
    pattern = varmatch.compile(shapes[0], flags, syntax="shape")
    expected = naive.set_matches(shapes[:1], data, overlapping)
    assert naive.reported(pattern.finditer(convert(data))) == expected
    assert list(pattern.starts(convert(data))) == [start for start, _, _ in expected]
    assert pattern.search(convert(b"..xyx")).groups() == (b"x", b"y")
    assert (pattern.count(convert(b"")), pattern.search(convert(b""))) == (0, None)
    patterns = varmatch.compile_set(shapes, flags, syntax="shape")
    expected = naive.set_matches(shapes, data, overlapping)
    assert naive.reported(patterns.finditer(convert(data))) == expected
    assert patterns.count(convert(data)) == len(expected)


def test_other_arrays():
    assert ABBA.search(array.array("H", [1, 500, 2, 2, 500]))["A"] == 500
    unaligned = np.frombuffer(b"." + np.array([5, 6, 6, 5], "u4").tobytes(), "u4", offset=1)
    assert ABBA.search(unaligned).groups() == (5, 6)


def test_a_mask_is_never_ignored():
    masked = np.ma.array([1, 2, 2, 1], mask=[0, 0, 1, 0])
    for search in (ABBA.stream().write, lambda example: varmatch.compile(example, syntax="like")):
        with pytest.raises(ValueError, match="masked items"):
            search(masked)
    assert ABBA.count(np.ma.array(masked.data, mask=False)) == 1


def test_bytes_in_another_unit():
    wide = varmatch.search("{x}н{x}", " ана".encode("utf-16-be"), unit="u16", byte_order="big")
    assert (wide.span(), wide[0].decode("utf-16-be"), wide["x"]) == ((1, 4), "ана", 0x430)
    text = b"\xff" + "я€€".encode()
    match = varmatch.search("{x}{y}{z}{z}", text, unit="utf8")
    assert (match.span(), match.span("z"), match["z"]) == ((0, 9), (3, 6), "€".encode())
    assert (match["x"], match.values["x"]) == (b"\xff", 0xDCFF)


@pytest.mark.parametrize(
    ("data", "options", "exception"),
    [
        ({1, 2}, {}, TypeError),
        (np.ma.array([1, 1], mask=[0, 1]), {}, ValueError),
        (np.zeros(4), {}, TypeError),
        (np.zeros(4, bool), {}, TypeError),
        (np.array(["a"]), {}, TypeError),
        (np.zeros((2, 2), "u1"), {}, ValueError),
        (np.zeros(4, "u4"), {"unit": "u16"}, TypeError),
        (np.zeros(4, "<u4"), {"byte_order": "big"}, TypeError),
        (b"abc", {"unit": "u16"}, ValueError),
        ("abcd", {"unit": "u16"}, TypeError),
    ],
)
def test_unsuitable_data_is_refused(data, options, exception):
    for searcher in (varmatch.compile("{x}", **options), varmatch.compile_set(["{x}"], **options)):
        for method in (searcher.count, searcher.search):
            with pytest.raises(exception):
                method(data)


def test_a_match_outlives_its_memory_map(tmp_path):
    path = tmp_path / "data"
    path.write_bytes(b"at noon, a deed")
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        found = [ABBA.search(mapped), varmatch.compile_set(["d{x}"]).search(mapped)]
        found += ABBA.finditer(mapped)
        assert found[0][0] == b"noon"
    assert [match[1] for match in found] == [b"n", b"e", b"n", b"d"]


def test_data_cannot_be_resized_under_a_search():
    data = bytearray(b"abba abba")
    matches = ABBA.finditer(data)
    next(matches)
    with pytest.raises(BufferError):
        data.clear()
    assert len(list(matches)) == 1
    data.clear()


@pytest.mark.parametrize(
    "make", [bytes, bytearray, lambda n: mmap.mmap(-1, n), lambda n: np.zeros(n // 4, ">u4")]
)
def test_nothing_is_copied(make):
    data, patterns = make(8 << 20), varmatch.compile_set(["a{x}"])
    tracemalloc.start()
    try:
        assert (ABBA.count(data), ABBA.search(data), len(ABBA.starts(data))) == (0, None, 0)
        assert (patterns.search(data), ABBA.stream().write(data)) == (None, [])
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


def test_a_search_releases_the_gil():
    """With threads never switched by force, the other thread can only run inside a search."""
    data, go, ran = bytes(1 << 24), threading.Event(), []
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(ABBA.count(data) == 0 and ran for _ in range(5000))
    finally:
        sys.setswitchinterval(interval)
        other.join()
