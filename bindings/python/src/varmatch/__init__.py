"""Finds patterns of constants and variables in strings, bytes, arrays, lists and files.

>>> import varmatch
>>> match = varmatch.search("{x}{y}{y}{x}", "at noon")
>>> match.span(), match["x"]
((3, 7), 'n')

Unlike `re`, a search reports overlapping matches too, unless it has the flag NON_OVERLAPPING.
"""

from ._column import Column
from ._errors import LimitError, PatternError, PatternWarning, SearchLimitError
from ._functions import (
    compile,
    compile_set,
    count,
    findall,
    finditer,
    fullmatch,
    match,
    prefixmatch,
    search,
    split,
    starts,
    sub,
    subn,
)
from ._native import VERSION, Match, Search
from ._options import Flag
from ._pattern import Pattern
from ._repeats import Repeat, repeats
from ._set import PatternSet
from ._stream import Stream
from ._templates import escape

__all__ = [
    "DNA",
    "IGNORECASE",
    "LINES",
    "LINE_BY_LINE",
    "NON_OVERLAPPING",
    "WHOLE_LINE",
    "WHOLE_WORD",
    "Column",
    "Flag",
    "I",
    "LimitError",
    "Match",
    "Pattern",
    "PatternError",
    "PatternSet",
    "PatternWarning",
    "Repeat",
    "Search",
    "SearchLimitError",
    "Stream",
    "compile",
    "compile_set",
    "count",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "match",
    "prefixmatch",
    "repeats",
    "search",
    "split",
    "starts",
    "sub",
    "subn",
]

__version__ = VERSION
error = PatternError

DNA = Flag.DNA
I = IGNORECASE = Flag.IGNORECASE
LINES = Flag.LINES
LINE_BY_LINE = Flag.LINE_BY_LINE
NON_OVERLAPPING = Flag.NON_OVERLAPPING
WHOLE_LINE = Flag.WHOLE_LINE
WHOLE_WORD = Flag.WHOLE_WORD

# Pickles and tracebacks name a class by its module, and only this one is public.
for _class in (
    Column,
    Flag,
    LimitError,
    Pattern,
    PatternError,
    PatternSet,
    PatternWarning,
    Repeat,
    SearchLimitError,
    Stream,
):
    _class.__module__ = __name__
