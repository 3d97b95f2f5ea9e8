"""A search of a text that arrives in chunks."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ._buffers import STRING, Borrowed, Data, Layout, whole_integers
from ._holding import BufferStream, CharacterStream
from ._library import Pointer, collected, counted, lib
from ._match import Match
from ._strings import StringStream

if TYPE_CHECKING:
    from ._searcher import Searcher

_FINISHED = "the stream is finished; call reset() to search another text"
_INTERRUPTED = "an exception interrupted the stream, and matches were lost; call reset()"


class Stream:
    """Any division of a text into chunks gives the matches of one search.

    The first chunk decides the unit. Offsets count from its start.
    """

    _strings: StringStream | CharacterStream
    _buffers: _PlainStream | BufferStream

    def __init__(self, owner: Searcher[Any]) -> None:
        """Not for callers: use the `stream` method of a pattern or a set."""
        self._owner = owner
        # C runs without the GIL, and a stream is for one thread at a time.
        self._lock = threading.RLock()
        self.reset()

    def write(self, chunk: Data) -> list[Match]:
        """Appends a chunk, and returns the matches that it decides."""
        if isinstance(chunk, str):
            with self._working(STRING):
                return self._strings.write(chunk)
        with Borrowed(chunk, self._owner._options) as text, self._working(text.layout):
            self._size += text.size
            return self._buffers.write(text.pointer, text.size)

    def write_count(self, chunk: Data) -> int:
        """As `write`, but only counts."""
        if isinstance(chunk, str):
            return len(self.write(chunk))
        with Borrowed(chunk, self._owner._options) as text, self._working(text.layout):
            self._size += text.size
            return self._buffers.write_count(text.pointer, text.size)

    def finish(self) -> list[Match]:
        """Ends the text, and returns the remaining matches.

        If the text ends inside an integer, this raises ValueError and leaves the stream open.
        """
        with self._working(None):
            if self._layout is None:
                # A regex may match in a text of no chunks, whose type nothing has decided.
                layout = self._owner._first.layout
                self._open(layout if layout == STRING else layout._replace(kind="bytes"))
            return (self._strings if self._layout == STRING else self._buffers).finish()

    def finish_count(self) -> int:
        """As `finish`, but only counts."""
        return len(self.finish())

    def reset(self) -> None:
        """Forgets the text so far, and starts a new one at offset 0."""
        with self._lock:
            self._layout: Layout | None = None
            self._size = 0
            #: Why nothing more can be written.
            self._closed: str | None = None

    @contextmanager
    def _working(self, layout: Layout | None) -> Iterator[None]:
        """The frame around writing a chunk of this layout, or with None around finishing."""
        with self._lock:
            if self._closed:
                raise ValueError(self._closed)
            if layout:
                self._open(layout)
            elif self._layout:
                whole_integers(self._size, self._layout)
            self._closed = _INTERRUPTED
            yield
            self._closed = None if layout else _FINISHED

    def _open(self, layout: Layout) -> None:
        if self._layout is None:
            owner = self._owner
            if layout == STRING:
                is_plain = owner._for_strings.is_plain
                self._strings = StringStream(owner) if is_plain else CharacterStream(owner)
            else:
                is_plain = owner._compiled(layout).is_plain
                self._buffers = (_PlainStream if is_plain else BufferStream)(owner, layout)
            self._layout = layout
        elif layout[:2] != self._layout[:2] or (layout == STRING) != (self._layout == STRING):
            raise TypeError("this chunk's type differs from the first chunk's; convert it")


class _PlainStream:
    """For plain patterns in bytes and arrays. Their matches need no text, so it holds none."""

    def __init__(self, owner: Searcher[Any], layout: Layout) -> None:
        self._owner, self._layout = owner, layout
        self._handle: Pointer = owner._compiled(layout).open_stream()

    def write(self, chunk: Pointer, size: int) -> list[Match]:
        return self._matches(lib.varmatch_stream_write, chunk, size)

    def write_count(self, chunk: Pointer, size: int) -> int:
        return counted(
            lib.varmatch_stream_write_count, self._handle, chunk, size, ctype="uint64_t *"
        )

    def finish(self) -> list[Match]:
        return self._matches(lib.varmatch_stream_finish)

    def _matches(self, function: Callable[..., int], *chunk: object) -> list[Match]:
        owner, layout = self._owner, self._layout
        return [owner._match(None, layout, f) for f in collected(function, self._handle, *chunk)]
