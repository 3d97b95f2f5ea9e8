"""One match."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._buffers import UNIT_BYTES, Layout
from ._compiled import Variables
from ._excerpts import Excerpt
from ._library import UNBOUND_SPAN, Spans

if TYPE_CHECKING:
    from ._pattern import Pattern
    from ._set import PatternSet


class Match:
    """A match, with the value of each variable.

    As in `re`, group 0 is the whole match. The variables are the groups from 1 on, in the order of
    their first occurrence, and also go by their names. One that the match never passed is None, with
    the span (-1, -1).
    """

    __slots__ = (
        "_end",
        "_excerpt",
        "_layout",
        "_spans",
        "_start",
        "_values",
        "_variables",
        "pattern_index",
        "re",
        "string",
    )

    def __init__(
        self,
        owner: Any,
        string: Any,
        layout: Layout,
        variables: Variables,
        start: int,
        end: int,
        values: tuple[int, ...] | None,
        pattern_index: int,
        spans: Spans | None = None,
        excerpt: Excerpt | None = None,
    ) -> None:
        """Not for callers. Without `values`, they are read from the text, a str or bytes.

        Only a plain pattern does without `spans`. An `excerpt` stands in for a missing `string`.
        """
        #: The pattern or set that was searched for.
        self.re: Pattern | PatternSet = owner
        #: The data that was searched, or None for a stream and for `varmatch.dask`.
        self.string: Any = string
        #: Which pattern of a set matched; 0 for a single pattern.
        self.pattern_index = pattern_index
        self._layout, self._variables = layout, variables
        self._start, self._end, self._values = start, end, values
        self._spans, self._excerpt = spans, excerpt

    def start(self, group: int | str = 0) -> int:
        """The offset of the match, or of a variable's first occurrence."""
        return self._start if group == 0 else self.span(group)[0]

    def end(self, group: int | str = 0) -> int:
        """The offset just past the match, or past a variable's first occurrence."""
        return self._end if group == 0 else self.span(group)[1]

    def span(self, group: int | str = 0) -> tuple[int, int]:
        """The start and the end."""
        if group == 0:
            return self._start, self._end
        if self._spans is not None:
            return self._spans[self._index(group)]
        place = self._variables.first_occurrences[self._index(group)]
        if self._end - self._start == self._variables.length:
            return self._start + place, self._start + place + 1
        characters = bytes(self[0]).decode("utf-8", "surrogateescape")
        start = self._start + len(characters[:place].encode("utf-8", "surrogateescape"))
        return start, start + len(self[group])

    def __getitem__(self, group: int | str) -> Any:
        """A slice of the data for group 0, a string variable and a regex's group.

        A variable of one symbol is a str, bytes or, in an array, an int. It is the variable's value,
        also where the data holds an image of it. Such a value is an int if it is no character.
        """
        if group == 0:
            return self._slice(self._start, self._end)
        index = self._index(group)
        if self._spans is not None:
            if self._spans[index] == UNBOUND_SPAN:
                return None
            if self._variables.is_string(index):
                return self._slice(*self._spans[index])
            if self._spans[index][0] == self._spans[index][1]:
                # This symbol of a key lies only under wildcards.
                return None
        return self._as_item(self._symbol(index))

    def group(self, *groups: int | str) -> Any:
        """One group, or a tuple of several. Without an argument, the whole match."""
        if len(groups) > 1:
            return tuple(self[group] for group in groups)
        return self[groups[0] if groups else 0]

    def groups(self, default: Any = None) -> tuple[Any, ...]:
        """The values of all variables, with `default` for those that are unbound."""
        return tuple(self._or(number, default) for number in range(1, self._variables.count + 1))

    def groupdict(self, default: Any = None) -> dict[str, Any]:
        """As `groups`, by name, for those that have one."""
        return {name: self._or(number, default) for name, number in self._variables.named.items()}

    @property
    def values(self) -> dict[str, int]:
        """The values of all variables, by name, as unsigned numbers whatever the data is.

        That of a string variable or a group is its first symbol, or 0 if it has none.
        """
        return {name: self._symbol(number - 1) for name, number in self._variables.numbers.items()}

    @property
    def key(self) -> bytes | tuple[int, ...] | None:
        """The shortest key that fits, from the match's start on, or None without the option `key`.

        It is bytes where the symbols are those of bytes, and otherwise unsigned numbers. A symbol
        that lies only under wildcards is unknown: it is 0 here, and its group is None.
        """
        if not self._variables.are_key:
            return None
        assert self._values is not None and self._spans is not None, "such a pattern is not plain"
        key = self._values[: len(self._spans) - self._spans.count(UNBOUND_SPAN)]
        return bytes(key) if (self._layout.unit, self._layout.kind) == ("u8", "bytes") else key

    def __repr__(self) -> str:
        index = f", pattern_index={self.pattern_index}" if self.pattern_index else ""
        if self._variables.are_key:
            return f"<varmatch.Match span={self.span()}, key={self.key!r}{index}>"
        groups = {name: self[number] for name, number in self._variables.numbers.items()}
        return f"<varmatch.Match span={self.span()}, groups={groups}{index}>"

    def __reduce__(self) -> str:
        raise TypeError("a Match cannot be pickled; pass on its span() and its values")

    def _index(self, group: int | str) -> int:
        number = self._variables.named.get(group, 0) if isinstance(group, str) else group
        if not 1 <= number <= self._variables.count:
            raise IndexError(f"the pattern has no variable {group!r}")
        return number - 1

    def _or(self, number: int, default: Any) -> Any:
        value = self[number]
        return default if value is None else value

    def _slice(self, start: int, end: int) -> Any:
        base, items = self._excerpt or (0, self.string)
        if items is None:
            raise IndexError("this match has not kept its text, but only its offsets and values")
        return items[(start - base) * self._layout.step : (end - base) * self._layout.step]

    def _symbol(self, index: int) -> int:
        if self._values is not None:
            return self._values[index]
        if self._spans is not None:
            start, end = self._spans[index]
            return ord(self._slice(start, start + 1)) if start < end else 0
        place = self._start + self._variables.first_occurrences[index]
        return ord(self.string[place : place + 1])

    def _as_item(self, symbol: int) -> str | bytes | int:
        unit, _, kind, _ = self._layout
        if kind in ("str", "bytes"):
            encoding = "latin-1" if unit == "u8" else "utf-8"
            try:
                character = chr(symbol)
                return character if kind == "str" else character.encode(encoding, "surrogateescape")
            except (ValueError, OverflowError):
                return symbol
        bits = 8 * UNIT_BYTES[unit]
        return symbol - (symbol >> (bits - 1) << bits) if kind == "signed" else symbol
