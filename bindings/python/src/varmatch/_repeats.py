"""The search without a pattern."""

from __future__ import annotations

import io
import operator
import os
import sys
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, cast

from ._buffers import STRING, TOKENS, Binary, Layout, as_buffer
from ._compiled import native_settings, symbol_sets
from ._errors import LimitError, Refusal
from ._native import find_repeats
from ._options import ByteOrder, Flag, Keywords, Options, Predicate, Unit, checked
from ._surrogates import has_surrogates, with_stand_ins
from ._tokens import Vocabulary, as_integers

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Repeat(NamedTuple):
    """Stretches that are alike. Each is `data[start : start + length]`."""

    length: int
    #: In rising order. There are at least two.
    starts: tuple[int, ...]


class RepeatKeywords(TypedDict, total=False):
    parameters: str | Iterable[Hashable] | Predicate | None
    unit: Unit | None
    byte_order: ByteOrder | None
    threads: int
    table_limit: int | None


def repeats(
    data: str | Binary | Sequence[Hashable],
    min_length: int,
    flags: int = 0,
    *,
    breaks: Iterable[int] = (),
    **options: Unpack[RepeatKeywords],
) -> list[Repeat]:
    """All that the data holds twice or more, in stretches of at least `min_length` symbols.

    A repeat is all the stretches that are alike to one, and it cannot be extended on either side.
    One whose stretches overlap by half or more is left out. The longest repeats come first.

    flags        IGNORECASE, DNA, and LINES, with which no stretch holds a line end
    breaks       the rising offsets at which a new document begins; no stretch crosses one
    parameters   the symbols or tokens that may be renamed, one to one, from stretch to stretch

    The other options are those of `compile`.
    """
    if unknown := options.keys() - RepeatKeywords.__annotations__.keys():
        known = ", ".join(RepeatKeywords.__annotations__)
        raise TypeError(f"{min(unknown)!r} is not one of the options breaks, {known}")
    if operator.index(min_length) < 1:
        raise ValueError(f"min_length is {min_length}, and must be 1 or more")
    text, layout, given = _prepared(data, checked(flags, cast("Keywords", options)))
    _, parameters = symbol_sets(given, layout)
    if isinstance(text, str) and not text.isascii() and has_surrogates(text):
        renumbered = with_stand_ins(text, (), (), parameters, has_escapes=False)
        text, parameters = renumbered.text, renumbered.parameters
    offsets = _offsets(text, list(map(operator.index, breaks)), layout)
    settings = native_settings(given, layout, (), parameters)
    try:
        least = min(min_length, sys.maxsize)
        found = find_repeats(text, offsets, least, layout.step, settings, Repeat)
    except Refusal as refusal:
        raise (LimitError if refusal.kind == "limit" else ValueError)(refusal.message) from None
    found.sort(key=lambda repeat: (-repeat.length, repeat.starts[0]))
    return found


def _prepared(data: Any, options: Options) -> tuple[Any, Layout, Options]:
    """The data as a str or a buffer, with the options in its terms."""
    if isinstance(data, os.PathLike | io.IOBase):
        raise TypeError("repeats are found in memory; read the file, or map it with mmap")
    vocabulary = Vocabulary((), options)
    if isinstance(data, list | tuple):
        integers = None if vocabulary.is_needed else as_integers(data, options)
        if integers is not None:
            return *integers, options
        if options.flags & (Flag.IGNORECASE | Flag.DNA):
            raise TypeError("IGNORECASE and DNA do not apply to tokens; convert the tokens first")
        vocabulary = Vocabulary((), options, of_tokens=True)
        return vocabulary.numbered(data), TOKENS, vocabulary.in_integers()[1]
    if vocabulary.is_needed:
        raise TypeError('parameters that are tokens need a list; for a text, give a set as "[a-z]"')
    if isinstance(data, str):
        if options.unit not in (None, "utf8"):
            raise TypeError(f"a str has no unit {options.unit}; leave out unit")
        return data, STRING, options
    if options.unit == "utf8":
        raise TypeError("the stretches of a repeat may differ in length as UTF-8; decode the bytes")
    return *as_buffer(data, options), options


def _offsets(text: Any, breaks: list[int], layout: Layout) -> list[int]:
    """The breaks as the library counts them."""
    length = len(text if isinstance(text, str) else memoryview(text))
    for before, offset in pairwise([0, *breaks]):
        if not 0 <= offset <= length:
            raise ValueError(f"the break at {offset} is outside the data, of length {length}")
        if offset < before:
            raise ValueError(f"the break at {offset} comes after the one at {before}; sort them")
        if offset % layout.step:
            raise ValueError(f"the break at {offset} is inside a {layout.unit} integer")
    if isinstance(text, str) and not text.isascii():
        return list(accumulate(len(text[a:b].encode()) for a, b in pairwise([0, *breaks])))
    return [offset // layout.step for offset in breaks]
