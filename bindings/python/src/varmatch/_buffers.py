"""Borrows the memory of bytes, memory maps and arrays, and works out their unit."""

from __future__ import annotations

import mmap
import sys
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, TypeAlias

from ._library import Pointer, ffi
from ._options import ByteOrder, Options, Unit

if TYPE_CHECKING:
    from typing_extensions import Buffer, Self


class _Array(Protocol):
    """A NumPy array, which type checkers do not see as a buffer before Python 3.12."""

    @property
    def __array_interface__(self) -> Any: ...


Binary: TypeAlias = "Buffer | _Array"
Data: TypeAlias = "str | Binary"

UNIT_BYTES: dict[Unit, int] = {"u8": 1, "u16": 2, "u32": 4, "u64": 8, "utf8": 1}
_UNITS: dict[int, Unit] = {1: "u8", 2: "u16", 4: "u32", 8: "u64"}
_ORDERS: dict[str, ByteOrder] = {"<": "little", ">": "big", "!": "big"}


class Layout(NamedTuple):
    """How some data holds its symbols."""

    unit: Unit
    byte_order: ByteOrder = sys.byteorder
    #: The type of a variable's value in a match.
    kind: Literal["str", "bytes", "unsigned", "signed"] = "unsigned"
    #: The data's items in one step of an offset: above 1 where bytes are read as wide integers.
    step: int = 1


STRING = Layout("utf8", kind="str")


def layout_of(view: memoryview, options: Options) -> Layout:
    """The layout that the type of the view's items and the options agree on."""
    code = view.format.lstrip("@=<>!")
    if code not in (*"bhilqnBHILQNc", "1s", "s"):
        raise TypeError(f"the data must hold bytes or integers, not items of format {code!r}")
    if view.ndim != 1:
        raise ValueError(f"the data has {view.ndim} dimensions; search each row, or flatten it")
    if view.itemsize == 1:
        return _layout_of_bytes(view, options)
    unit, order = _UNITS[view.itemsize], _ORDERS.get(view.format[0], sys.byteorder)
    if options.unit not in (None, unit) or options.byte_order not in (None, order):
        raise TypeError(
            f"the data holds {order}-endian {unit} integers, unlike the pattern's options; "
            "leave out unit and byte_order, and they follow the data"
        )
    return Layout(unit, order, "signed" if code.islower() else "unsigned")


def _layout_of_bytes(view: memoryview, options: Options) -> Layout:
    unit = options.unit or "u8"
    if UNIT_BYTES[unit] > 1:
        return Layout(unit, options.byte_order or sys.byteorder, step=UNIT_BYTES[unit])
    code = view.format[-1]
    if unit == "utf8" or code in "cs" or isinstance(view.obj, bytes | bytearray | mmap.mmap):
        return Layout(unit, kind="bytes")
    return Layout(unit, kind="signed" if code == "b" else "unsigned")


def whole_integers(size: int, layout: Layout) -> int:
    """The length, in offsets, of `size` bytes."""
    length, rest = divmod(size, UNIT_BYTES[layout.unit])
    if rest:
        raise ValueError(f"{size} bytes are not a whole number of {layout.unit} integers")
    return length


class Borrowed:
    """The memory of some data, inside a `with` block. Data that is not contiguous is copied.

    Until the block ends, the data cannot be resized or closed.
    """

    __slots__ = ("layout", "pointer", "size")

    def __init__(self, data: Any, options: Options) -> None:
        try:
            view = memoryview(data)
        except TypeError:
            raise TypeError(
                f"cannot search a {type(data).__name__}; pass a str, bytes, a memory map, "
                "or an array of integers, as from numpy.asarray"
            ) from None
        with view:
            self.layout = layout_of(view, options)
            self.size = view.nbytes
            contiguous = data if view.c_contiguous else view.tobytes()
        self.pointer: Pointer = ffi.from_buffer(contiguous)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        ffi.release(self.pointer)

    @property
    def length(self) -> int:
        return whole_integers(self.size, self.layout)
