"""Searches files and Dask arrays in blocks, on whatever scheduler or cluster Dask is set to use.

Each block owns a stretch of starts. It is read with enough text on both sides to decide them, so
the results are exactly those of one search. A pattern that may look any distance ahead cannot be
divided so, and is refused. A file that is compressed, or whose file system is not known to be safe for
threads, is read from its start, so one task searches all its blocks in turn.
Those known to be safe are local disks, HTTP, S3, Google Cloud Storage and Azure Blob Storage, without
a cache. One task also reads a file whose server ignores ranges, or whose size is given as 0.

Each block has a work limit of its own. With NON_OVERLAPPING, the workers send all overlapping matches to
the client, which needs memory for them. A zip, 7z, lz4, snappy, lzip or .Z file is searched as it is, with
a warning that `compression=None` silences. This module needs the extra `varmatch[dask]`, and before
Python 3.14 it needs `varmatch[zstd]` for that format.
"""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from itertools import accumulate, chain, pairwise
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    NamedTuple,
    TypeAlias,
    TypedDict,
    TypeVar,
    get_args,
    overload,
)

try:
    import dask.array
    import numpy as np
    from dask.base import compute
    from dask.delayed import delayed
    from dask.utils import parse_bytes
    from numpy.typing import NDArray
except ImportError as missing:
    raise ImportError("varmatch.dask needs Dask: install varmatch[dask]") from missing

from ._buffers import UNIT_BYTES, Layout, as_buffer, layout_of, refuse_masks, whole_integers
from ._compression import Compression
from ._errors import PatternWarning, SearchLimitError
from ._misreadings import Searched
from ._native import Match, pack, unpack
from ._options import Flag
from ._pattern import Pattern
from ._set import PatternSet
from ._storage import StoredFile

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["count", "matches", "starts"]

_BLOCK_SIZE = 64 << 20
_COMPRESSIONS = ("infer", None, *get_args(Compression))

Searcher: TypeAlias = Pattern | PatternSet
Source: TypeAlias = "str | os.PathLike[str] | dask.array.Array"
S = TypeVar("S", bound=Source)


class _Reading(TypedDict, total=False):
    block_size: int | str
    storage_options: Mapping[str, Any] | None
    compression: Compression | Literal["infer"] | None


@overload
def count(pattern: Searcher, source: Source, **reading: Unpack[_Reading]) -> int: ...
@overload
def count(pattern: Searcher, source: list[S], **reading: Unpack[_Reading]) -> list[int]: ...
def count(pattern: Searcher, source: Any, **reading: Unpack[_Reading]) -> Any:
    """The number of matches.

    `source` is a path, a URL that fsspec knows, or a Dask array of integers with one dimension. For
    a list of them, the result is a list too. Files are read in blocks of `block_size`, a number
    of bytes or a str such as "8MB", with `storage_options` for fsspec.
    An array is searched in its own chunks.

    A compressed file is searched by its content, and offsets count in that. `compression` is
    "infer" by default, or "gzip", "bz2", "xz", "lzma" or "zstd", or None for the bytes as they are.
    A stream that is cut short or damaged raises OSError.

    It raises ValueError for a pattern that may look any distance ahead, as one with `+` does.
    """
    search = _Search(pattern, source, **reading)
    if not pattern.flags & Flag.NON_OVERLAPPING:
        return search.run(_count, lambda blocks, _: sum(blocks))
    if isinstance(pattern, PatternSet):
        return search.run(_found, lambda *sent: len(_kept(pattern, *sent)))
    found = starts(pattern, source, **reading)
    return list(map(len, found)) if isinstance(found, list) else len(found)


@overload
def starts(pattern: Pattern, source: Source, **reading: Unpack[_Reading]) -> NDArray[np.int64]: ...
@overload
def starts(
    pattern: Pattern, source: list[S], **reading: Unpack[_Reading]
) -> list[NDArray[np.int64]]: ...
def starts(pattern: Pattern, source: Any, **reading: Unpack[_Reading]) -> Any:
    """The starts of all matches, as a NumPy array of int64. The arguments are those of `count`."""
    if isinstance(pattern, PatternSet):
        raise TypeError("a start does not tell which pattern of a set matched; call matches()")
    search = _Search(pattern, source, **reading)
    if not pattern.flags & Flag.NON_OVERLAPPING:
        return search.run(_starts, lambda blocks, _: np.concatenate([_array([]), *blocks]))
    if (
        pattern._options.unit == "utf8"
        or pattern.min_length != pattern.max_length
        or not pattern.min_length
    ):
        return search.run(_found, lambda *sent: _array(map(Match.start, _kept(pattern, *sent))))
    return search.run(
        _starts,
        lambda blocks, layout: _array(_spaced(blocks, pattern._compiled(layout).lengths(0)[0])),
    )


