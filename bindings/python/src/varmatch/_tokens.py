"""Turns lists and tuples into arrays, since the library compares only numbers.

A list of integers keeps their values. In any other list, a str of one character stands for its code
point, so that constants and sets can name it. Each other token gets a number that no character has.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ._buffers import TYPE_CODES, UNIT_BYTES, Layout
from ._options import Options
from ._sources import Source

_FIRST_TOKEN = 1 << 32
#: Where the caller says which tokens are parameters, those are numbered from here on.
_FIRST_PARAMETER = 1 << 62


def as_integers(items: Sequence[Any], options: Options) -> tuple[array[int], Layout] | None:
    """The items as an array, unless one of them is no integer of the unit."""
    unit = options.unit or "u64"
    if unit == "utf8" or options.byte_order not in (None, Layout(unit).byte_order):
        raise TypeError(
            "a list is not encoded; leave out unit and byte_order, or join it into bytes"
        )
    code = TYPE_CODES[UNIT_BYTES[unit]]
    with suppress(TypeError, OverflowError):
        try:
            return array(code, items), Layout(unit)
        except OverflowError:
            return array(code.lower(), items), Layout(unit, kind="signed")
    if unit != "u64":
        raise ValueError(f"the list holds something other than {unit} integers; leave out unit")
    return None


class Vocabulary:
    """The numbers of the tokens in a pattern's examples, which the data must then use too."""

    def __init__(self, sources: Sequence[Source], options: Options) -> None:
        self._sources, self._options = sources, options
        chosen = options.parameters
        self._is_parameter: Callable[[Any], object] | None = (
            chosen.__contains__
            if isinstance(chosen, frozenset)
            else chosen
            if callable(chosen)
            else None
        )
        examples = [source for source in sources if isinstance(source, tuple)]
        #: Whether the sources or the options name tokens that are no integers.
        self.has_tokens = self._is_parameter is not None or not all(
            type(token) is int for example in examples for token in example
        )
        #: Whether it matters which tokens they are, and not only how they repeat.
        self.is_needed = self.has_tokens and chosen is not None
        if self._is_parameter is not None and len(examples) < len(sources):
            raise TypeError("where the parameters are tokens, an example is a list of tokens")
        if self.has_tokens and options.key is not None:
            raise TypeError("a key needs numbers, and this example holds other tokens")
        self._numbers: dict[Hashable, int] = {}
        for example in examples if self.is_needed else ():
            self._add(example, self._numbers)

    def in_integers(self) -> tuple[tuple[Source, ...], Options]:
        """The examples and the options, in the numbers of `numbered`."""
        options = self._options
        if self._is_parameter is not None:
            options = replace(options, parameters=((_FIRST_PARAMETER, 2**64 - 1),))
        examples = (tuple(self.numbered(s)) if isinstance(s, tuple) else s for s in self._sources)
        return tuple(examples), options

    def numbered(self, tokens: Sequence[Any]) -> array[int]:
        numbers = self._numbers.copy()
        self._add(tokens, numbers)
        return array("Q", list(map(numbers.__getitem__, tokens)))

    def _add(self, tokens: Iterable[Any], numbers: dict[Hashable, int]) -> None:
        try:
            distinct = dict.fromkeys(tokens)
        except TypeError as error:
            raise TypeError(f"each token must be hashable, and one is not: {error}") from None
        for token in distinct:
            if token in numbers:
                continue
            if self._is_parameter is not None and self._is_parameter(token):
                numbers[token] = _FIRST_PARAMETER + len(numbers)
            elif isinstance(token, str) and len(token) == 1:
                numbers[token] = ord(token)
            else:
                numbers[token] = _FIRST_TOKEN + len(numbers)
