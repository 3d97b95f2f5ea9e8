"""Patterns of varying length give the matches and the groups that `re` gives."""

import pickle
import random
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import naive
import numpy as np
import pytest

import varmatch

REGEXES = [
    r"\b(\w+) \1\b",
    r"(?P<first>a)?(?P<rest>[^a ]+)(?(first)a| )",
    r"(a|ab)(b*?)(?= (.+))",
    r"(?<=(..))b+",
    r"(?:(a)|(b))+",
    r"(.)\1",
    r"a*",
    r"(b*?)",
    r"\Aa?|.?$",
    r"[^a]{2,}?b",
]
ALPHABETS = ["aab \n", "abя🙂 ", "aab \ud800\udc80\ue000"]
HARD = r"(a*)(a*)(a*)(a*)b\4\3\2\1c"
HARD_TEXT = "яя " + "a" * 40 + "b" + "a" * 41 + "c"
FLAGS = [0, varmatch.NON_OVERLAPPING]


def described(match: Any) -> Any:
    if match is None:
        return None
    groups = range(len(match.groups()) + 1)
    return [(match.span(group), match[group]) for group in groups], match.groupdict("none")


def by_re(regex: Any, text: Any, flags: int) -> Iterator[Any]:
    """The match at each start. After an empty one, `re` would try the same start again."""
    pattern, start = re.compile(regex), 0
    while start <= len(text):
        if match := pattern.match(text, start):
            yield match
        start = max(start + 1, match.end() if match and flags else 0)


