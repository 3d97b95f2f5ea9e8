"""Patterns that are searched for together."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._native import SetMethods
from ._options import Keywords, checked
from ._searcher import Searcher
from ._sources import Source, SourceArgument, checked_source

if TYPE_CHECKING:
    from typing_extensions import Unpack


class PatternSet(Searcher, SetMethods):
    """Many patterns, searched for in one pass. It is immutable, and threads may share it.

    Matches come by rising start, and at one start by rising `pattern_index`. NON_OVERLAPPING
    applies to each pattern apart.
    """

    _is_set = True

    def __init__(
        self, patterns: Iterable[SourceArgument], flags: int = 0, **options: Unpack[Keywords]
    ) -> None:
        """As `varmatch.compile_set`."""
        if isinstance(patterns, str | bytes):
            raise TypeError("a set takes a list of patterns; compile() takes a single one")
        settings = checked(flags, options)
        super().__init__(tuple(checked_source(source, settings) for source in patterns), settings)
        self._start_warning()

    @property
    def patterns(self) -> tuple[Source, ...]:
        """The sources."""
        return self._sources

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return self._describe("compile_set", list(self._sources))
