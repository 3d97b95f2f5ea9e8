"""Turns what a caller gives as a pattern into the bytes that the library compiles."""

from __future__ import annotations

import operator
import re
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

from ._buffers import refuse_masks
from ._errors import PatternError
from ._examples import as_characters
from ._options import Options

SourceArgument: TypeAlias = str | bytes | Iterable[Hashable]
PatternArgument: TypeAlias = SourceArgument | re.Pattern[Any]
#: A tuple is an example for the like syntax.
Source: TypeAlias = str | bytes | tuple[Any, ...]
Written: TypeAlias = Source | re.Pattern[Any]


def checked_source(source: SourceArgument, options: Options) -> Source:
    """An immutable copy, of a plain type."""
    if isinstance(source, str):
        return str.__str__(source)
    if isinstance(source, bytes | bytearray):
        return bytes(source)
    if isinstance(source, re.Pattern):
        raise TypeError('a set takes no patterns of re; pass their sources with syntax="regex"')
    if options.syntax != "like":
        raise TypeError(
            f"a pattern is a str or bytes, not a {type(source).__name__}; "
            "an example in integers or other tokens needs syntax='like'"
        )
    refuse_masks(source)
    tokens: tuple[Any, ...] = tuple(source)
    try:
        return tuple(map(operator.index, tokens))
    except TypeError:
        # This raises TypeError for a token that cannot be numbered.
        hash(tokens)
        return tokens


def encoded(source: Source, options: Options, index: int | None = None) -> bytes:
    """The source in UTF-8. `index` is its place in a set."""
    if isinstance(source, bytes):
        return source
    if isinstance(source, tuple):
        return as_characters(source, options.flags)
    try:
        return source.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        message = r"a lone surrogate can only be looked for in a str; write its number as \x{d800}"
        raise PatternError(message, source, error.start, index) from None


def as_string(source: str | bytes) -> str:
    return source if isinstance(source, str) else source.decode("utf-8", "surrogateescape")


def position(source: Source, encoding: bytes, offset: int) -> int:
    """The index in `source` of a byte offset in its encoding."""
    if isinstance(source, bytes):
        return offset
    return len(encoding[:offset].decode("utf-8", "surrogateescape"))
