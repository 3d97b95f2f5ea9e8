"""Variables in the text: every kind of data and of search gives what a naive unifier does."""

import pickle
import random
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import dask.array
import naive
import numpy as np
import pytest

import varmatch
import varmatch.dask


class Alphabet(NamedTuple):
    """Constants and variables, and how an example, a text and a group are made of them."""

    constants: Sequence[Any]
    variables: Sequence[Any]
    parameters: Any
    example: Callable[[list[Any]], Any]
    text: Callable[[list[Any]], Any]
    group: Callable[[Any], Any] = lambda symbol: symbol
    options: dict[str, str] | None = None


def code_points(characters: list[str]) -> list[int]:
    return list(map(ord, characters))


def as_array(dtype: str) -> Callable[[list[int]], Any]:
    return lambda symbols: np.array(symbols, dtype)


def is_name(token: Any) -> bool:
    return isinstance(token, str) and token.startswith("?")


joined = "".join
NAMES = ["?x", "?y", "?long", "?z", "?w"]
LARGE = [2**32 - 1, 0xD800, 0x110000, 70000, 1000]
WIDE = {"unit": "u16", "byte_order": "big"}
ALPHABETS = {
    "ascii": Alphabet("abc", "VWXYZ", "[A-Z]", joined, joined),
    "an ascii text": Alphabet("abé", "VWXYZ", "[A-Z]", joined, joined),
    "utf-8": Alphabet("é😀ж", "XYαβ語", "[A-Zα-ω語]", joined, joined),
    "surrogates": Alphabet(
        "\ud800\ue000\udc80", "XY\udbff\ue001Z", r"[A-Z\x{dbff}\x{e001}]", joined, joined
    ),
    "a surrogate in the example": Alphabet("ab\ud800", "VWXYZ", "[A-Z]", joined, joined),
    "bytes": Alphabet(b"a\xff\x80", b"VWXYZ", "[A-Z]", bytes, bytes, lambda byte: bytes([byte])),
    "characters in a list": Alphabet("abé", "VWXYZ", "[A-Z]", joined, list),
    "code points": Alphabet("+-×", "XYZVé", r"\w", code_points, joined),
    "an ascii text and code points": Alphabet("+-é", "VWXYZ", "[A-Z]", code_points, joined),
    "the code point of a surrogate": Alphabet("ab\ud800", "VWXYZ", "[A-Z]", code_points, joined),
    "u8": Alphabet([0, 0xC3, 0xA9], range(1, 6), range(1, 9), list, as_array("u1")),
    "u32": Alphabet([0, 7, 999], LARGE, range(1000, 2**32), list, as_array("u4")),
    "big-endian": Alphabet(
        [1, 256, 7], range(0xD800, 0xD805), range(999, 2**16), list, as_array(">u2")
    ),
    "signed": Alphabet([-1, 0, -7], range(1, 6), range(1, 9), list, as_array("i2")),
    "wide bytes": Alphabet(
        [1, 256, 7],
        range(999, 1004),
        range(999, 2**16),
        list,
        lambda symbols: np.array(symbols, ">u2").tobytes(),
        options=WIDE,
    ),
    "a list of integers": Alphabet([-1, 2**62, -7], LARGE, range(1000, 2**32), list, list),
    "tokens": Alphabet(["if", 97, "return"], NAMES, is_name, list, list),
    "a set of tokens": Alphabet(["a", None, (1, 2)], NAMES, set(NAMES), tuple, tuple),
    "tokens and ranges": Alphabet(["if", "a", 7], LARGE, range(1000, 2**32), list, list),
    "tokens and a class": Alphabet(["if", "a", "else"], "VWXYZ", "[A-Z]", list, list),
}


class Case(NamedTuple):
    alphabet: Alphabet
    examples: list[list[Any]]
    symbols: list[Any]
    options: dict[str, Any]

    @property
    def text(self) -> Any:
        return self.alphabet.text(self.symbols)

    def pattern(self, flags: int = 0) -> varmatch.Pattern:
        return varmatch.compile(self.alphabet.example(self.examples[0]), flags, **self.options)

    def set(self) -> varmatch.PatternSet:
        return varmatch.compile_set(map(self.alphabet.example, self.examples), **self.options)

    def unified(self, index: int = 0) -> list[tuple[int, list[Any]]]:
        rules = self.options["unify"], self.options["mode"]
        return naive.unifiers(self.examples[index], self.symbols, self.alphabet.variables, *rules)

    def expected(self, patterns: int = 1) -> list[Any]:
        return sorted(
            (start, index, tuple(map(self.alphabet.group, values)))
            for index in range(patterns)
            for start, values in self.unified(index)
        )