@overload
def matches(pattern: Searcher, source: Source, **reading: Unpack[_Reading]) -> list[Match]: ...
@overload
def matches(
    pattern: Searcher, source: list[S], **reading: Unpack[_Reading]
) -> list[list[Match]]: ...
def matches(pattern: Searcher, source: Any, **reading: Unpack[_Reading]) -> Any:
    """A list of all matches, with their values. The arguments are those of `count`."""
    return _Search(pattern, source, **reading).run(_found, lambda *sent: _kept(pattern, *sent))


class _Block(NamedTuple):
    """The starts that a block owns, as offsets in its data, which begins at `base` in the text."""

    base: int
    first: int
    limit: int
    #: The offsets in front of a start and from it on that decide it.
    before: int
    after: int
    layout: Layout


def _in_block(search: Callable[..., Any], pattern: Searcher, data: Any, block: _Block) -> Any:
    try:
        return search(pattern, data, block)
    except SearchLimitError as error:
        raise SearchLimitError(block.base + error.offset, *error.args[1:]) from None


def _starts(pattern: Pattern, data: Any, block: _Block) -> NDArray[np.int64]:
    found = np.asarray(pattern.starts(data), dtype=np.int64)
    first, limit = found.searchsorted([block.first, block.limit])
    return found[first:limit] + block.base


def _found(pattern: Searcher, data: Any, block: _Block) -> bytes:
    """The matches as one object, which travels far quicker than one for each."""
    program, (buffer, _) = pattern._compiled(block.layout), as_buffer(data, pattern._options)
    return pack(program, buffer, block.first, block.limit, block.base, not program.is_plain)


def _count(pattern: Searcher, data: Any, block: _Block) -> int:
    """Counts in all the data, and takes away the few matches that belong to the neighbours."""
    total, step = pattern.count(data), block.layout.step
    head = data[: (block.first + block.after) * step]
    tail_base = max(block.limit - block.before, 0)
    tail = data[tail_base * step :]
    early = sum(match.start() < block.first for match in pattern.finditer(head))
    late = sum(tail_base + match.start() >= block.limit for match in pattern.finditer(tail))
    return total - early - late


def _warnings(pattern: Searcher, data: Any, block: _Block) -> list[PatternWarning]:
    """The client issues them, since a worker's would not reach the caller."""
    searched, misreadings = Searched(data, *as_buffer(data, pattern._options)), pattern._misreadings
    at_end = misreadings.at_end(searched, len(data)) if block.limit > len(data) else ()
    return [*misreadings.within(searched, 0, len(data)), *at_end]


def _kept(pattern: Searcher, blocks: list[bytes], layout: Layout) -> list[Match]:
    """Blocks report overlapping matches, since which to keep depends on all the text before."""
    return unpack(pattern, pattern._compiled(layout), layout, blocks)


def _spaced(blocks: list[NDArray[np.int64]], length: int) -> Iterator[int]:
    """As `_kept`, from the starts alone, where all matches have the same length."""
    end = 0
    for block in blocks:
        while (index := block.searchsorted(end)) < len(block):
            end = int(block[index]) + length
            yield end - length


def _array(starts: Iterable[int]) -> NDArray[np.int64]:
    return np.fromiter(starts, np.int64)


