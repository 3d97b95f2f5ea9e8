r"""Divides a valid source into its parts, as they were written.

A compiled pattern does not tell `5` from `\x35`, nor a dot from `[^\n]`. They match the same, but
only the first of each can mean something else to its writer. Nothing but warnings depends on this.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ._options import Syntax

#: An escape that gives a symbol by its number or its name, or that refers to a group.
ESCAPE = r"""\\(?:[xogk]\{[^}]*\}|x[0-9a-fA-F]{0,2}|u....|c.|k[<']\w+.|g?-?[0-9]+|[a-zA-Z])"""
_COMMON = rf"""
    \\Q(?P<quoted>.*?)(?:\\E|\Z)
  | (?P<set>\[\^?\]?(?:\[:\w+:\]|\\Q.*?\\E|\\c?.|[^\]])*\] | \\p(?:\{{[^}}]*\}}|.) | \\[dw])
  | (?P<ignored>\(\?\#[^)]*\))
  | \(\?(?P<on>[a-zA-Z]*)-?(?P<off>[a-zA-Z]*)(?P<flags>[:)])
  | (?P<open>\((?:\?(?:P?<\w+>|'\w+'|P=\w+|\([^)]*\)|<?[=!]|>))?)
  | (?P<repeat>[*+]|\{{[0-9]+,?[0-9]*\}})
  | (?P<mark>[.^$|?)]|\\P(?:\{{[^}}]*\}}|.)|{ESCAPE})
  | \\?(?P<literal>.)
"""
_VARIABLES = r"(?P<variable>\{[!~]?[^\W\d]\w*(?:[-+^]\w+)?\}) | (?P<definition>\{\w+:) |"
_BUDGET = r"(?P<budget>\{s<=[0-9]+\}) |"
_GRAMMARS: dict[Syntax, str] = {
    "text": _VARIABLES + _BUDGET + _COMMON,
    "regex": _COMMON,
    "shape": r"(?P<variable>[A-Z]) | \\?(?P<literal>.)",
}
_IGNORED_IF_EXTENDED = re.compile(r"(?:\s|#[^\n]*)*")


class Part(NamedTuple):
    #: "literal" for one character that stands for itself, "set" for one that is in brackets or holds
    #: letters or digits, "repeat", or "mark" for anything else.
    kind: str
    text: str
    pos: int
    #: The inline flags that the source has set or cleared for this place.
    flags: dict[str, bool]


def parts(source: str, syntax: Syntax) -> Iterator[Part]:
    """There are none in the hex and like syntaxes, whose characters do not stand for themselves."""
    if syntax not in _GRAMMARS:
        return
    grammar = re.compile(_GRAMMARS[syntax], re.VERBOSE | re.DOTALL)
    flags: dict[str, bool] = {}
    #: What closes each open group, and the flags outside it.
    groups: list[tuple[str, dict[str, bool]]] = []
    pos = 0
    while True:
        if flags.get("x") and (ignored := _IGNORED_IF_EXTENDED.match(source, pos)):
            pos = ignored.end()
        if not (found := grammar.match(source, pos)):
            return
        kind, pos = found.lastgroup or "", found.end()
        if groups and found[0] == groups[-1][0]:
            kind, (_, flags) = "mark", groups.pop()
        elif kind in ("open", "definition") or (kind == "flags" and found[kind] == ":"):
            groups.append(("}" if kind == "definition" else ")", flags))
        if kind == "flags":
            flags = flags | dict.fromkeys(found["on"], True) | dict.fromkeys(found["off"], False)
        if kind in ("literal", "quoted"):
            yield from (Part("literal", source[at], at, flags) for at in range(*found.span(kind)))
        elif kind != "ignored":
            yield Part(
                kind if kind in ("set", "repeat") else "mark", found[0], found.start(), flags
            )
