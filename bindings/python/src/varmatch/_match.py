"""One match."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._buffers import UNIT_BYTES, Layout
from ._compiled import Variables

if TYPE_CHECKING:
    from ._pattern import Pattern
    from ._set import PatternSet


class Match:
    """A match, with the value of each variable.

    As in `re`, group 0 is the whole match. The variables are the groups from 1 on, in the order of
    their first occurrence, and also go by their names.
    """

    __slots__ = (
        "_end",
        "_layout",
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
    ) -> None:
        """Not for callers. Without `values`, they are read from `string`, a str or bytes."""
        #: The pattern or set that was searched for.
        self.re: Pattern | PatternSet = owner
        #: The data that was searched, or None for a stream and for `varmatch.dask`.
        self.string: Any = string
        #: Which pattern of a set matched; 0 for a single pattern.
        self.pattern_index = pattern_index
        self._layout, self._variables = layout, variables
        self._start, self._end, self._values = start, end, values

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
        place = self._variables.first_occurrences[self._index(group)]
        if self._end - self._start == self._variables.length:
            return self._start + place, self._start + place + 1
        characters = bytes(self[0]).decode("utf-8", "surrogateescape")
        start = self._start + len(characters[:place].encode("utf-8", "surrogateescape"))
        return start, start + len(self[group])

    def __getitem__(self, group: int | str) -> Any:
        """A slice of the data for group 0. For a variable, a str, bytes or, in an array, an int."""
        if group != 0:
            return self._as_item(self._symbol(self._index(group)))
        if self.string is None:
            raise IndexError("this match has not kept its text, but only its offsets and values")
        return self.string[self._start * self._layout.step : self._end * self._layout.step]

    def group(self, *groups: int | str) -> Any:
        """One group, or a tuple of several. Without an argument, the whole match."""
        if len(groups) > 1:
            return tuple(self[group] for group in groups)
        return self[groups[0] if groups else 0]

    def groups(self) -> tuple[Any, ...]:
        """The values of all variables."""
        return tuple(self[number] for number in range(1, self._variables.count + 1))

    def groupdict(self) -> dict[str, Any]:
        """The values of all variables, by name."""
        return {name: self[number] for name, number in self._variables.numbers.items()}

    @property
    def values(self) -> dict[str, int]:
        """The values of all variables, by name, as unsigned numbers whatever the data is."""
        return {name: self._symbol(number - 1) for name, number in self._variables.numbers.items()}

    def __repr__(self) -> str:
        index = f", pattern_index={self.pattern_index}" if self.pattern_index else ""
        return f"<varmatch.Match span={self.span()}, groups={self.groupdict()}{index}>"

    def __reduce__(self) -> str:
        raise TypeError("a Match cannot be pickled; pass on its span() and its values")

    def _index(self, group: int | str) -> int:
        number = self._variables.numbers.get(group, 0) if isinstance(group, str) else group
        if not 1 <= number <= self._variables.count:
            raise IndexError(f"the pattern has no variable {group!r}")
        return number - 1

    def _symbol(self, index: int) -> int:
        if self._values is not None:
            return self._values[index]
        place = self._start + self._variables.first_occurrences[index]
        return ord(self.string[place : place + 1])

    def _as_item(self, symbol: int) -> str | bytes | int:
        unit, _, kind, _ = self._layout
        if kind == "str":
            return chr(symbol)
        if kind == "bytes":
            return chr(symbol).encode("latin-1" if unit == "u8" else "utf-8", "surrogateescape")
        bits = 8 * UNIT_BYTES[unit]
        return symbol - (symbol >> (bits - 1) << bits) if kind == "signed" else symbol
