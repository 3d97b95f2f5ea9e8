"""`sub`, `subn`, `split`, `expand` and `escape` follow `re`, in every syntax."""

import io
import itertools
import pickle
import re
import warnings
from array import array

import naive
import numpy as np
import pytest

import varmatch


@pytest.mark.parametrize("convert", [str, str.encode])
@pytest.mark.parametrize("flags", [0, varmatch.NON_OVERLAPPING])
@pytest.mark.parametrize("alphabet", ["ab ", "aя🙂"])
def test_matches_do_not_overlap_whatever_the_flags(convert, flags, alphabet):
    text = convert(naive.random_text(1, alphabet, 30_000))
    ours = varmatch.compile("{x}{y}{x}", flags)
    theirs = re.compile(convert(r"(?P<x>.)(?!\1)(?P<y>.)\1"), re.DOTALL)
    for count in (0, 1, 300, -1):
        for repl in (convert(r"\g<y>\1\2"), convert("-"), lambda m: m[0][::-1], lambda _: None):
            assert ours.subn(repl, text, count) == theirs.subn(repl, text, count=count)
        assert ours.split(text, count) == theirs.split(text, maxsplit=count)


def test_the_functions_take_their_arguments_as_those_of_re():
    assert varmatch.sub("{x}{x}", r"\1", "AaBBcc", 2, varmatch.I) == "ABcc"
    assert varmatch.subn(r"(\w)\1", "", "aab", count=0, syntax="regex") == ("b", 1)
    assert varmatch.split("--", "a--b--c", 1) == ["a", "b--c"]


def outcome(match, template):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return match.expand(template)
    except (re.error, varmatch.PatternError, IndexError, DeprecationWarning):
        return "refused"


@pytest.mark.parametrize("convert", [str, str.encode])
def test_templates_are_read_as_re_reads_them(convert):
    source, text = convert("(?P<n>a)(x)?" + "(b)" * 9), convert("a" + "b" * 9)
    ours, theirs = varmatch.match(source, text, syntax="regex"), re.match(source, text)
    pieces = ["\\", "\\", "g<", ">", "0", "1", "2", "4", "8", "n", "q", "é", "-"]
    templates = {convert("".join(parts)) for parts in itertools.product(pieces, repeat=4)}
    answers = {template: outcome(ours, template) for template in templates}
    assert answers == {template: outcome(theirs, template) for template in templates}
    assert 1000 < list(answers.values()).count("refused") < len(templates) / 2


def test_a_bad_replacement_is_named_even_without_a_match():
    with pytest.raises(varmatch.PatternError, match=r"\\3 names no group \(at position 1\)"):
        varmatch.sub("{x}", r"a\3", "")
    with pytest.raises(IndexError, match="no variable 'y'"):
        varmatch.sub("{x}", r"\g<y>", "")
    for repl, data in [(5, "a"), (b"b", "a"), ("b", b"a"), ("b", [1]), ([2], np.array([1]))]:
        with pytest.raises(TypeError):
            varmatch.sub("{x}", repl, data)


def test_other_data():
    assert varmatch.sub("{x}{x}", [0], (1, 2, 2, 3)) == (1, 0, 3)
    assert varmatch.sub("{x}{x}", lambda m: [m["x"]], ["the", "the", "end"]) == ["the", "end"]
    wide = "aяяb".encode("utf-16-le")
    assert varmatch.sub("{x}{x}", rb"\1", wide, unit="u16").decode("utf-16-le") == "aяb"
    parts = varmatch.split(r"\0", np.array([1, 0, 2, 3]))
    assert [part.tolist() for part in parts] == [[1], [2, 3]]
    assert varmatch.sub("{x+1}{x+2}", r"\1", "bc") == "a"
    found = varmatch.compile_set(["a{x}", "{y}{z}b"]).finditer("acb")
    assert [match.expand(r"\1") for match in found] == ["c", "a"]


