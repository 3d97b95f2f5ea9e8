"""Patterns that are searched for together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ._buffers import Borrowed, Data, whole_integers
from ._compiled import CompiledSet
from ._library import collected, lib
from ._match import Match
from ._options import Keywords, checked
from ._searcher import Searcher
from ._sources import Source, SourceArgument, checked_source
from ._strings import StringSearch, character_offsets

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A buffer goes through a stream in growing chunks, so that matches come as they are asked for.
_FIRST_CHUNK = 1 << 12
_LARGEST_CHUNK = 1 << 18


class PatternSet(Searcher[CompiledSet]):
    """Many patterns, searched for in one pass. It is immutable, and threads may share it.

    Matches come by rising start, and at one start by rising `pattern_index`. NON_OVERLAPPING
    applies to each pattern apart.
    """

    _compiled_type = CompiledSet

    def __init__(
        self, patterns: Iterable[SourceArgument], flags: int = 0, **options: Unpack[Keywords]
    ) -> None:
        """As `varmatch.compile_set`."""
        if isinstance(patterns, str | bytes):
            raise TypeError("a set takes a list of patterns; compile() takes a single one")
        settings = checked(flags, options)
        super().__init__(tuple(checked_source(source, settings) for source in patterns), settings)

    @property
    def patterns(self) -> tuple[Source, ...]:
        """The sources."""
        return self._sources

    def search(self, string: Data) -> Match | None:
        """The first match."""
        return next(self.finditer(string), None)

    def finditer(self, string: Data) -> Iterator[Match]:
        """The matches of all the patterns, found as they are asked for."""
        if isinstance(string, str):
            return StringSearch(self).matches(string, len(string))
        return self._in_buffer(Borrowed(string, self._options), string)

    def count(self, string: Data) -> int:
        """The number of matches of all the patterns together."""
        if isinstance(string, str):
            compiled, encoding = self._encode(string)
            return compiled.count(encoding, len(encoding))
        with Borrowed(string, self._options) as text:
            return self._compiled(text.layout).count(text.pointer, text.length)

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return self._describe("compile_set", list(self._sources))

    def _in_buffer(self, text: Borrowed, data: Data) -> Iterator[Match]:
        with text:
            whole_integers(text.size, text.layout)
            stream, done, size = self._compiled(text.layout).open_stream(), 0, _FIRST_CHUNK
            while done < text.size:
                chunk = text.pointer + done, min(size, text.size - done)
                for found in collected(lib.varmatch_stream_write, stream, *chunk):
                    yield self._match(data, text.layout, found)
                done, size = done + size, min(4 * size, _LARGEST_CHUNK)
            for found in collected(lib.varmatch_stream_finish, stream):
                yield self._match(data, text.layout, found)

    def _string_hits(self, text: str, first: int) -> Iterator[tuple[int, int]]:
        compiled, encoding = self._overlapping._encode(text)
        found = compiled.scan(encoding)
        starts = character_offsets(text, encoding, [match[0] for match in found])
        hits = zip(starts, (match[3] for match in found), strict=True)
        return (hit for hit in hits if hit[0] >= first)
