"""The settings of one search."""

import io
import random
import re
import threading
from array import array

import pytest

import varmatch
from varmatch import Search


def spans(matches):
    return [match.span() for match in matches]


@pytest.mark.parametrize(
    ("source", "text", "pos", "flags", "expected"),
    [
        ("b+", "ébbab", 1, {"anchored": True}, [(1, 3)]),
        ("b+?", "ébbabb", 0, {"end_anchored": True}, [(4, 6), (5, 6)]),
        ("b*", "éab", 0, {"not_empty": True}, [(2, 3)]),
        ("b*", "éab", 1, {"not_empty_at_start": True}, [(2, 3), (3, 3)]),
        ("(?m)^é", "é\né", 0, {"not_bol": True}, [(2, 3)]),
        ("(?m)é$", "é\né", 0, {"not_eol": True}, [(0, 1)]),
        ("a*", "a" * 200, 0, {"anchored": True}, [(0, 200)]),
        ("", "a" * 200, 0, {"not_empty_at_start": True}, [(at, at) for at in range(1, 201)]),
    ],
)
def test_each_flag_in_each_kind_of_search(source, text, pos, flags, expected):
    pattern, settings = varmatch.compile(source, syntax="regex"), Search(**flags)
    assert spans(pattern.finditer(text, pos, settings=settings)) == expected
    assert pattern.search(text, pos, settings=settings).span() == expected[0]
    assert pattern.count(text, pos, settings=settings) == len(expected)
    first = pattern.match(text, pos, settings=settings)
    assert (first and first.span()) == (expected[0] if expected[0][0] == pos else None)
    if pos == 0:
        both = varmatch.compile_set([source, "never"], syntax="regex")
        assert spans(both.finditer(text, settings=settings)) == expected
        assert both.search(text, settings=settings).span() == expected[0]
        assert both.count(text, settings=settings) == len(expected)
        assert both.which(text, settings=settings) == [True, False]
        stream = pattern.stream(settings=settings)
        assert spans([m for one in text for m in stream.write(one)] + stream.finish()) == expected


def test_a_loop_is_found_at_the_token_that_completes_it():
    rng, at_end = random.Random(1), Search(end_anchored=True)
    pattern, tokens, found = varmatch.compile("{p:.{1,1024}?}{p}{3}"), array("I"), []
    for token in rng.sample(range(50_000), 3000) + rng.sample(range(50_000), 40) * 4:
        tokens.append(token)
        if match := pattern.search(tokens, settings=at_end):
            found.append((len(tokens), match.span("p")))
    assert found == [(3160, (3000, 3040))]


def test_a_loop_of_searches_through_a_long_text_gives_what_re_does():
    rng = random.Random(2)
    text = " ".join(rng.choice(["да", "no", "нет"]) for _ in range(9000))
    ours, found, pos = varmatch.compile(r"\b(\w+) \1\b", syntax="regex"), [], 0
    while match := ours.search(text, pos):
        found.append(match.span())
        pos = match.end()
    assert found == spans(re.finditer(r"\b(\w+) \1\b", text))


def test_one_search_has_its_own_work_limit():
    pattern, text = varmatch.compile(r"(a*)(a*)\2\1[bc]", syntax="regex"), "a" * 301 + "b"
    with pytest.raises(varmatch.SearchLimitError):
        pattern.search(text, settings=Search(work_limit=100))
    assert pattern.search(text).span() == (1, 302)


def test_another_thread_can_end_a_search():
    source = r"(a*)(a*)(a*)(a*)(a*)\5\4\3\2\1[bc]"
    pattern, text = varmatch.compile(source, syntax="regex", work_limit=2**63), "a" * 5001 + "b"
    stop = threading.Event()
    threading.Timer(0.05, stop.set).start()
    with pytest.raises(InterruptedError):
        pattern.search(text, settings=Search(interrupt=stop.is_set))
    with pytest.raises(ZeroDivisionError):
        pattern.count(text, settings=Search(interrupt=lambda: 1 / 0))
    assert pattern.search("aab").span() == (0, 3)


def test_bad_settings_are_refused():
    with pytest.raises(ValueError, match="work_limit"):
        Search(work_limit=0)
    with pytest.raises(TypeError, match="function"):
        Search(interrupt=True)
    with pytest.raises(ValueError, match="without settings"):
        varmatch.compile("a").search(io.BytesIO(b"a"), settings=Search())
