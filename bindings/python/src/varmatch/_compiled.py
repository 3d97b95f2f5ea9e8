"""A pattern or a set, compiled for one unit and byte order. The native module searches with it."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ._buffers import TYPE_CODES, UNIT_BYTES, Layout
from ._errors import LimitError, PatternError, PatternWarning, Refusal
from ._examples import as_symbols, as_text_syntax, keeps_constants
from ._native import Program, parse_set
from ._options import NO_LIMIT, Flag, Options, Ranges
from ._sources import Source, encoded, position
from ._surrogates import FIRST_STAND_IN
from ._templates import parsed_template
from ._warnings import holds, kind_of
from ._words import Spelled

if TYPE_CHECKING:
    from typing_extensions import Self


class Manners(NamedTuple):
    """Where a pattern that comes from `re` goes on behaving as it does there."""

    #: The names of its groups, or None for any other pattern.
    names: Mapping[str, int] | None = None
    #: Whether an empty match may be followed by a longer one at the same start.
    advances: bool = False

    @property
    def is_from_re(self) -> bool:
        """Then `findall` gives the groups, and the parts of any buffer are `bytes`."""
        return self.names is not None


@dataclass(frozen=True)
class Recipe:
    """All that goes into compiling."""

    sources: Sequence[Source]
    #: The sources as the caller wrote them, for messages and for the names of variables.
    originals: Sequence[Source]
    options: Options
    layout: Layout
    is_set: bool
    manners: Manners
    #: The characters that have stand-ins in the sources and the text; see `_surrogates.py`.
    stand_ins: Sequence[int] = ()
    #: In the words syntax, each source as the library reads it.
    spelled: Sequence[Spelled] = ()

    def position(self, index: int, offset: int) -> int:
        """The place in a source as it was written, for an offset that the library gives."""
        if self.spelled:
            return self.spelled[index].position(offset)
        return position(self.originals[index], encoded(self.sources[index], self.options), offset)


class Variables(NamedTuple):
    """The names of one pattern's variables."""

    #: Each name with its group number, from 1. Of groups that share a name, that is the first.
    numbers: dict[str, int]
    #: The same without the groups of a regex that have only a number.
    named: dict[str, int]


class Compiled(Program):
    recipe: Recipe
    #: The number and the names of each pattern's groups, as a template needs them.
    _groups: dict[int, tuple[int, tuple[tuple[str, int], ...]]]
    #: The character that each stand-in stands for.
    _stand_ins: dict[int, int]

    def __new__(cls, recipe: Recipe) -> Self:
        sources, options, layout = recipe.sources, recipe.options, recipe.layout
        domain, parameters = symbol_sets(options, layout)
        indices = range(len(sources)) if recipe.is_set else [None]
        is_rewritten = keeps_constants(options) and any(isinstance(s, tuple) for s in sources)
        are_symbols = is_rewritten and options.unify is not None
        if are_symbols:
            examples = zip(_integer_examples(sources, options), indices, strict=True)
            encodings = [as_symbols(example, layout, index) for example, index in examples]
        elif is_rewritten:
            encodings = [
                as_text_syntax(example, parameters, bool(domain), layout.unit, index)
                for example, index in zip(_integer_examples(sources, options), indices, strict=True)
            ]
            options, domain, parameters = replace(options, syntax="text"), domain or parameters, ()
        elif options.syntax == "words":
            encodings = [one.encoding for one in recipe.spelled]
            options = replace(options, syntax="text", flags=options.flags & ~Flag.IGNORECASE.value)
        else:
            encodings = [encoded(s, options, i) for s, i in zip(sources, indices, strict=True)]
        settings = native_settings(options, layout, domain, parameters)
        try:
            compiled = super().__new__(
                cls,
                encodings,
                are_symbols,
                recipe.is_set,
                settings,
                recipe.manners,
                recipe.stand_ins,
            )
        except Refusal as refusal:
            has_places = not is_rewritten and not recipe.manners.is_from_re
            raise _failure(
                refusal, recipe.originals, recipe.position if has_places else None
            ) from None
        compiled.recipe, compiled._groups = recipe, {}
        compiled._stand_ins = dict(enumerate(recipe.stand_ins, FIRST_STAND_IN))
        return compiled

    @cached_property
    def is_plain(self) -> bool:
        """Whether its matches have one length, and each value is the symbol at one place.

        Such matches do not take their text along where the data does not stay.
        """
        options = self.recipe.options
        if options.syntax == "regex" or options.unify or self.has_images:
            return False
        return self.is_rigid()

    def warnings(self) -> Iterator[PatternWarning]:
        recipe = self.recipe
        # A pattern of `re` has only one reading, and was rewritten. So was an example.
        if recipe.manners.is_from_re:
            return
        for index, name, offset, message in self.raw_warnings():
            kind, original = kind_of(name), recipe.originals[index]
            if holds(kind, original, recipe.options):
                pos = offset and recipe.position(index, offset)
                place = index if recipe.is_set else None
                yield PatternWarning(message, kind, original, pos, place)

    def variables(self, index: int = 0) -> Variables:
        names, example = self.variable_names(index), self._naming_example(index)
        if isinstance(example, str | tuple):
            names = [str(example[place]) for place in self.first_occurrences(index)]
        for name, number in (self.recipe.manners.names or {}).items():
            names[number - 1] = name
        numbers: dict[str, int] = {}
        for number, name in enumerate(names, 1):
            numbers.setdefault(name, number)
        if self.recipe.options.syntax != "regex":
            return Variables(numbers, numbers)
        return Variables(numbers, {name: n for name, n in numbers.items() if not name.isdigit()})

    def _naming_example(self, index: int) -> Source | None:
        """The example, if it has one item for each symbol and those name the variables."""
        source, options = self.recipe.originals[index], self.recipe.options
        if options.syntax != "like" or options.key is not None:
            return None
        # With parameters, a character is as many symbols as encode it in the text.
        unit, _, kind, *_ = self.recipe.layout
        is_divided = options.parameters is not None and unit in ("u8", "u16") and kind != "str"
        return None if is_divided and isinstance(source, str) else source

    def template(self, template: Any, index: int) -> tuple[Any, ...]:
        """The literal parts of a replacement, and the numbers of the groups between them."""
        if isinstance(template, list | tuple):
            return (template,)
        if not isinstance(template, str | bytes | bytearray | memoryview):
            kind = type(template).__name__
            raise TypeError(f"a replacement is a str, bytes, a list or a function, not a {kind}")
        # A subclass may have its own way of being cut and joined.
        text = str.__str__(template) if isinstance(template, str) else bytes(memoryview(template))
        if index not in self._groups:
            names = tuple(self.variables(index).named.items())
            self._groups[index] = len(self.variable_names(index)), names
        return parsed_template(text, *self._groups[index])

    def renumbered(self, text: str) -> str:
        """The text with its stand-ins."""
        return text.translate({old: new for new, old in self._stand_ins.items()})

    def restored(self, text: str) -> str:
        """The text without its stand-ins."""
        return text.translate(self._stand_ins)

    def as_array(self, memory: bytes, is_signed: bool) -> array[int]:
        """The integers in some memory of an array."""
        unit, byte_order, *_ = self.recipe.layout
        code = TYPE_CODES[UNIT_BYTES[unit]]
        items = array(code.lower() if is_signed else code, memory)
        if byte_order != sys.byteorder:
            items.byteswap()
        return items

    def as_piece(self, item: Any, is_in_bytes: bool) -> bytes | list[Any]:
        """A variable's value, as something that can be joined with slices of a list or of bytes."""
        unit, byte_order, *_ = self.recipe.layout
        return int.to_bytes(item, UNIT_BYTES[unit], byte_order) if is_in_bytes else [item]

    def non_overlapping(self) -> Compiled:
        return self._with_options(flags=self.recipe.options.flags | Flag.NON_OVERLAPPING.value)

    def without_stream_limit(self) -> Compiled | None:
        """It is None for a plain one, whose streams hold next to nothing."""
        return None if self.is_plain else self._with_options(stream_limit=NO_LIMIT)

    def _with_options(self, **changes: Any) -> Compiled:
        return Compiled(replace(self.recipe, options=replace(self.recipe.options, **changes)))


