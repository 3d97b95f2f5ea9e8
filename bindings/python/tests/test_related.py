"""Images, keys, parameters and DNA give the same values in every kind of data and of search."""

import json
import pickle
import random
from pathlib import Path
from typing import Any

import naive
import numpy as np
import pytest

import varmatch

TABLE = Path(__file__).parent / "../../../tests/related_cases.jsonl"
CASES = [json.loads(line) for line in TABLE.read_text().splitlines()]
IDENTIFIERS = range(1000, 2**32)


def compiled(case: Any, as_set: bool = False) -> Any:
    flags = sum(
        varmatch.Flag[name.upper().replace("_CASE", "CASE")] for name in case.get("flags", [])
    )
    names = "syntax", "unit", "mode", "domain", "parameters", "key"
    options = {name: case[name] for name in names if name in case}
    if as_set:
        return varmatch.compile_set([case["pattern"]], flags, **options)
    return varmatch.compile(case["pattern"], flags, **options)


def listed(matches: Any) -> list[Any]:
    return [[*m.span(), list(m.values.values() if m.key is None else m.key)] for m in matches]


def streamed(searcher: Any, text: Any) -> list[varmatch.Match]:
    stream = searcher.stream()
    chunks = (text[start : start + 1] for start in range(len(text)))
    return [match for chunk in chunks for match in stream.write(chunk)] + stream.finish()


def assert_every_search_gives(expected: list[Any], case: Any, text: Any) -> None:
    pattern, in_a_set = compiled(case), compiled(case, as_set=True)
    for searcher in (pattern, in_a_set, pickle.loads(pickle.dumps(pattern))):
        assert listed(searcher.finditer(text)) == listed(streamed(searcher, text)) == expected
        assert searcher.count(text) == len(expected)
    assert listed(pattern.match(text, start) for start in pattern.starts(text)) == expected


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["about"])
@pytest.mark.filterwarnings("ignore:0x101 wraps:varmatch.PatternWarning")
def test_the_shared_table(case: Any) -> None:
    if "error" in case:
        with pytest.raises(varmatch.PatternError, match=case["error"]):
            compiled(case)
        return
    text, expected = case["text"], case["matches"]
    if isinstance(text, list):
        assert_every_search_gives(expected, case, np.array(text, f"uint{case['unit'][1:]}"))
        return
    encoding = text.encode()
    assert_every_search_gives(expected, case, encoding)
    if case["syntax"] != "hex":
        in_characters = [
            [len(encoding[:start].decode()), len(encoding[:end].decode()), values]
            for start, end, values in expected
        ]
        assert_every_search_gives(in_characters, {**case, "unit": "utf8"}, text)


def test_a_group_is_the_value_behind_its_image() -> None:
    pattern = varmatch.compile("-{x+1}{x-1}")
    for text, value in [("é-ca", "b"), (b".-ca", b"b"), (np.array([0, 45, 0, -2]), -1)]:
        match = pattern.search(text)
        assert (match["x"], match.groups(), match.span("x")) == (value, (value,), (2, 3))
    assert varmatch.fullmatch("{x+1}+", "bbb")["x"] == "a"
    assert varmatch.search(r"\\{x+1}", "\\b")["x"] == "a"
    assert varmatch.search(r"\c\{x+1}", "\x1cb")["x"] == "a"
    assert varmatch.search("{s:..}{~s}", "ÄACGT").groupdict() == {"s": "AC"}


def test_a_value_that_is_no_character_is_a_number() -> None:
    assert varmatch.search("{x+1}", "\0").groups() == (2**32 - 1,)
    assert varmatch.search("{x^0xd800}", b"a", unit="utf8").groups() == (0xD861,)


def test_a_key_has_the_type_of_the_data() -> None:
    pattern = varmatch.compile("abcd", key="add:1-2")
    assert pattern.search(b"-bddf").key == b"\1\2"
    assert pattern.search("é-bddf").key == pattern.search(np.array([*b"bddf"])).key == (1, 2)
    assert repr(pattern.search(b"bcde")) == r"<varmatch.Match span=(0, 4), key=b'\x01'>"
    assert pattern.search(b"bcde").groupdict() == {"k0": b"\1", "k1": None}
    wide = varmatch.search("MZ", b"\x12M\x12Z", key="xor", unit="u16", byte_order="big")
    assert (wide.key, wide[0]) == ((0x1200,), b"\x12M\x12Z")
    assert varmatch.search("{x}{x}", "aa").key is None


def test_an_unknown_symbol_of_a_key_is_no_group() -> None:
    match = varmatch.search(".b.d", b"xByD", key="xor:2")
    assert (match.key, match.groups()) == (b"\0 ", (None, b" "))


@pytest.mark.parametrize("dtype", ["int8", "uint16", ">i4", "uint64"])
def test_an_example_in_integers_under_a_key(dtype: str) -> None:
    example = np.array([-1, 3, -100, 77, 3]).astype(dtype)
    text = np.concatenate([example + 1, example ^ 9, example[::-1]]).astype(dtype)
    assert listed(varmatch.finditer(example, text, syntax="like", key="xor")) == [[5, 10, [9]]]
    signatures = varmatch.compile_set([example[::-1], example], syntax="like", key="add")
    assert [(m.pattern_index, m.key) for m in signatures.finditer(text)] == [(1, (1,)), (0, (0,))]


