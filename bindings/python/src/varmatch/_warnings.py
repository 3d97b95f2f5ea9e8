"""Chooses those of the library's warnings that hold in Python, and issues them."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Iterable

from ._errors import PatternWarning
from ._options import Flag, Options
from ._sources import Source


def kind_of(name: str) -> str:
    """Turns the library's `ByteEscape` into `byte_escape`."""
    return re.sub(r"\B([A-Z])", r"_\1", name).lower()


def holds(kind: str, source: Source, options: Options) -> bool:
    if options.syntax == "like":
        return kind == "large_budget"
    if options.syntax == "words":
        return kind in ("large_budget", "distinct_variables", "image_number")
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
