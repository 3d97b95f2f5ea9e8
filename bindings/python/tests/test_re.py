"""A compiled pattern of `re` finds and returns what it does in `re`."""

import io
import pickle
import re
import sys

import pytest
import random_regex

import varmatch
from varmatch import _regex, _regex_sets


def facts(match):
    if match is None:
        return None
    groups = match.groups(), match.groupdict("-"), match.regs
    return match.span(), groups, match.pos, match.endpos, match.lastindex, match.lastgroup


def results(pattern, text):
    one = "-" if isinstance(text, str) else b"-"
    template = r"<\g<0>\n\1>" if pattern.groups else r"<\g<0>>"
    bounds = [(), (1,), (2, len(text) - 1)] if len(text) > 3 else [()]
    return {
        **{
            (name, bound): facts(getattr(pattern, name)(text, *bound))
            for name in ("search", "match", "fullmatch")
            for bound in bounds
        },
        "finditer": [facts(match) for bound in bounds for match in pattern.finditer(text, *bound)],
        "findall": pattern.findall(text),
        "split": (pattern.split(text), pattern.split(text, maxsplit=2)),
        "sub": pattern.subn(template if isinstance(text, str) else template.encode(), text),
        "function": pattern.sub(lambda match: one * match.end(), text, count=2),
    }


@pytest.mark.skipif(sys.version_info < (3, 11), reason="re may keep a group of a failed way")
@pytest.mark.parametrize("seed", range(8))
def test_random_regexes(seed):
    matched = 0
    for regex, texts in random_regex.cases(seed, 120):
        pattern = varmatch.compile(regex)
        assert (pattern.pattern, pattern.groups) == (regex.pattern, regex.groups)
        assert pattern.groupindex == regex.groupindex
        for text in texts:
            assert results(pattern, text) == results(regex, text), (regex, text)
            starts = [match.start() for match in regex.finditer(text)]
            assert (list(pattern.starts(text)), pattern.count(text)) == (starts, len(starts))
            matched += any(match[0] for match in regex.finditer(text))
    assert 100 < matched < 600


@pytest.mark.parametrize(
    ("source", "flags", "text"),
    [
        (r"a{,2}b\Z", 0, "aaab\naab"),
        (r"a\Z", 0, "a\n"),
        (r"^$|^", re.MULTILINE, "a\n\nb\r\n"),
        (r"|a|aa", 0, "aaя a"),
        (r".*?", 0, "яa\n"),
        (r"(?<=я)|\b|\w+", 0, "яя я, 語🙂" * 3),
        (r"\b\w+\b", 0, "हिन्दी x² e\u0301 a\u200db"),
        (r"\d+", 0, "12 ٣٤ ²"),
        (r"[a-z]+", re.IGNORECASE, "İı ſK"),
        (r"(\w+) \1", re.IGNORECASE, "Эхо эХО the The"),
        (r"\w+ # a word", re.VERBOSE | re.ASCII, "été"),
        (r"\N{SNOWMAN}\U0001F642\101", 0, "☃🙂A"),
        (r"((a)(b))|(c)()", 0, "ab c"),
        (r"(?:(a)|(b))+", 0, "ab ba"),
        (r"(?=(abc))(a)", 0, "abc"),
        (r"", 0, "aя"),
        (rb"\w+\xe9", re.LOCALE, b"caf\xe9"),
    ],
    ids=ascii,
)
def test_where_the_syntaxes_differ(source, flags, text):
    regex = re.compile(source, flags)
    assert results(varmatch.compile(regex), text) == results(regex, text)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="re has neither before 3.11")
def test_atomic_groups_and_possessive_repeats():
    for source in (r"(?>a|ab)c", r"a*+a|b?+b", r"(?>(a+))b\1"):
        regex, text = re.compile(source), "abc ac aabaa bb"
        assert results(varmatch.compile(regex), text) == results(regex, text)


@pytest.mark.parametrize("source", [r"\w", r"\d", r"\s", r"(?i)[^a-zа-я]", r"(?i)[\Wǅ]", r"\b."])
def test_a_set_has_the_same_members_among_all_characters(source):
    text = "".join(map(chr, [*range(0xD800), *range(0xE000, 0x110000)]))
    regex = re.compile(source)
    assert varmatch.compile(regex).sub("", text) == regex.sub("", text)


