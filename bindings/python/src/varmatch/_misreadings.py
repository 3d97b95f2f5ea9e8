"""Finds where a source that was written as for a text meets integers or tokens.

The sources are read once, for the parts that are in doubt. Most have none, and their data is never
looked at. Otherwise a part is warned of only if the data holds what makes it matter.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ._buffers import UNIT_BYTES, Layout
from ._compiled import Compiled, Manners, Recipe
from ._errors import PatternWarning
from ._options import Flag, Options, Syntax
from ._sources import Source, as_string
from ._spelling import ESCAPE, Part, parts

#: So many integers tell whether they are a text.
_SAMPLE = 4096
_PRINTABLE = {*b"\t\n\r", *range(0x20, 0x7F)}
_LINE_FLAGS = Flag.LINES | Flag.WHOLE_LINE | Flag.LINE_BY_LINE
#: What in a set is no digit or letter, though it is written with some.
_NOT_MEMBERS = re.compile(rf"(?!\\[dwp]){ESCAPE}|\[:(?:space|blank|punct|cntrl):\]")

_ANCHOR = (
    r"the integers 10 and 13 count as line ends, so `^` and `$` also hold beside them; write \A and "
    r"\z for the ends of the data, or begin the source with (?m) if lines are meant"
)
_DOT = (
    "the integer 10 counts as a line feed, so `.` does not cover it; "
    r"begin the source with (?s), or write \N if lines are meant"
)
_END = (
    r"a last integer 10 counts as a line feed, so `$` and `\Z` also hold before it; "
    r"write \z for the end of the data, or (?=\n?\z) if lines are meant"
)
_DIGITS = (
    "a digit in a source is a character, so it matches an integer from 48 to 57; write a number in "
    r"hexadecimal, as in \x{c} for 12 and [\x{0}-\x{9}] for a range, or write \x31 for the character 1"
)
_WORDS = (
    "a character or a set in a source never matches a token of several characters; to name such "
    'tokens, pass syntax="words", give an example as a list with syntax="like", or join them into a str'
)


class _Place(NamedTuple):
    source: str | bytes
    #: The characters in front of the part.
    pos: int
    pattern_index: int | None

    def warning(self, kind: str, message: str) -> PatternWarning:
        pos = self.pos
        if isinstance(self.source, bytes):
            pos = len(as_string(self.source)[:pos].encode("utf-8", "surrogateescape"))
        return PatternWarning(message, kind, self.source, pos, self.pattern_index)


class Searched(NamedTuple):
    """Some data, as the caller gave it and as the library reads it."""

    data: Any
    buffer: Any
    layout: Layout

    def holds(self, members: str, start: int = 0, end: int | None = None) -> bool:
        """Whether it has a symbol of this set between the offsets."""
        return _probe(members, Layout(*self.layout[:2])).finds(self.buffer, start, end)

    def holds_integer(self, values: bytes, start: int, end: int) -> bool:
        """Among tokens, the character with that number has taken it, and is a true line end."""
        if self.layout.kind == "tokens":
            values = bytes(value for value in values if chr(value) not in self.data)
        return bool(values) and self.holds(f"[{values.decode()}]", start, end)

    @property
    def length(self) -> int:
        return memoryview(self.buffer).nbytes // UNIT_BYTES[self.layout.unit]


@lru_cache(maxsize=64)
def _probe(source: str, layout: Layout) -> Compiled:
    return Compiled(Recipe((source,), (source,), Options(), layout, False, Manners()))


class Misreadings:
    """The first place of each doubt in the sources of a pattern or a set."""

    def __init__(self, sources: Sequence[Source], options: Options, is_set: bool) -> None:
        #: By their message, the parts that heed line ends without being asked to.
        self._line_ends: dict[str, _Place] = {}
        #: The first digit in a source without letters, and all the numbers that such sources spell.
        self._digit: _Place | None = None
        self._numbers: set[int] = set()
        #: Literal text that might be one token, and the characters of any that looks like prose.
        self._runs: dict[str, _Place] = {}
        self._characters: dict[str, _Place] = {}
        #: By whether they are about whole words, the sets of letters or digits, and `\b`.
        self._letters: dict[bool, _Place] = {}
        for index, source in enumerate(sources):
            self._read(source, options.syntax, options.flags, index if is_set else None)
        for symbols in (options.domain, options.parameters):
            self._read(symbols, "text", 0, None)
        doubts = {
            "line_ends": self._line_ends,
            "digits": self._digit,
            "words": self._runs or self._characters or self._letters,
        }
        self._of_tokens = {kind for kind in doubts if doubts[kind]}
        self._of_integers = self._of_tokens - {"words"}

    def are_possible(self, layout: Layout, issued: set[str]) -> bool:
        """Whether data of this layout can give a warning that has not been issued."""
        return not issued >= (self._of_tokens if layout.kind == "tokens" else self._of_integers)

    def within(
        self, searched: Searched, start: int, end: int, issued: Container[str] = ()
    ) -> Iterator[PatternWarning]:
        """The warnings for a search that reads the data between these offsets."""
        for message, values in ((_ANCHOR, b"\n\r"), (_DOT, b"\n")):
            place = None if "line_ends" in issued else self._line_ends.get(message)
            if place and searched.holds_integer(values, start, end):
                yield place.warning("line_ends", message)
        if self._digit and "digits" not in issued and self._are_numbers(searched):
            yield self._digit.warning("digits", _DIGITS)
        has_words = searched.layout.kind == "tokens" and "words" in self._of_tokens
        if has_words and "words" not in issued and (place := self._naming_words(searched.data)):
            yield place.warning("words", _WORDS)

    def at_end(self, searched: Searched, end: int) -> Iterator[PatternWarning]:
        """The warnings for a search that takes this offset for the end of the text."""
        place = self._line_ends.get(_END)
        if place and end and searched.holds_integer(b"\n", end - 1, end):
            yield place.warning("line_ends", _END)

    def _read(self, source: object, syntax: Syntax, flags: int, index: int | None) -> None:
        if not isinstance(source, str | bytes):
            return
        found = list(parts(as_string(source), syntax))
        digit, has_letters = None, False
        for part, following in pairwise([*found, Part("mark", "", 0, {})]):
            place, members = _Place(source, part.pos, index), _members(part)
            has_letters |= any(map(str.isalpha, members))
            digit = digit or (place if re.search("[0-9]", members) else None)
            if not flags & _LINE_FLAGS and (message := _heeding_line_ends(part, syntax)):
                self._line_ends.setdefault(message, place)
            if part[:2] == ("mark", r"\b"):
                self._letters.setdefault(True, place)
            elif part.kind == "set" and members and not part.text.startswith("[^"):
                self._letters.setdefault(following.kind == "repeat", place)
        for is_literal, group in groupby(found, lambda part: part.kind == "literal"):
            run = list(group)
            for piece in re.finditer(r"\S{2,}| ", "".join(p.text for p in run) * is_literal):
                place = _Place(source, run[piece.start()].pos, index)
                if piece[0] != " ":
                    self._runs.setdefault(piece[0], place)
                for character in "".join(re.findall(r"\w{2,}| ", piece[0])):
                    self._characters.setdefault(character, place)
        if digit and not has_letters:
            self._digit = self._digit or digit
            literals = "".join(part.text if part.kind == "literal" else " " for part in found)
            self._numbers.update(map(int, re.findall("[0-9]{1,20}", literals)))

    def _are_numbers(self, searched: Searched) -> bool:
        """Whether it has integers that are not the codes of a text."""
        if searched.layout.kind == "tokens" and not any(type(t) is int for t in searched.data):
            return False
        if searched.holds(r"\d"):
            # Binary data in single bytes may well have text in it.
            return searched.layout.unit != "u8" and searched.holds(r"[\x01-\x08]", 0, _SAMPLE)
        text = "".join(rf"\x{code:02x}" for code in sorted(_PRINTABLE - self._numbers))
        return searched.holds(f"[^{text}]", 0, _SAMPLE)

    def _naming_words(self, data: Sequence[Any]) -> _Place | None:
        """A place that is written as if it could match the longer tokens of this list."""
        tokens = set(data)
        characters = {token for token in tokens if isinstance(token, str) and len(token) == 1}
        words = {as_string(t) for t in tokens - characters if isinstance(t, str | bytes)}
        places = [self._runs[word] for word in self._runs.keys() & words]
        if words and 2 * len(words) >= len(tokens):
            places += (self._characters[one] for one in self._characters.keys() - characters)
            has_letters = any(map(str.isalnum, characters))
            places += (at for is_whole, at in self._letters.items() if is_whole or not has_letters)
        return min(places, key=lambda place: (place.pattern_index or 0, place.pos), default=None)


def _heeding_line_ends(part: Part, syntax: Syntax) -> str | None:
    """The message for a part that does so by default. An inline flag shows that lines are meant."""
    if part.kind != "mark":
        return None
    if part.text in ("^", "$") and syntax == "text" and "m" not in part.flags:
        return _ANCHOR
    if part.text == "." and syntax == "regex" and "s" not in part.flags:
        return _DOT
    return _END if part.text == r"\Z" or (part.text == "$" and not part.flags.get("m")) else None


def _members(part: Part) -> str:
    """Letters or digits, if it covers some that it does not give by their numbers."""
    if part.kind not in ("literal", "set"):
        return ""
    text = re.sub(r"\\d|\[:digit:\]", "0", _NOT_MEMBERS.sub("", part.text))
    return "".join(filter(str.isalnum, text))
