"""Streams that hold the text of undecided starts, so that their matches can give its groups."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ._buffers import STRING, UNIT_BYTES, Layout
from ._characters import CONTINUATION_BYTES, Characters
from ._errors import SearchLimitError
from ._excerpts import Excerpt, as_items, extent
from ._library import Found, Pointer, collected, counted, ffi, lib, shifted
from ._match import Match
from ._options import Flag
from ._surrogates import renumbered_in

if TYPE_CHECKING:
    from ._compiled import Compiled
    from ._searcher import Searcher


class _Holding:
    def __init__(self, owner: Searcher[Any], compiled: Compiled, layout: Layout) -> None:
        self._owner, self._layout, self._handle = owner, layout, compiled.open_stream()
        self._width = UNIT_BYTES[layout.unit]
        self._context = compiled.context[0] * (4 if layout.unit == "utf8" else 1)
        #: The text that later matches may cover, and its offset.
        self._held, self._base = bytearray(), 0

    def _decided(self) -> int:
        return counted(lib.varmatch_stream_decided, self._handle, ctype="uint64_t *")

    def _between(self, start: int, end: int) -> bytes:
        first, last = (self._width * (offset - self._base) for offset in (start, end))
        return bytes(self._held[first:last])

    def _drop_before(self, offset: int) -> None:
        if offset > self._base:
            del self._held[: (offset - self._base) * self._width]
            self._base = offset


class BufferStream(_Holding):
    """For bytes and arrays."""

    def __init__(self, owner: Searcher[Any], layout: Layout) -> None:
        super().__init__(owner, owner._compiled(layout), layout)

    def write(self, chunk: Pointer, size: int) -> list[Match]:
        self._held += ffi.buffer(chunk, size)
        matches = self._matches(lib.varmatch_stream_write, chunk, size)
        self._drop_before(self._decided() - self._context)
        return matches

    def write_count(self, chunk: Pointer, size: int) -> int:
        self._held += ffi.buffer(chunk, size)
        count = counted(
            lib.varmatch_stream_write_count, self._handle, chunk, size, ctype="uint64_t *"
        )
        self._drop_before(self._decided() - self._context)
        return count

    def finish(self) -> list[Match]:
        return self._matches(lib.varmatch_stream_finish)

    def _matches(self, function: Callable[..., int], *chunk: object) -> list[Match]:
        return list(map(self._match, collected(function, self._handle, *chunk, with_spans=True)))

    def _match(self, found: Found) -> Match:
        start, end = extent(found)
        excerpt = Excerpt(start, as_items(self._between(start, end), self._layout))
        return self._owner._match(None, self._layout, found, excerpt)


class CharacterStream(_Holding):
    """For a str.

    A lone surrogate needs a stand-in, and the pattern is compiled for the stand-ins in use. So when
    a new one comes, a new C stream takes over and reads the held text again. It cannot know which
    matches were skipped before, so it reports overlapping ones, and they are chosen from here.
    """

    def __init__(self, owner: Searcher[Any]) -> None:
        super().__init__(owner, owner._for_strings, STRING)
        self._characters = Characters(self._held)
        #: What is renumbered, once stand-ins are in use.
        self._stand_ins: dict[int, int] | None = None
        #: The offset at which the C stream began, and the first start that it is asked about.
        self._origin = self._floor = 0
        #: Where the last match of each pattern ended, if matches are not to overlap.
        self._ends: dict[int, int] = {}

    def write(self, chunk: str) -> list[Match]:
        self._held += chunk.encode("utf-8", "surrogatepass")
        encoding = self._encoded(chunk)
        matches = self._matches(lib.varmatch_stream_write, encoding, len(encoding))
        self._floor = max(self._floor, self._origin + self._decided())
        kept = max(self._floor - self._context, self._base)
        while kept > self._base and self._held[kept - self._base] in CONTINUATION_BYTES:
            kept -= 1
        self._characters.before(kept)
        self._drop_before(kept)
        self._characters.base = kept
        return matches

    def finish(self) -> list[Match]:
        return self._matches(lib.varmatch_stream_finish)

    def _encoded(self, chunk: str) -> bytes:
        """What the C stream reads next."""
        if self._stand_ins is not None:
            if self._stand_ins.keys() >= set(map(ord, renumbered_in(chunk))):
                return chunk.translate(self._stand_ins).encode()
        elif not self._owner._has_surrogates:
            try:
                return chunk.encode()
            except UnicodeEncodeError:
                pass
        text = self._held.decode("utf-8", "surrogatepass")
        originals = "".join({*renumbered_in(text), *map(chr, self._stand_ins or ())})
        compiled, stand_ins = self._owner._overlapping._with_stand_ins(originals)
        self._stand_ins = str.maketrans(originals, stand_ins.decode())
        self._handle, self._origin = compiled.open_stream(), self._base
        return text.translate(self._stand_ins).encode()

    def _matches(self, function: Callable[..., int], *chunk: object) -> list[Match]:
        try:
            reported = collected(function, self._handle, *chunk, with_spans=True)
        except SearchLimitError as error:
            raise SearchLimitError(self._characters.before(self._origin + error.offset)) from None
        overlaps = not self._owner._options.flags & Flag.NON_OVERLAPPING.value
        matches = []
        for found in (shifted(found, self._origin) for found in reported):
            start, end, _, index, _ = found
            if start >= max(self._floor, self._ends.get(index, 0)):
                self._ends[index] = 0 if overlaps else end
                matches.append(self._match(found))
        return matches

    def _match(self, found: Found) -> Match:
        start, end = extent(found)
        text = self._between(start, end).decode("utf-8", "surrogatepass")
        excerpt = Excerpt(self._characters.before(start), text)
        found = self._characters.converted(found, self._owner._for_strings.has_images)
        return self._owner._match(None, STRING, found, excerpt)
