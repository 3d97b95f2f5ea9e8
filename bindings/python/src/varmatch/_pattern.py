"""A compiled pattern."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ._column import Column
from ._native import Arrays, PatternMethods, Search
from ._options import Keywords, checked, checked_for_regex
from ._rows import Rows
from ._searcher import Searcher
from ._sources import PatternArgument, Source, checked_source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Pattern(Searcher, PatternMethods):
    """A compiled pattern. It is immutable, and threads may share it.

    As in `re`, a search takes only starts from `pos` on, though assertions see the text before it,
    and the text counts as ending at `endpos`.

    Buffers are searched in place, and only an array that is not contiguous is copied. Arrays of floats,
    of several dimensions or with a masked item are refused. For a str that is not ASCII, Python makes a
    UTF-8 copy and keeps it, since its stable ABI gives no other access. To find a large `pos` in that,
    the package keeps an index for the last 32 such strings. A str with lone surrogates is copied for each
    search. It may hold 6,400 different surrogates and private use characters, and takes no image or key.

    `search`, `match` and `fullmatch` convert only as much of a list as they need, unless it mixes integers
    with other tokens outside the words syntax. If a list has both 97 and "a", the constant `a` matches
    only the character. A list that meets a key or an image must hold only integers, and so must one that
    is written to a stream, except in the words syntax.

    An open file is read from its position in chunks, and is not decompressed. The search leaves that
    position somewhere after its last match.
    """

    _is_set = False

    def __init__(
        self, pattern: PatternArgument, flags: int = 0, **options: Unpack[Keywords]
    ) -> None:
        """As `varmatch.compile`."""
        if isinstance(pattern, re.Pattern):
            super().__init__((pattern,), checked_for_regex(pattern, flags, options))
        else:
            settings = checked(flags, options)
            super().__init__((checked_source(pattern, settings),), settings)
        self._start_warning()

    @property
    def pattern(self) -> Source:
        """The source."""
        return self._sources[0]

    @cached_property
    def groups(self) -> int:
        """The number of variables."""
        return len(self._first.variable_names(0))

    @cached_property
    def groupindex(self) -> Mapping[str, int]:
        """Each variable's name with its group number."""
        return MappingProxyType(self._first.variables().named)

    @property
    def min_length(self) -> int:
        """No match covers fewer symbols."""
        return self._first.lengths(0)[0]

    @property
    def max_length(self) -> int | None:
        """No match covers more symbols. It is None if there is no bound."""
        return self._first.lengths(0)[1]

    def contains(self, column: Any, *, settings: Search | None = None) -> Column:
        """Whether each row has a match. A null row gives null.

        A column is whatever has Arrow's PyCapsule interface, a list of rows, or a 2-D array. A row
        is a string, bytes or a list of tokens, and is searched as a text of its own.
        """
        return Column(Rows(self, column, settings).contains())

    def count_matches(self, column: Any, *, settings: Search | None = None) -> Column:
        """The number of matches in each row, as `count` gives it."""
        return Column(Rows(self, column, settings).count())

    def extract(
        self, column: Any, group: int | str | None = None, *, settings: Search | None = None
    ) -> Column:
        """One group of each row's first match, or null if there is none.

        Without a group, each row is a struct with a field for each variable.
        """
        rows = Rows(self, column, settings)
        if group is not None:
            return Column(rows.extract([group])[0])
        named = self.groupindex
        numbers = self._first.variables().numbers
        whole, *fields = rows.extract([0, *(it if it in named else numbers[it] for it in numbers)])
        return Column(Arrays.zipped(whole, list(zip(numbers, fields, strict=True))))

    def __repr__(self) -> str:
        return self._describe("compile", self._written[0])
