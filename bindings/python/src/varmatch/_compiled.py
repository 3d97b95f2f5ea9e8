"""Owns the C handle of a pattern or a set, compiled for one unit and byte order."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from ._buffers import Layout
from ._errors import LimitError, PatternError, PatternWarning
from ._examples import as_text_syntax, keeps_constants
from ._library import (
    NO_INDEX,
    UNBOUND,
    Found,
    Pointer,
    check,
    collected,
    counted,
    ffi,
    lib,
    message_of,
    read_spans,
)
from ._options import Flag, Options, Ranges, key_parts
from ._sources import Source, encoded, may_have_images, position
from ._warnings import read_warnings

#: The array type code of a signed integer as wide as size_t.
OFFSET_TYPE = "l" if ffi.sizeof("long") == ffi.sizeof("size_t") else "q"
#: The starts that C is first asked for when all are wanted, and the most that it is asked for.
FIRST_BATCH = 256
_LARGEST_BATCH = 1 << 18


def _bound(most: int) -> int | None:
    return None if most == NO_INDEX else most


def _context(handle: Pointer) -> tuple[int, int]:
    sizes = ffi.new("size_t[2]")
    check(lib.varmatch_pattern_context(handle, sizes, sizes + 1))
    return sizes[0], sizes[1]


def _is_plain(handle: Pointer) -> bool:
    length, (before, after) = lib.varmatch_pattern_length(handle), _context(handle)
    variables = range(lib.varmatch_pattern_variable_count(handle))
    return (
        length == lib.varmatch_pattern_max_length(handle)
        and before <= 1
        and after <= length + 1
        and not any(lib.varmatch_pattern_variable_is_string(handle, i) for i in variables)
    )


class Variables:
    """What the matches of one pattern have in common."""

    def __init__(
        self, handle: Pointer, owner: Pointer, example: Source | None, options: Options
    ) -> None:
        # The handle of a set's pattern lives as long as the set's.
        self._handle, self._owner, self._example = handle, owner, example
        self._is_regex = options.syntax == "regex"
        #: Whether the variables are the symbols of a key.
        self.are_key = options.key is not None
        self.length: int = lib.varmatch_pattern_length(handle)
        self.max_length = _bound(lib.varmatch_pattern_max_length(handle))
        self.count: int = lib.varmatch_pattern_variable_count(handle)

    @cached_property
    def first_occurrences(self) -> list[int]:
        found: list[int] = []
        for place in range(self.length):
            if len(found) == self.count:
                break
            if lib.varmatch_pattern_variable_at(self._handle, place) == len(found):
                found.append(place)
        return found

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each name with its group number, from 1."""
        if isinstance(self._example, str | tuple):
            names = [str(self._example[place]) for place in self.first_occurrences]
        else:
            pointers = (
                lib.varmatch_pattern_variable_name(self._handle, i) for i in range(self.count)
            )
            names = [ffi.string(pointer).decode() for pointer in pointers]
        return {name: number for number, name in enumerate(names, 1)}

    @cached_property
    def named(self) -> dict[str, int]:
        """As `numbers`, without the groups of a regex that have only a number."""
        if not self._is_regex:
            return self.numbers
        return {name: number for name, number in self.numbers.items() if not name.isdigit()}

    def is_string(self, index: int) -> bool:
        return bool(lib.varmatch_pattern_variable_is_string(self._handle, index))


