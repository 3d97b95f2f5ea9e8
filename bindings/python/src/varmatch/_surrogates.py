r"""Stand-ins for lone surrogates, which a str can hold and UTF-8 cannot.

The surrogates are followed by a private use area, and no character of either is a word symbol,
white space or cased. So a pattern can tell them apart only by naming them, alone or as the ends of
ranges. Those that the text or the pattern holds are renumbered into the private use area, in the
same order and in both, which changes no match. Only `\p` sees that they are of private use.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ._errors import PatternError
from ._options import Ranges
from ._sources import Source, as_string

FIRST_STAND_IN = 0xE000

_RENUMBERED = range(0xD800, 0xF900)
_STAND_INS = range(FIRST_STAND_IN, 0xF900)
_CHARACTER = re.compile("[\ud800-\uf8ff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
#: Any escape of the text and regex syntaxes, with the digits if it may name such a character.
_ESCAPE = re.compile(
    r"\\(?:x\{0*(?=....\})|u)([d-fD-F][0-9a-fA-F]{3})|\\Q.*?(?:\\E|\Z)|\\.", re.DOTALL
)


class Renumbered(NamedTuple):
    text: str
    sources: list[Source]
    domain: Ranges
    parameters: Ranges
    #: What each of the stand-ins, from the first on, stands for.
    originals: list[int]


def has_surrogates(source: Source) -> bool:
    """Whether it holds one as a character. A stray byte stands for one."""
    return not isinstance(source, tuple) and bool(_SURROGATE.search(as_string(source)))


def renumbered_in(text: str) -> set[str]:
    """Those of its characters that get stand-ins."""
    return set(_CHARACTER.findall(text))


def with_stand_ins(
    text: str, sources: Sequence[Source], domain: Ranges, parameters: Ranges, has_escapes: bool
) -> Renumbered:
    """The text, the sources, the domain and the parameters, renumbered."""
    strings = [as_string(source) for source in sources if not isinstance(source, tuple)]
    used = {ord(found) for string in (text, *strings) for found in renumbered_in(string)}
    used.update(end for ends in domain + parameters for end in ends)
    if parameters:
        used.update(symbol for source in sources if isinstance(source, tuple) for symbol in source)
    if has_escapes:
        used.update(int(digits, 16) for s in strings for digits in _ESCAPE.findall(s) if digits)
    ordered = sorted(symbol for symbol in used if symbol in _RENUMBERED)
    if len(ordered) > len(_STAND_INS):
        raise PatternError(
            f"the str has more than {len(_STAND_INS)} different lone surrogates and private use "
            "characters; search its code points as an array"
        )
    table = dict(zip(ordered, _STAND_INS, strict=False))

    def renumber_escape(escape: re.Match[str]) -> str:
        symbol = int(escape[1] or "0", 16)
        return f"{escape[0][:-4]}{table[symbol]:x}" if symbol in table else escape[0]

    def renumber(source: Source) -> Source:
        if isinstance(source, tuple):
            return tuple(table.get(symbol, symbol) for symbol in source) if parameters else source
        string = as_string(source).translate(table)
        return _ESCAPE.sub(renumber_escape, string) if has_escapes else string

    def renumber_set(ranges: Ranges) -> Ranges:
        return tuple((table.get(first, first), table.get(last, last)) for first, last in ranges)

    renumbered = list(map(renumber, sources))
    sets = renumber_set(domain), renumber_set(parameters)
    return Renumbered(text.translate(table), renumbered, *sets, ordered)
