"""Parses the replacements of `sub` and `expand`, by the rules of `re`, and writes literal patterns."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from typing import Any, AnyStr

from ._errors import PatternError

_ESCAPE = re.compile(
    r"\\(?:g<(?P<group>[^>]*)>|(?P<octal>[0-7]{3}|0[0-7]?)|(?P<number>[1-9][0-9]?)|(?P<other>.?))",
    re.DOTALL,
)
_CHARACTERS = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\", strict=True))
#: What `escape` writes for each character that the text and regex syntaxes can give a meaning.
_LITERALS = {ord(mark): "\\" + mark for mark in "()[]{}?*+-|^$\\.&~# "} | {
    code: f"\\x{code:02x}" for code in b"\t\n\v\f\r"
}


def escape(pattern: AnyStr) -> AnyStr:
    """A source in the text or the regex syntax that matches just this text."""
    if isinstance(pattern, str):
        return pattern.translate(_LITERALS)
    return str(pattern, "latin-1").translate(_LITERALS).encode("latin-1")


@lru_cache(maxsize=256, typed=True)
def parsed_template(
    template: str | bytes, groups: int, names: tuple[tuple[str, int], ...]
) -> tuple[str | bytes | int, ...]:
    """Its literal parts, and the numbers of the groups between them, negated for a name."""
    text = template if isinstance(template, str) else template.decode("latin-1")
    parts: list[str | int] = []
    literal, done = "", 0
    for found in _ESCAPE.finditer(text):
        part = _meaning(found, template, groups, dict(names))
        literal, done = literal + text[done : found.start()], found.end()
        if isinstance(part, str):
            literal += part
        else:
            parts, literal = [*parts, literal, part], ""
    parts = [part for part in (*parts, literal + text[done:]) if part != ""]
    if isinstance(template, str):
        return tuple(parts)
    return tuple(part.encode("latin-1") if isinstance(part, str) else part for part in parts)


def _meaning(
    found: re.Match[str], template: object, groups: int, names: dict[str, int]
) -> str | int:
    """The text of an escape, or the number of its group."""

    def fault(cause: str, hint: str) -> PatternError:
        return PatternError(
            f"in the replacement, {found[0]} {cause}; {hint}", template, found.start()
        )

    if found["octal"] is not None:
        if int(found["octal"], 8) > 0o377:
            raise fault("is above \\377", "write the character itself")
        return chr(int(found["octal"], 8))
    if (other := found["other"]) is not None:
        if other not in _CHARACTERS and (not other or (other.isascii() and other.isalpha())):
            raise fault("is no escape", r"write \\ for a backslash, and \g<name> for a group")
        return _CHARACTERS.get(other, found[0])
    name = found["number"] or found["group"]
    if name.isascii() and name.isdigit():
        if int(name) > groups:
            raise fault("names no group", f"the pattern has {groups}")
        return int(name)
    if name not in names:
        raise IndexError(f"the pattern has no variable {name!r}")
    return -names[name]


def joined_items(data: object, pieces: list[Iterable[Any]]) -> list[Any] | tuple[Any, ...]:
    """The result of a substitution in data that is neither a str nor bytes."""
    if not isinstance(data, list | tuple):
        raise TypeError("only a str, bytes, a list or a tuple can be rebuilt; call tolist() first")
    for piece in pieces:
        if not isinstance(piece, list | tuple):
            raise TypeError(f"a replacement in a list is a list too, not a {type(piece).__name__}")
    items = chain.from_iterable(pieces)
    return list(items) if isinstance(data, list) else tuple(items)
