"""Searches the rows of a column: in one native call, or else with one search for each row."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from ._buffers import TYPE_CODES, Layout, refuse_masks
from ._compiled import Compiled
from ._errors import SearchLimitError
from ._misreadings import Searched
from ._native import Arrays, Match, PatternMethods, Search
from ._searcher import Searcher

#: So many rows are looked at for warnings.
_SAMPLE = 4096


class Rows:
    """A column, made ready for a pattern."""

    def __init__(self, pattern: Searcher, column: Any, settings: Search | None) -> None:
        assert isinstance(pattern, PatternMethods)
        self._pattern, self._settings = pattern, settings
        self._methods: PatternMethods = pattern
        self._given = _as_arrays(column)
        #: The program and what it searches, unless each row needs a search of its own.
        self._native = self._prepared(self._given) if isinstance(self._given, Arrays) else None

    def contains(self) -> Arrays:
        if self._native:
            return self._native[1].contains(self._native[0], self._settings)
        found = self._each(self._first_match)
        return _result([None if is_null else match is not None for is_null, match in found])

    def count(self) -> Arrays:
        if self._native and not self._native[0].recipe.manners.advances:
            return self._native[1].count(self._native[0], self._settings)
        counts = self._each(lambda row: self._methods.count(row, settings=self._settings))
        return _result([count for _, count in counts])

    def extract(self, groups: list[int | str]) -> list[Arrays]:
        numbers = [self._numbers(group) for group in groups]
        if self._native and isinstance(self._given, Arrays) and self._are_spans(self._native[0]):
            return self._native[1].extract(self._native[0], self._settings, self._given, numbers)
        matches = [match for _, match in self._each(self._first_match)]
        return [_result([m and _plain(m[group]) for m in matches]) for group in groups]

    def _are_spans(self, program: Compiled) -> bool:
        """Whether each variable's value is what it covers, in the type of the rows."""
        options = program.recipe.options
        return not (program.has_images or options.unify or options.unit not in (None, "u8"))

    def _numbers(self, group: int | str) -> list[int]:
        """Those of the groups that a caller means. Several may share a name."""
        program = self._pattern._first
        names, named = program.variable_names(0), program.variables().named
        if isinstance(group, str) and group in named:
            return [n for n, name in enumerate(names, 1) if name == names[named[group] - 1]]
        if isinstance(group, str) or not 0 <= group <= len(names):
            raise IndexError(f"the pattern has no variable {group!r}")
        return [group]

    def _prepared(self, given: Arrays) -> tuple[Compiled, Arrays] | None:
        pattern, kind, symbols = self._pattern, given.kind(), given
        if kind == "null":
            program = pattern._first
        elif kind in ("str", "bytes"):
            program = pattern._for_strings if kind == "str" else pattern._for_bytes
        elif kind == "tokens" or (pattern._vocabulary.is_needed and not self._has_words()):
            layouts: list[Layout] = []

            def number(tokens: list[Any]) -> list[int]:
                buffer, layout = pattern._as_buffer(tokens)
                layouts.append(layout)
                return [symbol % 2**64 for symbol in buffer]

            symbols = given.numbered(number)
            if layouts[0].unit != "u64":
                return None
            program = pattern._compiled(layouts[0])
            self._examine(given, layouts[0])
        else:
            layout = pattern._as_buffer(array(kind))[1]
            program = pattern._compiled(layout)
            self._examine(given, layout)
        return None if program.recipe.stand_ins else (program, symbols)

    def _has_words(self) -> bool:
        return self._pattern._options.syntax == "words"

    def _examine(self, given: Arrays, layout: Layout) -> None:
        pattern = self._pattern
        if pattern._may_misread(layout):
            items = list(chain.from_iterable(filter(None, given.rows(0, _SAMPLE))))
            searched = Searched(items, *pattern._as_buffer(items))
            pattern._warn(pattern._misreadings.within(searched, 0, len(items)))

    def _first_match(self, row: Any) -> Match | None:
        return self._methods.search(row, settings=self._settings)

    def _each(self, search: Callable[[Any], Any]) -> Iterator[tuple[bool, Any]]:
        """For each row, whether it is null, and otherwise what `search` gives for it."""
        given = self._given
        for index, row in enumerate(
            given.rows(0, len(given)) if isinstance(given, Arrays) else given
        ):
            is_null = (
                row is None
                or type(row).__name__ == "NAType"
                or (isinstance(row, float) and math.isnan(row))
            )
            try:
                yield is_null, None if is_null else search(row)
            except SearchLimitError as error:
                offset, cause, hint = error.args
                raise SearchLimitError(offset, cause, hint, index) from None
            except TypeError as error:
                raise TypeError(f"row {index}: {error}") from None


def _as_arrays(column: Any) -> Arrays | list[Any]:
    """It is a list if Arrow has no type for the rows."""
    to_list = getattr(column, "tolist", None) or getattr(column, "to_list", None)
    # pandas needs pyarrow for this, and that has no type for mixed objects. Polars gives an array of
    # the type Null a buffer, which Arrow refuses.
    with suppress(*(ImportError, TypeError, ValueError) if to_list else ()):
        if hasattr(column, "__arrow_c_array__"):
            return Arrays.from_array(*column.__arrow_c_array__())
        if hasattr(column, "__arrow_c_stream__"):
            return Arrays.from_stream(column.__arrow_c_stream__())
    refuse_masks(column)
    if (matrix := _as_matrix(column)) is not None:
        return matrix
    rows = to_list() if to_list else column
    if not isinstance(rows, list | tuple):
        raise TypeError(
            f"a {type(column).__name__} is no column; pass a list of rows, a 2-D array, or a column "
            "of pandas, Polars or Arrow. For one text, use search(), and for an expression of "
            "Polars, its map_batches()"
        )
    arrays = Arrays.from_list(rows)
    return list(rows) if arrays is None else arrays


def _as_matrix(column: Any) -> Arrays | None:
    """A 2-D buffer of integers in native byte order."""
    try:
        view = memoryview(column)
    except (TypeError, ValueError, NotImplementedError):
        return None
    if view.shape is None or view.ndim != 2 or not re.fullmatch("[@=]?[bhilqnBHILQN]", view.format):
        return None
    code = TYPE_CODES[view.itemsize]
    code = code.lower() if view.format.islower() else code
    return Arrays.from_matrix(view if view.c_contiguous else view.tobytes(), code, *view.shape)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _result(values: list[Any]) -> Arrays:
    arrays = Arrays.from_list(values)
    if arrays is None:
        raise TypeError("Arrow has no type for these values; call search() for each row")
    return arrays
