"""What a pattern and a set have in common: sources, options, and a handle for each unit met."""

from __future__ import annotations

import math
import re
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from ._buffers import STRING, Borrowed, Data, Layout
from ._characters import Characters
from ._compiled import Compiled, symbol_sets
from ._errors import LimitError, PatternError, PatternWarning
from ._excerpts import Excerpt
from ._library import Found
from ._match import Match
from ._options import Flag, Options, Unit
from ._sources import Source, may_have_images
from ._stream import Stream
from ._surrogates import has_surrogates, with_stand_ins
from ._warnings import issue

#: Rises when a pickle can hold something that earlier versions would misread.
PICKLE_FORMAT = 3

C = TypeVar("C", bound=Compiled)


def _progress(error: PatternError) -> tuple[int, float]:
    """How far compiling came. An error without a place is about the whole source, or an option."""
    if error.pos is not None:
        return error.pattern_index or 0, error.pos
    return error.pattern_index or 0, -1 if "does not fit the unit" in error.msg else math.inf


class Searcher(ABC, Generic[C]):
    _compiled_type: type[C]

    def __init__(self, sources: tuple[Source, ...], options: Options) -> None:
        self._sources, self._options = sources, options
        self._handles: dict[tuple[str, str], C] = {}
        #: The kinds of warning that the caller has had. It is None in a copy, which gives none.
        self._issued: set[str] | None = None
        self._first = self._compile_for_some_unit()

    @property
    def flags(self) -> Flag:
        """The flags that it was compiled with."""
        return Flag(self._options.flags)

    @property
    def warnings(self) -> tuple[PatternWarning, ...]:
        """The places where a source probably does not mean what its writer thinks."""
        return tuple(self._first.warnings())

    def stream(self) -> Stream:
        """Opens a search of a text that arrives in chunks."""
        return Stream(self)

    def explain(self, data: Data | None = None) -> str:
        """Describes the plan of a search, in the unit of `data` if that is given."""
        if data is None:
            return self._first.explain()
        if isinstance(data, str):
            return self._for_strings.explain()
        with Borrowed(data, self._options) as text:
            return self._compiled(text.layout).explain()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._identity() == self._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __getstate__(self) -> dict[str, Any]:
        options = self._options
        needs_second_format = (
            options.syntax == "regex"
            or options.flags & Flag.LINE_BY_LINE
            or options.work_limit
            or options.stream_limit
        )
        needs_third_format = options.key or options.parameters or options.flags & Flag.DNA
        chosen = {"mode": options.mode} if options.is_mode_chosen else {}
        return {
            "format": 3 if needs_third_format else 2 if needs_second_format else 1,
            "sources": self._sources,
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

    def _start_warning(self) -> None:
        """Issues the warnings, and lets a unit that is met later issue those that only it has."""
        self._issued = set()
        issue(self._first.warnings(), self._issued)

    def _identity(self) -> object:
        return self._sources, self._options

    def _describe(self, function: str, source: object) -> str:
        short = reprlib.Repr()
        short.maxstring = short.maxother = 200
        changed = self._options.changed()
        flags = "|".join(f"varmatch.{flag.name}" for flag in Flag if flag & self.flags)
        keywords = [
            f"{key}={short.repr(value)}" for key, value in changed.items() if key != "flags"
        ]
        return f"varmatch.{function}({', '.join(filter(None, [short.repr(source), flags, *keywords]))})"

    @property
    def _overlapping(self) -> Any:
        """The same without NON_OVERLAPPING."""
        return self._twin if self._options.flags & Flag.NON_OVERLAPPING else self

    @cached_property
    def _twin(self) -> Any:
        return self._variant(self._sources, flags=self._options.flags ^ Flag.NON_OVERLAPPING.value)

    def _variant(self, sources: tuple[Source, ...], **changes: Any) -> Any:
        """Another of its kind, with these changes to the options."""
        variant = object.__new__(type(self))
        Searcher.__init__(variant, sources, replace(self._options, **changes))
        return variant

    def _compile_for_some_unit(self) -> C:
        """The unit follows the data, so a source is only wrong if it is wrong in every unit."""
        order = self._options.byte_order or STRING.byte_order
        errors = []
        for unit in self._likely_units():
            try:
                return self._for_strings if unit == "utf8" else self._compiled(Layout(unit, order))
            except LimitError:
                raise
            except PatternError as error:
                errors.append(error)
        raise max(errors, key=_progress)

    def _likely_units(self) -> tuple[Unit, ...]:
        if self._options.unit:
            return (self._options.unit,)
        if self._options.syntax == "hex":
            return "u8", "u16", "u32", "u64"
        if any(isinstance(source, bytes) for source in self._sources):
            return "u8", "utf8", "u64"
        # A source may be long enough for its key only as bytes.
        return ("utf8", "u8", "u64") if self._options.key else ("utf8", "u64")

    def _compiled(self, layout: Layout) -> C:
        key = layout.unit, layout.byte_order
        if key not in self._handles:
            compiled = self._compiled_type(self._sources, self._options, layout)
            if self._issued is not None:
                issue(compiled.warnings(), self._issued)
            self._handles[key] = compiled
        return self._handles[key]

    @cached_property
    def _has_surrogates(self) -> bool:
        return any(map(has_surrogates, self._sources))

    @cached_property
    def _for_strings(self) -> C:
        if self._options.unit not in (None, "utf8"):
            raise TypeError(f"a pattern of the unit {self._options.unit} cannot search a str")
        return self._with_stand_ins("")[0] if self._has_surrogates else self._compiled(STRING)

    def _encode(self, text: str) -> tuple[C, bytes]:
        """The text in UTF-8, and the handle to search that with."""
        compiled = self._for_strings
        try:
            return self._with_stand_ins(text) if self._has_surrogates else (compiled, text.encode())
        except UnicodeEncodeError:
            return self._with_stand_ins(text)

    def _with_stand_ins(self, text: str) -> tuple[C, bytes]:
        if self._options.key or any(may_have_images(s, self._options) for s in self._sources):
            raise PatternError(
                "a key or an image cannot be worked out for the lone surrogates in a str; "
                "search its code points as an array"
            )
        has_escapes = self._options.syntax in ("text", "regex")
        text, sources, domain, parameters = with_stand_ins(
            text, self._sources, *symbol_sets(self._options, STRING), has_escapes
        )
        options = replace(self._options, domain=domain or None, parameters=parameters or None)
        return self._compiled_type(sources, options, STRING, self._sources), text.encode()

    @cached_property
    def _may_look_ahead(self) -> bool:
        """Whether the symbol after a plain pattern's match may count. It errs towards True."""
        if self._options.flags & (Flag.WHOLE_WORD | Flag.WHOLE_LINE):
            return True
        spellings = map(repr, self._sources if self._options.syntax == "text" else ())
        return any(re.search(r"\$|\\[bBzZ]", spelling) for spelling in spellings)

    def _match(
        self, string: object, layout: Layout, found: Found, excerpt: Excerpt | None = None
    ) -> Match:
        compiled = self._for_strings if layout.kind == "str" else self._compiled(layout)
        return Match(self, string, layout, compiled.variables(found[3]), *found, excerpt)

    def _in_characters(
        self, string: str, base: int, encoding: bytes, reported: Iterator[Found]
    ) -> Iterator[Match]:
        """The matches in a str, from those in the encoding of its part that begins at `base`."""
        characters, has_images = Characters(encoding, base), self._for_strings.has_images
        with characters.placing_limits():
            for found in reported:
                yield self._match(string, STRING, characters.converted(found, has_images))

    @abstractmethod
    def _string_hits(self, text: str, first: int) -> Iterator[tuple[int, int]]:
        """The start and the pattern's index of a plain pattern's matches from `first` on.

        Those of a set may overlap whatever the flags say.
        """