def streamed(searcher: Any, text: Any, seed: int) -> list[varmatch.Match]:
    cuts = sorted(random.Random(seed).choices(range(len(text) + 1), k=len(text) // 3))
    stream = searcher.stream()
    chunks = (text[start:end] for start, end in pairwise([0, *cuts, len(text)]))
    return [match for chunk in chunks for match in stream.write(chunk)] + stream.finish()


def texts() -> Iterable[Any]:
    yield from (naive.random_text(1, alphabet, 400) for alphabet in ALPHABETS)
    yield naive.random_text(2, ALPHABETS[0], 6000).encode()
    yield from ("", b"")


@pytest.mark.parametrize("flags", FLAGS)
@pytest.mark.parametrize("regex", REGEXES)
def test_searches_and_streams_agree_with_re(regex: str, flags: int) -> None:
    pattern = varmatch.compile(regex, flags, syntax="regex")
    assert (pattern.groups, pattern.groupindex) == (
        re.compile(regex).groups,
        re.compile(regex).groupindex,
    )
    for text in texts():
        theirs = list(by_re(regex if isinstance(text, str) else regex.encode(), text, flags))
        expected = list(map(described, theirs))
        assert list(map(described, pattern.finditer(text))) == expected
        assert list(map(described, streamed(pattern, text, 3))) == expected
        assert list(pattern.starts(text)) == [match.start() for match in theirs]
        assert pattern.count(text) == len(expected)


@pytest.mark.parametrize("flags", FLAGS)
def test_sets_agree_with_re(flags: int) -> None:
    patterns = varmatch.compile_set(REGEXES, flags, syntax="regex")
    for text in texts():
        regexes = [regex if isinstance(text, str) else regex.encode() for regex in REGEXES]
        expected = sorted(
            (match.start(), index, described(match))
            for index, regex in enumerate(regexes)
            for match in by_re(regex, text, flags)
        )
        for found in (patterns.finditer(text), streamed(patterns, text, 4)):
            assert [(m.start(), m.pattern_index, described(m)) for m in found] == expected
        assert patterns.count(text) == len(expected)


@pytest.mark.parametrize("text", ["aя aя ab\n", b"ab ab ab\n"])
@pytest.mark.parametrize("regex", [*REGEXES, "a|ab", "(?x) a .*? # to the end"])
def test_positions_bound_a_search_as_in_re(regex: str, text: Any) -> None:
    ours = varmatch.compile(regex, syntax="regex")
    theirs = re.compile(regex if isinstance(text, str) else regex.encode())
    for pos in range(len(text) + 1):
        for endpos in range(pos, len(text) + 2):
            for method in ("search", "match", "fullmatch"):
                mine, expected = (getattr(p, method)(text, pos, endpos) for p in (ours, theirs))
                assert described(mine) == described(expected)
                assert mine is None or mine.re is ours
    assert (ours.search(text, 2, 1), ours.count(text, 2, 1)) == (None, 0)
    assert not ours.starts(text, 2, 1)


def test_fullmatch_in_other_syntaxes() -> None:
    assert varmatch.fullmatch(b"{x}+?", b"aaa")["x"] == b"a"
    assert varmatch.fullmatch(r"a+?\Qa", "aaa").span() == (0, 3)
    assert varmatch.fullmatch("01 [1-2] 01", b"\1\1\1\1", syntax="hex").span() == (0, 4)


def test_string_variables_mix_with_single_symbols() -> None:
    patterns = varmatch.compile_set([r"{w:\w+}{s}{w}({x}!)?", "{a}{a}"])
    for found in (list(patterns.finditer("é да-да..")), streamed(patterns, "é да-да..", 5)):
        assert [match.groups() for match in found] == [("да", "-", None), (".",)]
        assert (found[0].span("w"), found[0].span("x")) == ((2, 4), (-1, -1))
        assert found[0].values == {"w": ord("д"), "s": ord("-"), "x": 0}


@pytest.mark.parametrize("dtype", ["i1", ">i2", "<i4", "i8"])
def test_a_string_variable_in_an_array_is_a_slice(dtype: str) -> None:
    data = np.array([9, -1, 2, 0, -1, 2, 7], dtype)
    pattern = varmatch.compile(r"{w:..+}{s}{w}")
    for (match,) in (pattern.finditer(data), streamed(pattern, data, 6)):
        assert (match["w"].tolist(), match["s"], match.span("w")) == ([-1, 2], 0, (1, 3))
        assert match[0].tolist() == data[1:6].tolist()


def test_counting_keeps_the_text_for_later_matches() -> None:
    stream = varmatch.compile("<{tag:[^>]+}>", unit="u16", byte_order="big").stream()
    data = "<a> <bcdef>".encode("utf-16-be")
    assert stream.write_count(data[:17]) == 1
    (match,) = stream.write(data[17:]) + stream.finish()
    assert match["tag"] == "bcdef".encode("utf-16-be")


def test_a_stream_of_no_chunks_is_an_empty_text() -> None:
    assert [m.span() for m in varmatch.compile("a*", syntax="regex").stream().finish()] == [(0, 0)]


def test_a_regex_may_name_surrogates() -> None:
    text = "\ue000\udc00\ud800\ud800 \ud800"
    for regex in (r"(\ud800+)", r"(\x{d800}+)", "(\ud800+)"):
        pattern = varmatch.compile(regex, varmatch.NON_OVERLAPPING, syntax="regex")
        for found in (pattern.finditer(text), streamed(pattern, text, 7)):
            assert [match[1] for match in found] == ["\ud800\ud800", "\ud800"]


def test_lengths() -> None:
    patterns = map(varmatch.compile, ["{x}{y}", "a{2,5}", "{x}+"])
    assert [(p.min_length, p.max_length) for p in patterns] == [(2, 2), (2, 5), (1, None)]


def test_line_by_line() -> None:
    assert varmatch.findall(r"\A\w+", "ab c\nde", varmatch.LINE_BY_LINE) == ["ab", "de"]


@pytest.mark.parametrize(("text", "offset"), [(HARD_TEXT, 3), (HARD_TEXT.encode(), 5)])
def test_the_work_limit_has_an_offset(text: Any, offset: int) -> None:
    pattern = varmatch.compile(HARD, syntax="regex", work_limit=1000)
    patterns = varmatch.compile_set([HARD], syntax="regex", work_limit=1000)
    for search in (
        *(pattern.search, pattern.count, pattern.starts, patterns.search, patterns.count),
        lambda text: pattern.match(text, offset),
        lambda text: streamed(pattern, text, 8),
    ):
        with pytest.raises(varmatch.SearchLimitError, match=f"at offset {offset};") as raised:
            search(text)
        assert pickle.loads(pickle.dumps(raised.value)).offset == offset


@pytest.mark.parametrize("text", ["a <" + "b" * 9000 + ">", b"a <" + b"b" * 9000 + b">"], ids=type)
def test_the_stream_limit_binds_only_streams(text: Any) -> None:
    patterns = varmatch.compile_set(["<[^>]*>"], stream_limit=100)
    assert patterns.search(text).span() == (2, 9004)
    with pytest.raises(varmatch.SearchLimitError, match="at offset 2;"):
        streamed(patterns, text, 9)


@pytest.mark.parametrize(
    "options",
    [{"syntax": "regex"}, {"work_limit": 9}, {"stream_limit": 9}, {"flags": varmatch.LINE_BY_LINE}],
)
def test_only_new_options_need_the_second_format_of_pickles(options: dict[str, Any]) -> None:
    pattern, usual = varmatch.compile("a+", **options), varmatch.compile("a+")
    assert pickle.loads(pickle.dumps(pattern)) == pattern != usual
    assert (pattern.__getstate__()["format"], usual.__getstate__()["format"]) == (2, 1)


def test_a_chained_regex_gives_the_same_matches_in_every_method() -> None:
    pattern, text = varmatch.compile(r"(\w)=\K\w+", syntax="regex"), "я=bc d=e " * 100
    spans = [(at + start, at + end) for at in range(0, 900, 9) for start, end in [(2, 4), (7, 8)]]
    assert [match.span() for match in pattern.finditer(text)] == spans
    assert list(pattern.starts(text)) == [start for start, _ in spans]
    assert pattern.search(text)[1] == "я"
    assert pattern.sub("*", text) == "я=* d=* " * 100
    stream = pattern.stream()
    assert [m.span() for c in text for m in stream.write(c)] + stream.finish() == spans


def test_groups_that_share_a_name_give_the_one_that_has_captured() -> None:
    pattern = varmatch.compile(r"(?J)(?<n>a)1|(?<n>b)2", syntax="regex")
    assert [match.groupdict() for match in pattern.finditer("a1 b2")] == [{"n": "a"}, {"n": "b"}]
    assert pattern.search("b2").span("n") == (0, 1)
    assert pattern.sub(r"<\g<n>\1>", "a1 b2") == "<aa> <b>"
