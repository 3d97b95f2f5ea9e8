"""The result of searching a column."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._native import Arrays

_SHOWN = 10


class Column:
    """One value for each row, in Arrow's format.

    `polars.Series`, `pyarrow.array` and `pandas.Series.from_arrow` take it without a copy, and
    `numpy.asarray` and `list` convert it.
    """

    __slots__ = ("_arrays",)

    def __init__(self, arrays: Arrays) -> None:
        """Not for callers: use the `contains`, `count_matches` or `extract` method of a pattern."""
        self._arrays = arrays

    def to_list(self) -> list[Any]:
        """The values, with None for a null."""
        return self._arrays.rows(0, len(self))

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self._arrays.capsules()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Booleans or integers if none is null, and otherwise objects."""
        import numpy

        if copy is False:
            raise ValueError("a column cannot become a NumPy array without a copy")
        if numbers := self._arrays.numbers():
            return numpy.asarray(numpy.frombuffer(numbers[1], numbers[0]), dtype)
        return numpy.asarray(numpy.fromiter(self.to_list(), object, len(self)), dtype)

    def __len__(self) -> int:
        return len(self._arrays)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.to_list())

    def __getitem__(self, index: int | slice) -> Any:
        """A slice is a list."""
        if isinstance(index, slice):
            return self.to_list()[index]
        index = range(len(self))[index]
        return self._arrays.rows(index, index + 1)[0]

    def __bool__(self) -> bool:
        raise ValueError("a column has a value for each row; use any() or all()")

    def __repr__(self) -> str:
        shown = [*map(repr, self._arrays.rows(0, _SHOWN)), *["..."] * (len(self) > _SHOWN)]
        return f"<varmatch.Column of {len(self)} rows: [{', '.join(shown)}]>"
