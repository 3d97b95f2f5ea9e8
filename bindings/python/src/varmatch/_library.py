"""The C library, and the conventions of calling it. cffi releases the GIL for every call."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ._errors import SearchLimitError
from ._ffi import ffi as _ffi
from ._ffi import lib as _lib

ffi: Any = _ffi
lib: Any = _lib

#: A pointer into C memory.
Pointer = Any
#: The start and the end of each variable.
Spans = tuple[tuple[int, int], ...]
#: A match: start, end, values, the pattern's index in its set, and spans. The values may be left
#: out where the text has them, and the spans where the pattern is plain.
Found = tuple[int, int, tuple[int, ...] | None, int, Spans | None]

VERSION: str = ffi.string(lib.varmatch_version()).decode()
#: What C returns for an index that does not exist.
NO_INDEX = int(ffi.cast("size_t", -1))
#: What C gives for an offset that does not exist, and what Python gives for such a span.
UNBOUND = 2**64 - 1
UNBOUND_SPAN = (-1, -1)

#: How the library's messages name an option, and how a caller in Python passes it.
_KEYWORDS = {
    r"choose the (\w+) syntax(?: \(-\w\))?": r'pass syntax="\1"',
    r"choose the unit (\w+)": r'pass unit="\1"',
    r"choose (\w+) mode": r'pass mode="\1"',
}


def message_of(report: Pointer) -> str:
    """The message of an error or a warning, in the terms of this package."""
    message: str = ffi.string(report.message).decode(errors="replace")
    for wording, keyword in _KEYWORDS.items():
        message = re.sub(wording, keyword, message)
    return message


def check(status: int) -> None:
    """Raises the exception for a status that is an error."""
    if status >= 0:
        return
    if status == lib.VARMATCH_ERROR_LIMIT and lib.varmatch_limit_offset() != UNBOUND:
        raise SearchLimitError(lib.varmatch_limit_offset())
    message = ffi.string(lib.varmatch_status_text(status)).decode()
    if status == lib.VARMATCH_ERROR_MEMORY:
        raise MemoryError(message)
    raise (RuntimeError if status == lib.VARMATCH_ERROR_INTERNAL else ValueError)(message)


def counted(function: Callable[..., int], *arguments: object, ctype: str = "size_t *") -> int:
    """Calls a function whose last parameter receives a count."""
    count = ffi.new(ctype)
    check(function(*arguments, count))
    return int(count[0])


def read_spans(spans: Pointer, count: int) -> Spans:
    return tuple(
        UNBOUND_SPAN if span.start == UNBOUND else (span.start, span.end)
        for span in map(spans.__getitem__, range(count))
    )


def shifted(found: Found, base: int) -> Found:
    """A match in a part of a text that begins at `base`, in the offsets of the whole."""
    start, end, values, index, spans = found
    if spans:
        spans = tuple(s if s == UNBOUND_SPAN else (base + s[0], base + s[1]) for s in spans)
    return base + start, base + end, values, index, spans


def collected(
    function: Callable[..., int], *arguments: object, with_spans: bool = False
) -> list[Found]:
    """Calls a function whose last parameters are a callback and its context."""
    found: list[Found] = []
    raised: list[BaseException] = []

    def on_match(match: Pointer, _context: Pointer) -> int:
        values = tuple(ffi.unpack(match.values, match.value_count)) if match.value_count else ()
        spans = read_spans(match.spans, match.value_count) if with_spans else None
        found.append((match.start, match.end, values, match.pattern_index, spans))
        return 0

    # An exception, such as KeyboardInterrupt, cannot pass through C. It stops the search instead.
    def on_error(_type: object, exception: BaseException, _traceback: object) -> None:
        raised.append(exception)

    callback = ffi.callback("varmatch_callback", on_match, error=1, onerror=on_error)
    status = function(*arguments, callback, ffi.NULL)
    if raised:
        raise raised.pop()
    check(status)
    return found
