"""`repeats`, in every kind of data."""

import pickle
import random
from array import array
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import varmatch
from varmatch import Repeat, repeats


def by_definition(data, least, breaks, is_parameter):
    def renamed(start, length):
        part = list(data[max(start, 0) : start + length])
        if len(part) == length and not any(start < at < start + length for at in breaks):
            return tuple((part.index(it),) if is_parameter(it) else it for it in part)
        return None

    found = []
    for length in reversed(range(least, len(data))):
        alike = {}
        for start in range(len(data)):
            alike.setdefault(renamed(start, length), []).append(start)
        alike.pop(None, None)
        for starts in alike.values():
            longer = [{renamed(at - back, length + 1) for at in starts} for back in (0, 1)]
            is_maximal = all(None in side or len(side) > 1 for side in longer)
            gaps = [b - a for a, b in pairwise(starts)]
            if gaps and is_maximal and 2 * min(gaps) > length:
                found.append((length, tuple(starts)))
    return found


@pytest.mark.parametrize(
    ("alphabet", "make", "parameters"),
    [
        ("abxy", "".join, "[xy]"),
        ("a\U0001f600xé", "".join, "[xé]"),
        ("\ud800\ue000x\udc80", "".join, [ord("x"), 0xDC80]),
        (b"abxy", bytes, "[xy]"),
        ([1, 2, 500, 501], lambda items: array("H", items), range(500, 600)),
        ([-1, 2, 500, 501], lambda items: np.repeat(np.array(items, int), 2)[::2], range(500, 600)),
        ([1, 2**40, 500, 501], list, range(500, 600)),
        (["if", "a", 97, 98], tuple, range(97, 99)),
        (["if", None, "left", "right"], list, {"left", "right"}),
        ([1, 2, 500, 501], list, lambda token: token > 100),
    ],
)
def test_they_are_those_of_the_definition(alphabet, make, parameters):
    dice, total = random.Random(1), 0
    for _ in range(30):
        items = dice.choices(alphabet, k=dice.randrange(40))
        breaks = sorted(dice.choices(range(len(items) + 1), k=dice.randrange(3)))
        least, renames = dice.randint(1, 4), dice.random() < 0.5
        expected = by_definition(
            items, least, breaks, (alphabet[2:] if renames else []).__contains__
        )
        chosen = parameters if renames else None
        assert repeats(make(items), least, breaks=breaks, parameters=chosen) == expected
        total += len(expected)
    assert total > 50


def test_offsets_in_a_long_str_count_characters():
    dice = random.Random(2)
    first, second = ("".join(dice.choices("aé€😀", k=3000)) for _ in range(2))
    assert repeats(f"{first}1{second}2{first[700:900]}", 100) == [(200, (700, 6002))]


def test_offsets_in_bytes_of_wide_integers_count_bytes():
    data = b"\0\1\0\2\0\3\0\1\0\2\0\3"
    assert repeats(data, 2, unit="u16", byte_order="big") == [(6, (0, 6))]
    assert repeats(data, 2, unit="u16", breaks=[10]) == [(4, (0, 6))]


def test_flags():
    assert repeats("Straße 1, STRAßE 2", 5, varmatch.I) == [Repeat(length=7, starts=(0, 10))]
    assert repeats(b"NNNgattacaNNNGAUUACANNN", 3, varmatch.DNA) == [(7, (3, 13))]
    assert repeats("ab\ncde ab\ncde", 3, varmatch.LINES) == [(3, (3, 10))]


def test_a_repeat_can_be_pickled():
    found = repeats("abcabc", 2)
    assert pickle.loads(pickle.dumps(found)) == found == [(3, (0, 3))]


@pytest.mark.parametrize(
    ("data", "keywords", "kind", "cause"),
    [
        ("abc", {"min_length": 0}, ValueError, "1 or more"),
        ("ébc", {"breaks": [4]}, ValueError, "outside the data"),
        ("abc", {"breaks": [2, 1]}, ValueError, "sort them"),
        (b"abcd", {"breaks": [1], "unit": "u16"}, ValueError, "inside a u16"),
        (b"abc", {"unit": "u16"}, ValueError, "inside a u16"),
        (b"abc", {"unit": "utf8"}, TypeError, "decode the bytes"),
        ("abc", {"mode": "function"}, TypeError, "not one of the options"),
        ("abc", {"flags": varmatch.WHOLE_WORD}, ValueError, "no meaning for repeats"),
        ("abc", {"parameters": {"a"}}, TypeError, "need a list"),
        (["If", "if"], {"flags": varmatch.I}, TypeError, "convert the tokens"),
        ("abc", {"table_limit": 10}, varmatch.LimitError, "table limit"),
        (Path("file"), {}, TypeError, "read the file"),
    ],
)
def test_refusals(data, keywords, kind, cause):
    with pytest.raises(kind, match=cause):
        repeats(data, **{"min_length": 1, **keywords})
