import sys
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any, final

from typing_extensions import Self, disjoint_base

from ._buffers import Data, Layout
from ._compiled import Manners
from ._compiler import Compiler
from ._functions import Replacement
from ._options import Options
from ._pattern import Pattern
from ._repeats import Repeat
from ._set import PatternSet

__all__ = [
    "VERSION",
    "Feed",
    "Match",
    "PatternMethods",
    "Program",
    "Programs",
    "Search",
    "SetMethods",
    "find_repeats",
    "pack",
    "parse_set",
    "unpack",
]

VERSION: str

@final
class Match:
    @property
    def re(self) -> Pattern | PatternSet: ...
    @property
    def string(self) -> Any: ...
    @property
    def pos(self) -> int: ...
    @property
    def endpos(self) -> int | None: ...
    @property
    def pattern_index(self) -> int: ...
    @property
    def mismatches(self) -> int: ...
    @property
    def excused(self) -> tuple[int, ...]: ...
    @property
    def regs(self) -> tuple[tuple[int, int], ...]: ...
    @property
    def values(self) -> dict[str, int]: ...
    @property
    def key(self) -> bytes | tuple[int, ...] | None: ...
    @property
    def lastindex(self) -> int | None: ...
    @property
    def lastgroup(self) -> str | None: ...
    def start(self, group: int | str = 0) -> int: ...
    def end(self, group: int | str = 0) -> int: ...
    def span(self, group: int | str = 0) -> tuple[int, int]: ...
    def group(self, *groups: int | str) -> Any: ...
    def groups(self, default: Any = None) -> tuple[Any, ...]: ...
    def groupdict(self, default: Any = None) -> dict[str, Any]: ...
    def expand(self, template: str | bytes) -> Any: ...
    def __getitem__(self, group: int | str, /) -> Any: ...
    def __copy__(self) -> Self: ...
    def __deepcopy__(self, memo: Any, /) -> Self: ...
    def _listed(self) -> Any: ...

class PatternMethods:
    def search(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> Match | None: ...
    def match(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> Match | None: ...
    def prefixmatch(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> Match | None: ...
    def fullmatch(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> Match | None: ...
    def finditer(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> Iterator[Match]: ...
    def findall(self, string: Data, pos: int = 0, endpos: int = sys.maxsize) -> list[Any]: ...
    def count(
        self,
        string: Data,
        pos: int = 0,
        endpos: int = sys.maxsize,
        *,
        settings: Search | None = None,
    ) -> int: ...
    def starts(self, string: Data, pos: int = 0, endpos: int = sys.maxsize) -> array[int]: ...
    def sub(self, repl: Replacement, string: Data, count: int = 0) -> Any: ...
    def subn(self, repl: Replacement, string: Data, count: int = 0) -> tuple[Any, int]: ...
    def split(self, string: Data, maxsplit: int = 0) -> list[Any]: ...

class SetMethods:
    def search(self, string: Data, *, settings: Search | None = None) -> Match | None: ...
    def finditer(self, string: Data, *, settings: Search | None = None) -> Iterator[Match]: ...
    def count(self, string: Data, *, settings: Search | None = None) -> int: ...
    def which(self, string: Data, *, settings: Search | None = None) -> list[bool]: ...

@final
class Search:
    def __new__(
        cls,
        *,
        anchored: bool = False,
        end_anchored: bool = False,
        not_empty: bool = False,
        not_empty_at_start: bool = False,
        not_bol: bool = False,
        not_eol: bool = False,
        work_limit: int | None = None,
        interrupt: Callable[[], object] | None = None,
    ) -> Self: ...

@final
class Programs:
    def __new__(cls) -> Self: ...

@disjoint_base
class Program:
    def __new__(
        cls,
        sources: Sequence[bytes],
        are_symbols: bool,
        is_set: bool,
        settings: Options,
        manners: Manners,
        stand_ins: Sequence[int],
    ) -> Self: ...
    def explain(self) -> str: ...
    def lengths(self, index: int) -> tuple[int, int | None]: ...
    def context(self) -> tuple[int, int | None]: ...
    def finds(self, data: Any, start: int, end: int | None) -> bool: ...
    def is_rigid(self) -> bool: ...
    @property
    def has_images(self) -> bool: ...
    @property
    def is_chained(self) -> bool: ...
    def variable_names(self, index: int) -> list[str]: ...
    def first_occurrences(self, index: int) -> list[int]: ...
    def raw_warnings(self) -> list[tuple[int, str, int, str]]: ...

@final
class Feed:
    def __new__(
        cls,
        owner: Compiler,
        program: Program,
        layout: Layout,
        keeps_text: bool,
        settings: Search | None,
    ) -> Self: ...
    def write(self, chunk: Any) -> list[Match]: ...
    def write_count(self, chunk: Any) -> int: ...
    def change_program(self, program: Program) -> None: ...
    def held(self) -> bytes: ...

def parse_set(source: bytes, settings: Options) -> list[tuple[int, int]]: ...
def find_repeats(
    data: Any,
    breaks: list[int],
    min_length: int,
    step: int,
    settings: Options,
    make: Callable[[int, tuple[int, ...]], Repeat],
) -> list[Repeat]: ...
def pack(
    program: Program, data: Any, first: int, limit: int, base: int, keeps_text: bool
) -> bytes: ...
def unpack(
    owner: Compiler, program: Program, layout: Layout, blocks: Sequence[bytes]
) -> list[Match]: ...