def renamed_copies(example: list[int], text: list[int], allowed: Any) -> list[Any]:
    found = []
    for start in range(len(text) - len(example) + 1):
        pairs = list(zip(example, text[start:], strict=False))
        names = {old: new for old, new in pairs if old in IDENTIFIERS}
        fits = all(names.get(old, old) == new for old, new in pairs)
        if fits and len({new for new in names.values() if new in allowed}) == len(names):
            found.append((start, {str(old): new for old, new in names.items()}))
    return found


@pytest.mark.parametrize("domain", [None, range(0xE000)])
def test_renamed_copies_of_examples_in_integers(domain: Any) -> None:
    rng, tokens = random.Random(1), [0, 123, 1000, 0xD800, 2**32 - 1]
    text, examples = rng.choices(tokens, k=3000), [rng.choices(tokens, k=4) for _ in range(20)]
    allowed = range(1000, 0xE000) if domain else IDENTIFIERS
    expected = sorted(
        (start, index, values)
        for index, example in enumerate(examples)
        for start, values in renamed_copies(example, text, allowed)
    )
    searcher = varmatch.compile_set(examples, syntax="like", parameters=IDENTIFIERS, domain=domain)
    assert naive.reported(searcher.finditer(np.array(text, np.uint32))) == expected != []


def test_parameters_are_named_after_their_characters() -> None:
    pattern = varmatch.compile("é🙂a=b", syntax="like", parameters="[a-z]")
    assert pattern.search("é🙂x=y").groupdict() == {"a": "x", "b": "y"}
    assert pattern.search("é🙂x=y".encode()).groupdict() == {"a": b"x", "b": b"y"}
    assert pattern.search(np.frombuffer("é🙂x=y".encode("utf-16-le"), "<u2"))["b"] == ord("y")
    assert varmatch.count("a=b", "x=y b=a", syntax="like", parameters=[97, 98]) == 1


def test_an_example_in_integers_may_be_dna() -> None:
    assert varmatch.starts([*b"TuA"], b"NNA ccg cag", varmatch.DNA, syntax="like").tolist() == [4]


def test_lone_surrogates() -> None:
    text, surrogates = "\ud801=\ud801 \ue000=\ue000 \ud802\udfff\ud802", range(0xD800, 0xD900)
    for example, value in [("\ud800=\ud800", "\ud801"), ([0xD800, 0xDFFF, 0xD800], "\ud802")]:
        found = varmatch.finditer(example, text, syntax="like", parameters=surrogates)
        assert [match[1] for match in found] == [value]
    for pattern in (varmatch.compile("{x}{x+1}"), varmatch.compile("ab", key="add")):
        with pytest.raises(ValueError, match="lone surrogates"):
            pattern.count(text)
    assert varmatch.count(r"\{x+1\}", "\ud800{xx1}") == 1


@pytest.mark.parametrize(
    ("source", "options", "exception", "cause"),
    [
        ("abc", {"key": "rot"}, ValueError, "no kind of key"),
        ("abc", {"key": ""}, ValueError, "no kind of key"),
        ("abc", {"key": b"\x5a"}, TypeError, "kind of key"),
        ("abc", {"key": [1]}, TypeError, "kind of key"),
        ("abc", {"key": "xor:0"}, ValueError, "from 1 to 256"),
        ("abc", {"key": "xor:1-65537"}, ValueError, "from 1 to 256"),
        ("abc", {"key": "xor:2-1"}, ValueError, "from 2 to 256"),
        ("abc", {"parameters": []}, varmatch.PatternError, "parameters is empty"),
        ("abc", {"parameters": "[z-a]"}, varmatch.PatternError, "in the parameters"),
        ("abc", {"parameters": [-1]}, ValueError, "of the parameters"),
        ([1, 2], {"parameters": [1], "key": "xor"}, varmatch.PatternError, "no parameters"),
        ([1, 2], {"parameters": [1], "flags": varmatch.I}, TypeError, "str or bytes"),
        ([1, 256], {"key": "xor", "unit": "u8"}, varmatch.PatternError, "u8 .at position 1"),
        ([1, -129], {"key": "xor", "unit": "u8"}, varmatch.PatternError, "-129 does not fit"),
        ([1], {"key": "xor"}, varmatch.PatternError, "nothing to test"),
    ],
)
def test_bad_options(source: Any, options: Any, exception: Any, cause: str) -> None:
    with pytest.raises(exception, match=cause):
        varmatch.compile(source, syntax="like", **options)


def test_a_source_is_judged_in_the_unit_that_suits_it() -> None:
    with pytest.raises(varmatch.PatternError, match="nothing to test"):
        varmatch.compile("4d 5a", syntax="hex", key="xor:2")
    with pytest.raises(varmatch.PatternError, match="at position 5"):
        varmatch.compile("004d )", syntax="hex", domain=[1000])
    assert varmatch.search("密码", "密码".encode(), key="xor:2").key == b"\0\0"


def test_a_set_does_not_mix_the_forms_of_examples() -> None:
    with pytest.raises(TypeError, match="one form"):
        varmatch.compile_set([[1, 2], "ab"], syntax="like", key="xor")


def test_pickles_say_that_they_need_the_new_options() -> None:
    for searcher in [
        varmatch.compile("abc", key="xor:1-2"),
        varmatch.compile([1000, 7], syntax="like", parameters=IDENTIFIERS),
        varmatch.compile_set(["RY"], varmatch.DNA),
    ]:
        assert searcher.__getstate__()["format"] == 3
        assert pickle.loads(pickle.dumps(searcher)) == searcher
    assert varmatch.compile("abc", key=None).__getstate__()["format"] == 1
