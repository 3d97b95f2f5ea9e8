"""The functions that take a source, as those of `re` do."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from ._buffers import Data
from ._native import Match
from ._options import Keywords
from ._pattern import Pattern
from ._set import PatternSet
from ._sources import PatternArgument, SourceArgument

if TYPE_CHECKING:
    from typing_extensions import Unpack

Replacement: TypeAlias = str | bytes | list[Any] | tuple[Any, ...] | Callable[[Match], Any]

#: The types of source that are remembered, unless one of these options is given as more than a str.
_HASHABLE = (str, bytes, re.Pattern)
_COMPOUND_OPTIONS = ("domain", "parameters", "key")
_remembered: Callable[..., Pattern] = lru_cache(maxsize=64, typed=True)(Pattern)


def compile(
    pattern: PatternArgument | Pattern, flags: int = 0, **options: Unpack[Keywords]
) -> Pattern:
    """Compiles a pattern, or raises PatternError. A doubtful source gets a PatternWarning.

    A compiled pattern of `re` keeps its flags, and then finds and returns what it would in `re`.

    flags        IGNORECASE, LINES, NON_OVERLAPPING, WHOLE_WORD, WHOLE_LINE, LINE_BY_LINE and DNA
    syntax       "text", "shape", "hex", "regex", "words", or "like", which also takes a list
    mode         "injective", "function" or "exclusive"
    domain       what every variable is restricted to: a set such as "[a-z]", or ints and ranges;
                 for an example in a list, also tokens or a function that tests one
    parameters   the symbols of an example that may be renamed, written as a domain is
    unify        "one" or "two" substitutions, to make the parameters variables in the text too
    key          the unknown repeating key to search under, such as "xor", "add:4" or "xor:1-8"
    mismatches   how many symbols of a match may differ; nothing is inserted or deleted
    unit         how to read bytes: "u8", "u16", "u32", "u64" or "utf8"; by default it follows the data
    byte_order   "little" or "big", for bytes that are read as wide integers
    engine       "auto", "simd", "kmp" or "fft"
    threads      how many threads may search one buffer
    table_limit  the bytes that an engine's tables may take
    work_limit   the steps that a search for a pattern of varying length may take
    stream_limit the bytes of undecided text that a stream may hold

    With a key or parameters, a set cannot mix examples in integers with those in str or bytes. An
    example in integers with parameters takes neither IGNORECASE nor DNA.

    A pattern of `re` takes only the last five options, and `unit="utf8"` if its source is a str and
    the data is not. Its first search of a str that is not ASCII asks `re` for the members of its sets,
    which takes about a tenth of a second once in a process. It differs from `re` in these ways:

    - Where case is ignored, a backreference compares by Unicode's simple folding, and not by lower case.
    - A bounded repeat of what can be empty goes on after an empty repetition, so a group in it may
      capture something else.
    - Where a repeat holds a group in a lookaround, `lastindex` is the group that ends last in the text.
    - A group forgets what it captured in a failed attempt, as in Python 3.11 and later.
    - `re.LOCALE` keeps the locale of this call.
    - A pattern that may prefer an empty match is refused for a stream, a file and Dask.
    - Groups that nest over 64 deep, a few lookbehinds with a backreference, and a fault in a
      replacement raise PatternError. A search that backtracks very much raises SearchLimitError.
    - `flags` are those of this package, and there is no `scanner`.
    """
    return _compiled(pattern, flags, options)


def _compiled(pattern: Any, flags: int, options: Keywords) -> Pattern:
    if isinstance(pattern, _HASHABLE):
        if not options:
            return _remembered(pattern, flags)
        if options.keys().isdisjoint(_COMPOUND_OPTIONS) or all(
            isinstance(options.get(name), str | None) for name in _COMPOUND_OPTIONS
        ):
            return _remembered(pattern, flags, **options)
    if not isinstance(pattern, Pattern):
        return Pattern(pattern, flags, **options)
    if flags or options:
        raise ValueError("a compiled pattern already has its flags and options")
    return pattern


def compile_set(
    patterns: Iterable[SourceArgument], flags: int = 0, **options: Unpack[Keywords]
) -> PatternSet:
    """Compiles many patterns, with the flags and options of `compile`, for one pass."""
    return PatternSet(patterns, flags, **options)


def search(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The first match."""
    return _compiled(pattern, flags, options).search(string)


def match(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The match at the start of the text."""
    return _compiled(pattern, flags, options).match(string)


#: The name that `re` has for it from Python 3.15 on.
prefixmatch = match


def fullmatch(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Match | None:
    """The match that covers the whole text."""
    return _compiled(pattern, flags, options).fullmatch(string)


def finditer(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> Iterator[Match]:
    """The matches by rising start."""
    return _compiled(pattern, flags, options).finditer(string)


def findall(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> list[Any]:
    """The text of each match."""
    return _compiled(pattern, flags, options).findall(string)


def count(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> int:
    """The number of matches."""
    return _compiled(pattern, flags, options).count(string)


def starts(
    pattern: PatternArgument | Pattern, string: Data, flags: int = 0, **options: Unpack[Keywords]
) -> array[int]:
    """The starts of all matches, as one array."""
    return _compiled(pattern, flags, options).starts(string)


def sub(
    pattern: PatternArgument | Pattern,
    repl: Replacement,
    string: Data,
    count: int = 0,
    flags: int = 0,
    **options: Unpack[Keywords],
) -> Any:
    """The data with each match replaced, or only the first `count`. These matches do not overlap."""
    return _compiled(pattern, flags, options).sub(repl, string, count)


def subn(
    pattern: PatternArgument | Pattern,
    repl: Replacement,
    string: Data,
    count: int = 0,
    flags: int = 0,
    **options: Unpack[Keywords],
) -> tuple[Any, int]:
    """As `sub`, but with the number of replacements too."""
    return _compiled(pattern, flags, options).subn(repl, string, count)


def split(
    pattern: PatternArgument | Pattern,
    string: Data,
    maxsplit: int = 0,
    flags: int = 0,
    **options: Unpack[Keywords],
) -> list[Any]:
    """The parts between the matches, which do not overlap, with the groups of each match."""
    return _compiled(pattern, flags, options).split(string, maxsplit)
