"""A str is searched by characters, whatever they are and wherever its pieces meet."""

import random
import re
import sys

import naive
import pytest

import varmatch

ALPHABETS = ["abc", "aя€🙂", "a\ud83d\ude42\ue000", "a\udcc3\udca9é"]


@pytest.mark.parametrize("alphabet", ALPHABETS, ids=ascii)
@pytest.mark.parametrize("overlapping", [True, False])
def test_offsets_count_characters(alphabet, overlapping):
    text = naive.random_text(1, alphabet, 6000)
    flags = 0 if overlapping else varmatch.NON_OVERLAPPING
    shapes = ["ABBA", "A", f"A{alphabet[1]}A", "aABAC"]
    for shape in shapes:
        pattern = varmatch.compile(shape, flags, syntax="shape")
        expected = naive.set_matches([shape], list(map(ord, text)), overlapping)
        assert naive.reported(pattern.finditer(text)) == expected
        assert list(pattern.starts(text)) == [start for start, _, _ in expected]
        assert pattern.findall(text) == [text[s : s + len(shape)] for s, _, _ in expected]
        assert pattern.count(text) == len(expected) > 0
    patterns = varmatch.compile_set(shapes, flags, syntax="shape")
    expected = naive.set_matches(shapes, list(map(ord, text)), overlapping)
    assert naive.reported(patterns.finditer(text)) == expected
    assert patterns.count(text) == len(expected)


@pytest.mark.parametrize(
    ("source", "regex"),
    [
        (r"\b{x}{x}\b", r"\b(.)\1\b"),
        (r"^\w\W$", r"^\w\W$"),
        ("[\ud800-\udbff][^\ue000-\uf8ff]", "[\ud800-\udbff][^\ue000-\uf8ff]"),
        (r"[\x{80}-\x{dc7f}]\x{0DFFF}", "[\x80-\udc7f]\udfff"),
        (r"[\x{e000}-\x{e001}]\S", "[\ue000-\ue001]\\S"),
    ],
    ids=ascii,
)
def test_sets_and_assertions_agree_with_re(source, regex):
    text = naive.random_text(2, "яa \n\ud800\udc80\udfff\ue000\uf8ff", 8000)
    expected = [m.start() for m in re.finditer(f"(?={regex})", text, re.MULTILINE | re.DOTALL)]
    pattern = varmatch.compile(source)
    assert [match.start() for match in pattern.finditer(text)] == expected != []
    assert [start for start in range(500) if pattern.match(text, start)] == [
        s for s in expected if s < 500
    ]
    stream, rng, found, done = pattern.stream(), random.Random(3), [], 0
    while done < len(text):
        chunk = text[done : done + rng.randrange(20)]
        found += stream.write(chunk)
        done += len(chunk)
    assert [match.start() for match in found + stream.finish()] == expected


def test_a_domain_may_hold_surrogates():
    text = "\ud800\ud800\udc00\udc00\ue000\ue000"
    assert list(varmatch.starts("{x}{x}", text, domain=[range(0xDC00, 0xE000)])) == [2]
    assert list(varmatch.starts("{x}{x}", text, domain=r"[^\x{dc00}]")) == [0, 4]


def test_surrogates_in_a_pattern_for_bytes():
    assert varmatch.search("\udcff{x}", b"a\xffb").span() == (1, 3)
    with pytest.raises(varmatch.PatternError, match=r"surrogate.*position 1"):
        varmatch.search("a\ud800", b"a")


def test_too_many_stand_ins_are_refused():
    with pytest.raises(ValueError, match="as an array"):
        varmatch.count("{x}", "".join(map(chr, range(0xD800, 0xF900))))


def test_a_pattern_longer_than_a_piece():
    text = "é" * 3000 + "b" + "é" * 2500
    pattern = varmatch.compile("{x}{2499}")
    expected = [*range(502), 3001, 3002]
    assert [match.start() for match in pattern.finditer(text)] == expected
    stream = pattern.stream()
    found = [match for character in text for match in stream.write(character)] + stream.finish()
    assert [match.start() for match in found] == expected


@pytest.mark.parametrize("kind", [str, type("Unhashable", (str,), {"__hash__": None})])
def test_positions_anywhere_in_a_long_str(kind):
    """Strings of one size are made and dropped in turn, so that they come to lie at one address."""
    ours, theirs, rng = varmatch.compile("{x}{x}"), re.compile(r"(.)\1"), random.Random(4)
    characters = list(naive.random_text(5, "aя€🙂", 5120))
    for _ in range(30):
        rng.shuffle(characters)
        text = kind("".join(characters))
        for pos in (*rng.choices(range(len(text)), k=20), 512, 513, 4992, 5119, 5120):
            endpos = rng.choice([pos + 2, pos + 256, 9000, sys.maxsize])
            for method in ("search", "match"):
                mine, expected = (getattr(p, method)(text, pos, endpos) for p in (ours, theirs))
                assert (mine and mine.regs) == (expected and expected.regs)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (r"\w\W|\s\S{2}|\h\V|\R", {}),
        (r"\p{L}\P{P}|\p{S}{2}|\p{Common}\p{Cc}", {}),
        (r"[[:punct:]]{2}", {}),
        (r"(?i)[^\x80-\xff]k|\xe9?s|\x{212a}\d", {}),
        (r"(?i)[^\x80-\xff]k|\xe9?s", {"flags": varmatch.WHOLE_WORD}),
        ("é?a.", {}),
        ("{x}{x+255}|{y}{y+1}", {}),
        ("{x}{x}", {"domain": "[[:punct:]é]"}),
        ("{x}{y}", {"domain": [range(60, 200)], "flags": varmatch.I}),
        ("a.a", {"syntax": "like", "parameters": "[a-z]"}),
    ],
)
def test_ascii_has_the_matches_that_it_has_among_other_characters(source, options):
    text, pattern = (
        naive.random_text(6, list(map(chr, range(128))), 60_000),
        varmatch.compile(source, **options),
    )

    def found(data):
        return [(match.regs, match.groupdict()) for match in pattern.finditer(data, 0, len(text))]

    assert found(text) == found(text + "é") != []