def native_settings(
    options: Options, layout: Layout, domain: Ranges, parameters: Ranges
) -> Options:
    """The options as the native module reads them."""
    return replace(
        options,
        unit=layout.unit,
        byte_order=layout.byte_order,
        domain=domain or None,
        parameters=parameters or None,
    )


def _integer_examples(sources: Sequence[Source], options: Options) -> list[tuple[int, ...]]:
    """The sources, if they are all examples in integers that suit the flags."""
    examples: list[Any] = [source for source in sources if isinstance(source, tuple)]
    if len(examples) < len(sources):
        raise TypeError(
            "with a key or parameters, a set cannot mix examples in integers with others; "
            "give them all in one form"
        )
    if options.parameters is not None and options.flags & (Flag.IGNORECASE | Flag.DNA):
        raise TypeError(
            "with parameters and the flag IGNORECASE or DNA, an example holds letters; "
            "give it as a str or bytes"
        )
    return examples


def symbol_sets(options: Options, layout: Layout) -> tuple[Ranges, Ranges]:
    """The domain and the parameters. One that is not given is empty."""
    return _symbol_set("domain", options, layout), _symbol_set("parameters", options, layout)


def _symbol_set(name: str, options: Options, layout: Layout) -> Ranges:
    ranges: str | Ranges | None = getattr(options, name)
    if ranges is None:
        return ()
    if isinstance(ranges, str):
        source = encoded(ranges, options)
        try:
            ranges = tuple(parse_set(source, native_settings(options, layout, (), ())))
        except Refusal as refusal:
            place = partial(_position_in, ranges, source)
            raise _failure(refusal, [ranges], place, f"in the {name}, ") from None
    if not ranges:
        what = "domain" if name == "domain" else "set of parameters"
        raise PatternError(f"the {what} is empty; pass None to allow every symbol")
    return ranges


def _position_in(source: Source, encoding: bytes, _index: int, offset: int) -> int:
    return position(source, encoding, offset)


def _failure(
    refusal: Refusal,
    sources: Sequence[Source],
    place: Callable[[int, int], int] | None,
    prefix: str = "",
) -> PatternError:
    """`place` is as `Recipe.position`. Without it, the offset is not one in the caller's source."""
    index = refusal.pattern_index
    source = sources[index or 0] if index is not None or len(sources) == 1 else None
    has_place = refusal.offset > 0 or refusal.kind == "syntax"
    pos = None
    if source is not None and place is not None and has_place:
        pos = place(index or 0, refusal.offset)
    kind = LimitError if refusal.kind == "limit" else PatternError
    error = kind(prefix + refusal.message, source, pos, index)
    error._needs_wider_unit = refusal.needs_wider_unit
    return error
