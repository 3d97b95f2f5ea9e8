"""A source that reads integers or tokens as text is warned of, where that matters."""

import pickle
import random
import warnings
from array import array

import dask.array
import numpy as np
import pytest
from test_warnings import issued_by

import varmatch
import varmatch.dask
from varmatch import PatternWarning

pytestmark = pytest.mark.filterwarnings("error::varmatch.PatternWarning")

REGEX = {"syntax": "regex"}
WORDS = ["the", "cat", "saw", "a", "cat"]


@pytest.mark.parametrize(
    ("source", "options", "data", "kind", "pos", "way_out"),
    [
        ("{x}{x}$", {}, [5, 5, 13, 7], "line_ends", 6, r"\z"),
        ("é?^{x}{x}".encode(), {}, [7, 10, 5, 5], "line_ends", 3, r"\A"),
        ("(?m:^){x}$", {}, [5, 10, 5], "line_ends", 9, r"\z"),
        ("{w:(?m).+}$", {}, [5, 10, 5], "line_ends", 10, r"\z"),
        ("{x}$", {}, ["word", 10, None], "line_ends", 3, r"\z"),
        (r"(.).\1", REGEX, [1, 10, 1], "line_ends", 1, "(?s)"),
        (r"(?s:(.)).\1", REGEX, [1, 10, 1], "line_ends", 8, "(?s)"),
        (r"\x01$", REGEX, [1, 10], "line_ends", 4, r"\z"),
        (r"\x01\Z", REGEX, [1, 10], "line_ends", 4, r"\z"),
        ("(?-m){x}$", {}, [1, 10], "line_ends", 8, r"\z"),
        ("{x}5", {}, [4, 5], "digits", 3, r"\x{c} for 12"),
        ("1 2", {}, [1, 2, 49], "digits", 0, r"\x{c}"),
        ("100", {}, [100, 101], "digits", 0, r"\x{c}"),
        (r"\d+", {}, [1000, 2000], "digits", 0, r"\x{c}"),
        ("{x}[^0]", {}, [1, 0], "digits", 3, r"\x{c}"),
        (r"\d\+\d", {}, [1, "+", 2], "digits", 0, r"\x{c}"),
        ("A0A", {"syntax": "shape"}, [1, 0, 1], "digits", 1, r"\x{c}"),
        ("{x}{x}", {"domain": "[0-9]"}, [1, 1], "digits", 0, r"\x{c}"),
        ("the {x}", {}, WORDS, "words", 0, 'syntax="like"'),
        ("dog|cat", REGEX, WORDS, "words", 0, 'syntax="like"'),
        (b"cat", {}, [word.encode() for word in WORDS], "words", 0, 'syntax="like"'),
        ("{x} {x}", {}, WORDS, "words", 3, "join them"),
        (r"{w:\w+}{w}", {}, WORDS, "words", 3, "join them"),
        (r"\b{x}{x}", {}, WORDS, "words", 0, "join them"),
        (r"\d", {}, ["12", "+", "34"], "words", 0, "join them"),
        ("{x}=={x}", {}, ["a", "=", "b", "==", "b"], "words", 3, 'syntax="like"'),
    ],
)
def test_each_kind(source, options, data, kind, pos, way_out):
    pattern = varmatch.Pattern(source, **options)
    (found,) = issued_by(lambda: [pattern.count(data), pattern.count(tuple(data))])
    assert (found.kind, found.pos, found.pattern_index) == (kind, pos, None)
    assert found.pattern == options.get("domain", source) and way_out in found.msg
    assert pattern.warnings == ()


@pytest.mark.parametrize(
    ("source", "options", "data", "count"),
    [
        ("{x}{x}", {}, [10, 10, 13], 1),
        ("{x}.{x}", {}, [1, 10, 1], 1),
        ("{x}{x}$", {}, [5, 5, 7, 7], 1),
        (r"\A{x}{x}\z", {}, [10, 10], 1),
        ("(?m){x}{x}$", {}, [5, 5, 13, 7], 1),
        ("{x}{x}$", {"flags": varmatch.LINES}, [5, 5, 13, 7], 1),
        ("{x}{x}$", {}, ["no", "no", "\n", 10], 1),
        ("{x}{x}$", {}, b"aa\rb", 1),
        ("{x}{x}$", {"unit": "u16"}, "aa\nb".encode("utf-16-le"), 1),
        (r"{x}[^$]\$?\Q^\E?{x^1}(?#$)", {}, [11, 10, 10], 1),
        ("(?x) {x} {x} # ends with $", {}, [10, 10], 1),
        ("A$", {"syntax": "shape"}, [10, 36], 1),
        (r"(.).\1", REGEX, [1, 13, 1], 1),
        (r"(?s)(.).\1", REGEX, [1, 10, 1], 1),
        (r"\x01\N|[.]", REGEX, [1, 10, 1], 0),
        (r"^\x01$", REGEX, [1, 10, 1], 0),
        (r"\x{5}{x}{2}[\x00-\x09]{x+1}\0", {}, [5, 6, 6, 1, 7, 0], 1),
        (r"(?s)(?<n1>.)\1\g{1}\k<n1>(?(1)\x05)", REGEX, [5] * 5, 1),
        ("05 06", {"syntax": "hex", "unit": "u8"}, [5, 6], 1),
        ("121", {"syntax": "like"}, [5, 6, 5], 1),
        (r"\d", {}, list(b"no digit"), 0),
        (r"\d\d", {}, list(map(ord, "мне 42\n")), 1),
        (r"\d\d", {}, np.frombuffer(b"\x01\x0242", "u1"), 1),
        (r"v\d", {}, [1, 2], 0),
        ("5", {}, [], 0),
        ("{x}={x}", {}, WORDS, 0),
        ("{x}a{x}|{p:.+}{p}", {}, WORDS, 0),
        (r"\([^)]+\)", {}, ["(", "one", "two", "three", ")"], 1),
        ("{v:[a-z]}{x}", {}, WORDS, 1),
        (r"ab \w+", {}, [*"ab cd", "<end>"], 1),
        ("xyz", {}, [*"ab cd", "<end>"], 0),
        ("{x} {x}", {}, ["no", " ", "no"], 1),
    ],
)
def test_no_warning_where_nothing_is_misread(source, options, data, count):
    assert varmatch.Pattern(source, **options).count(data) == count


