"""Works out the unit of bytes, memory maps and arrays."""

from __future__ import annotations

import mmap
import sys
from typing import IO, TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, TypeAlias

from ._options import ByteOrder, Options, Unit

if TYPE_CHECKING:
    import io
    import os
    from collections.abc import Hashable, Sequence

    from typing_extensions import Buffer


class _Array(Protocol):
    """A NumPy array, which type checkers do not see as a buffer before Python 3.12."""

    @property
    def __array_interface__(self) -> Any: ...


Binary: TypeAlias = "Buffer | _Array"
Data: TypeAlias = "str | Binary | Sequence[Hashable] | os.PathLike[Any] | io.IOBase | IO[Any]"

UNIT_BYTES: dict[Unit, int] = {"u8": 1, "u16": 2, "u32": 4, "u64": 8, "utf8": 1}
#: The array module's code for the unsigned integers of each size.
TYPE_CODES = {1: "B", 2: "H", 4: "I", 8: "Q"}
_UNITS: dict[int, Unit] = {1: "u8", 2: "u16", 4: "u32", 8: "u64"}
_ORDERS: dict[str, ByteOrder] = {"<": "little", ">": "big", "!": "big"}


class Layout(NamedTuple):
    """How some data holds its symbols."""

    unit: Unit
    byte_order: ByteOrder = sys.byteorder
    #: The type of a variable's value in a match.
    kind: Literal["str", "bytes", "unsigned", "signed", "tokens"] = "unsigned"
    #: The data's items in one step of an offset: above 1 where bytes are read as wide integers.
    step: int = 1
    #: Whether a part of the data is copied from its memory into `bytes`. If not, it is a slice.
    copies: bool = False

    @property
    def has_items(self) -> bool:
        """Whether the data is a list or an array of integers, and not a text in some encoding."""
        return self.kind not in ("str", "bytes") and self.step == 1


STRING = Layout("utf8", kind="str")
ASCII = Layout("u8", kind="str")
TOKENS = Layout("u64", kind="tokens")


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
    if unit == "utf8" or code in "cs" or _holds_bytes(view):
        return Layout(unit, kind="bytes")
    return Layout(unit, kind="signed" if code == "b" else "unsigned")


def _holds_bytes(view: memoryview) -> bool:
    """As opposed to the items of an array, even if those are small."""
    is_known = isinstance(view.obj, bytes | bytearray | mmap.mmap)
    return view.itemsize == 1 and (is_known or _is_bare(view.obj))


def _is_bare(data: object) -> bool:
    """Whether it offers only its memory, and cannot be sliced."""
    return not hasattr(data, "__getitem__")


def whole_integers(size: int, layout: Layout) -> int:
    """The length, in offsets, of `size` bytes."""
    length, rest = divmod(size, UNIT_BYTES[layout.unit])
    if rest:
        raise ValueError(f"{size} bytes are not a whole number of {layout.unit} integers")
    return length


def as_buffer(data: Any, options: Options) -> tuple[Any, Layout]:
    """The data, or a copy of it if it is not contiguous, and its layout."""
    refuse_masks(data)
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(
            f"cannot search a {type(data).__name__}; pass a str, bytes, a memory map, a list, "
            "a pathlib.Path, an open file, or an array of integers, as from numpy.asarray"
        ) from None
    with view:
        layout = layout_of(view, options)
        if _holds_bytes(view) or _is_bare(data):
            layout = layout._replace(copies=True)
        return data if view.c_contiguous else view.tobytes(), layout


def refuse_masks(data: object) -> None:
    """The buffer of a NumPy masked array shows the items under its mask."""
    masked_arrays = sys.modules.get("numpy.ma")
    if masked_arrays and masked_arrays.is_masked(data):
        raise ValueError(
            "the array has masked items, which a search cannot leave out; pass its compressed() "
            "to drop them, or its filled(value) to replace them"
        )