class Compiled(ABC):
    """What a pattern's handle and a set's have in common."""

    _count: Callable[..., int]
    _explain: Callable[..., int]
    _open_stream: Callable[..., int]
    _free: Callable[..., None]

    def __init__(
        self,
        sources: Sequence[Source],
        options: Options,
        layout: Layout,
        originals: Sequence[Source] | None = None,
    ) -> None:
        """`originals` are the sources as the caller wrote them, if `sources` hold stand-ins."""
        self._sources, self._originals = sources, originals or sources
        self._options, self.layout = options, layout
        self._variables: dict[int, Variables] = {}
        #: Whether a variable's value may differ from the symbol that it covers.
        self.has_images = options.key is not None or any(
            may_have_images(source, options) for source in sources
        )
        settings, error = _settings(options, layout), ffi.new("varmatch_error *")
        domain, parameters = symbol_sets(options, layout)
        indices = range(len(sources)) if isinstance(self, CompiledSet) else [None]
        is_rewritten = keeps_constants(options) and any(isinstance(s, tuple) for s in sources)
        if is_rewritten:
            encodings = [
                as_text_syntax(example, parameters, bool(domain), layout.unit, index)
                for example, index in zip(_integer_examples(sources, options), indices, strict=True)
            ]
            settings.syntax, domain, parameters = lib.VARMATCH_SYNTAX_TEXT, domain or parameters, ()
        else:
            encodings = [encoded(s, options, i) for s, i in zip(sources, indices, strict=True)]
        # The settings do not keep these alive.
        arrays = [ffi.new("varmatch_range[]", ranges) for ranges in (domain, parameters)]
        settings.domain, settings.domain_count = arrays[0], len(domain)
        settings.parameters, settings.parameter_count = arrays[1], len(parameters)
        handle = self._compile(encodings, settings, error)
        if not handle:
            raise _failure(error, self._originals, None if is_rewritten else encodings)
        self.handle: Pointer = ffi.gc(handle, self._free)

    @abstractmethod
    def _compile(self, sources: list[bytes], settings: Pointer, error: Pointer) -> Pointer: ...

    @abstractmethod
    def _pattern_handle(self, index: int) -> Pointer: ...

    def variables(self, index: int = 0) -> Variables:
        if index not in self._variables:
            self._variables[index] = Variables(
                self._pattern_handle(index), self.handle, self._naming_example(index), self._options
            )
        return self._variables[index]

    def _naming_example(self, index: int) -> Source | None:
        """The example, if it has one item for each symbol and those name the variables."""
        source, options = self._originals[index], self._options
        if options.syntax != "like" or options.key is not None:
            return None
        # With parameters, a character is as many symbols as encode it in the text.
        is_divided = options.parameters is not None and self.layout.unit in ("u8", "u16")
        return None if is_divided and isinstance(source, str) else source

    @cached_property
    def longest(self) -> int:
        """The most symbols that a match covers, if the patterns are plain."""
        return int(max(map(lib.varmatch_pattern_length, self._pattern_handles()), default=1))

    @cached_property
    def is_plain(self) -> bool:
        """Whether a start tells all about a match, with one symbol of context on each side.

        The matches of a plain pattern have one length, and each value is the symbol at one place.
        """
        if self._options.syntax == "regex" or self.has_images:
            return False
        return all(map(_is_plain, self._pattern_handles()))

    @cached_property
    def context(self) -> tuple[int, int | None]:
        """The symbols that decide a match: before its start, and from it on if that has a bound."""
        before, after = zip((1, 1), *map(_context, self._pattern_handles()), strict=True)
        return max(before), _bound(max(after))

    def warnings(self) -> Iterator[PatternWarning]:
        for index, handle in enumerate(self._pattern_handles()):
            in_set = index if isinstance(self, CompiledSet) else None
            source, original = self._sources[index], self._originals[index]
            yield from read_warnings(handle, source, original, in_set, self._options)

    def _pattern_handles(self) -> Iterator[Pointer]:
        return map(self._pattern_handle, range(len(self._originals)))

    def count(self, text: Pointer, length: int) -> int:
        return counted(self._count, self.handle, text, length)

    def explain(self) -> str:
        text = ffi.new("char[]", self._explain(self.handle, ffi.NULL, 0) + 1)
        self._explain(self.handle, text, len(text))
        return str(ffi.string(text).decode(errors="replace"))

    def open_stream(self) -> Pointer:
        stream = ffi.new("varmatch_stream **")
        check(self._open_stream(self.handle, stream))
        return ffi.gc(stream[0], lib.varmatch_stream_free)


class CompiledPattern(Compiled):
    _count = lib.varmatch_count
    _explain = lib.varmatch_pattern_explain
    _open_stream = lib.varmatch_stream_open
    _free = lib.varmatch_pattern_free

    def _compile(self, sources: list[bytes], settings: Pointer, error: Pointer) -> Pointer:
        self._overlaps = not settings.flags & lib.VARMATCH_FLAG_NON_OVERLAPPING
        handle = ffi.new("varmatch_pattern **")
        lib.varmatch_compile(sources[0], len(sources[0]), settings, handle, error)
        return handle[0]

    def _pattern_handle(self, index: int) -> Pointer:
        return self.handle

    def match_at(self, text: Pointer, length: int, start: int) -> Found | None:
        if start > length:
            return None
        count = self.variables().count
        whole, values = ffi.new("varmatch_span *"), ffi.new("uint64_t[]", count)
        room = ffi.NULL if self.is_plain else ffi.new("varmatch_span[]", count)
        check(lib.varmatch_spans_at(self.handle, text, length, start, whole, values, room, count))
        if whole.start == UNBOUND:
            return None
        return (
            start,
            whole.end,
            tuple(values),
            0,
            None if self.is_plain else read_spans(room, count),
        )

    def matches(self, text: Pointer, length: int, start: int) -> Iterator[Found]:
        """The matches from `start` on, found as they are asked for."""
        if self.variables().count:
            starts = chain.from_iterable(self.batches(text, length, start, 1))
            yield from filter(None, (self.match_at(text, length, start) for start in starts))
            return
        capacity = 1
        while start <= length:
            room = ffi.new("varmatch_span[]", capacity)
            count = counted(
                lib.varmatch_find_spans, self.handle, text, length, start, room, capacity
            )
            for first, end in read_spans(room, count):
                yield first, end, (), 0, ()
            if count < capacity:
                return
            start = max(room[count - 1].start + 1, 0 if self._overlaps else room[count - 1].end)
            capacity = min(4 * capacity, _LARGEST_BATCH)

    def count_from(self, text: Pointer, length: int, start: int) -> int:
        if start == 0:
            return self.count(text, length)
        return sum(map(len, self.batches(text, length, start, FIRST_BATCH)))

    def batches(self, text: Pointer, length: int, start: int, first: int) -> Iterator[array[int]]:
        """The starts from `start` on, in arrays that grow from `first` items."""
        capacity, room = first, ffi.NULL
        while start <= length:
            if not room or len(room) < capacity:
                room = ffi.new("size_t[]", capacity)
            count = counted(lib.varmatch_find_all, self.handle, text, length, start, room, capacity)
            batch = array(OFFSET_TYPE)
            batch.frombytes(ffi.buffer(room, count * batch.itemsize))
            if batch:
                start = batch[-1] + 1
                if not self._overlaps and (last := self.match_at(text, length, batch[-1])):
                    start = max(start, last[1])
                yield batch
            if count < capacity:
                return
            capacity = min(4 * capacity, _LARGEST_BATCH)


