"""The options of compiling, checked and made hashable."""

from __future__ import annotations

import enum
import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypedDict, get_args

from ._library import NO_INDEX, lib

Syntax = Literal["text", "shape", "hex", "like", "regex"]
Mode = Literal["injective", "function", "exclusive"]
Engine = Literal["auto", "simd", "kmp", "fft"]
Unit = Literal["u8", "u16", "u32", "u64", "utf8"]
ByteOrder = Literal["little", "big"]
#: Inclusive ranges of symbols.
Ranges = tuple[tuple[int, int], ...]


class Flag(enum.IntFlag):
    """The flags of `compile`, to be joined with `|`."""

    #: Sets and variables never cover a line feed or a carriage return.
    LINES = lib.VARMATCH_FLAG_LINES
    #: Text and pattern are folded first: as Unicode in a str and in utf8, as ASCII otherwise.
    IGNORECASE = lib.VARMATCH_FLAG_IGNORE_CASE
    #: After a match the search goes on at its end, as in `re`.
    NON_OVERLAPPING = lib.VARMATCH_FLAG_NON_OVERLAPPING
    #: No word symbol stands just before or just after a match.
    WHOLE_WORD = lib.VARMATCH_FLAG_WHOLE_WORD
    #: A match starts and ends where a line does.
    WHOLE_LINE = lib.VARMATCH_FLAG_WHOLE_LINE
    #: Each line is searched as a text of its own, as grep does. It implies LINES.
    LINE_BY_LINE = lib.VARMATCH_FLAG_LINE_BY_LINE
    #: Letters are bases: case is ignored, U is T, and constants are IUPAC codes.
    DNA = lib.VARMATCH_FLAG_DNA


class Keywords(TypedDict, total=False):
    """The keyword arguments of `compile`."""

    syntax: Syntax
    mode: Mode
    engine: Engine
    unit: Unit | None
    byte_order: ByteOrder | None
    domain: str | Iterable[int | range] | None
    parameters: str | Iterable[int | range] | None
    key: str | None
    threads: int
    table_limit: int | None
    work_limit: int | None
    stream_limit: int | None


_CHOICES = {
    "syntax": get_args(Syntax),
    "mode": get_args(Mode),
    "engine": get_args(Engine),
    "unit": (*get_args(Unit), None),
    "byte_order": (*get_args(ByteOrder), None),
}
#: The options that are sets of symbols.
SYMBOL_SETS = ("domain", "parameters")
_KEY = re.compile("(xor|add)(?::([0-9]+)(?:-([0-9]+))?)?")
_LONGEST_KEY = 256
_HIGHEST_LIMITS = {"table_limit": NO_INDEX, "work_limit": 2**64 - 1, "stream_limit": NO_INDEX}


@dataclass(frozen=True)
class Options:
    """Plain values only, since a pickle holds them."""

    flags: int = 0
    syntax: Syntax = "text"
    mode: Mode = "injective"
    engine: Engine = "auto"
    unit: Unit | None = None
    byte_order: ByteOrder | None = None
    domain: str | Ranges | None = None
    threads: int = 0
    table_limit: int | None = None
    work_limit: int | None = None
    stream_limit: int | None = None
    parameters: str | Ranges | None = None
    key: str | None = None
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
    if "threads" in values:
        values["threads"] = _within("threads", values["threads"], 0, 2**32 - 1)
    for name, highest in _HIGHEST_LIMITS.items():
        if values.get(name) is not None:
            values[name] = _within(name, values[name], 1, highest)
    for name in SYMBOL_SETS:
        if not isinstance(values.get(name), str | None):
            values[name] = _ranges(name, values[name])
    if values.get("key") is not None:
        key_parts(values["key"])
    return Options(_flags(flags), **values, is_mode_chosen="mode" in values)


def key_parts(key: str) -> tuple[str, int, int]:
    """The operation, and the least and the greatest length."""
    hint = "write 'xor' or 'add', and any lengths as in 'xor:4' or 'xor:1-8'"
    if not isinstance(key, str):
        raise TypeError(f"key is {key!r}, and must name the kind of key to look for; {hint}")
    if not (parts := _KEY.fullmatch(key)):
        raise ValueError(f"key is {key!r}, which is no kind of key; {hint}")
    least = _within("the key's length", int(parts[2] or 1), 1, _LONGEST_KEY)
    greatest = _within("the key's greatest length", int(parts[3] or least), least, _LONGEST_KEY)
    return parts[1], least, greatest


def _flags(flags: int) -> int:
    known = int(re.IGNORECASE) if isinstance(flags, re.RegexFlag) else sum(Flag)
    if operator.index(flags) & ~known:
        names = ", ".join(f"varmatch.{flag.name}" for flag in Flag)
        raise ValueError(f"{flags!r} holds an unknown flag; the flags are {names}")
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