@pytest.mark.parametrize(
    ("source", "text", "last"),
    [
        ("ab", "ab", (None, None)),
        ("{x}{y}{x}", "aba", (2, "y")),
        ("{x}(-{y})?", "a", (1, "x")),
        ("{p:{a}{b}}", "ab", (1, "p")),
        (r"{w:\w+}{e: *}", "ab", (2, "e")),
    ],
)
def test_the_last_variable(source, text, last):
    match = varmatch.search(source, text, mode="function")
    assert (match.lastindex, match.lastgroup) == last


@pytest.mark.parametrize("syntax", ["text", "regex"])
@pytest.mark.filterwarnings("error")
def test_an_escaped_text_matches_itself_alone(syntax):
    characters = "".join(map(chr, range(0x250))) + "{x}[:alpha:]\\Q(?i)🙂"
    for text in (characters, bytes(range(256)) + characters.encode()):
        source = varmatch.escape(text)
        assert type(source) is type(text)
        assert varmatch.fullmatch(source, text, syntax=syntax)
        assert not varmatch.search(source, text.replace(text[46:47], text[47:48]), syntax=syntax)
    assert varmatch.fullmatch("(?x)" + varmatch.escape("a #\n b"), "a #\n b", syntax=syntax)
    assert varmatch.findall(f"[{varmatch.escape('^a-c]')}]", "^ab-]", syntax=syntax) == [*"^a-]"]


class OwnWays:
    def __getitem__(self, _):
        raise AssertionError("the data was asked to cut itself")


class OwnStr(OwnWays, str):
    pass


class OwnBytes(OwnWays, bytes):
    pass


class OwnBytearray(OwnWays, bytearray):
    pass


def all_parts(pattern, data, template):
    match = pattern.search(data)
    return [
        match[0],
        *match.group(0, 1),
        *match.groups(),
        *match.groupdict().values(),
        match.expand(template),
        *(match[0] for match in pattern.finditer(data)),
        *pattern.split(data),
        pattern.sub(template, data),
        pattern.sub(lambda match: match[1], data),
    ]


@pytest.mark.parametrize(
    ("text", "convert"),
    [
        ("a noon, b", OwnStr),
        ("я noon, b", OwnStr),
        ("\ud800 noon, b", OwnStr),
        (b"a noon, b", OwnBytes),
        (b"a noon, b", OwnBytearray),
        (b"a noon, b", bytearray),
        (b"a noon, b", memoryview),
        (b"a noon, b", lambda text: memoryview(text[::-1])[::-1]),
        (b"a noon, b", pickle.PickleBuffer),
        (b"a noon, b", lambda text: io.BytesIO(text).getbuffer()),
    ],
    ids=ascii,
)
def test_parts_are_plain_whatever_the_data_is(text, convert):
    plain, own = (str, OwnStr) if isinstance(text, str) else (str.encode, OwnBytes)
    regex, template = re.compile(plain(r"(?P<w>no+)(?P<x>n)")), own(plain(r"<\1\2>"))
    expected = all_parts(regex, text, plain(r"<\1\2>"))
    for source, listed in [(regex, [plain("noo"), plain("n")]), ("{w:no+}{x:n}", [plain("noon")])]:
        pattern, data = varmatch.compile(source), convert(text)
        (found,) = pattern.findall(data)
        parts = [*all_parts(pattern, data, template), *(found if source is regex else [found])]
        assert parts == expected + listed and set(map(type, parts)) == {type(text)}


def test_wide_integers_are_cut_as_bytes_unless_they_are_an_array():
    items = np.array([1, 2, 2, 3], "u2")
    for data, unit in [(pickle.PickleBuffer(items), None), (OwnBytes(items.tobytes()), "u16")]:
        match = varmatch.search("{x}{x}", data, unit=unit)
        assert (type(match[0]), match[0], match["x"]) == (bytes, items[1:3].tobytes(), 2)
    stream = varmatch.compile("{x}{x}+").stream()
    (match,) = stream.write(pickle.PickleBuffer(items)) + stream.finish()
    assert match[0] == array("H", [2, 2])
    for data in (items, items.astype("u1"), array("B", items), memoryview(items), [1, 2, 2, 3]):
        part = varmatch.search("{x}{x}", data)[0]
        assert (type(part), list(part)) == (type(data), [2, 2])
