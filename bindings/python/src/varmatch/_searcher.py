"""What a pattern and a set have in common: flags, streams, pickles, and the data that they take."""

from __future__ import annotations

import re
import reprlib
from array import array
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TypeAlias

from ._buffers import STRING, Data, Layout, whole_integers
from ._compiled import Compiled
from ._compiler import Compiler
from ._errors import PatternWarning
from ._files import FileSearch, is_file
from ._misreadings import Searched
from ._native import Search
from ._options import Flag, Options
from ._stream import Stream

#: Rises when a pickle can hold something that earlier versions would misread.
PICKLE_FORMAT = 7
#: How far past a single match to look for warnings, if the pattern sets no bound. Looking at all the
#: rest would make a loop of such calls quadratic.
_LOOK_AHEAD = 1 << 16

_Examine: TypeAlias = Callable[[int, int, int], None]


class Searcher(Compiler):
    """The native methods ask it for `_for_ascii`, `_for_strings` and `_for_bytes`, each once, and
    remember those in `_programs`. Any other data they give to `_prepare`.
    """

    @property
    def flags(self) -> Flag:
        """The flags that it was compiled with."""
        inherited = self._regex.flags & re.IGNORECASE if self._regex else 0
        return Flag(self._options.flags | int(inherited))

    @property
    def warnings(self) -> tuple[PatternWarning, ...]:
        """The places where a source probably does not mean what its writer thinks."""
        return tuple(self._warnings())

    def stream(self, *, settings: Search | None = None) -> Stream:
        """Opens a search of a text that arrives in chunks."""
        return Stream(self, settings=settings)

    def explain(self, data: Data | None = None) -> str:
        """Describes the plan of a search, in the unit of `data` if that is given."""
        if data is None:
            return self._first.explain()
        if isinstance(data, str):
            return (self._for_ascii if data.isascii() else self._for_strings).explain()
        return self._compiled(self._as_buffer(data)[1]).explain()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._identity() == self._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __getstate__(self) -> dict[str, Any]:
        options = self._options
        chosen = {"mode": options.mode} if options.is_mode_chosen else {}
        return {
            "format": self._pickle_format(),
            "sources": self._written,
            "options": options.changed() | chosen,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError(
                f"this pickle has format {state['format']}, and this varmatch reads formats up to "
                f"{PICKLE_FORMAT}; upgrade varmatch"
            )
        options = Options(**state["options"], is_mode_chosen="mode" in state["options"])
        Searcher.__init__(self, state["sources"], options)

    def _pickle_format(self) -> int:
        """The first that can hold it."""
        options = self._options
        if options.syntax == "words":
            return 7
        if options.mismatches:
            return 6
        if options.unify or self._vocabulary.has_domain:
            return 5
        if self._regex or self._vocabulary.has_tokens:
            return 4
        if options.key or options.parameters or options.flags & Flag.DNA:
            return 3
        is_by_line, has_limits = (
            options.flags & Flag.LINE_BY_LINE,
            options.work_limit or options.stream_limit,
        )
        return 2 if options.syntax == "regex" or is_by_line or has_limits else 1

    def _identity(self) -> object:
        return self._written, self._options

    def _describe(self, function: str, source: object) -> str:
        short = reprlib.Repr()
        short.maxstring = short.maxother = 200
        changed = self._options.changed()
        flags = Flag(changed.pop("flags", 0))
        if self._regex:
            flags, changed = Flag(0), {key: changed[key] for key in changed if key != "syntax"}
        names = "|".join(f"varmatch.{flag.name}" for flag in Flag if flag & flags)
        keywords = [f"{key}={short.repr(value)}" for key, value in changed.items()]
        return f"varmatch.{function}({', '.join(filter(None, [short.repr(source), names, *keywords]))})"

    def _prepare(self, data: Any) -> tuple[Compiled, Any, Layout, _Examine | None] | FileSearch:
        """The program for some data, the str or the buffer that it is to search, and their layout.

        Last comes what to call once it is known which starts are tried, if that may warn.
        """
        if isinstance(data, str):
            return *self._with_stand_ins(data), STRING, None
        if type(data) is array and (known := self._for_arrays.get(data.typecode)):
            return known[0], data, known[1], None
        if is_file(data):
            return FileSearch(Stream(self, keeps_text=True), data)
        buffer, layout = self._as_buffer(data)
        with memoryview(buffer) as view:
            whole_integers(view.nbytes, layout)
        program, examine = self._compiled(layout), None
        if self._may_misread(layout):
            examine = partial(self._examine, program, Searched(data, buffer, layout))
        elif type(data) is array and layout.step == 1:
            self._for_arrays[data.typecode] = program, layout
        return program, buffer, layout, examine

    @cached_property
    def _for_arrays(self) -> dict[str, tuple[Compiled, Layout]]:
        """By type code. Working these out takes longer than a search at the end of an array."""
        return {}

    def _examine(
        self, program: Compiled, searched: Searched, pos: int, last: int, endpos: int
    ) -> None:
        """Warns for a search that has needed the data from `pos` to `last`, and what surrounds that."""
        behind, reach = program.context()
        start, end = max(pos - behind, 0), min(last + (reach or _LOOK_AHEAD), endpos)
        self._warn(self._misreadings.within(searched, start, end, self._issued or ()))
        if end == endpos:
            self._warn(self._misreadings.at_end(searched, end))