def cases(alphabet: Alphabet, count: int = 40) -> Iterator[Case]:
    """Each text is copies of the examples with a few symbols changed.

    The third constant occurs only in the examples, and the last two variables only in the text.
    """
    in_examples = [*alphabet.constants, *alphabet.variables[:3]]
    in_text = [*alphabet.constants[:2], *alphabet.variables]
    for seed in range(count):
        dice = random.Random(seed)
        examples = [dice.choices(in_examples, k=dice.randint(2, 6)) for _ in range(3)]
        symbols = [
            symbol if symbol in in_text and dice.random() < 0.6 else dice.choice(in_text)
            for example in dice.choices(examples, k=15)
            for symbol in example
        ]
        rules = {
            "unify": ["one", "two"][seed % 2],
            "mode": ["injective", "function"][seed // 2 % 2],
        }
        options = {"syntax": "like", "parameters": alphabet.parameters, **rules}
        yield Case(alphabet, examples, symbols, options | (alphabet.options or {}))


def listed(found: Iterable[Any]) -> list[Any]:
    return [(match.start(), match.pattern_index, match.groups()) for match in found]


def streamed(searcher: Any, text: Any) -> list[varmatch.Match]:
    stream = searcher.stream()
    chunks = (text[start : start + 3] for start in range(0, len(text), 3))
    return [match for chunk in chunks for match in stream.write(chunk)] + stream.finish()


def is_streamable(case: Case) -> bool:
    return not isinstance(case.text, list | tuple) or all(type(s) is int for s in case.symbols)


@pytest.mark.parametrize("name", ALPHABETS)
def test_a_pattern_finds_what_the_naive_unifier_does(name: str) -> None:
    alphabet, seen = ALPHABETS[name], Counter[str]()
    for case in cases(alphabet):
        pattern, text, expected = case.pattern(), case.text, case.expected()
        assert listed(pattern.finditer(text)) == expected
        assert listed(pickle.loads(pickle.dumps(pattern)).finditer(text)) == expected
        assert listed(pattern.match(text, start) for start in pattern.starts(text)) == expected
        assert listed(filter(None, [pattern.search(text)])) == expected[:1]
        assert pattern.count(text) == len(expected)
        if is_streamable(case):
            assert listed(streamed(pattern, text)) == expected
        seen.update(kinds_of_window(case))
    assert len(seen) == 4 and min(seen.values()) >= 10, seen


def kinds_of_window(case: Case) -> Iterator[str]:
    example, variables, unified = case.examples[0], case.alphabet.variables, dict(case.unified())
    for start in range(len(case.symbols) - len(example) + 1):
        window = case.symbols[start : start + len(example)]
        pairs = zip(example, window, strict=True)
        if start in unified:
            yield "match"
            yield from ("value outside the window" for v in unified[start] if v not in window)
            yield from ("value that is a variable" for v in unified[start] if v in variables)
        elif all(
            ours == theirs or ours in variables or theirs in variables for ours, theirs in pairs
        ):
            yield "near miss"


@pytest.mark.parametrize("name", ALPHABETS)
def test_a_set_finds_what_the_naive_unifier_does(name: str) -> None:
    for case in cases(ALPHABETS[name], 12):
        patterns, expected = pickle.loads(pickle.dumps(case.set())), case.expected(3)
        assert listed(patterns.finditer(case.text)) == expected != []
        assert patterns.count(case.text) == len(expected)
        if is_streamable(case):
            assert listed(streamed(patterns, case.text)) == expected


@pytest.mark.parametrize(
    "name", ["an ascii text", "surrogates", "bytes", "wide bytes", "a list of integers", "tokens"]
)
def test_a_replacement_gets_the_values(name: str) -> None:
    for case in cases(ALPHABETS[name]):
        pattern, rebuilt, done = case.pattern(), [], 0
        for start, values in case.unified():
            if start >= done:
                rebuilt += case.symbols[done:start] + values
                done = start + len(case.examples[0])
        template = "".join(rf"\{number + 1}" for number in range(pattern.groups))
        text = case.text
        replacement = template.encode() if isinstance(text, bytes) else template
        if pattern.groups:
            assert pattern.sub(replacement, text) == case.alphabet.text(
                rebuilt + case.symbols[done:]
            )


@pytest.mark.parametrize("name", ["bytes", "wide bytes"])
def test_files(name: str, tmp_path: Path) -> None:
    path = tmp_path / "text"
    for case in cases(ALPHABETS[name], 8):
        path.write_bytes(case.text)
        pattern = case.pattern()
        for found in (
            list(pattern.finditer(path)),
            varmatch.dask.matches(pattern, path, block_size=14),
        ):
            assert listed(found) == case.expected()
            assert [match[0] for match in found] == pattern.findall(case.text)


@pytest.mark.parametrize("name", ["u32", "big-endian", "signed"])
def test_dask_arrays(name: str) -> None:
    for case in cases(ALPHABETS[name], 8):
        chunked, apart = (
            dask.array.from_array(case.text, chunks=7),
            case.pattern(varmatch.NON_OVERLAPPING),
        )
        assert listed(varmatch.dask.matches(case.pattern(), chunked)) == case.expected()
        assert varmatch.dask.count(case.pattern(), chunked) == len(case.expected())
        assert list(varmatch.dask.starts(apart, chunked)) == list(apart.starts(case.text))


def capitals(example: Any, flags: int = 0, **options: Any) -> varmatch.Pattern:
    defaults = {"syntax": "like", "parameters": "[A-Z]", "unify": "two"}
    return varmatch.compile(example, flags, **defaults | options)


def test_a_value_is_not_read_at_its_span() -> None:
    pattern, text = capitals("f(X,é)"), "g(f(Y,Y))"
    for match in (pattern.search(text), *streamed(pattern, text)):
        assert (match[0], match.span("X")) == ("f(Y,Y)", (4, 5))
        assert (match.groupdict(), match.values) == ({"X": "é"}, {"X": 0xE9})
    assert pattern.split(text) == ["g(", "é", ")"]
    assert capitals("f(X,é)", unit="utf8").search(text.encode())["X"] == "é".encode()
    assert capitals([88, 0xDCFF], unit="utf8").search(b"YY")["88"] == b"\xff"
    assert capitals([88, -7]).search([89, 89, "other"]).groupdict() == {"88": -7}
    assert capitals([88, 7]).search(array("H", [89, 89])).groupdict() == {"88": 7}


def test_a_parameter_beyond_ascii_is_one_in_an_ascii_text_too() -> None:
    assert capitals([0xE9, 0xE9], parameters=r"\w", unify=None).findall("ab cc") == ["cc"]
    assert capitals([0xE9, 43], parameters=r"\w").search("-a+").groupdict() == {"233": "-"}


def test_flags_and_a_domain() -> None:
    assert capitals("X=a", domain="[a-z]").findall("1=a b=Y b=1") == ["b=Y"]
    assert capitals("X=a", varmatch.LINES).findall("\n=a b=Y") == ["b=Y"]
    assert capitals("1=a", varmatch.I, parameters="[0-9]").findall("b=A b=2 b=c") == ["b=A", "b=2"]


def test_what_cannot_be_unified_is_refused() -> None:
    for example in ("XaX", [88, 97, 88]):
        for options, cause in [
            ({"parameters": None}, "needs parameters"),
            ({"parameters": None, "key": "xor"}, "needs parameters"),
            ({"mode": "exclusive"}, "exclusive"),
            ({"key": "xor"}, "key"),
            ({"engine": "kmp"}, "engine"),
        ]:
            with pytest.raises(varmatch.PatternError, match=cause):
                capitals(example, **options)
    with pytest.raises(varmatch.PatternError, match="example"):
        capitals("{x}", syntax="text")
    with pytest.raises(ValueError, match="unify is True, and must be one of"):
        capitals("X", unify=True)
    with pytest.raises(varmatch.PatternError, match="256 does not fit the unit u8"):
        capitals([88, 256]).search(b"ab")
    for example in ([0xD800], [0xDCC3, 0xDCA9]):
        with pytest.raises(varmatch.PatternError, match="surrogates that UTF-8 cannot hold"):
            capitals(example, unit="utf8").search(b"ab")
    with pytest.raises(varmatch.PatternError, match="256 does not fit") as caught:
        varmatch.compile_set(
            [[88], [256]], syntax="like", parameters="[A-Z]", unify="one", unit="u8"
        )
    assert caught.value.pattern_index == 1


def test_only_a_pattern_that_unifies_needs_the_new_pickle_format() -> None:
    assert capitals("Xa").__getstate__()["format"] == 5
    assert capitals("Xa", unify=None).__getstate__() == {
        "format": 3,
        "sources": ("Xa",),
        "options": {"syntax": "like", "parameters": "[A-Z]"},
    }
    assert (
        pickle.loads(pickle.dumps(capitals("Xa"))) == capitals("Xa") != capitals("Xa", unify="one")
    )
    assert repr(capitals("Xa")).endswith("unify='two')")
