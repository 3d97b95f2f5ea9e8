"""Patterns that are searched for together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, cast

from ._buffers import Borrowed, Data, whole_integers
from ._characters import Characters
from ._compiled import CompiledSet
from ._library import NO_INDEX, Found, Pointer, collected, ffi, lib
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
#: A stream holds this much by default, so a buffer up to this size cannot meet its limit.
_DEFAULT_STREAM_LIMIT = 64 << 20


def _streamed(compiled: CompiledSet, text: Pointer, total: int) -> Iterator[Found]:
    """The matches in `total` bytes."""
    stream, done, size = compiled.open_stream(), 0, _FIRST_CHUNK
    with_spans = not compiled.is_plain
    while done < total:
        chunk = text + done, min(size, total - done)
        yield from collected(lib.varmatch_stream_write, stream, *chunk, with_spans=with_spans)
        done, size = done + size, min(4 * size, _LARGEST_CHUNK)
    yield from collected(lib.varmatch_stream_finish, stream, with_spans=with_spans)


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
        self._start_warning()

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
            if self._for_strings.is_plain:
                return StringSearch(self).matches(string, len(string))
            return self._in_string(string)
        return self._in_buffer(Borrowed(string, self._options), string)

    def count(self, string: Data) -> int:
        """The number of matches of all the patterns together."""
        if isinstance(string, str):
            compiled, encoding = self._encode(string)
            with Characters(encoding).placing_limits():
                return compiled.count(encoding, len(encoding))
        with Borrowed(string, self._options) as text:
            return self._compiled(text.layout).count(text.pointer, text.length)

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return self._describe("compile_set", list(self._sources))

    def _able_to_hold(self, size: int) -> PatternSet:
        """The stream limit is not for a text that is all there, though it goes through a stream."""
        limit = self._options.stream_limit or _DEFAULT_STREAM_LIMIT
        return self if size <= limit or self._first.is_plain else self._without_stream_limit

    @cached_property
    def _without_stream_limit(self) -> PatternSet:
        return cast(PatternSet, self._variant(self._sources, stream_limit=NO_INDEX))

    def _in_string(self, string: str) -> Iterator[Match]:
        compiled, encoding = self._able_to_hold(4 * len(string))._encode(string)
        reported = _streamed(compiled, ffi.from_buffer(encoding), len(encoding))
        return self._in_characters(string, 0, encoding, reported)

    def _in_buffer(self, text: Borrowed, data: Data) -> Iterator[Match]:
        with text:
            whole_integers(text.size, text.layout)
            compiled = self._able_to_hold(text.size)._compiled(text.layout)
            for found in _streamed(compiled, text.pointer, text.size):
                yield self._match(data, text.layout, found)

    def _string_hits(self, text: str, first: int) -> Iterator[tuple[int, int]]:
        compiled, encoding = self._overlapping._encode(text)
        found = compiled.scan(encoding)
        starts = character_offsets(text, encoding, [match[0] for match in found])
        hits = zip(starts, (match[3] for match in found), strict=True)
        return (hit for hit in hits if hit[0] >= first)
