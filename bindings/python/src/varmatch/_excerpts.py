"""The text that a match takes along when the data does not stay: in a stream, and in Dask."""

from __future__ import annotations

import sys
from array import array
from typing import Any, NamedTuple

from ._buffers import UNIT_BYTES, Layout
from ._library import UNBOUND_SPAN, Found

_TYPE_CODES = {1: "B", 2: "H", 4: "I", 8: "Q"}


class Excerpt(NamedTuple):
    """A str, bytes or an array that begins at the offset `start` of the text."""

    start: int
    items: Any


def extent(found: Found) -> tuple[int, int]:
    """All that a match and its variables cover. Lookaround may bind text outside the match."""
    spans = [found[:2], *(span for span in found[4] or () if span != UNBOUND_SPAN)]
    return min(start for start, _ in spans), max(end for _, end in spans)


def as_items(memory: bytes, layout: Layout) -> Any:
    """Bytes stay bytes, and the memory of an array becomes an `array.array`."""
    if layout.kind == "bytes" or layout.step > 1:
        return memory
    code = _TYPE_CODES[UNIT_BYTES[layout.unit]]
    items = array(code.lower() if layout.kind == "signed" else code, memory)
    if layout.byte_order != sys.byteorder:
        items.byteswap()
    return items
