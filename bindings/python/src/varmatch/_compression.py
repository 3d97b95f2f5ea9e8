"""Recognises compressed files, and reads their content in pieces of a bounded size.

fsspec's readers are not used. Some of them end in silence at a stream that is cut short, or at a
later stream whose start is damaged, and the matches after that would be lost.
"""

from __future__ import annotations

import importlib
import os
import re
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any, BinaryIO, Literal, NamedTuple

from ._warnings import warn_caller

#: The names are fsspec's.
Compression = Literal["gzip", "bz2", "xz", "lzma", "zstd"]

#: The bytes from a file's start that tell its format.
HEAD_SIZE = 10
#: The most bytes that are read or decompressed at a time.
_PIECE_SIZE = 1 << 20


class _Format(NamedTuple):
    suffix: str
    #: How its files begin, if they have a signature.
    signature: bytes | None
    #: The modules that can read it, and what to do if none is there.
    modules: tuple[str, ...]
    remedy: str = "use a Python that was built with it"


_FORMATS: dict[Compression, _Format] = {
    "gzip": _Format(".gz", rb"\x1f\x8b\x08", ("gzip",)),
    "bz2": _Format(".bz2", rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", ("bz2",)),
    "xz": _Format(".xz", rb"\xfd7zXZ\x00", ("lzma",)),
    "lzma": _Format(".lzma", None, ("lzma",)),
    # A file may begin with a skippable frame, as those of pzstd do.
    "zstd": _Format(
        ".zst",
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        ("compression.zstd", "backports.zstd"),
        "install varmatch[zstd] here and on each worker",
    ),
}
_UNREADABLE = {
    b"PK\x03\x04": "zip",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"\x04\x22\x4d\x18": "lz4",
    b"\xff\x06\x00\x00sNaPpY": "snappy",
    b"\x1f\x9d\x90": "compress",
    b"LZIP\x01": "lzip",
}


def recognised(path: str, head: bytes, way_out: str) -> Compression | None:
    """The format by the file's first bytes, or else by its name, so that a damaged start is noticed.

    It warns of a format that cannot be read. `way_out` says how to search a file's own bytes.
    """
    for start, unreadable in _UNREADABLE.items():
        if head.startswith(start):
            message = (
                f"{path} is in the {unreadable} format, and is searched without unpacking it; "
                f"unpack it first, or {way_out} if its own bytes are meant"
            )
            warn_caller(UserWarning(message))
            return None
    for name, facts in _FORMATS.items():
        if facts.signature and re.match(facts.signature, head):
            return name
    suffix = os.path.splitext(path)[1].lower()
    return next((name for name, facts in _FORMATS.items() if facts.suffix == suffix), None)


def module_for(compression: Compression, path: str) -> ModuleType:
    """The module that reads the format. It raises ImportError if there is none."""
    facts = _FORMATS[compression]
    for name in facts.modules:
        try:
            return importlib.import_module(name)
        except ImportError:
            continue
    raise ImportError(
        f"{path} is compressed with {compression}, which needs the module "
        f"{' or '.join(facts.modules)}; {facts.remedy}"
    )


def content(file: BinaryIO, compression: Compression, path: str, way_out: str) -> Iterator[bytes]:
    """The content of all the streams in the file. It raises OSError unless they are all whole."""
    module = module_for(compression, path)
    try:
        if compression == "gzip":
            yield from _of_gzip(file, module)
        elif compression == "bz2":
            yield from _of_streams(file, module.BZ2Decompressor, OSError)
        elif compression == "zstd":
            yield from _of_streams(file, module.ZstdDecompressor, module.ZstdError)
        else:
            yield from _of_streams(file, module.LZMADecompressor, module.LZMAError)
    except _Damage as damage:
        raise OSError(
            f"{path} cannot be read as {compression}: {damage}; "
            f"to search its bytes as they are, {way_out}"
        ) from None


class _Damage(Exception):
    """A fault of the data, as opposed to one of reading the file."""


_CUT_SHORT = "it is cut short"


def _of_gzip(file: BinaryIO, gzip: ModuleType) -> Iterator[bytes]:
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as reader:
            while piece := reader.read(_PIECE_SIZE):
                yield piece
    except EOFError:
        raise _Damage(_CUT_SHORT) from None
    except (gzip.BadGzipFile, gzip.zlib.error) as error:
        raise _Damage(error) from None
    if file.seekable() and not file.tell():
        raise _Damage(_CUT_SHORT)


def _of_streams(
    file: BinaryIO, new_decompressor: Callable[[], Any], fault: type[Exception]
) -> Iterator[bytes]:
    data = b""
    while True:
        stream = new_decompressor()
        while not stream.eof:
            if stream.needs_input and not (data := data or file.read(_PIECE_SIZE)):
                raise _Damage(_CUT_SHORT)
            try:
                piece, data = stream.decompress(data, _PIECE_SIZE), b""
            except fault as error:
                raise _Damage(error) from None
            yield piece
        # Zeros may pad a stream. Anything else must be the next one.
        data = stream.unused_data
        while not (data := data.lstrip(b"\0")):
            if not (data := file.read(_PIECE_SIZE)):
                return
