"""Asks `re` which characters one node of its parse tree matches.

Its rules for `\\w`, for case and for locales differ from the library's, and change between versions of
Python. Asking gives the right answer under all of them. A node's answer can change only at a few *edges*,
so only those characters are tried.
"""

from __future__ import annotations

import importlib
import re
import sys
from array import array
from functools import cache, lru_cache
from typing import Any, Literal, TypeAlias

from ._options import Ranges

# `re` has no public name for its parser and its compiler.
_NAMES = (
    ("re._parser", "re._compiler") if sys.version_info >= (3, 11) else ("sre_parse", "sre_compile")
)
parser: Any = importlib.import_module(_NAMES[0])
_compiler: Any = importlib.import_module(_NAMES[1])

#: The symbols that a text may hold: it is a str of ASCII, bytes, or any str.
Alphabet: TypeAlias = Literal["ascii", "bytes", "unicode"]
#: An operation and its argument.
Node: TypeAlias = tuple[Any, Any]

SIZES: dict[Alphabet, int] = {"ascii": 0x80, "bytes": 0x100, "unicode": 0x110000}
#: Letters with case lie in the first two planes.
_CASED_END = 0x20000


def members(node: Node, flags: int, alphabet: Alphabet) -> Ranges:
    """The symbols that a literal, a set, a category or a dot matches."""
    operation, argument = node
    if operation is parser.CATEGORY:
        # After Python 3.15, `\d` is parsed so. It means the same as `[\d]`.
        operation, argument = parser.IN, [node]
    if operation is parser.LITERAL and not flags & re.IGNORECASE:
        return ((argument, argument),) if argument < SIZES[alphabet] else ()
    return _members(
        (operation, tuple(argument) if operation is parser.IN else argument), flags, alphabet
    )


def word_symbols(flags: int, alphabet: Alphabet) -> Ranges:
    """The symbols that `\\b` takes for those of a word."""
    return members(
        (parser.IN, [(parser.CATEGORY, parser.CATEGORY_WORD)]), flags & ~re.IGNORECASE, alphabet
    )


def _members(node: Node, flags: int, alphabet: Alphabet) -> Ranges:
    # The locale may have changed since the last answer.
    return (_asked.__wrapped__ if flags & re.LOCALE else _asked)(node, flags, alphabet)


@lru_cache(maxsize=1024)
def _asked(node: Node, flags: int, alphabet: Alphabet) -> Ranges:
    size, (operation, argument) = SIZES[alphabet], node
    edges = sorted(_edges(node, flags)) if alphabet == "unicode" else list(range(size))
    state = parser.State()
    state.flags = flags
    tree = parser.SubPattern(
        state, [(operation, list(argument) if operation is parser.IN else argument)]
    )
    matches = _compiler.compile(tree, flags).match
    probes = "".join(map(chr, edges))
    ranges: list[tuple[int, int]] = []
    for place, (first, end) in enumerate(zip(edges, [*edges[1:], size], strict=True)):
        if matches(probes, place):
            joins = ranges and ranges[-1][1] == first - 1
            ranges.append((ranges.pop()[0] if joins else first, end - 1))
    return tuple(ranges)


def _edges(node: Node, flags: int) -> set[int]:
    """The characters that may differ from the one before them."""
    edges = {0, ord("\n"), ord("\n") + 1} | (_case_edges() if flags & re.IGNORECASE else set())
    for operation, argument in node[1] if node[0] is parser.IN else [node]:
        if operation in (parser.LITERAL, parser.NOT_LITERAL):
            edges |= {argument, argument + 1}
        elif operation is parser.RANGE:
            edges |= {argument[0], argument[1] + 1}
        elif operation is parser.CATEGORY and argument in _KNOWN_CATEGORIES:
            edges |= _category_edges()
        elif operation not in (parser.NEGATE, parser.ANY):
            return set(range(SIZES["unicode"]))
    return edges - {SIZES["unicode"]}


_KNOWN_CATEGORIES = {
    getattr(parser, f"CATEGORY_{opposite}{name}")
    for opposite in ("", "NOT_")
    for name in ("DIGIT", "SPACE", "WORD")
}


def _characters(end: int) -> str:
    encoding = f"utf-32-{sys.byteorder[0]}e"
    return array("I", range(end)).tobytes().decode(encoding, "surrogatepass")


@cache
def _category_edges() -> set[int]:
    everything = _characters(SIZES["unicode"])
    runs = (run for source in (r"\w+", r"\d+", r"\s+") for run in re.finditer(source, everything))
    # With the flag ASCII, the categories have other edges.
    return {edge for run in runs for edge in run.span()} | set(range(SIZES["ascii"] + 1))


@cache
def _case_edges() -> set[int]:
    cased = (ord(one) for one in _characters(_CASED_END) if not one.lower() == one == one.upper())
    return {edge for letter in cased for edge in (letter, letter + 1)}
