"""A matcher that is short enough to be obviously right, for patterns in the shape syntax."""

import random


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


def reported(found):
    """Matches of varmatch, as `set_matches` gives them."""
    return [(match.start(), match.pattern_index, match.values) for match in found]


def random_text(seed, alphabet, length):
    return "".join(random.Random(seed).choices(alphabet, k=length))
