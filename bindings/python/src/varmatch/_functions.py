"""The functions that take a source, as those of `re` do."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from ._buffers import Data
from ._match import Match
from ._options import SYMBOL_SETS, Keywords
from ._pattern import Pattern
from ._set import PatternSet
from ._sources import SourceArgument

if TYPE_CHECKING:
    from typing_extensions import Unpack

_remembered: Callable[..., Pattern] = lru_cache(maxsize=64, typed=True)(Pattern)


def compile(
    pattern: SourceArgument | Pattern, flags: int = 0, **options: Unpack[Keywords]
) -> Pattern:
    """Compiles a pattern, or raises PatternError. A doubtful source gets a PatternWarning.

    flags        IGNORECASE, LINES, NON_OVERLAPPING, WHOLE_WORD, WHOLE_LINE, LINE_BY_LINE and DNA
    syntax       "text", "shape", "hex", "regex" or "like", which also takes an example in integers
    mode         "injective", "function" or "exclusive"
    domain       what every variable is restricted to: a set such as "[a-z]", or ints and ranges
    parameters   the symbols of an example that may be renamed, written as a domain is
    key          the unknown repeating key to search under, such as "xor", "add:4" or "xor:1-8"
    unit         how to read bytes: "u8", "u16", "u32", "u64" or "utf8"; by default it follows the data
    byte_order   "little" or "big", for bytes that are read as wide integers
    engine       "auto", "simd", "kmp" or "fft"
    threads      how many threads may search one buffer
    table_limit  the bytes that an engine's tables may take
    work_limit   the steps that a search for a pattern of varying length may take
    stream_limit the bytes of undecided text that a stream may hold
    """
    if isinstance(pattern, Pattern):
        if flags or options:
            raise ValueError("a compiled pattern already has its flags and options")
        return pattern
    is_hashable = all(isinstance(options.get(name), str | None) for name in (*SYMBOL_SETS, "key"))
    if isinstance(pattern, str | bytes) and is_hashable:
        return _remembered(pattern, flags, **options)
    return Pattern(pattern, flags, **options)


def compile_set(
    patterns: Iterable[SourceArgument], flags: int = 0, **options: Unpack[Keywords]
) -> PatternSet:
    """Compiles many patterns, with the flags and options of `compile`, for one pass."""
    return PatternSet(patterns, flags, **options)


def search(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The first match."""
    return compile(pattern, flags, **options).search(string)


def match(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The match at the start of the text."""
    return compile(pattern, flags, **options).match(string)


def fullmatch(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The match that covers the whole text."""
    return compile(pattern, flags, **options).fullmatch(string)


def finditer(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Iterator[Match]:
    """The matches by rising start."""
    return compile(pattern, flags, **options).finditer(string)


def findall(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> list[Any]:
    """The text of each match."""
    return compile(pattern, flags, **options).findall(string)


def count(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> int:
    """The number of matches."""
    return compile(pattern, flags, **options).count(string)


def starts(
    pattern: SourceArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> array[int]:
    """The starts of all matches, as one array."""
    return compile(pattern, flags, **options).starts(string)
