"""Turns lists and tuples into arrays, since the library compares only numbers.

An integer keeps its value, and a str of one character stands for its code point, so that constants and
sets can name them. Each other token gets a number that no such one has. So does an integer or a
character whose number the other has taken.
"""

from __future__ import annotations

import operator
from array import array
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ._buffers import TYPE_CODES, UNIT_BYTES, Layout
from ._examples import membership
from ._options import Chosen, Options, Predicate
from ._sources import Source
from ._words import Numbering, Words

_FIRST_TOKEN = 1 << 62
#: Where the caller says which tokens are parameters, those are numbered from here on.
_FIRST_PARAMETER = 1 << 63
#: Where the domain is tokens, their numbers are so much higher than those of other tokens.
_IN_DOMAIN = 1 << 61
_DOMAIN = ((_FIRST_TOKEN + _IN_DOMAIN, 2**63 - 1), (_FIRST_PARAMETER + _IN_DOMAIN, 2**64 - 1))


def as_integers(items: Sequence[Any], options: Options) -> tuple[array[int], Layout] | None:
    """The items as an array, unless one of them is no integer of the unit."""
    unit = options.unit or "u64"
    if unit == "utf8" or options.byte_order not in (None, Layout(unit).byte_order):
        raise TypeError(
            "a list is not encoded; leave out unit and byte_order, or join it into bytes"
        )
    unsigned = TYPE_CODES[UNIT_BYTES[unit]]
    # The first guess is the one that more lists suit, since a stream must keep to it.
    for code in (unsigned.lower(), unsigned) if unit == "u64" else (unsigned, unsigned.lower()):
        with suppress(TypeError, OverflowError):
            return array(code, items), Layout(unit, kind="signed" if code.islower() else "unsigned")
    if unit != "u64":
        raise ValueError(f"the list holds something other than {unit} integers; leave out unit")
    return None


def check_signs(integers: array[int]) -> None:
    """For a chunk of a stream whose first chunk was read with the other kind of sign."""
    try:
        array(integers.typecode.swapcase(), integers.tolist())
    except OverflowError:
        raise ValueError(
            "the first chunk has settled whether the stream's integers are signed, and this one "
            "does not fit that; write arrays of one type"
        ) from None


class Tokens(dict[int, Hashable]):
    """The token that each number stands for. Any other number is a character of an example."""

    def __missing__(self, number: int) -> str:
        return chr(number)


class Numbered(array):  # type: ignore[type-arg]
    """The numbers of a list's tokens."""

    #: It is there with `unify`, where a value may be any token of the list or of an example.
    tokens: Tokens


