"""Chooses those of the library's warnings that hold in Python, and issues them."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable, Iterator

from ._errors import PatternWarning
from ._library import Pointer, check, ffi, lib, message_of
from ._options import Flag, Options
from ._sources import Source, encoded, position

_PREFIX = "VARMATCH_WARNING_"
_KINDS = {
    getattr(lib, name): name.removeprefix(_PREFIX).lower()
    for name in dir(lib)
    if name.startswith(_PREFIX)
}


def read_warnings(
    handle: Pointer, source: Source, original: Source, index: int | None, options: Options
) -> Iterator[PatternWarning]:
    """Those of a pattern's handle. `source` was compiled, and the caller wrote `original`."""
    # An example may have been rewritten in the text syntax, and has only one reading itself.
    if options.syntax == "like":
        return
    for number in range(lib.varmatch_pattern_warning_count(handle)):
        found = ffi.new("varmatch_warning *")
        check(lib.varmatch_pattern_warning(handle, number, found))
        kind = _KINDS[found.kind]
        if _holds(kind, original, options):
            pos = position(original, encoded(source, options), found.offset)
            yield PatternWarning(message_of(found), kind, original, pos, index)


def _holds(kind: str, source: Source, options: Options) -> bool:
    if kind == "distinct_variables":
        return not options.is_mode_chosen
    if kind == "byte_escape":
        # In a str, \xe9 is a character to `re` and to Python itself.
        return not isinstance(source, str)
    return kind != "sequence_letters" or bool(options.flags & Flag.DNA)


def issue(found: Iterable[PatternWarning], issued: set[str]) -> None:
    """Warns once of each kind that is not among the `issued` yet."""
    for warning in found:
        if warning.kind not in issued:
            warn_caller(warning)
            issued.add(warning.kind)


def warn_caller(warning: Warning) -> None:
    """Issues it at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    # A cached property is called through functools.
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in (__package__, "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
