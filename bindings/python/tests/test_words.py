"""The words syntax against `re` on one letter for each token, and loops over a long list."""

import pickle
import random
import re
from array import array

import numpy as np
import pytest

import varmatch

LETTERS = {"home": "h", "cart": "c", "7": "s", "two words": "t", ".": "d", 10: "n"}
#: Each source with a regex for its tokens' letters.
SOURCES = [
    ("home {x} .* cart {x}", r"h(.).*c\1"),
    ('( home | "two words" )+ "."', "[ht]+d"),
    ("^ {x} .{0,5}? {x}", r"\A(.).{0,5}?\1"),
    ("[^ cart 7 ]{3} $", r"[^cs]{3}\Z"),
    ("{w: . .+? } {w}", r"(..+?)\1"),
    ("(?<= cart ) {x:[ home 10 ]} (?! {x} )", r"(?<=c)([hn])(?!\1)"),
    ("{x} {y} {x}", r"(.)(?!\1)(.)\1"),
]


def words(source, flags=0, **options):
    return varmatch.compile(source, flags, syntax="words", **options)


def spans(regex, tokens):
    text = "".join(map(LETTERS.get, tokens))
    found = (re.compile(regex).match(text, start) for start in range(len(text)))
    return [match.span() for match in found if match]


@pytest.mark.parametrize(("source", "regex"), SOURCES)
def test_lists_streams_sets_and_pickles(source, regex):
    dice, total = random.Random(1), 0
    pattern = pickle.loads(pickle.dumps(words(source)))
    both = varmatch.compile_set(["cart cart", source], syntax="words")
    for _ in range(60):
        tokens = dice.choices(list(LETTERS), k=dice.randrange(40))
        right = list(pattern.finditer(tokens))
        assert [match.span() for match in right] == spans(regex, tokens)
        assert [m.span() for m in both.finditer(tokens) if m.pattern_index] == spans(regex, tokens)
        stream, size = pattern.stream(), dice.randrange(1, 6)
        chunks = [[], *(tokens[at : at + size] for at in range(0, len(tokens), size))]
        streamed = [match for chunk in chunks for match in stream.write(chunk)] + stream.finish()
        assert [(m.span(), m[0], m.groups()) for m in streamed] == [
            (m.span(), m[0], m.groups()) for m in right
        ]
        total += len(right)
    assert total > 10
    assert pattern.__getstate__()["format"] == 7


def test_a_word_names_an_integer_in_any_array():
    pattern = words("1 {x} -3 {x} $")
    for data in ([9, 1, 10, -3, 10], ["9", 1, 10, "-3", 10], np.array([9, 1, 10, -3, 10], "i1")):
        assert (pattern.search(data).span(), pattern.search(data)["x"]) == ((1, 5), 10)
    assert words("{x} $").starts(array("I", [5, 10, 13])).tolist() == [2]
    assert words("5 {x} {x+1}").search([5, 8, 9])["x"] == 8
    assert words("255").count(b"\xff\x01") == 1
    with pytest.raises(varmatch.PatternError, match="signed integers of 8 bits, and 255 is none"):
        words("255").count(array("b", [-1]))


def test_mismatches_case_and_the_domain():
    events = ["home", "list", "cart", "Home", "ad", "pay"]
    assert words("home ad cart", mismatches=1).search(events).excused == (1,)
    assert words("( home ad ){s<=1} pay", varmatch.I).findall(events) == [["Home", "ad", "pay"]]
    assert words("{x} .* {x}", varmatch.I).search(events)[0] == events[:4]
    assert words("{x} .", domain={"cart", "ad"}).starts(events).tolist() == [2, 4]
    assert words("{x} end", domain=range(5)).count([9, "end", 4, "end", "x", "end"]) == 1
    assert words("ad").sub(["x", "y"], events)[4:] == ["x", "y", "pay"]


@pytest.mark.parametrize(
    ("source", "pos"),
    [("home ( cart", 5), ("é ] b", 2), ("[ a . ]", 4), ('a "b c', 2), ("a {2,1}", 2)],
)
def test_an_error_has_its_place(source, pos):
    with pytest.raises(varmatch.PatternError) as raised:
        words(source)
    assert (raised.value.pattern, raised.value.pos) == (source, pos)


def test_operators_that_touch_a_token_get_a_warning():
    for source in ("a (b|c)", "a cart+", "a {x}b"):
        with pytest.warns(varmatch.PatternWarning, match="put spaces around") as caught:
            words(source)
        assert caught[0].message.pos == 2
    assert words('"c++" /index.html a-b').warnings == ()


def test_other_data_and_flags_are_refused():
    for data in ("home", "hōme", "\udc80", array("B", [1])):
        with pytest.raises(TypeError, match="pass a list of tokens"):
            words("home").search(data)
    with pytest.raises(TypeError, match="pass a list of tokens"):
        words("1").contains(["1"])
    with pytest.raises(ValueError, match="no lines and no letters"):
        words("home", varmatch.LINES)


@pytest.mark.parametrize(("source", "regex"), [*SOURCES, ("7 7 7 7", "ssss"), ("7 .* 7", "s.*s")])
def test_a_search_from_any_place_of_a_long_list(source, regex):
    dice, pattern = random.Random(2), words(source)
    tokens = dice.choices(list(LETTERS), k=3000)
    text, peer = "".join(map(LETTERS.get, tokens)), re.compile(regex)
    for _ in range(40):
        pos = dice.choice([0, dice.randrange(3100)])
        endpos = dice.choice([4000, pos + dice.randrange(6), dice.randrange(3000)])
        for method in ("search", "match", "fullmatch"):
            ours = getattr(pattern, method)(tokens, pos, endpos)
            theirs = getattr(peer, method)(text, pos, endpos)
            assert (ours and (ours.regs, ours.pos, ours.endpos)) == (
                theirs and (theirs.regs, theirs.pos, theirs.endpos)
            )
            assert not ours or (ours.string is tokens and ours[0] == tokens[slice(*ours.span())])


def test_a_loop_over_a_list_looks_at_each_token_a_few_times():
    class Token:
        looks = 0

        def __hash__(self):
            Token.looks += 1
            return id(self)

    tokens = [token for _ in range(200) for token in ("a", "a", *(Token() for _ in range(98)))]
    for pattern in (varmatch.compile("{x}{x}+"), words("a {x}")):
        Token.looks, pos, count = 0, 0, 0
        while match := pattern.search(tokens, pos):
            pos, count = match.end(), count + 1
        assert count == 200
        assert Token.looks < 10 * len(tokens)


def test_a_limit_in_a_long_list_has_its_offset():
    pattern = varmatch.compile("(a{0,40})" * 4 + r"b\4\3\2\1c", syntax="regex", work_limit=1000)
    tokens = list(" " * 1500 + "a" * 40 + "b" + "a" * 41 + "c" + " " * 1500)
    with pytest.raises(varmatch.SearchLimitError) as raised:
        pattern.search(tokens, 1400)
    assert raised.value.offset == 1500


def test_a_character_far_away_in_a_mixed_list_still_takes_its_number():
    tokens = ["so", 97, *(["so"] * 1000), "a"]
    assert varmatch.search("a", tokens).start() == 1002
    assert varmatch.compile("a").search(tokens, 1, 5) is None
