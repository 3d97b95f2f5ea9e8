r"""The words syntax, which names tokens: `home {x} .* cart {x}`.

A source is rewritten in the text syntax, with each token as a number, as in `\x{2a}`.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from ._buffers import UNIT_BYTES, Layout
from ._errors import PatternError, PatternWarning
from ._options import Flag, Options
from ._sources import Source, as_string

_WORD = re.compile(r'"(?P<quoted>(?:[^"\\]|\\.)*)"(?!\S)|\S+', re.DOTALL)
_OPERATOR = re.compile(
    r"""
    \(\?(?:[:=!>] | <[=!] | R\) | &\w+\))
  | \{[!~]?[^\W\d]\w*(?:[-+^]\w+)?\} | \{[^\W\d]\w*:
  | \{[0-9]+(?:,[0-9]*)?\} | \{s<=[0-9]+\}
  | \[\^? | \\[Az] | [].()|*+?^$}]
    """,
    re.VERBOSE,
)
#: No token is a line end, so these hold only at the ends of the data.
_ANCHORS = {"^": r"\A", "$": r"\z"}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")
_ATTACHED = re.compile(r"^[(\[^]|[)\]*+?$]$|\||\{[!\w,]+[}:]")
_ATTACHED_MESSAGE = (
    "this word is one token, with the operators in it; put spaces around them, as in "
    "( a | b )+, or put the word in double quotes if it is meant"
)
_OTHER_FLAGS = Flag.LINES | Flag.LINE_BY_LINE | Flag.WHOLE_LINE | Flag.WHOLE_WORD | Flag.DNA


class _Part(NamedTuple):
    pos: int
    #: An operator in the text syntax, or a token.
    text: str
    is_token: bool
    is_doubtful: bool = False


class Spelled(NamedTuple):
    """A source in the text syntax."""

    encoding: bytes
    #: The offset of each part in the encoding, and its position in the source.
    offsets: list[int]
    positions: list[int]

    def position(self, offset: int) -> int:
        return self.positions[bisect_right(self.offsets, offset) - 1] if self.offsets else 0


class Words:
    """The sources of a pattern or a set."""

    def __init__(self, sources: Sequence[Source], options: Options, is_set: bool) -> None:
        if options.flags & _OTHER_FLAGS or options.unit == "utf8":
            raise ValueError(
                "the words syntax searches tokens, which have no lines and no letters; leave out "
                'unit="utf8" and all flags but IGNORECASE and NON_OVERLAPPING'
            )
        self._sources, self._is_set = sources, is_set
        self.folds = bool(options.flags & Flag.IGNORECASE)
        self._parts = [list(self._read(index)) for index in range(len(sources))]
        #: Each token that is named, once.
        self.tokens = list({p.text: None for all in self._parts for p in all if p.is_token})
        self.are_integers = all(map(_INTEGER.fullmatch, self.tokens))

    def _read(self, index: int) -> Iterator[_Part]:
        source, closers = self._sources[index], list[str]()
        assert not isinstance(source, tuple)
        text = as_string(source)
        for word in _WORD.finditer(text):
            operators = _OPERATOR.findall(word[0])
            if word["quoted"] is not None:
                yield _Part(word.start(), re.sub(r"(?s)\\(.)", r"\1", word["quoted"]), True)
            elif word[0].startswith('"'):
                message = r'this quote is not closed at the end of a word; write "\"" for a quote'
                raise self._error(message, index, word.start())
            elif "".join(operators) != word[0]:
                yield _Part(word.start(), word[0], True, bool(_ATTACHED.search(word[0])))
            else:
                for found in _OPERATOR.finditer(text, *word.span()):
                    if not _may_follow(found[0], closers):
                        message = f'`{found[0]}` cannot stand here; write a token as "{found[0]}"'
                        raise self._error(message, index, found.start())
                    yield _Part(found.start(), _ANCHORS.get(found[0], found[0]), False)

    def _error(self, message: str, index: int, pos: int) -> PatternError:
        place = index if self._is_set else None
        return PatternError(message, self._sources[index], self._position(index, pos), place)

    def _position(self, index: int, pos: int) -> int:
        source = self._sources[index]
        if isinstance(source, bytes):
            return len(as_string(source)[:pos].encode("utf-8", "surrogateescape"))
        return pos

    def warnings(self) -> Iterator[PatternWarning]:
        for index, parts in enumerate(self._parts):
            if part := next((part for part in parts if part.is_doubtful), None):
                source, pos = self._sources[index], self._position(index, part.pos)
                place = index if self._is_set else None
                yield PatternWarning(_ATTACHED_MESSAGE, "attached_operator", source, pos, place)

    def spelled(self, index: int, layout: Layout, number: Callable[[str], int]) -> Spelled:
        """Among tokens, `number` gives the number for a word."""
        encoding, offsets, positions = bytearray(), [], []
        for part in self._parts[index]:
            offsets.append(len(encoding))
            positions.append(self._position(index, part.pos))
            if not part.is_token:
                encoding += part.text.encode()
            elif layout.kind == "tokens":
                encoding += rb"\x{%x}" % number(part.text)
            else:
                encoding += rb"\x{%x}" % self._integer(index, part, layout)
        return Spelled(bytes(encoding), offsets, positions)

    def _integer(self, index: int, part: _Part, layout: Layout) -> int:
        bits, is_signed = 8 * UNIT_BYTES[layout.unit], layout.kind == "signed"
        if not 0 <= int(part.text) + (is_signed << bits - 1) < 1 << bits:
            kind = f"{'signed' if is_signed else 'unsigned'} integers of {bits} bits"
            message = f"the data holds {kind}, and {part.text} is none; convert the data"
            raise self._error(message, index, part.pos)
        return int(part.text) % (1 << bits)


def _may_follow(operator: str, closers: list[str]) -> bool:
    """`closers` are the open sets and definitions. Elsewhere their ends would be constants."""
    if operator in ("]", "}"):
        return bool(closers) and closers.pop() == operator
    if closers[-1:] == ["]"]:
        return False
    if operator.startswith("[") or (operator.startswith("{") and operator.endswith(":")):
        closers.append("]" if operator[0] == "[" else "}")
    return True


class Numbering(dict[Hashable, int]):
    """Gives each token a number when it first comes. A word stands for all that is written so."""

    def __init__(self, words: Words, fresh: Callable[[Any, int], int]) -> None:
        """`fresh` gives a number for a token, when there are so many already."""
        self._folds, self._fresh = words.folds, fresh
        for word in map(self._folded, words.tokens):
            spellings = [word, word.encode("utf-8", "surrogatepass")]
            spellings += [int(word)] if _INTEGER.fullmatch(word) else []
            if word not in self:
                self.update(dict.fromkeys(spellings, fresh(word, len(self))))

    def _folded(self, token: Any) -> Any:
        if self._folds and isinstance(token, str | bytes):
            return token.casefold() if isinstance(token, str) else token.lower()
        return token

    def __missing__(self, token: Any) -> int:
        folded = self._folded(token)
        is_own = folded is token or folded == token
        self[token] = number = self._fresh(token, len(self)) if is_own else self[folded]
        return number
