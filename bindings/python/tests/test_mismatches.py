"""Budgets of mismatches, on each kind of data and in each way of searching."""

import io
import pickle
import warnings
from array import array

import dask
import naive
import pytest

import varmatch
import varmatch.dask

PROBE = "abcabca"


def near(text, probe, most):
    """Each start with the offsets that differ there."""
    for start in range(len(text) - len(probe) + 1):
        wrong = tuple(at for at, one in enumerate(probe, start) if text[at] != one)
        if len(wrong) <= most:
            yield start, wrong


def listed(matches):
    matches = list(matches)
    assert all(found.mismatches == len(found.excused) for found in matches)
    return [(found.start(), found.excused) for found in matches]


@pytest.mark.parametrize("letters", ["abc", "abcé", "abc漢🙂"])
def test_offsets_count_characters(letters):
    text = naive.random_text(1, letters, 5000)
    right = list(near(text, PROBE, 2))
    assert len(right) > 5
    for pattern in varmatch.compile(PROBE, mismatches=2), varmatch.compile(f"({PROBE}){{s<=2}}"):
        assert listed(pattern.finditer(text)) == right
        assert listed(pattern.finditer(list(text))) == right
        assert listed(pattern.finditer(array("I", map(ord, text)))) == right
        stream = pattern.stream()
        found = [one for at in range(0, 5000, 37) for one in stream.write(text[at : at + 37])]
        found += stream.finish()
        assert listed(found) == right
        assert [one[0] for one in found] == [text[start : start + 7] for start, _ in right]


def test_files_sets_and_dask(tmp_path):
    text = naive.random_text(2, "abc", 20_000).encode()
    (tmp_path / "text").write_bytes(text)
    pattern, right = varmatch.compile(PROBE, mismatches=1), list(near(text, PROBE.encode(), 1))
    assert listed(pattern.finditer(io.BytesIO(text))) == right
    assert listed(varmatch.compile_set([PROBE, "zzzzz"], mismatches=1).finditer(text)) == right
    with dask.config.set(scheduler="threads"):
        found = varmatch.dask.matches(pattern, str(tmp_path / "text"), block_size=999)
    assert listed(found) == right


def test_an_example_of_tokens_and_a_key():
    example = ["t", "a", "a", "b", "b", "t", "a"]
    tokens = ["tmp", "left", "left", "right", "oops", "tmp", "left"]
    found = varmatch.search(example, tokens, syntax="like", mismatches=1)
    assert (found.excused, found.groups()) == ((4,), ("tmp", "left", "right"))
    hidden = bytes(byte ^ 0x5A for byte in b"Xhis program")
    found = varmatch.search("This program", hidden, key="xor", mismatches=1)
    assert repr(found) == "<varmatch.Match span=(0, 12), key=b'Z', mismatches=1>"


def test_an_exact_match_has_none():
    found = varmatch.search("{x}{x}", "noon")
    assert (found.mismatches, found.excused) == (0, ())


def test_a_pickle_keeps_the_budget():
    pattern = varmatch.compile(PROBE, mismatches=2)
    assert pattern.__getstate__()["format"] == 6
    assert pickle.loads(pickle.dumps(pattern)) == pattern != varmatch.compile(PROBE)
    assert varmatch.compile(PROBE, mismatches=0).__getstate__()["format"] == 1


def test_refusals_and_warnings():
    with pytest.raises(ValueError, match="mismatches is -1"):
        varmatch.compile(PROBE, mismatches=-1)
    with pytest.raises(varmatch.PatternError, match="allows no mismatches"):
        varmatch.compile("fX", syntax="like", parameters="[A-Z]", unify="one", mismatches=1)
    for source, syntax in ("xy", "text"), ([7, 8, 7], "like"):
        with pytest.warns(varmatch.PatternWarning, match="nearly any text"):
            varmatch.Pattern(source, syntax=syntax, mismatches=2)
    # The number in a budget is no digit that is searched for.
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert varmatch.Pattern(r"(\x01\x02\x03){s<=1}").count([1, 2, 4]) == 1
