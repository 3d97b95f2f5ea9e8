"""The C library, and the conventions of calling it. cffi releases the GIL for every call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._ffi import ffi as _ffi
from ._ffi import lib as _lib

ffi: Any = _ffi
lib: Any = _lib

#: A pointer into C memory.
Pointer = Any
#: A match as C reports it: start, end, values and the pattern's index in its set.
Found = tuple[int, int, tuple[int, ...], int]

VERSION: str = ffi.string(lib.varmatch_version()).decode()
#: What C returns for an index that does not exist.
NO_INDEX = int(ffi.cast("size_t", -1))


def check(status: int) -> None:
    """Raises the exception for a status that is an error."""
    if status >= 0:
        return
    message = ffi.string(lib.varmatch_status_text(status)).decode()
    if status == lib.VARMATCH_ERROR_MEMORY:
        raise MemoryError(message)
    raise (RuntimeError if status == lib.VARMATCH_ERROR_INTERNAL else ValueError)(message)


def counted(function: Callable[..., int], *arguments: object, ctype: str = "size_t *") -> int:
    """Calls a function whose last parameter receives a count."""
    count = ffi.new(ctype)
    check(function(*arguments, count))
    return int(count[0])


def collected(function: Callable[..., int], *arguments: object) -> list[Found]:
    """Calls a function whose last parameters are a callback and its context."""
    found: list[Found] = []
    raised: list[BaseException] = []

    def on_match(match: Pointer, _context: Pointer) -> int:
        values = tuple(ffi.unpack(match.values, match.value_count)) if match.value_count else ()
        found.append((match.start, match.end, values, match.pattern_index))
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
