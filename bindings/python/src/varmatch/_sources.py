"""Turns what a caller gives as a pattern into the bytes that C compiles."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import SupportsIndex, TypeAlias

from ._errors import LimitError, PatternError
from ._options import Flag, Options

SourceArgument: TypeAlias = str | bytes | Iterable[SupportsIndex]
#: A tuple is an example for the like syntax.
Source: TypeAlias = str | bytes | tuple[int, ...]


def checked_source(source: SourceArgument, options: Options) -> Source:
    """An immutable copy, of a plain type."""
    if isinstance(source, str):
        return str.__str__(source)
    if isinstance(source, bytes | bytearray):
        return bytes(source)
    if options.syntax != "like":
        raise TypeError(
            f"a pattern is a str or bytes, not a {type(source).__name__}; "
            "an example in integers needs syntax='like'"
        )
    return tuple(map(operator.index, source))


def encoded(source: Source, options: Options, index: int | None = None) -> bytes:
    """The source in UTF-8. `index` is its place in a set."""
    if isinstance(source, bytes):
        return source
    if isinstance(source, tuple):
        return _example(source, bool(options.flags & Flag.IGNORECASE))
    try:
        return source.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        message = r"a lone surrogate can only be looked for in a str; write its number as \x{d800}"
        raise PatternError(message, source, error.start, index) from None


def _example(symbols: tuple[int, ...], ignore_case: bool) -> bytes:
    """Characters that repeat as the symbols do. None of them has another case."""
    if ignore_case:
        symbols = tuple(symbol | 0x20 if 0x41 <= symbol <= 0x5A else symbol for symbol in symbols)
    characters = range(0x1F000, 0x110000)
    distinct = dict.fromkeys(symbols)
    if len(distinct) > len(characters):
        raise LimitError(f"an example has more than {len(characters)} different integers")
    table = dict(zip(distinct, map(chr, characters), strict=False))
    return "".join(map(table.__getitem__, symbols)).encode()


def position(source: Source, encoding: bytes, offset: int) -> int:
    """The index in `source` of a byte offset in its encoding."""
    if isinstance(source, bytes):
        return offset
    return len(encoding[:offset].decode("utf-8", "surrogateescape"))
