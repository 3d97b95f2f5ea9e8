"""Writes an example in integers or tokens as the bytes that the library compiles."""

from __future__ import annotations

import struct
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from typing import Any

from ._buffers import TYPE_CODES, UNIT_BYTES, Layout
from ._errors import LimitError, PatternError
from ._options import Flag, Options, Ranges, Unit

Example = tuple[int, ...]


def keeps_constants(options: Options) -> bool:
    """Whether an example's symbols count as such, and not only by how they repeat.

    A key and parameters together are left for the library to refuse.
    """
    return (options.key is None) != (options.parameters is None)


def as_characters(example: tuple[Any, ...], flags: int) -> bytes:
    """For the like syntax: characters that repeat as the symbols do. None has another case."""
    if flags & (Flag.IGNORECASE | Flag.DNA):
        folded = {letter: letter | 0x20 for letter in range(ord("A"), ord("Z") + 1)}
        if flags & Flag.DNA:
            folded |= dict.fromkeys(b"Uu", ord("t"))
        letters = {chr(letter): chr(lower) for letter, lower in folded.items()}
        example = tuple(letters.get(symbol) or folded.get(symbol, symbol) for symbol in example)
    characters = range(0x1F000, 0x110000)
    distinct = dict.fromkeys(example)
    if len(distinct) > len(characters):
        raise LimitError(f"an example has more than {len(characters)} different symbols")
    table = dict(zip(distinct, map(chr, characters), strict=False))
    return "".join(map(table.__getitem__, example)).encode()


def as_text_syntax(
    example: Example, parameters: Ranges, restricts: bool, unit: Unit, index: int | None
) -> bytes:
    """A variable for each parameter, and a constant for any other symbol.

    Unless the source `restricts` the variables to the parameters, the domain must. `index` is the
    example's place in a set.
    """
    is_parameter = membership(parameters)
    members = "".join(rf"\x{{{first:x}}}-\x{{{last:x}}}" for first, last in parameters if restricts)
    parts, seen = [], set()
    for symbol in _unsigned(example, unit, index):
        if not is_parameter(symbol):
            parts.append(rf"\x{{{symbol:x}}}")
        elif restricts and symbol not in seen:
            parts.append(f"{{v{symbol}:[{members}]}}")
            seen.add(symbol)
        else:
            parts.append(f"{{v{symbol}}}")
    return "".join(parts).encode()


def as_symbols(example: Example, layout: Layout, index: int | None) -> bytes:
    """The example, encoded as the text is. No source in the text syntax can be unified."""
    symbols = _unsigned(example, layout.unit, index)
    if layout.unit != "utf8":
        order, code = (
            "<" if layout.byte_order == "little" else ">",
            TYPE_CODES[UNIT_BYTES[layout.unit]],
        )
        return struct.pack(f"{order}{len(symbols)}{code}", *symbols)
    characters = "".join(map(chr, symbols))
    with suppress(UnicodeEncodeError):
        encoding = characters.encode("utf-8", "surrogateescape")
        # Stray bytes that stand together may form a character.
        if encoding.decode("utf-8", "surrogateescape") == characters:
            return encoding
    message = "the example has surrogates that UTF-8 cannot hold; search a str or an array"
    raise PatternError(message, example, None, index)


def _unsigned(example: Example, unit: Unit, index: int | None) -> list[int]:
    size = 0x110000 if unit == "utf8" else 1 << 8 * UNIT_BYTES[unit]
    lowest = 0 if unit == "utf8" else -size // 2
    for place, written in enumerate(example):
        if not lowest <= written < size:
            message = f"the example's symbol {written} does not fit the unit {unit}"
            raise PatternError(message, example, place, index)
    return [written % size for written in example]


def membership(ranges: Ranges) -> Callable[[int], bool]:
    ordered = sorted(ranges)
    firsts = [first for first, _ in ordered]
    #: The highest symbol in the first so many ranges, which may overlap.
    highest = list(accumulate((last for _, last in ordered), max, initial=-1))
    return lambda symbol: symbol <= highest[bisect_right(firsts, symbol)]
