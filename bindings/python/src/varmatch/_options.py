"""The options of compiling, checked and made hashable."""

from __future__ import annotations

import enum
import operator
import re
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, SupportsIndex, TypedDict, get_args

Syntax = Literal["text", "shape", "hex", "like", "regex", "words"]
Mode = Literal["injective", "function", "exclusive"]
Engine = Literal["auto", "simd", "kmp", "fft"]
Unify = Literal["one", "two"]
Unit = Literal["u8", "u16", "u32", "u64", "utf8"]
ByteOrder = Literal["little", "big"]
#: Inclusive ranges of symbols.
Ranges = tuple[tuple[int, int], ...]
#: Tells whether a token is a member.
Predicate = Callable[[Any], object]
#: A domain or a set of parameters: a set's source, ranges of symbols, or tokens.
Chosen = str | Ranges | frozenset[Hashable] | Predicate | None

#: The greatest number of bytes.
NO_LIMIT = 2 * sys.maxsize + 1


class Flag(enum.IntFlag):
    """The flags of `compile`, to be joined with `|`."""

    #: Sets and variables never cover a line feed or a carriage return.
    LINES = 1
    #: Text and pattern are folded first: as Unicode in a str and in utf8, as ASCII otherwise.
    IGNORECASE = 2
    #: After a match the search goes on at its end, as in `re`.
    NON_OVERLAPPING = 4
    #: No word symbol stands just before or just after a match.
    WHOLE_WORD = 32
    #: A match starts and ends where a line does. It implies LINES.
    WHOLE_LINE = 64
    #: Each line is searched as a text of its own, as grep does. It implies LINES.
    LINE_BY_LINE = 128
    #: Letters are bases: case is ignored, U is T, and constants are IUPAC codes.
    DNA = 256


class Keywords(TypedDict, total=False):
    """The keyword arguments of `compile`."""

    syntax: Syntax
    mode: Mode
    engine: Engine
    unit: Unit | None
    byte_order: ByteOrder | None
    domain: str | Iterable[Hashable] | Predicate | None
    parameters: str | Iterable[Hashable] | Predicate | None
    unify: Unify | None
    key: str | None
    mismatches: int
    threads: int
    table_limit: int | None
    work_limit: int | None
    stream_limit: int | None


_CHOICES = {
    "syntax": get_args(Syntax),
    "mode": get_args(Mode),
    "engine": get_args(Engine),
    "unit": (*get_args(Unit), None),
    "unify": (*get_args(Unify), None),
    "byte_order": (*get_args(ByteOrder), None),
}
_KEY = re.compile("(xor|add)(?::([0-9]+)(?:-([0-9]+))?)?")
_LONGEST_KEY = 256
_HIGHEST_LIMITS = {"table_limit": NO_LIMIT, "work_limit": 2**64 - 1, "stream_limit": NO_LIMIT}


@dataclass(frozen=True)
class Options:
    """A pickle holds these values, so none has a type of this package."""

    flags: int = 0
    syntax: Syntax = "text"
    mode: Mode = "injective"
    engine: Engine = "auto"
    unit: Unit | None = None
    byte_order: ByteOrder | None = None
    domain: Chosen = None
    threads: int = 0
    table_limit: int | None = None
    work_limit: int | None = None
    stream_limit: int | None = None
    parameters: Chosen = None
    key: str | None = None
    unify: Unify | None = None
    mismatches: int = 0
    #: Whether the caller named the mode. That changes no match, but ends a warning.
    is_mode_chosen: bool = field(default=False, compare=False)

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        values = ((one, getattr(self, one.name)) for one in fields(self) if one.compare)
        return {one.name: value for one, value in values if value != one.default}


def checked(flags: int, keywords: Keywords) -> Options:
    """The options that a caller's arguments stand for."""
    values: dict[str, Any] = dict(keywords)
    for name, value in values.items():
        if name not in Keywords.__annotations__:
            raise TypeError(
                f"{name!r} is not one of the options {', '.join(Keywords.__annotations__)}"
            )
        if name in _CHOICES and value not in _CHOICES[name]:
            raise ValueError(f"{name} is {value!r}, and must be one of {_CHOICES[name]}")
    for name in values.keys() & {"threads", "mismatches"}:
        values[name] = _within(name, values[name], 0, 2**32 - 1)
    for name, highest in _HIGHEST_LIMITS.items():
        if values.get(name) is not None:
            values[name] = _within(name, values[name], 1, highest)
    for name in ("domain", "parameters"):
        values[name] = _chosen(name, values.get(name))
    if values.get("key") is not None:
        _check_key(values["key"])
    return Options(_flags(flags), **values, is_mode_chosen="mode" in values)


def checked_for_regex(regex: re.Pattern[Any], flags: int, keywords: Keywords) -> Options:
    """As `checked`, for a compiled pattern of `re`, which has settled what a match is."""
    allowed = ("unit", "engine", "threads", "table_limit", "work_limit", "stream_limit")
    if flags or not keywords.keys() <= set(allowed):
        raise ValueError(
            f"a pattern of re has its own flags, and takes only the options {', '.join(allowed)}; "
            'for more, pass its source with syntax="regex"'
        )
    unit = "utf8" if isinstance(regex.pattern, str) else "u8"
    if keywords.get("unit") not in (None, unit):
        raise ValueError(f"the unit of this pattern of re can only be {unit!r}")
    return checked(Flag.NON_OVERLAPPING, {**keywords, "syntax": "regex"})


def _chosen(name: str, given: Any) -> Chosen:
    if isinstance(given, str | None) or callable(given):
        return given  # type: ignore[no-any-return]
    members = [given] if isinstance(given, range) else list(given)
    if all(isinstance(member, range | SupportsIndex) for member in members):
        return _ranges(name, members)
    return frozenset(members)


def _check_key(key: str) -> None:
    hint = "write 'xor' or 'add', and any lengths as in 'xor:4' or 'xor:1-8'"
    if not isinstance(key, str):
        raise TypeError(f"key is {key!r}, and must name the kind of key to look for; {hint}")
    if not (parts := _KEY.fullmatch(key)):
        raise ValueError(f"key is {key!r}, which is no kind of key; {hint}")
    least = _within("the key's length", int(parts[2] or 1), 1, _LONGEST_KEY)
    _within("the key's greatest length", int(parts[3] or least), least, _LONGEST_KEY)


def _flags(flags: int) -> int:
    known = int(re.IGNORECASE) if isinstance(flags, re.RegexFlag) else sum(Flag)
    if operator.index(flags) & ~known:
        names = ", ".join(f"varmatch.{flag.name}" for flag in Flag)
        hint = "; to use those of re, pass re.compile(pattern, flags)"
        hint = hint if isinstance(flags, re.RegexFlag) else ""
        raise ValueError(f"{flags!r} holds an unknown flag; the flags are {names}{hint}")
    return int(flags)


def _within(name: str, value: int, lowest: int, highest: int) -> int:
    if not lowest <= operator.index(value) <= highest:
        raise ValueError(f"{name} is {value}, and must be from {lowest} to {highest}")
    return int(value)


def _ranges(name: str, members: Iterable[int | range]) -> Ranges:
    def symbol(value: int) -> int:
        return _within(f"a symbol of the {name}", value, 0, 2**64 - 1)

    ranges: list[tuple[int, int]] = []
    for member in [members] if isinstance(members, range) else members:
        if isinstance(member, range) and member.step == 1 and member:
            ranges.append((symbol(member.start), symbol(member.stop - 1)))
        else:
            values = map(symbol, member if isinstance(member, range) else [member])
            ranges.extend((value, value) for value in values)
    return tuple(ranges)