class CompiledSet(Compiled):
    _count = lib.varmatch_set_count
    _explain = lib.varmatch_set_explain
    _open_stream = lib.varmatch_stream_open_set
    _free = lib.varmatch_set_free

    def _compile(self, sources: list[bytes], settings: Pointer, error: Pointer) -> Pointer:
        handle = ffi.new("varmatch_set **")
        pointers, lengths = list(map(ffi.from_buffer, sources)), list(map(len, sources))
        lib.varmatch_set_compile(pointers, lengths, len(sources), settings, handle, error)
        return handle[0]

    def _pattern_handle(self, index: int) -> Pointer:
        return lib.varmatch_set_pattern(self.handle, index)

    def scan(self, text: bytes) -> list[Found]:
        return collected(lib.varmatch_set_scan, self.handle, text, len(text))


def _settings(options: Options, layout: Layout) -> Pointer:
    """The C options, but for the sets of symbols."""
    settings = ffi.new("varmatch_options *")
    check(lib.varmatch_options_init(settings, ffi.sizeof("varmatch_options")))
    choices = {
        "syntax": options.syntax,
        "mode": options.mode,
        "engine": options.engine,
        "unit": layout.unit,
    }
    for field, choice in choices.items():
        setattr(settings, field, getattr(lib, f"VARMATCH_{field}_{choice}".upper()))
    settings.flags = options.flags | getattr(
        lib, f"VARMATCH_FLAG_{layout.byte_order.upper()}_ENDIAN"
    )
    settings.threads = options.threads
    settings.table_limit = options.table_limit or 0
    settings.work_limit = options.work_limit or 0
    settings.stream_limit = options.stream_limit or 0
    if options.key is not None:
        operation, settings.key_min_length, settings.key_max_length = key_parts(options.key)
        settings.key = getattr(lib, f"VARMATCH_KEY_{operation.upper()}")
    return settings


def _integer_examples(sources: Sequence[Source], options: Options) -> list[tuple[int, ...]]:
    """The sources, if they can all be written in the text syntax."""
    examples = [source for source in sources if isinstance(source, tuple)]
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
        source, settings = encoded(ranges, options), _settings(options, layout)
        count, error = ffi.new("size_t *"), ffi.new("varmatch_error *")
        if lib.varmatch_parse_ranges(source, len(source), settings, ffi.NULL, 0, count, error):
            raise _failure(error, [ranges], [source], f"in the {name}, ")
        room = ffi.new("varmatch_range[]", count[0])
        check(
            lib.varmatch_parse_ranges(source, len(source), settings, room, len(room), count, error)
        )
        ranges = tuple((member.first, member.last) for member in room)
    if not ranges:
        what = "domain" if name == "domain" else "set of parameters"
        raise PatternError(f"the {what} is empty; pass None to allow every symbol")
    return ranges


def _failure(
    error: Pointer, sources: Sequence[Source], encodings: list[bytes] | None, prefix: str = ""
) -> Exception:
    """Without `encodings`, the error's offset is not one in the caller's source."""
    message = prefix + message_of(error)
    if error.status == lib.VARMATCH_ERROR_MEMORY:
        return MemoryError(message)
    if error.status == lib.VARMATCH_ERROR_INTERNAL:
        return RuntimeError(message)
    kind = LimitError if error.status == lib.VARMATCH_ERROR_LIMIT else PatternError
    index = None if error.pattern_index == NO_INDEX else error.pattern_index
    if index is None and len(sources) != 1:
        return kind(message)
    source = sources[index or 0]
    if encodings is None or not (error.offset > 0 or error.status == lib.VARMATCH_ERROR_SYNTAX):
        return kind(message, source, None, index)
    return kind(message, source, position(source, encodings[index or 0], error.offset), index)
