"""Compiles the sources of a pattern or a set for each unit that it meets."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from ._buffers import ASCII, STRING, TOKENS, Layout, as_buffer, layout_of
from ._compiled import Compiled, Manners, Recipe, symbol_sets
from ._errors import LimitError, PatternError, PatternWarning
from ._misreadings import Misreadings
from ._native import Programs
from ._options import Flag, Options, Unit
from ._regex import may_advance, translated
from ._sources import Source, Written
from ._surrogates import has_surrogates, with_stand_ins
from ._tokens import Vocabulary, WordVocabulary, as_integers
from ._warnings import issue
from ._words import Words

if TYPE_CHECKING:
    from typing_extensions import Self


def _progress(error: PatternError) -> tuple[int, float]:
    """How far compiling came. An error without a place is about the whole source, or an option."""
    if error.pos is not None:
        return error.pattern_index or 0, error.pos
    return error.pattern_index or 0, -1 if error._needs_wider_unit else math.inf


class Compiler:
    """All that a stream needs of a pattern or a set. `Searcher` adds what callers see."""

    __slots__ = ("__dict__", "__weakref__", "_programs")

    _is_set: ClassVar[bool]

    def __init__(self, written: tuple[Written, ...], options: Options) -> None:
        self._written, self._options, self._programs = written, options, Programs()
        self._regex = next((one for one in written if isinstance(one, re.Pattern)), None)
        self._sources: tuple[Source, ...] = tuple(
            one.pattern if isinstance(one, re.Pattern) else one for one in written
        )
        self._vocabulary = (
            WordVocabulary(Words(self._sources, options, self._is_set), self._sources, options)
            if options.syntax == "words"
            else Vocabulary(self._sources, options)
        )
        self._by_unit: dict[tuple[str, ...], Compiled] = {}
        #: The kinds of warning that the caller has had. It is None in a copy, which gives none.
        self._issued: set[str] | None = None
        self._first = self._compile_for_some_unit()

    def _check_divisible(self) -> None:
        """A search in parts reports one match at a start, and `re` may report two."""
        if self._first.recipe.manners.advances:
            raise ValueError(
                "this pattern of re may find a longer match after an empty one, which a search in "
                "parts cannot do; make it cover at least one symbol, or search the text in memory"
            )

    def _start_warning(self) -> None:
        """Issues the warnings, and lets a unit that is met later issue those that only it has."""
        self._issued = set()
        self._warn(self._warnings())

    def _warnings(self) -> Iterator[PatternWarning]:
        if isinstance(self._vocabulary, WordVocabulary):
            yield from self._vocabulary.words.warnings()
        yield from self._first.warnings()

    @cached_property
    def _behind(self) -> int:
        """The most symbols before a start that a search looks at."""
        return self._first.context()[0]

    @cached_property
    def _misreadings(self) -> Misreadings:
        return Misreadings(self._sources, self._options, self._is_set)

    def _may_misread(self, layout: Layout) -> bool:
        """Whether data of this layout must be looked at for warnings."""
        if self._issued is None or self._regex or not layout.has_items:
            return False
        return self._misreadings.are_possible(layout, self._issued)

    def _warn(self, found: Iterable[PatternWarning]) -> None:
        if self._issued is not None:
            issue(found, self._issued)

    @property
    def _overlapping(self) -> Self:
        """The same without NON_OVERLAPPING."""
        return self._twin if self._options.flags & Flag.NON_OVERLAPPING else self

    @cached_property
    def _twin(self) -> Self:
        """A copy without NON_OVERLAPPING, which issues no warning."""
        twin = object.__new__(type(self))
        flags = self._options.flags & ~Flag.NON_OVERLAPPING.value
        Compiler.__init__(twin, self._written, replace(self._options, flags=flags))
        return twin

    def _as_buffer(self, data: Any) -> tuple[Any, Layout]:
        if not isinstance(data, list | tuple):
            return as_buffer(data, self._options)
        integers = None if self._vocabulary.is_needed else as_integers(data, self._options)
        if integers is not None:
            return integers
        if self._compiled(TOKENS).has_images:
            raise TypeError("a key or an image needs numbers, and this list holds other tokens")
        return self._vocabulary.numbered(data), TOKENS

    def _compile_for_some_unit(self) -> Compiled:
        """The unit follows the data, so a source is only wrong if it is wrong in every unit."""
        if self._vocabulary.is_needed or self._options.syntax == "words":
            return self._compiled(TOKENS)
        if self._regex:
            return self._for_ascii if isinstance(self._regex.pattern, str) else self._for_bytes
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

    def _recipe(self, layout: Layout) -> Recipe:
        sources, options, manners = self._sources, self._options, Manners()
        if regex := self._regex:
            sources = (translated(regex, layout),)
            advances = bool(options.flags & Flag.NON_OVERLAPPING) and may_advance(regex)
            manners = Manners(regex.groupindex, advances)
        elif isinstance(vocabulary := self._vocabulary, WordVocabulary):
            options = vocabulary.in_integers()[1] if layout == TOKENS else options
            number = vocabulary.numbering().__getitem__
            spelled = [vocabulary.words.spelled(n, layout, number) for n in range(len(sources))]
            return Recipe(sources, sources, options, layout, self._is_set, manners, (), spelled)
        elif self._vocabulary.is_needed:
            sources, options = self._vocabulary.in_integers()
        return Recipe(sources, self._sources, options, layout, self._is_set, manners)

    def _compiled(self, layout: Layout) -> Compiled:
        has_words = self._options.syntax == "words"
        if has_words and (layout.kind == "str" or self._vocabulary.is_needed) and layout != TOKENS:
            raise TypeError(
                "this pattern's words name tokens, and the data is a text or an array of integers; "
                "pass a list of tokens, as from split(), or a column of such lists"
            )
        if self._vocabulary.is_needed and layout != TOKENS:
            raise TypeError(
                "an example that keeps some of its tokens, or whose domain is tokens, "
                "searches only lists and tuples"
            )
        key = layout[:3] if has_words else layout[:2]
        if key not in self._by_unit:
            compiled = Compiled(self._recipe(layout))
            self._warn(compiled.warnings())
            self._by_unit[key] = compiled
        return self._by_unit[key]

    @property
    def _for_bytes(self) -> Compiled:
        return self._compiled(layout_of(memoryview(b""), self._options))

    @cached_property
    def _has_surrogates(self) -> bool:
        # The translation of a regex spells them as numbers. So does that of an example in
        # integers, unless it is unified.
        examples = self._examples_as_text() if self._options.unify else ()
        is_spelled = self._regex or self._options.syntax == "words"
        return not is_spelled and any(map(has_surrogates, self._sources + examples))

    @cached_property
    def _for_strings(self) -> Compiled:
        self._check_unit_for_strings()
        return self._with_stand_ins("")[0] if self._has_surrogates else self._compiled(STRING)

    @cached_property
    def _for_ascii(self) -> Compiled:
        """A str of ASCII is searched as bytes, which is quicker, unless that could change a match."""
        if self._regex:
            return Compiled(self._recipe(ASCII))
        general = self._for_strings
        if not general.has_images and all(map(_means_the_same_in_bytes, self._spellings())):
            with suppress(PatternError):
                return Compiled(self._recipe(ASCII))
        return general

    def _check_unit_for_strings(self) -> None:
        if self._options.unit not in (None, "utf8"):
            raise TypeError(f"a pattern of the unit {self._options.unit} cannot search a str")

    def _spellings(self) -> list[str]:
        options = self._options
        given = (*self._sources, *self._examples_as_text(), options.domain, options.parameters)
        return [
            one if isinstance(one, str) else one.decode("latin-1")
            for one in given
            if isinstance(one, str | bytes)
        ]

    def _examples_as_text(self) -> tuple[str, ...]:
        """The characters in examples of integers, where parameters give those a meaning."""
        if self._options.parameters is None or self._vocabulary.is_needed:
            return ()
        examples = (source for source in self._sources if isinstance(source, tuple))
        return tuple("".join(chr(s) for s in one if 0 <= s <= sys.maxunicode) for one in examples)

    def _with_stand_ins(self, text: str) -> tuple[Compiled, str]:
        """A program and a text without lone surrogates, which have the same matches."""
        self._check_unit_for_strings()
        if self._options.syntax == "words":
            return self._compiled(STRING), text
        recipe, has_escapes = self._recipe(STRING), self._options.syntax in ("text", "regex")
        new = with_stand_ins(text, recipe.sources, *symbol_sets(self._options, STRING), has_escapes)
        options = replace(
            self._options, domain=new.domain or None, parameters=new.parameters or None
        )
        recipe = replace(recipe, sources=new.sources, options=options, stand_ins=new.originals)
        if self._options.key or (compiled := Compiled(recipe)).has_images:
            raise PatternError(
                "a key or an image cannot be worked out for the lone surrogates in a str; "
                "search its code points as an array"
            )
        return compiled, new.text


def _means_the_same_in_bytes(spelling: str) -> bool:
    """In utf8 a POSIX class is Unicode's, which does not count `$` or `+` as punctuation."""
    return spelling.isascii() and "[:" not in spelling
