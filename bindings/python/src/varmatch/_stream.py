"""A search of a text that arrives in chunks."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from ._buffers import STRING, TOKENS, Data, Layout, whole_integers
from ._errors import PatternWarning
from ._misreadings import Searched
from ._native import Feed, Match, Search
from ._surrogates import renumbered_in
from ._tokens import WordVocabulary, check_signs

if TYPE_CHECKING:
    from ._compiled import Compiled
    from ._compiler import Compiler
    from ._words import Numbering

_FINISHED = "the stream is finished; call reset() to search another text"
_INTERRUPTED = "an exception interrupted the stream, and matches were lost; call reset()"

T = TypeVar("T")


class Stream:
    """Any division of a text into chunks gives the matches of one search.

    The first chunk decides the unit. Offsets count from its start.
    """

    _feed: Feed
    _program: Compiled
    #: Why nothing more can be written.
    _closed: str | None

    def __init__(
        self, owner: Compiler, keeps_text: bool = False, settings: Search | None = None
    ) -> None:
        """Not for callers: use the `stream` method of a pattern or a set."""
        owner._check_divisible()
        self._owner, self._keeps_text, self._settings = owner, keeps_text, settings
        # A search runs without the GIL, and a stream is for one thread at a time.
        self._lock = threading.RLock()
        self.reset()

    def write(self, chunk: Data) -> list[Match]:
        """Appends a chunk, and returns the matches that it decides."""
        return self._add(chunk, Feed.write)

    def write_count(self, chunk: Data) -> int:
        """As `write`, but only counts."""
        return self._add(chunk, Feed.write_count)

    def finish(self) -> list[Match]:
        """Ends the text, and returns the remaining matches.

        If the text ends inside an integer, this raises ValueError and leaves the stream open.
        """
        with self._lock:
            # A regex may match in a text of no chunks, whose type nothing has decided.
            layout = self._layout or self._owner._first.recipe.layout
            if not self._layout and layout != TOKENS:
                layout = STRING if layout.kind == "str" else layout._replace(kind="bytes")
            self._open(layout)
            whole_integers(self._size, layout)
            self._owner._warn(self._warnings_at_end)
            self._closed = _INTERRUPTED
            matches = self._feed.write(None)
            self._closed = _FINISHED
            return matches

    def finish_count(self) -> int:
        """As `finish`, but only counts."""
        return len(self.finish())

    def reset(self) -> None:
        """Forgets the text so far, and starts a new one at offset 0."""
        with self._lock:
            self._layout: Layout | None = None
            self._size = 0
            #: What to warn of if no more text comes.
            self._warnings_at_end: list[PatternWarning] = []
            self._closed = None
            #: In a stream of tokens, those that the feed still needs, and the numbers of all.
            self._items: list[Any] = []
            self._numbering: Numbering | None = None

    def _add(self, chunk: Any, write: Callable[[Feed, Any], T]) -> T:
        size, layout, vocabulary = 0, STRING, self._owner._vocabulary
        is_list = isinstance(chunk, list | tuple)
        if is_list and isinstance(vocabulary, WordVocabulary) and self._takes_tokens():
            return self._add_tokens(vocabulary, chunk, write)
        if not isinstance(chunk, str):
            chunk, layout = self._owner._as_buffer(chunk)
            size = memoryview(chunk).nbytes
        if layout == TOKENS:
            raise TypeError(
                "a stream takes no tokens but integers; number them, or use syntax='words'"
            )
        with self._lock:
            self._open(layout)
            if is_list and self._layout != layout:
                check_signs(chunk)
            if size and self._owner._may_misread(layout):
                self._examine(Searched(chunk, chunk, layout))
            self._closed = _INTERRUPTED
            self._size += size
            result = write(self._feed, self._encoded(chunk) if layout == STRING else chunk)
            self._closed = None
            return result

    def _takes_tokens(self) -> bool:
        """A later chunk may hold other tokens than integers, unless the pattern needs numbers."""
        owner = self._owner
        if self._layout is not None:
            return self._layout == TOKENS
        return owner._vocabulary.is_needed or not (owner._first.has_images or owner._options.unit)

    def _add_tokens(
        self, vocabulary: WordVocabulary, chunk: Sequence[Any], write: Callable[[Feed, Any], T]
    ) -> T:
        with self._lock:
            self._open(TOKENS)
            if self._numbering is None:
                self._numbering = vocabulary.numbering()
            numbers = vocabulary.numbered(chunk, self._numbering)
            self._closed = _INTERRUPTED
            self._items.extend(chunk)
            result = write(self._feed, numbers)
            self._closed = None
            return result

    def _examine(self, chunk: Searched) -> None:
        owner = self._owner
        owner._warn(owner._misreadings.within(chunk, 0, chunk.length, owner._issued or ()))
        self._warnings_at_end = list(owner._misreadings.at_end(chunk, chunk.length))

    def _open(self, layout: Layout) -> None:
        if self._closed:
            raise ValueError(self._closed)
        if self._layout is None:
            owner = self._owner
            self._program = owner._for_strings if layout == STRING else owner._compiled(layout)
            items = self._items if layout == TOKENS else None
            if items is not None and self._program.has_images:
                raise TypeError("a key or an image needs numbers, and this pattern names tokens")
            keeps_text = self._keeps_text or items is not None or not self._program.is_plain
            self._feed = Feed(owner, self._program, layout, keeps_text, self._settings, items)
            self._layout = layout
        elif layout[:2] != self._layout[:2] or (
            layout != self._layout and {layout, self._layout} & {STRING, TOKENS}
        ):
            raise TypeError("this chunk's type differs from the first chunk's; convert it")

    def _encoded(self, chunk: str) -> bytes:
        """What the feed reads next.

        A lone surrogate needs a stand-in, and a program is compiled for the stand-ins in use. So when
        a new one comes, a new program takes over, and reads the held text again.
        """
        program, known = self._program, self._program.recipe.stand_ins
        if chunk.isascii() or not known:
            with suppress(UnicodeEncodeError):
                return chunk.encode()
        if not set(map(ord, renumbered_in(chunk))) <= set(known):
            chunk = program.restored(self._feed.held().decode()) + chunk
            needed = "".join({*renumbered_in(chunk), *map(chr, known)})
            self._program, _ = self._owner._overlapping._with_stand_ins(needed)
            self._feed.change_program(self._program)
        return self._program.renumbered(chunk).encode()
