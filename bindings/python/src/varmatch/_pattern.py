"""A compiled pattern."""

from __future__ import annotations

import operator
import sys
from array import array
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, suppress
from functools import cached_property
from itertools import chain
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

from ._buffers import STRING, Borrowed, Data
from ._characters import Characters
from ._compiled import FIRST_BATCH, OFFSET_TYPE, CompiledPattern
from ._errors import PatternError, SearchLimitError
from ._library import Found
from ._match import Match
from ._options import Keywords, checked
from ._searcher import Searcher
from ._sources import Source, SourceArgument, checked_source
from ._strings import StringSearch, character_offsets

if TYPE_CHECKING:
    from typing_extensions import Unpack

_END = sys.maxsize


def _bounds(pos: int, endpos: int, length: int) -> tuple[int, int]:
    """The start may lie past the end, and nothing matches then."""
    return min(max(operator.index(pos), 0), length), min(max(operator.index(endpos), 0), length)


def _encoded_length(text: str) -> int:
    return len(text.encode("utf-8", "surrogatepass"))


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
        self._start_warning()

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
        return MappingProxyType(self._first.variables().named)

    @property
    def min_length(self) -> int:
        """No match covers fewer symbols."""
        return self._first.variables().length

    @property
    def max_length(self) -> int | None:
        """No match covers more symbols. It is None if there is no bound."""
        return self._first.variables().max_length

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
        pattern = self if self.min_length == self.max_length else self._to_the_end
        match, end = pattern._match_at(string, pos, endpos)
        if not match or match.end() != end:
            return None
        match.re = self
        return match

    def finditer(self, string: Data, pos: int = 0, endpos: int = _END) -> Iterator[Match]:
        """The matches by rising start, found as they are asked for."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            if self._for_strings.is_plain:
                return StringSearch(self, start).matches(string, end)
            return self._in_string(string, start, end)
        return self._in_buffer(Borrowed(string, self._options), string, pos, endpos)

    def findall(self, string: Data, pos: int = 0, endpos: int = _END) -> list[Any]:
        """The text of each match, whether or not the pattern has variables."""
        return [match[0] for match in self.finditer(string, pos, endpos)]

    def count(self, string: Data, pos: int = 0, endpos: int = _END) -> int:
        """The number of matches."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            compiled, encoding = self._encode(string[:end])
            with Characters(encoding).placing_limits():
                return compiled.count_from(encoding, len(encoding), _encoded_length(string[:start]))
        with Borrowed(string, self._options) as text:
            start, end = _bounds(pos, endpos, text.length)
            return self._compiled(text.layout).count_from(text.pointer, end, start)

    def starts(self, string: Data, pos: int = 0, endpos: int = _END) -> array[int]:
        """The starts of all matches, as one array. `numpy.asarray` takes it without a copy."""
        if isinstance(string, str):
            start, end = _bounds(pos, endpos, len(string))
            if start > end:
                return array(OFFSET_TYPE)
            try:
                return array(OFFSET_TYPE, self._string_starts(string[:end], start, FIRST_BATCH))
            except SearchLimitError as error:
                characters = Characters(string.encode("utf-8", "surrogatepass"))
                raise SearchLimitError(characters.before(error.offset)) from None
        starts = array(OFFSET_TYPE)
        with Borrowed(string, self._options) as text:
            start, end = _bounds(pos, endpos, text.length)
            for batch in self._compiled(text.layout).batches(text.pointer, end, start, FIRST_BATCH):
                starts += batch
        return starts

    def __repr__(self) -> str:
        return self._describe("compile", self.pattern)

    @cached_property
    def _to_the_end(self) -> Pattern:
        """The same pattern, which backtracks until its match ends with the text."""
        if self._options.syntax == "hex":
            raise ValueError("the hex syntax cannot tie a varying length to the end; call match()")
        source = self.pattern
        assert not isinstance(source, tuple), "an example has one length"

        def closed_by(last: str) -> Pattern:
            ending = last + r")\z"
            if isinstance(source, str):
                return cast(Pattern, self._variant((f"(?:{source}{ending}",)))
            return cast(Pattern, self._variant((b"(?:" + source + ending.encode(),)))

        # The source may end inside a comment or a quotation, which would take in the parenthesis.
        for ending in ("", "\n"):
            with suppress(PatternError):
                return closed_by(ending)
        return closed_by(r"\E")

    def _in_string(
        self, string: str, start: int, end: int, only_at_start: bool = False
    ) -> Iterator[Match]:
        """The matches of a pattern that is not plain. All the text that may count is encoded."""
        if start > end:
            return iter(())
        before, after = self._for_strings.context
        base = max(start - before, 0)
        if only_at_start and after is not None:
            end = min(end, start + after)
        compiled, encoding = self._encode(string[base:end])
        place = encoding, len(encoding), _encoded_length(string[base:start])

        def reported() -> Iterator[Found]:
            if not only_at_start:
                yield from compiled.matches(*place)
            elif found := compiled.match_at(*place):
                yield found

        return self._in_characters(string, base, encoding, reported())

    def _in_buffer(
        self, text: Borrowed, data: Data, pos: int, endpos: int
    ) -> Generator[Match, None, None]:
        with text:
            layout, (first, end) = text.layout, _bounds(pos, endpos, text.length)
            compiled = self._compiled(layout)
            variables = compiled.variables()
            if type(data) is bytes and layout.unit == "u8" and compiled.is_plain:
                # Nothing can change or close it, so its values can wait until they are asked for.
                for start in chain.from_iterable(compiled.batches(text.pointer, end, first, 1)):
                    yield Match(
                        self, data, layout, variables, start, start + variables.length, None, 0
                    )
                return
            for found in compiled.matches(text.pointer, end, first):
                yield Match(self, data, layout, variables, *found)

    def _match_at(self, data: Data, pos: int, endpos: int) -> tuple[Match | None, int]:
        """The match, and the end of the text."""
        if isinstance(data, str):
            start, end = _bounds(pos, endpos, len(data))
            if not self._for_strings.is_plain:
                return next(self._in_string(data, start, end, only_at_start=True), None), end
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
        batches = compiled.batches(encoding, len(encoding), _encoded_length(text[:first]), batch)
        return iter(character_offsets(text, encoding, chain.from_iterable(batches)))

    def _string_hits(self, text: str, first: int) -> Iterator[tuple[int, int]]:
        return ((start, 0) for start in self._string_starts(text, first, 1))
