"""Searches a file through a stream, so that its size does not matter."""

from __future__ import annotations

import io
import mmap
import os
from array import array
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from ._compression import HEAD_SIZE, content, recognised

if TYPE_CHECKING:
    from ._native import Match
    from ._stream import Stream

#: All the matches of a chunk are in memory at once.
_CHUNK_SIZE = 1 << 17
_WAY_OUT = 'open it with open(path, "rb")'


def is_file(data: object) -> bool:
    """A str is a text, and never a path. A memory map can be read too, but is searched in place."""
    is_open = hasattr(data, "read") and not isinstance(data, mmap.mmap)
    return is_open or isinstance(data, os.PathLike)


class FileSearch:
    """One search of a path, or of an open file from where it stands."""

    def __init__(self, stream: Stream, file: Any) -> None:
        self._stream, self._file = stream, file
        if isinstance(file, os.PathLike):
            # A missing file is reported now, and not when the first match is asked for.
            os.stat(file)

    def finditer(self) -> Generator[Match, None, None]:
        for chunk in self._chunks():
            yield from self._stream.write(chunk)
        yield from self._stream.finish()

    def search(self) -> Match | None:
        with closing(self.finditer()) as matches:
            return next(matches, None)

    def findall(self) -> list[Any]:
        return [match._listed() for match in self.finditer()]

    def starts(self) -> array[int]:
        code = "l" if array("l").itemsize == 8 else "q"
        return array(code, (match.start() for match in self.finditer()))

    def count(self) -> int:
        return sum(map(self._stream.write_count, self._chunks())) + self._stream.finish_count()

    def _chunks(self) -> Iterator[bytes | str]:
        """There is always one, since it tells the stream the type of the text."""
        if not isinstance(self._file, os.PathLike):
            yield from _read(self._file)
            return
        path = os.fsdecode(self._file)
        with open(path, "rb") as file:
            compression = recognised(path, file.peek(HEAD_SIZE)[:HEAD_SIZE], _WAY_OUT)
            if compression is None:
                yield from _read(file)
                return
            for piece in content(file, compression, path, _WAY_OUT):
                yield from _read(io.BytesIO(piece))
            yield b""


def _read(file: Any) -> Iterator[bytes | str]:
    # From a pipe, `read` would wait for a whole chunk.
    read = file.read1 if _is_blocking_pipe(file) else file.read
    while chunk := read(_CHUNK_SIZE):
        yield chunk
    if chunk is None:
        raise BlockingIOError("the file does not block, and has no data yet; use a stream")
    yield chunk


def _is_blocking_pipe(file: object) -> bool:
    """On a file that does not block, `read1` does not tell a pause from the end."""
    if os.name != "posix" or not isinstance(file, io.BufferedReader) or file.seekable():
        return False
    return isinstance(file.raw, io.FileIO) and os.get_blocking(file.fileno())
