"""The exceptions of compiling and of searching, and the warning of a doubtful source."""

from __future__ import annotations


def _placed(message: str, place: str) -> str:
    """Puts the place between the cause and the way out."""
    cause, separator, hint = message.partition("; ")
    return cause + place + separator + hint


class Refusal(Exception):
    """What the native module raises when it cannot compile. No caller sees it."""

    def __init__(
        self,
        kind: str,
        message: str,
        offset: int,
        pattern_index: int | None,
        needs_wider_unit: bool,
    ) -> None:
        self.kind, self.message, self.offset = kind, message, offset
        self.pattern_index, self.needs_wider_unit = pattern_index, needs_wider_unit


class PatternError(ValueError):
    """A source or an option does not make a pattern.

    `msg` gives the cause and the way out. `pattern` is the source at fault and `pos` the index of
    the fault in it, or None where the fault has no place. `pattern_index` says which source of a
    set it is.
    """

    #: Whether the way out is a unit that has larger symbols.
    _needs_wider_unit = False

    def __init__(
        self,
        msg: str,
        pattern: object = None,
        pos: int | None = None,
        pattern_index: int | None = None,
    ) -> None:
        super().__init__(msg, pattern, pos, pattern_index)
        self.msg = msg
        self.pattern = pattern
        self.pos = pos
        self.pattern_index = pattern_index

    def __str__(self) -> str:
        return _placed(self.msg, "" if self.pos is None else f" (at position {self.pos})")


class PatternWarning(UserWarning):
    """A valid source probably does not mean what its writer thinks.

    `kind` names the doubt, as "variable_in_set" does. The other attributes are PatternError's.
    A pattern or a set issues each kind once, and an unpickled copy issues none. The module's functions
    remember the last 64 patterns, and do not warn of those again. Some kinds depend on more than the source:

    distinct_variables  It is given unless `mode` is passed, with any value.
    byte_escape         It is given only for a bytes pattern that is read as utf8.
    sequence_letters    It is given only with the flag DNA.
    image_number        It may come from the first search in a unit that is too narrow for the number.
    attached_operator   In the words syntax, a token such as `cart+` is not in quotes.

    A search of a list or an array gives these, which are not added to the pattern's `warnings`:

    line_ends           `^`, `$` or a regex's dot meets the integer 10 or 13, and neither `(?m)` nor a flag
                        shows that lines are meant. `search` and `match` look up to 65,536 items past their match.
    digits              A source with digits and no letters meets integers that are not the codes of a text.
    words               A source spells a longer token, or has words or spaces for a list of such tokens.
    """

    def __init__(
        self, msg: str, kind: str, pattern: object, pos: int, pattern_index: int | None = None
    ) -> None:
        super().__init__(msg, kind, pattern, pos, pattern_index)
        self.msg = msg
        self.kind = kind
        self.pattern = pattern
        self.pos = pos
        self.pattern_index = pattern_index

    def __str__(self) -> str:
        source = "" if self.pattern_index is None else f" of pattern {self.pattern_index}"
        return _placed(self.msg, f" (at position {self.pos}{source})")


class LimitError(PatternError):
    """The pattern, or a forced engine's tables for it, would pass a limit."""


class SearchLimitError(LimitError):
    """A search passed a limit. `offset` is the start in the text that it could not decide.

    In a column, `row` is the index of the row with that start. Otherwise it is None.
    """

    def __init__(
        self,
        offset: int,
        cause: str = "the search passed a limit",
        hint: str = "raise work_limit, table_limit or, for a stream, stream_limit",
        row: int | None = None,
    ) -> None:
        place = "" if row is None else f" in row {row}"
        super().__init__(f"{cause} at offset {offset}{place}; {hint}")
        self.offset, self.row = offset, row
        # A pickle calls the class with these.
        self.args = (offset, cause, hint) if row is None else (offset, cause, hint, row)
