r"""Writes a compiled pattern of `re` in the regex syntax, with the meaning that it has in `re`.

The two read some sources differently, such as `a{,3}`, `\Z`, `\v` and `\w`. So this goes by the tree that
`re` itself parses, and spells out each set by number. The result needs no flag, and its groups no names.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from ._buffers import Layout
from ._errors import PatternError
from ._options import Ranges
from ._regex_sets import SIZES, Alphabet, Node, members, parser, word_symbols

_ONE_SYMBOL = ("LITERAL", "NOT_LITERAL", "IN", "ANY", "CATEGORY")
#: What follows the count of each kind of repeat.
_REPEATS = {"MAX_REPEAT": "", "MIN_REPEAT": "?", "POSSESSIVE_REPEAT": "+"}
_ASCII_WORD = ((0x30, 0x39), (0x41, 0x5A), (0x5F, 0x5F), (0x61, 0x7A))
_TYPE_FLAGS = re.ASCII | re.LOCALE | re.UNICODE
#: Before Python 3.14, `\B` does not hold in an empty text.
_NOT_IN_AN_EMPTY_TEXT = "" if re.match(r"\B", "") else r"(?!\A\z)"


def translated(regex: re.Pattern[Any], layout: Layout) -> str:
    """The source for data of this layout. It raises TypeError for data that `re` would refuse."""
    alphabet: Alphabet
    if isinstance(regex.pattern, bytes):
        if layout.kind == "str" or layout.unit != "u8":
            raise TypeError("a bytes pattern of re searches only bytes")
        alphabet = "bytes"
    elif layout.unit == "utf8" or layout.kind == "str":
        alphabet = "unicode" if layout.unit == "utf8" else "ascii"
    else:
        raise TypeError(
            'a str pattern of re searches only a str, or with unit="utf8" bytes and files'
        )
    tree = _parsed(regex)
    return _Writer(regex, alphabet).sequence(tree, tree.state.flags) or "(?:)"


def may_advance(regex: re.Pattern[Any]) -> bool:
    """Whether it may prefer an empty match to a longer one. Greedy repeats alone never do."""
    tree = _parsed(regex)
    least, most = tree.getwidth()
    choosy = ("BRANCH", "MIN_REPEAT", "GROUPREF", "GROUPREF_EXISTS")
    return least == 0 and most > 0 and any(node[0].name in choosy for node in _all_nodes(tree))


@lru_cache(maxsize=64)
def _parsed(regex: re.Pattern[Any]) -> Any:
    return parser.parse(regex.pattern, int(regex.flags) & ~int(re.DEBUG))


def _all_nodes(item: Any) -> Iterator[Node]:
    if isinstance(item, parser.SubPattern):
        for node in item:
            yield node
            yield from _all_nodes(node[1])
    elif isinstance(item, tuple | list):
        for part in item:
            yield from _all_nodes(part)


class _Writer:
    def __init__(self, regex: re.Pattern[Any], alphabet: Alphabet) -> None:
        self._regex, self._alphabet = regex, alphabet
        #: The body of each group that has ended, and the flags in it.
        self._groups: dict[int, tuple[Any, int]] = {}

    def sequence(self, tree: Any, flags: int) -> str:
        nodes = list(tree)
        return "".join(
            self._assertion(nodes, place, flags)
            if node[0].name == "AT"
            else self._node(node, flags)
            for place, node in enumerate(nodes)
        )

    def _node(self, node: Node, flags: int) -> str:
        name, argument = node[0].name, node[1]
        if name in _ONE_SYMBOL:
            ranges = members(node, flags, self._alphabet)
            # This changes no match, but lets the library fold the text, which is quicker.
            folds = (
                flags & re.IGNORECASE and self._alphabet != "unicode" and _has_both_cases(ranges)
            )
            return f"(?i:{self._set(ranges)})" if folds else self._set(ranges)
        if name in _REPEATS:
            least, most, body = argument
            is_atom = len(body) == 1 and body[0][0].name in (*_ONE_SYMBOL, "SUBPATTERN", "BRANCH")
            source, bound = self.sequence(body, flags), "" if most == parser.MAXREPEAT else most
            return f"{source if is_atom else f'(?:{source})'}{{{least},{bound}}}{_REPEATS[name]}"
        if name == "SUBPATTERN":
            group, body, inner_flags = argument[0], argument[3], _flags_in(argument, flags)
            source = self.sequence(body, inner_flags)
            self._groups[group] = body, inner_flags
            return f"({source})" if group else f"(?:{source})"
        if name == "BRANCH":
            return f"(?:{'|'.join(self.sequence(branch, flags) for branch in argument[1])})"
        if name == "GROUPREF":
            return f"(?i:\\g{{{argument}}})" if flags & re.IGNORECASE else f"\\g{{{argument}}}"
        if name == "GROUPREF_EXISTS":
            group, yes, no = argument
            return f"(?({group}){self.sequence(yes, flags)}|{self.sequence(no or (), flags)})"
        if name in ("ASSERT", "ASSERT_NOT"):
            opening = ("<" if argument[0] < 0 else "") + ("=" if name == "ASSERT" else "!")
            return f"(?{opening}{self.sequence(argument[1], flags)})"
        if name == "ATOMIC_GROUP":
            return f"(?>{self.sequence(argument, flags)})"
        if name == "FAILURE":
            return "(?!)"
        raise self._unknown(name)

    def _set(self, ranges: Ranges) -> str:
        if self._alphabet == "ascii":
            # No text has the upper half, so it goes with the last symbol, and `.` stays a simple set.
            last = SIZES["ascii"] - 1
            ranges = tuple((a, 0xFF if b == last else b) for a, b in ranges) or ((0xFF, 0xFF),)
        if not ranges:
            return "(?:(?!).)"
        spelled = "".join(rf"\x{{{a:x}}}" + (rf"-\x{{{b:x}}}" if b > a else "") for a, b in ranges)
        return spelled if ranges[0][0] == ranges[-1][1] else f"[{spelled}]"

    def _assertion(self, nodes: Sequence[Node], place: int, flags: int) -> str:
        name, is_multiline = nodes[place][1].name, flags & re.MULTILINE
        before, after = nodes[:place], nodes[place + 1 :]
        if name == "AT_BEGINNING" and is_multiline:
            # The library's `^` is quicker, but does not hold after a line feed that ends the text.
            return "(?m:^)" if self._edge(after, 0, flags) is not None else r"(?<![^\n])"
        if name in ("AT_BEGINNING", "AT_BEGINNING_STRING"):
            return r"\A"
        if name == "AT_END":
            return "(?m:$)" if is_multiline else r"\Z"
        if name == "AT_END_STRING":
            return r"\z"
        if name not in ("AT_BOUNDARY", "AT_NON_BOUNDARY"):
            raise self._unknown(name)
        is_boundary, word = name == "AT_BOUNDARY", word_symbols(flags, self._alphabet)
        guard = "" if is_boundary else _NOT_IN_AN_EMPTY_TEXT
        if self._alphabet != "unicode" and word == _ASCII_WORD:
            return guard + (r"\b" if is_boundary else r"\B")
        letter, sign = self._set(word), "!" if is_boundary else "="
        if _is_within(self._edge(after, 0, flags), word):
            return f"(?<{sign}{letter})"
        if _is_within(self._edge(before, -1, flags), word):
            return f"(?{sign}{letter})"
        opposite = "=" if is_boundary else "!"
        return f"{guard}(?:(?<={letter})(?{sign}{letter})|(?<!{letter})(?{opposite}{letter}))"

    def _edge(self, nodes: Sequence[Node], side: int, flags: int) -> Ranges | None:
        """What the first symbol, or at the side -1 the last, can be, if the nodes surely cover one."""
        if not nodes:
            return None
        name, argument = nodes[side][0].name, nodes[side][1]
        if name in _ONE_SYMBOL:
            return members(nodes[side], flags, self._alphabet)
        if name in _REPEATS and argument[0] > 0:
            return self._edge(argument[2], side, flags)
        if name == "SUBPATTERN":
            return self._edge(argument[3], side, _flags_in(argument, flags))
        if name == "GROUPREF" and argument in self._groups and not flags & re.IGNORECASE:
            body, inner_flags = self._groups[argument]
            return self._edge(body, side, inner_flags)
        if name == "BRANCH":
            each = [self._edge(branch, side, flags) for branch in argument[1]]
            return None if None in each else tuple(one for ranges in each for one in ranges or ())
        return None

    def _unknown(self, name: str) -> PatternError:
        return PatternError(
            f"this version of re has read the pattern as {name}, which varmatch does not know; "
            'pass its source with syntax="regex"',
            self._regex.pattern,
        )


def _flags_in(group: Sequence[Any], flags: int) -> int:
    _, added, removed, _ = group
    return int(((flags & ~_TYPE_FLAGS if added & _TYPE_FLAGS else flags) | added) & ~removed)


def _has_both_cases(ranges: Ranges) -> bool:
    """Whether these bytes hold each letter of ASCII in both cases or in none."""
    symbols = bytes(symbol for first, last in ranges for symbol in range(first, last + 1))
    return set(symbols) == set(symbols.swapcase())


def _is_within(ranges: Ranges | None, others: Ranges) -> bool:
    if ranges is None or ranges == others:
        return ranges is not None
    return all(any(low <= first and last <= high for low, high in others) for first, last in ranges)
