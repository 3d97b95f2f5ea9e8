"""A matcher for the shape syntax, and a unifier, that are short enough to be obviously right."""

import random
from collections.abc import Sequence
from typing import Any


def matches(shape, text, overlapping=True):
    """The start and values of each match in injective mode. `text` is a list of numbers."""
    found, resume = [], 0
    for start in range(len(text) - len(shape) + 1):
        window = list(zip(shape, text[start : start + len(shape)], strict=True))
        values = {name: symbol for name, symbol in window if name.isascii() and name.isupper()}
        fits = all(values.get(name, ord(name)) == symbol for name, symbol in window)
        if fits and len(set(values.values())) == len(values) and start >= resume:
            found.append((start, values))
            resume = 0 if overlapping else start + len(shape)
    return found


def set_matches(shapes, text, overlapping=True):
    """The start, pattern index and values of each match, in a set's order."""
    each = (matches(shape, text, overlapping) for shape in shapes)
    return sorted((s, index, values) for index, found in enumerate(each) for s, values in found)


def unifiers(
    example: Sequence[Any], text: Sequence[Any], variables: Sequence[Any], unify: str, mode: str
) -> list[tuple[int, list[Any]]]:
    """The start of each window that unifies with the example, and the values of its variables."""

    def nodes(symbols: Sequence[Any], side: str) -> list[tuple[str, Any]]:
        return [(side if symbol in variables else "constant", symbol) for symbol in symbols]

    found, ours = [], nodes(example, "example")
    for start in range(len(text) - len(example) + 1):
        theirs = nodes(text[start : start + len(example)], "text" if unify == "two" else "example")
        parents = {node: node for node in ours + theirs}
        for left, right in zip(ours, theirs, strict=True):
            parents[_root(parents, left)] = _root(parents, right)
        kinds = [(_root(parents, node), node[0]) for node in parents]
        limited = [kind for kind in kinds if mode == "injective" or kind[1] == "constant"]
        if len(set(limited)) == len(limited):
            candidates = [node for node in parents if node[0] == "constant"] + theirs
            values = {_root(parents, node): node[1] for node in reversed(candidates)}
            named = [node for node in dict.fromkeys(ours) if node[0] != "constant"]
            found.append((start, [values[_root(parents, node)] for node in named]))
    return found


def _root(parents: dict[Any, Any], node: Any) -> Any:
    while parents[node] != node:
        node = parents[node]
    return node


def reported(found):
    """Matches of varmatch, as `set_matches` gives them."""
    return [(match.start(), match.pattern_index, match.values) for match in found]


def random_text(seed, alphabet, length):
    return "".join(random.Random(seed).choices(alphabet, k=length))
