"""Owns the C handle of a pattern or a set, compiled for one unit and byte order."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from ._buffers import Layout
from ._errors import LimitError, PatternError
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
    read_spans,
)
from ._options import Options, Ranges
from ._sources import Source, encoded, position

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
        self, handle: Pointer, owner: Pointer, example: Source | None, is_regex: bool
    ) -> None:
        # The handle of a set's pattern lives as long as the set's.
        self._handle, self._owner, self._example = handle, owner, example
        self._is_regex = is_regex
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
        self._originals = originals or sources
        self._syntax, self.layout = options.syntax, layout
        self._variables: dict[int, Variables] = {}
        is_set = isinstance(self, CompiledSet)
        encodings = [encoded(s, options, i if is_set else None) for i, s in enumerate(sources)]
        settings, error = _settings(options, layout), ffi.new("varmatch_error *")
        ranges = domain_ranges(options, layout)
        domain = ffi.new("varmatch_range[]", ranges)
        settings.domain, settings.domain_count = domain, len(ranges)
        handle = self._compile(encodings, settings, error)
        if not handle:
            raise _failure(error, self._originals, encodings)
        self.handle: Pointer = ffi.gc(handle, self._free)

    @abstractmethod
    def _compile(self, sources: list[bytes], settings: Pointer, error: Pointer) -> Pointer: ...

    @abstractmethod
    def _pattern_handle(self, index: int) -> Pointer: ...

    def variables(self, index: int = 0) -> Variables:
        if index not in self._variables:
            example = self._originals[index] if self._syntax == "like" else None
            self._variables[index] = Variables(
                self._pattern_handle(index), self.handle, example, self._syntax == "regex"
            )
        return self._variables[index]

    @cached_property
    def longest(self) -> int:
        """The most symbols that a match covers, if the patterns are plain."""
        return int(max(map(lib.varmatch_pattern_length, self._pattern_handles()), default=1))

    @cached_property
    def is_plain(self) -> bool:
        """Whether a start tells all about a match, with one symbol of context on each side.

        The matches of a plain pattern have one length, and each variable is one symbol at one place.
        """
        return self._syntax != "regex" and all(map(_is_plain, self._pattern_handles()))

    @cached_property
    def context(self) -> tuple[int, int | None]:
        """The symbols that decide a match: before its start, and from it on if that has a bound."""
        before, after = zip((1, 1), *map(_context, self._pattern_handles()), strict=True)
        return max(before), _bound(max(after))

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
    """The C options, but for the domain."""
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
    return settings


def domain_ranges(options: Options, layout: Layout) -> Ranges:
    """Empty if there is no domain."""
    if options.domain is None:
        return ()
    ranges = options.domain
    if isinstance(ranges, str):
        source, settings = encoded(ranges, options), _settings(options, layout)
        count, error = ffi.new("size_t *"), ffi.new("varmatch_error *")
        if lib.varmatch_parse_ranges(source, len(source), settings, ffi.NULL, 0, count, error):
            raise _failure(error, [ranges], [source], "in the domain, ")
        room = ffi.new("varmatch_range[]", count[0])
        check(
            lib.varmatch_parse_ranges(source, len(source), settings, room, len(room), count, error)
        )
        ranges = tuple((member.first, member.last) for member in room)
    if not ranges:
        raise PatternError("the domain is empty; pass None to allow every symbol")
    return ranges


def _failure(
    error: Pointer, sources: Sequence[Source], encodings: list[bytes], prefix: str = ""
) -> Exception:
    message = prefix + ffi.string(error.message).decode(errors="replace")
    if error.status == lib.VARMATCH_ERROR_MEMORY:
        return MemoryError(message)
    if error.status == lib.VARMATCH_ERROR_INTERNAL:
        return RuntimeError(message)
    kind = LimitError if error.status == lib.VARMATCH_ERROR_LIMIT else PatternError
    index = None if error.pattern_index == NO_INDEX else error.pattern_index
    if index is None and len(sources) != 1:
        return kind(message)
    source, encoding = sources[index or 0], encodings[index or 0]
    has_place = error.offset > 0 or error.status == lib.VARMATCH_ERROR_SYNTAX
    return kind(
        message, source, position(source, encoding, error.offset) if has_place else None, index
    )
