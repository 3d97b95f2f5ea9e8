"""A compiled pattern."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from ._native import PatternMethods
from ._options import Keywords, checked, checked_for_regex
from ._searcher import Searcher
from ._sources import PatternArgument, Source, checked_source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Pattern(Searcher, PatternMethods):
    """A compiled pattern. It is immutable, and threads may share it.

    As in `re`, a search takes only starts from `pos` on, though assertions see the text before it,
    and the text counts as ending at `endpos`.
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

    def __repr__(self) -> str:
        return self._describe("compile", self._written[0])