class Vocabulary:
    """The numbers of the tokens in a pattern's examples, which the data must then use too."""

    def __init__(
        self, sources: Sequence[Source], options: Options, of_tokens: bool = False
    ) -> None:
        """`of_tokens` says that not all tokens are integers, even if those of the sources are."""
        self._sources, self._options = sources, options
        chosen = options.parameters
        examples = [source for source in sources if isinstance(source, tuple)]
        are_integers = not of_tokens and all(type(it) is int for one in examples for it in one)
        self._is_parameter, self._is_in_domain = _of_tokens(chosen), _of_tokens(options.domain)
        #: Whether the domain is tokens, and not symbols.
        self.has_domain = self._is_in_domain is not None
        if self.has_domain and (len(examples) < len(sources) or isinstance(chosen, str)):
            raise TypeError(
                "where the domain is tokens, the pattern is an example in a list of tokens, "
                "and any parameters are tokens too"
            )
        if isinstance(chosen, tuple) and (self.has_domain or not are_integers):
            # The caller has named integers, and not the characters with those numbers.
            is_member = membership(chosen)
            self._is_parameter = lambda token: hasattr(token, "__index__") and is_member(token)
        #: Whether the sources or the options name tokens that are no integers.
        self.has_tokens = self._is_parameter is not None or self.has_domain or not are_integers
        #: Whether it matters which tokens they are, and not only how they repeat.
        self.is_needed = self.has_domain or (self.has_tokens and chosen is not None)
        if self._is_parameter is not None and len(examples) < len(sources):
            raise TypeError("where the parameters are tokens, an example is a list of tokens")
        if self.has_tokens and options.key is not None:
            raise TypeError("a key needs numbers, and this example holds other tokens")
        #: The symbols of examples that are compiled as they are written, by their unsigned values.
        self._integers: dict[int, Hashable] = {}
        if options.unify and not self.has_tokens:
            self._integers = {symbol % 2**64: symbol for example in examples for symbol in example}
        self._numbers: dict[Hashable, int] = {}
        for example in examples if self.is_needed else ():
            self._add(example, self._numbers)

    def in_integers(self) -> tuple[tuple[Source, ...], Options]:
        """The examples and the options, in the numbers of `numbered`."""
        options = self._options
        if self._is_parameter is not None:
            options = replace(options, parameters=((_FIRST_PARAMETER, 2**64 - 1),))
        if self.has_domain:
            options = replace(options, domain=_DOMAIN)
        examples = (tuple(self.numbered(s)) if isinstance(s, tuple) else s for s in self._sources)
        return tuple(examples), options

    def numbered(self, tokens: Sequence[Any]) -> array[int]:
        numbers = self._numbers.copy()
        self._add(tokens, numbers)
        numbered = Numbered("Q", list(map(numbers.__getitem__, tokens)))
        if self._options.unify:
            numbered.tokens = Tokens(self._integers)
            numbered.tokens.update(zip(numbers.values(), numbers, strict=True))
        return numbered

    def _add(self, tokens: Iterable[Any], numbers: dict[Hashable, int]) -> None:
        try:
            distinct = dict.fromkeys(tokens)
        except TypeError as error:
            raise TypeError(f"each token must be hashable, and one is not: {error}") from None
        new = [token for token in distinct if token not in numbers]
        taken = set(numbers.values())
        # Where a character and an integer want one number, the character gets it.
        for token in sorted(new, key=lambda token: not isinstance(token, str)):
            lift = _IN_DOMAIN if self._is_in_domain is not None and self._is_in_domain(token) else 0
            if self._is_parameter is not None and self._is_parameter(token):
                numbers[token] = _FIRST_PARAMETER + lift + len(numbers)
            elif lift:
                numbers[token] = _FIRST_TOKEN + lift + len(numbers)
            elif 0 <= (own := _own_number(token)) < _FIRST_TOKEN and own not in taken:
                numbers[token] = own
                taken.add(own)
            else:
                numbers[token] = _FIRST_TOKEN + len(numbers)


class WordVocabulary(Vocabulary):
    """The same for the tokens that sources in the words syntax name."""

    def __init__(self, words: Words, sources: Sequence[Source], options: Options) -> None:
        self.words, self._sources, self._options = words, sources, options
        self._is_in_domain = _of_tokens(options.domain)
        self.has_domain = self._is_in_domain is not None
        self.has_tokens = self.is_needed = self.has_domain or not words.are_integers
        if isinstance(options.domain, str):
            raise TypeError("in the words syntax, a domain is tokens, ranges or a function")
        if isinstance(options.domain, tuple):
            is_member = membership(options.domain)
            self._is_in_domain = lambda token: hasattr(token, "__index__") and is_member(token)
        if self.has_tokens and options.key is not None:
            raise TypeError("a key needs numbers, and this pattern names other tokens")

    def in_integers(self) -> tuple[tuple[Source, ...], Options]:
        domain = None if self._is_in_domain is None else _DOMAIN
        return tuple(self._sources), replace(self._options, domain=domain)

    def numbering(self) -> Numbering:
        return Numbering(self.words, self._fresh)

    def numbered(self, tokens: Sequence[Any], numbering: Numbering | None = None) -> array[int]:
        numbering = self.numbering() if numbering is None else numbering
        try:
            return array("Q", list(map(numbering.__getitem__, tokens)))
        except TypeError as error:
            raise TypeError(f"each token must be hashable, and one is not: {error}") from None

    def _fresh(self, token: Any, count: int) -> int:
        is_in_domain = self._is_in_domain is not None and self._is_in_domain(token)
        return _FIRST_TOKEN + _IN_DOMAIN * bool(is_in_domain) + count


def _of_tokens(chosen: Chosen) -> Predicate | None:
    """The test of membership, if a domain or the parameters are given as tokens."""
    if isinstance(chosen, frozenset):
        return chosen.__contains__
    return chosen if callable(chosen) else None


def _own_number(token: Any) -> int:
    """It is negative for a token that has none."""
    if isinstance(token, str):
        return ord(token) if len(token) == 1 else -1
    return operator.index(token) if hasattr(token, "__index__") else -1
