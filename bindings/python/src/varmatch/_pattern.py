"""A compiled pattern."""

from __future__ import annotations

import operator
import sys
from array import array
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from itertools import chain
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ._buffers import STRING, Borrowed, Data
from ._compiled import FIRST_BATCH, OFFSET_TYPE, CompiledPattern
from ._match import Match
from ._options import Keywords, checked
from ._searcher import Searcher
from ._sources import Source, SourceArgument, checked_source
from ._strings import StringSearch, character_offsets

if TYPE_CHECKING:
    from typing_extensions import Unpack

_END = sys.maxsize


def _bounds(pos: int, endpos: int, length: int) -> tuple[int, int]:
    end = min(max(operator.index(endpos), 0), length)
    return min(max(operator.index(pos), 0), end), end


class Pattern(Searcher[CompiledPattern]):
    """A compiled pattern. It is immutable, and threads may share it.

    As in `re`, a search takes only starts from `pos` on, though assertions see the text before it,
    and the text counts as ending at `endpos`.
    """

    _compiled_type = CompiledPattern

    def __init__(
        self, pattern: SourceArgument, flags: int = 0, **options: Unpack[Keywords]
    ) -> None:
        """As `varmatch.compile`."""
        settings = checked(flags, options)
        super().__init__((checked_source(pattern, settings),), settings)

    @property
    def pattern(self) -> Source:
        """The source."""
        return self._sources[0]

    @property
    def groups(self) -> int:
        """The number of variables."""
        return self._first.variables().count

    @property
    def groupindex(self) -> Mapping[str, int]:
        """Each variable's name with its group number."""
        return MappingProxyType(self._first.variables().numbers)

    def search(self, string: Data, pos: int = 0, endpos: int = _END) -> Match | None:
        """The first match."""
        if isinstance(string, str):
            return next(self.finditer(string, pos, endpos), None)
        text = Borrowed(string, self._options)
        with closing(self._in_buffer(text, string, pos, endpos)) as matches:
            return next(matches, None)

    def match(self, string: Data, pos: int = 0, endpos: int = _END) -> Match | None:
        """The match that starts at `pos`."""
        return self._match_at(string, pos, endpos)[0]

    def fullmatch(self, string: Data, pos: int = 0, endpos: int = _END) -> Match | None:
        """The match that starts at `pos` and ends with the text."""
        match, end = self._match_at(string, pos, endpos)
        return match if match and match.end() == end else None

    def finditer(self, string: Data, pos: int = 0, endpos: int = _END) -> Iterator[Match]:
        """The matches by rising start, found as they are asked for."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            return StringSearch(self, start).matches(string, end)
        return self._in_buffer(Borrowed(string, self._options), string, pos, endpos)

    def findall(self, string: Data, pos: int = 0, endpos: int = _END) -> list[Any]:
        """The text of each match, whether or not the pattern has variables."""
        return [match[0] for match in self.finditer(string, pos, endpos)]

    def count(self, string: Data, pos: int = 0, endpos: int = _END) -> int:
        """The number of matches."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            compiled, encoding = self._encode(string[:end])
            start = len(string[:start].encode("utf-8", "surrogatepass"))
            return compiled.count_from(encoding, len(encoding), start)
        with Borrowed(string, self._options) as text:
            start, end = _bounds(pos, endpos, text.length)
            return self._compiled(text.layout).count_from(text.pointer, end, start)

    def starts(self, string: Data, pos: int = 0, endpos: int = _END) -> array[int]:
        """The starts of all matches, as one array. `numpy.asarray` takes it without a copy."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            return array(OFFSET_TYPE, self._string_starts(string[:end], start, FIRST_BATCH))
        starts = array(OFFSET_TYPE)
        with Borrowed(string, self._options) as text:
            start, end = _bounds(pos, endpos, text.length)
            for batch in self._compiled(text.layout).batches(text.pointer, end, start, FIRST_BATCH):
                starts += batch
        return starts

    def __repr__(self) -> str:
        return self._describe("compile", self.pattern)

    def _in_buffer(
        self, text: Borrowed, data: Data, pos: int, endpos: int
    ) -> Generator[Match, None, None]:
        with text:
            layout, (first, end) = text.layout, _bounds(pos, endpos, text.length)
            compiled = self._compiled(layout)
            variables = compiled.variables()
            starts = chain.from_iterable(compiled.batches(text.pointer, end, first, 1))
            if type(data) is bytes and layout.unit == "u8":
                # Nothing can change or close it, so its values can wait until they are asked for.
                for start in starts:
                    yield Match(
                        self, data, layout, variables, start, start + variables.length, None, 0
                    )
                return
            for start in starts:
                if found := compiled.match_at(text.pointer, end, start):
                    yield Match(self, data, layout, variables, *found)

    def _match_at(self, data: Data, pos: int, endpos: int) -> tuple[Match | None, int]:
        """The match, and the end of the text."""
        if isinstance(data, str):
            start, end = _bounds(pos, endpos, len(data))
            variables, base = self._for_strings.variables(), max(start - 1, 0)
            stop = start + variables.length
            starts = self._string_starts(data[base : min(stop + 1, end)], start - base, 1)
            if next(starts, None) != start - base:
                return None, end
            return Match(self, data, STRING, variables, start, stop, None, 0), end
        with Borrowed(data, self._options) as text:
            start, end = _bounds(pos, endpos, text.length)
            found = self._compiled(text.layout).match_at(text.pointer, end, start)
            return (self._match(data, text.layout, found) if found else None), end

    def _string_starts(self, text: str, first: int, batch: int) -> Iterator[int]:
        compiled, encoding = self._encode(text)
        start = len(text[:first].encode("utf-8", "surrogatepass"))
        batches = compiled.batches(encoding, len(encoding), start, batch)
        return iter(character_offsets(text, encoding, chain.from_iterable(batches)))

    def _string_hits(self, text: str, first: int) -> Iterator[tuple[int, int]]:
        return ((start, 0) for start in self._string_starts(text, first, 1))