class _File:
    def __init__(self, file: StoredFile, block_size: int) -> None:
        if block_size < 1:
            raise ValueError(f"block_size is {block_size}, and must be at least 1")
        self._file, self._block_size = file, block_size
        self.is_sequential = file.is_sequential
        #: Data of the same type, and where the blocks meet, in items.
        self.sample: Any = b""
        self.edges = [*range(0, file.size, block_size), file.size]

    def search_content(
        self, search: Callable[..., Any], pattern: Searcher, layout: Layout
    ) -> list[Any]:
        """Reads the file from its start, and returns the result of `search` for each block."""
        size = max(self._block_size // layout.step, 1)
        with closing(self._file.pieces(self._block_size)) as pieces:
            blocks = _blocks_in_turn(pieces, size, *_margins(pattern, layout), layout)
            return [_in_block(search, pattern, *block) for block in blocks]

    def read(self, start: int, end: int) -> Any:
        return delayed(self._file.read)(start, end)


def _blocks_in_turn(
    pieces: Iterable[bytes], size: int, before: int, after: int, layout: Layout
) -> Iterator[tuple[bytes, _Block]]:
    """Cuts a text of unknown length into blocks of `size` starts, as its pieces arrive."""
    held, base, first, step = bytearray(), 0, 0, layout.step
    for piece in pieces:
        held += piece
        while len(held) > (needed := (first + size + after - base) * step):
            block = _Block(base, first - base, first + size - base, before, after, layout)
            yield bytes(memoryview(held)[:needed]), block
            first += size
            passed = max(first - before - base, 0)
            del held[: passed * step]
            base += passed
    length = whole_integers(base * step + len(held), layout)
    yield bytes(held), _Block(base, first - base, length + 1 - base, before, after, layout)


def _margins(pattern: Searcher, layout: Layout) -> tuple[int, int]:
    """The offsets in front of a start and from it on that decide it."""
    symbol = 4 if layout.unit == "utf8" else 1
    behind, reach = pattern._compiled(layout).context()
    if pattern._compiled(layout).is_chained:
        raise ValueError(
            r"the text cannot be divided into blocks, since with \K, \G or (*SKIP) each match "
            "depends on those before it; write a lookbehind or a group, or search with a stream"
        )
    if reach is None:
        raise ValueError(
            "the text cannot be divided into blocks, since a match may depend on text any "
            "distance ahead; give each repeat a maximum, as in {1,100}, or search with a stream"
        )
    return symbol * behind, symbol * (reach + 1)


class _Array:
    def __init__(self, array: Any) -> None:
        if array.ndim != 1:
            raise ValueError(
                f"the array has {array.ndim} dimensions; search each row, or flatten it"
            )
        if np.isnan(array.shape[0]):
            array = array.copy().compute_chunk_sizes()
        self._chunks = array.to_delayed()
        self.sample: Any = np.empty(0, array.dtype)
        self.edges = list(accumulate(array.chunks[0], initial=0))

    def read(self, start: int, end: int) -> Any:
        """Neighbours are cut where they lie, so that only their edges travel."""
        parts = []
        for index in range(bisect_right(self.edges, start) - 1, bisect_right(self.edges, end - 1)):
            base = self.edges[index]
            parts.append(self._chunks[index][max(start - base, 0) : end - base])
        return delayed(_joined)(parts, self.sample.dtype)


def _joined(parts: list[Any], dtype: Any) -> Any:
    for part in parts:
        refuse_masks(part)
    return np.concatenate(parts, dtype=dtype)


class _Search:
    def __init__(
        self,
        pattern: Searcher,
        source: Any,
        block_size: int | str = _BLOCK_SIZE,
        storage_options: Mapping[str, Any] | None = None,
        compression: Compression | Literal["infer"] | None = "infer",
    ) -> None:
        if not isinstance(pattern, Pattern | PatternSet):
            raise TypeError("the pattern must come from varmatch.compile or varmatch.compile_set")
        pattern._check_divisible()
        if compression not in _COMPRESSIONS:
            raise ValueError(f"compression is {compression!r}, and must be one of {_COMPRESSIONS}")

        def opened(one: Any) -> _File | _Array:
            if isinstance(one, dask.array.Array):
                if compression not in ("infer", None):
                    raise ValueError("only a file can be decompressed, and this source is an array")
                return _Array(one)
            if not isinstance(one, str | os.PathLike):
                raise TypeError(f"a source is a path or a Dask array, not a {type(one).__name__}")
            size = parse_bytes(block_size)
            return _File(StoredFile(os.fsdecode(one), storage_options or {}, compression), size)

        self._pattern, self._is_list = pattern, isinstance(source, list | tuple)
        self._texts = [opened(one) for one in (source if self._is_list else [source])]

    def run(self, in_block: Callable[..., Any], join: Callable[[Any, Layout], Any]) -> Any:
        """Calls `in_block` for every block, in one computation, and `join` for every text."""
        layouts = [
            layout_of(memoryview(text.sample), self._pattern._options) for text in self._texts
        ]
        may_warn = any(map(self._pattern._may_misread, layouts))
        searcher = self._pattern._twin if may_warn else self._pattern._overlapping
        pattern = delayed(searcher, traverse=False)
        checks: list[Any] = []

        def tasks(text: _File | _Array, layout: Layout) -> Any:
            margins = _margins(self._pattern, layout)
            if isinstance(text, _File) and text.is_sequential:
                return delayed(text.search_content)(in_block, pattern, layout)
            blocks = list(self._blocks(text, *margins, layout))
            if self._pattern._may_misread(layout):
                checks.extend(delayed(_warnings)(pattern, *block) for block in blocks)
            return [delayed(_in_block)(in_block, pattern, *block) for block in blocks]

        *found, warnings = compute(*map(tasks, self._texts, layouts), checks)
        self._pattern._warn(chain.from_iterable(warnings))
        results = list(map(join, found, layouts))
        return results if self._is_list else results[0]

    def _blocks(
        self, text: _File | _Array, before: int, after: int, layout: Layout
    ) -> Iterator[tuple[Any, _Block]]:
        step = layout.step
        length = whole_integers(text.edges[-1] * UNIT_BYTES[layout.unit] // step, layout)
        # The text's end is a start too, where a regex may match nothing.
        firsts = sorted({0} | {edge // step for edge in text.edges if edge // step < length})
        for first, limit in pairwise([*firsts, length + 1]):
            base, end = max(first - before, 0), min(limit + after, length)
            block = _Block(base, first - base, limit - base, before, after, layout)
            yield text.read(base * step, end * step) if length else text.sample, block
