"""Searches a str for plain patterns piece by piece, with offsets in characters.

C searches UTF-8, so a str has to be encoded. Taking it in growing pieces keeps a search that ends
early from paying for the whole text. A piece has one more character on each side than its matches
cover, for the assertions.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING, Any

from ._buffers import STRING
from ._match import Match
from ._options import Flag

if TYPE_CHECKING:
    from ._searcher import Searcher

_FIRST_PIECE = 1 << 10
_LARGEST_PIECE = 1 << 18
#: A stream lets text gather for patterns longer than this, so that small chunks stay cheap.
_PROMPT_LENGTH = 256


def character_offsets(text: str, encoding: bytes, offsets: Iterable[int]) -> Iterable[int]:
    """The characters in front of each of some rising offsets in the encoding."""
    if len(text) == len(encoding):
        return offsets
    gaps = pairwise(chain([0], offsets))
    return accumulate(len(encoding[start:end].decode()) for start, end in gaps)


class StringSearch:
    """One search through a str, from `position` on."""

    def __init__(self, owner: Searcher[Any], position: int = 0) -> None:
        self._owner, self._compiled = owner, owner._for_strings
        self._overlaps = not owner._options.flags & Flag.NON_OVERLAPPING.value
        #: The starts before it are decided.
        self._position = position
        #: Where the last match of each pattern ended, if matches are not to overlap.
        self._ends: dict[int, int] = {}

    def matches(self, text: str, end: int) -> Iterator[Match]:
        """The matches in `text[:end]`."""
        longest, size = self._compiled.longest, _FIRST_PIECE
        while self._position < end:
            base, limit = max(self._position - 1, 0), self._position + max(size, longest)
            piece = text[base : min(limit + longest, end)]
            for start, index in self._advance(piece, base, limit):
                variables = self._compiled.variables(index)
                stop = start + variables.length
                yield Match(self._owner, text, STRING, variables, start, stop, None, index)
            size = min(4 * size, _LARGEST_PIECE)

    def _advance(self, piece: str, base: int, limit: int) -> Iterator[tuple[int, int]]:
        """Decides the starts before `limit`, from the piece of the text that starts at `base`."""
        first, self._position = self._position, limit
        if len(self._owner._sources) == 1:
            first = max(first, self._ends.get(0, 0))
        for offset, index in self._owner._string_hits(piece, first - base):
            start = base + offset
            if start >= limit:
                return
            if self._overlaps:
                yield start, index
            elif start >= self._ends.get(index, 0):
                self._ends[index] = start + self._compiled.variables(index).length
                yield start, index


class StringStream(StringSearch):
    """A search through a str that arrives in chunks."""

    def __init__(self, owner: Searcher[Any]) -> None:
        super().__init__(owner)
        #: The text from the last decided start on, and where it ends.
        self._kept: list[str] = []
        self._length = 0

    def write(self, chunk: str) -> list[Match]:
        self._kept.append(chunk)
        self._length += len(chunk)
        longest = self._compiled.longest
        limit = self._length - longest + (0 if self._owner._may_look_ahead else 1)
        wanted = 1 if longest <= _PROMPT_LENGTH else longest
        return self._report(limit) if limit - self._position >= wanted else []

    def finish(self) -> list[Match]:
        return self._report(self._length)

    def _report(self, limit: int) -> list[Match]:
        piece = "".join(self._kept)
        base = self._length - len(piece)
        self._kept = [piece[max(limit - 1, 0) - base :]]
        matches = []
        for start, index in self._advance(piece, base, limit):
            variables = self._compiled.variables(index)
            values = tuple(ord(piece[start - base + at]) for at in variables.first_occurrences)
            end = start + variables.length
            matches.append(Match(self._owner, None, STRING, variables, start, end, values, index))
        return matches