def streamed(searcher, data):
    stream = searcher.stream()
    return [stream.write(data[at : at + 1]) for at in range(len(data) + 1)], stream.finish()


def on_dask(function):
    return lambda searcher, data: function(searcher, dask.array.from_array(data, chunks=2))


SEARCHES = {
    **{
        name: lambda pattern, data, name=name: getattr(pattern, name)(data)
        for name in ("search", "match", "fullmatch", "finditer", "findall", "starts", "split")
    },
    "stream": streamed,
    **{f"dask.{name}": on_dask(getattr(varmatch.dask, name)) for name in varmatch.dask.__all__},
}


@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
@pytest.mark.parametrize("flags", [0, varmatch.NON_OVERLAPPING])
@pytest.mark.parametrize("dtype", ["u1", ">i4"])
def test_every_search_of_an_array_warns_once(search, flags, dtype):
    for source, syntax, harmless in [
        ("{x}{x}$", "text", [5, 5, 7]),
        (r"\x05\x05$", "regex", [5, 10, 5, 10, 5, 5, 5, 10, 7]),
    ]:
        pattern = varmatch.Pattern(source, flags, syntax=syntax)
        data = np.array([5, 0, 5, 0, 10], dtype)[::2]
        search(pattern, np.array(harmless, dtype))
        search(pickle.loads(pickle.dumps(pattern)), data)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            search(pattern, data), search(pattern, data)
        assert [(one.message.kind, one.filename) for one in caught] == [("line_ends", __file__)]


@pytest.mark.parametrize("search", [varmatch.PatternSet.count, streamed, SEARCHES["dask.count"]])
def test_a_set_names_the_pattern(search):
    with pytest.raises(PatternWarning, match="of pattern 1") as raised:
        search(varmatch.compile_set(["{x}{x}", "^{x}"]), np.array([1, 2, 3, 13, 4]))
    assert raised.value.pattern == "^{x}"


def test_only_the_part_that_a_call_needs_is_looked_at():
    pattern, data = varmatch.Pattern("{x}{x}$|{x}"), array("H", [10, *range(20, 40), 13])
    assert pattern.count(data, 2, 20) == 18
    assert pattern.search(data, 2).start() == pattern.match(data, 2).start() == 2
    for pos in (1, 19):
        with pytest.raises(PatternWarning):
            pattern.search(data, pos)


def test_a_stream_loses_nothing_to_a_warning_that_is_an_error():
    stream = varmatch.Pattern("{x}{x}$").stream()
    assert stream.write([5]) == []
    with pytest.raises(PatternWarning):
        stream.write([5, 13])
    assert [match.span() for match in stream.write([5]) + stream.finish()] == [(0, 2)]


@pytest.mark.parametrize("syntax", ["text", "regex"])
def test_a_result_that_depends_on_the_ids_10_and_13_is_warned_of(syntax):
    chance, changed = random.Random(1), 0
    pieces = [
        "^",
        "$",
        ".",
        ".+",
        r"\x05",
        "[^$]",
        r"\$?",
        "[].^]?",
        "(?s:.)",
        "(?=.)",
        "(?#.)",
        "|",
    ]
    for _ in range(1500):
        source = "".join(chance.choices(pieces, k=3)) + chance.choice(["", r"\x05"])
        try:
            pattern = varmatch.Pattern(source, syntax=syntax)
        except varmatch.PatternError:
            continue
        data = chance.choices([5, 10, 13], k=4)
        expected = [m.span() for m in pattern.finditer([5 if n == 5 else n + 900 for n in data])]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            if [match.span() for match in pattern.finditer(data)] != expected:
                changed += 1
                assert len(caught) == 1, (source, data)
    assert changed > 50
