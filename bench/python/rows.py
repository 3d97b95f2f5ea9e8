"""The searches that are timed. Each is a pattern of varmatch, and a regex with the same matches."""

import re
from dataclasses import dataclass
from typing import Any

import varmatch

#: On a word, varmatch should be at least this many times as fast as `re`.
WORD_BOUND = 1 / 1.5
#: The lengths of the longer texts, in characters.
LENGTHS = (300, 3_000, 1_000_000)


@dataclass(frozen=True)
class Search:
    regex: str
    #: Without a source, varmatch is given the compiled regex itself.
    source: str | None = None
    ignores_case: bool = False

    def __str__(self) -> str:
        case = ", ignoring case" if self.ignores_case else ""
        return (self.source or f"re.compile({self.regex})") + case

    def compiled(self, module: Any, for_bytes: bool = False) -> Any:
        """`module` is varmatch, `re` or `regex`."""
        if module is varmatch and self.source is None:
            return varmatch.compile(self.compiled(re, for_bytes))
        case = module.IGNORECASE if self.ignores_case else 0
        if module is varmatch:
            return varmatch.compile(self.source or "", case | varmatch.NON_OVERLAPPING)
        source = self.regex.encode() if for_bytes else self.regex
        return module.compile(source, case | module.DOTALL)


SEARCHES = (
    Search(r"(.)(?!\1)(.)\2\1", "{x}{y}{y}{x}"),
    Search(r"(.)\1", "{x}{x}"),
    Search(r"(.)(?!\1)(.)\1", "{x}{y}{x}", ignores_case=True),
    Search(r"(\w{2,})\1", r"{w:\w{2,}}{w}"),
    Search(r"(.)(.)\2\1"),
    Search(r"\b(\w)\w*\1\b"),
    Search(r"\b(\w+)\s+\1\b"),
    Search(r"(\w)\1\w*(\w)\2", ignores_case=True),
)
#: The language, and whether the data is encoded as bytes.
DATA = (("English", False), ("English", True), ("Russian", False))
METHODS = ("search", "match", "fullmatch")

#: Regexes without backreferences, which mean the same to Polars.
PLAIN = (
    "qu",
    "(?i)ph",
    "colou?r",
    r"\d+",
    r"\w+",
    "[aeiou]{3}",
    "^[A-Z][a-z]+$",
    "(ing|ed|ly)$",
    "^(un|re).*able",
    r"\b\w{12,}\b",
    "a.*e.*i.*o",
    r"\w+'s\b",
    "cat|dog|bird|horse|mouse",
    "[^ -~]",
    "(ся|сь)$",
    "[А-Я][а-я]+ов",
)
#: By peer, how many times as fast `contains` should be on a column.
COLUMN_BOUNDS: dict[str, float] = {"re": 10, "polars": 1}
