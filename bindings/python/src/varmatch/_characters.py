"""Turns the offsets that C gives in a str's encoding into offsets in characters."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ._errors import SearchLimitError
from ._library import UNBOUND_SPAN, Found

CONTINUATION_BYTES = bytes(range(0x80, 0xC0))


class Characters:
    """A cursor in UTF-8. Each offset costs its distance from the one before."""

    def __init__(self, encoding: bytes | bytearray, first_character: int = 0) -> None:
        self._encoding = encoding
        self._byte, self._character = 0, first_character
        #: The offset of the encoding's first byte. Whoever drops bytes from its front adds them.
        self.base = 0

    def before(self, offset: int) -> int:
        """The characters in front of a byte offset."""
        low, high = sorted((self._byte - self.base, offset - self.base))
        passed = len(self._encoding[low:high].translate(None, CONTINUATION_BYTES))
        self._character += passed if offset > self._byte else -passed
        self._byte = offset
        return self._character

    def converted(self, found: Found, has_images: bool) -> Found:
        """Its values may be stand-ins, so they are left out where the text has them."""
        start, end, values, index, spans = found
        start = self.before(start)
        spans = tuple(
            span if span == UNBOUND_SPAN else (self.before(span[0]), self.before(span[1]))
            for span in spans or ()
        )
        return start, self.before(end), values if has_images else None, index, spans

    @contextmanager
    def placing_limits(self) -> Iterator[None]:
        """Converts the offset of a limit that is met inside the block."""
        try:
            yield
        except SearchLimitError as error:
            raise SearchLimitError(self.before(error.offset)) from None
