"""Reads a file through fsspec: by ranges where that is known to be safe, and otherwise in order.

Many file systems read all their files through one handle, one connection or one cache. Two threads
then get each other's bytes, and nothing reports it.
"""

from __future__ import annotations

import io
import threading
from collections.abc import Generator, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, Literal

import fsspec

from ._compression import HEAD_SIZE, Compression, content, module_for, recognised

_WAY_OUT = "pass compression=None"
_LOCAL = "fsspec.implementations.local"
_HTTP = "fsspec.implementations.http"
#: The modules whose file systems give each read a handle or a request of its own. A subclass from
#: elsewhere may not, and neither may a file system that wraps one of these.
_INDEPENDENT = (_LOCAL, _HTTP, "s3fs", "gcsfs", "adlfs")
#: Any two of the other file systems may have a handle in common, as archives in one file can.
_TURN = threading.RLock()


class StoredFile:
    """A path or a URL. It is pickled for the workers."""

    def __init__(
        self,
        url: str,
        storage_options: Mapping[str, Any],
        compression: Compression | Literal["infer"] | None,
    ) -> None:
        self._files, self._path = fsspec.core.url_to_fs(url, **storage_options)
        module = f"{type(self._files).__module__}."
        self._family = next((one for one in _INDEPENDENT if module.startswith(f"{one}.")), None)
        with self._turn():
            facts = self._files.info(self._path)
        if facts["type"] == "directory":
            raise IsADirectoryError(f"{url} is a directory; pass a list of its files")
        if facts["type"] != "file" or facts["size"] is None:
            raise ValueError(f"{url} has no known size; search it with a stream")
        #: Some file systems give 0 for a file whose size they do not know.
        self.size: int = facts["size"]
        head = self._head_by_range()
        if compression == "infer":
            compression = recognised(self._path, head or self._head_in_order(), _WAY_OUT)
        if compression:
            # A missing module is reported before any work is done.
            module_for(compression, url)
        self._compression = compression
        #: Whether it can only be read from its start, with `pieces`.
        self.is_sequential = bool(compression) or head is None

    def read(self, start: int, end: int) -> bytes:
        """Any number of threads may call this, unless the file is sequential."""
        data = self._range(start, end)
        if len(data) != end - start:
            raise self._changed()
        return data

    def pieces(self, size: int) -> Generator[bytes, None, None]:
        """The whole content. The caller must exhaust or close this, and in the same thread."""
        with self._opened() as file:
            if self._compression:
                yield from content(file, self._compression, self._path, _WAY_OUT)
                return
            missing = self.size
            while piece := file.read(size):
                missing -= len(piece)
                yield piece
        if missing > 0:
            raise self._changed()

    def _range(self, start: int, end: int) -> bytes:
        # s3fs takes a version as its second argument.
        return bytes(self._files.cat_file(self._path, start=start, end=end))

    def _head_by_range(self) -> bytes | None:
        """It is None if ranges cannot be used. A server may ignore them, and send the whole file."""
        if not (self._family and self.size):
            return None
        head = self._range(0, length := min(self.size, HEAD_SIZE))
        return head if len(head) == length else None

    def _head_in_order(self) -> bytes:
        with self._opened() as file:
            return bytes(file.read(HEAD_SIZE))

    def _turn(self) -> AbstractContextManager[object]:
        return nullcontext() if self._family else _TURN

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with self._turn(), self._open() as file:
            yield file

    def _open(self) -> Any:
        if self._family == _LOCAL:
            # fsspec would seek its end, which a file of the kernel refuses.
            return open(self._path, "rb")
        if self._family == _HTTP:
            # This makes one request, for the whole file.
            return self._files.open(self._path, "rb", block_size=0)
        if not self.size:
            with self._files.open(self._path, "rb") as file:
                is_cut_off = not file.read(1)
            if is_cut_off:
                # An open file of fsspec may trust the size, and then only this gives the content.
                return io.BytesIO(self._files.cat_file(self._path))
        return self._files.open(self._path, "rb")

    def _changed(self) -> OSError:
        return OSError(f"{self._path} changed its size during the search")