def test_the_differences_that_the_manual_lists():
    def both(source, text, flags=0):
        regex = re.compile(source, flags)
        return [one.search(text) for one in (regex, varmatch.compile(regex))]

    assert [bool(match) for match in both(r"(.)\1", "σς", re.IGNORECASE)] == [False, True]
    assert [bool(match) for match in both(r"(.)\1", "éÉ", re.IGNORECASE | re.ASCII)] == [
        False,
        True,
    ]
    assert [match.lastindex for match in both(r"(?:(?=(..))(.))+", "abc")] == [2, 1]
    assert [match[1] for match in both(r"(|a){,2}$", "a")] == ["", "a"]
    for search in (lambda pattern: pattern.stream(), lambda pattern: pattern.count(io.StringIO())):
        with pytest.raises(ValueError, match="after an empty one"):
            search(varmatch.compile(re.compile("|a")))


def test_it_takes_only_what_re_would():
    text, binary = varmatch.compile(re.compile("é+")), varmatch.compile(re.compile(b"a"))
    for pattern, data in [(text, b"a"), (text, [1]), (binary, "a"), (binary, "é"), (binary, [97])]:
        with pytest.raises(TypeError, match="pattern of re"):
            pattern.search(data)
    for kind in (bytearray, memoryview):
        data = kind(b"aca")
        parts = [*binary.findall(data), *binary.split(data), binary.sub(b"b", data)]
        assert parts == [b"a", b"a", b"", b"c", b"", b"bcb"] and set(map(type, parts)) == {bytes}
    assert varmatch.findall(re.compile("é+"), "aéé".encode(), unit="utf8") == ["éé".encode()]
    for arguments in ({"flags": varmatch.I}, {"mode": "function"}, {"unit": "u16"}):
        with pytest.raises(ValueError, match="pattern of re"):
            varmatch.compile(re.compile("a"), **arguments)
    with pytest.raises(TypeError, match="no patterns of re"):
        varmatch.compile_set([re.compile("a")])
    with pytest.raises(ValueError, match=r"pass re\.compile"):
        varmatch.compile("a", re.MULTILINE)


def test_what_the_library_refuses_names_the_source():
    source = "(" * 70 + "a" + ")" * 70
    with pytest.raises(varmatch.LimitError) as raised:
        varmatch.compile(re.compile(source))
    assert (raised.value.pattern, raised.value.pos) == (source, None)


def test_it_pickles_with_its_flags():
    pattern = varmatch.compile(re.compile("^(a)", re.IGNORECASE | re.MULTILINE), threads=2)
    copy = pickle.loads(pickle.dumps(pattern))
    assert copy == pattern != varmatch.compile(re.compile("^(a)", re.IGNORECASE), threads=2)
    assert copy.findall("A\na") == ["A", "a"] and pattern.__getstate__()["format"] == 4
    assert copy.flags == varmatch.IGNORECASE | varmatch.NON_OVERLAPPING
    assert eval(repr(pattern)) == pattern


def test_prefixmatch_is_match():
    pattern = varmatch.compile("{x}{x}")
    assert pattern.prefixmatch("abbb", pos=1, endpos=3).span() == (1, 3)
    assert pattern.prefixmatch("abb") is varmatch.prefixmatch("{x}{x}", "abb") is None
    assert varmatch.prefixmatch("{x}{x}", "aAb", varmatch.I)[0] == "aA"


def test_it_has_all_that_this_version_of_re_has():
    regex, pattern = re.compile("a"), varmatch.compile("a")
    for theirs, ours in [(regex, pattern), (regex.match("a"), pattern.match("a"))]:
        missing = {name for name in dir(theirs) if name[0] != "_" and not hasattr(ours, name)}
        assert missing <= {"scanner"}


@pytest.mark.parametrize("source", [r"\d", r"\b\w+\s\W?", r"(?a)(\D)\S{2}\b", r"(?i)\d|\s|x"])
def test_a_category_outside_a_set(source, monkeypatch):
    r"""After 3.15, Python parses `\d` as a category that no set holds."""
    parser, text = _regex_sets.parser, "x1 ٣٤ été\n_, X"
    cases = [(re.compile(source), text), (re.compile(source.encode()), text.encode())]
    in_a_set = parser._escape

    def bare(*arguments):
        node = in_a_set(*arguments)
        return node[1][0] if node[0] is parser.IN else node

    def parsed(regex):
        # The engine of an older Python cannot run such a tree, so only varmatch gets one.
        with monkeypatch.context() as patch:
            patch.setattr(parser, "_escape", bare)
            return parser.parse(regex.pattern, regex.flags)

    monkeypatch.setattr(_regex, "_parsed", parsed)
    for regex, data in [*cases, (cases[0][0], "x1 ab\n_, X")]:
        assert parser.CATEGORY in [node[0] for node in _regex._all_nodes(parsed(regex))]
        assert results(varmatch.compile(regex), data) == results(regex, data)
