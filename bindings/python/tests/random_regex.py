"""Random regexes in the syntax of `re`, and texts in which they match or nearly do."""

import random
import re
import sys
import warnings

#: Each has characters on which the rules of `re` and of PCRE2 differ.
ALPHABETS = ["ab \n", "aAb_1 \n\r\x0b\x1c", "aкК²\u0301٣ \n\x85\x1c🙂", "kK\u212aéÉß \ud800"]
SETS = [
    ".",
    r"\w",
    r"\W",
    r"\d",
    r"\D",
    r"\s",
    r"\S",
    r"[^\W\d]",
    r"[a-k\s]",
    "[^a]",
    r"\v",
    r"[^\s\S]",
]
ASSERTIONS = ["^", "$", r"\A", r"\Z", r"\b", r"\B"]
COUNTS = ["*", "+", "?", "{2}", "{,2}", "{1,3}", "{2,}"]
GREEDS = ["", "", "?"] + ["+"] * (sys.version_info >= (3, 12))
FLAGS = [
    0,
    0,
    re.IGNORECASE,
    re.MULTILINE,
    re.DOTALL,
    re.ASCII,
    re.IGNORECASE | re.MULTILINE | re.DOTALL,
]


class Writer:
    """A group is repeated only if it cannot be empty, since `re` has its own rules for that."""

    def __init__(self, rng, alphabet):
        self.rng, self.alphabet, self.opened, self.closed = rng, alphabet, 0, []

    def symbol(self):
        return self.rng.choice([re.escape(self.rng.choice(self.alphabet)), self.rng.choice(SETS)])

    def count(self):
        return self.rng.choice(COUNTS) + self.rng.choice(GREEDS)

    def sequence(self, depth):
        return "".join(self.item(depth) for _ in range(self.rng.randint(depth == 0, 3)))

    def choice(self, depth):
        return "|".join(self.sequence(depth) for _ in range(self.rng.choice([1, 1, 2])))

    def group(self, body):
        self.opened += 1
        number = self.opened
        source = f"({self.rng.choice(['', f'?P<имя{number}>'])}{body()})"
        self.closed.append(number)
        return source

    def item(self, depth):
        rng = self.rng
        match rng.randrange(12 if depth < 2 else 6):
            case 0 | 1:
                return self.symbol()
            case 2 | 3:
                return self.symbol() + self.count()
            case 4:
                return rng.choice(ASSERTIONS)
            case 5:
                return f"(?:\\{rng.choice(self.closed)})" if self.closed else self.symbol()
            case 6 | 7:
                return self.group(lambda: self.choice(depth + 1))
            case 8:
                body = self.group(lambda: self.symbol() + self.sequence(depth + 1))
                return body + rng.choice(COUNTS) + rng.choice(["", "?"])
            case 9:
                return f"(?{rng.choice(['=', '!', '<=', '<!'])}{self.symbol()}{self.symbol() * rng.randrange(2)})"
            case 10 if self.closed:
                return f"(?({rng.choice(self.closed)}){self.symbol()}|{self.sequence(2)})"
        return f"(?{rng.choice(['', 'i', '-i', 's', 'm', 'a'])}:{self.choice(depth + 1)})"


def cases(seed, count):
    """Pairs of a compiled regex and a few texts."""
    rng = random.Random(seed)
    while count:
        alphabet, flags = rng.choice(ALPHABETS), rng.choice(FLAGS)
        source = Writer(rng, alphabet).choice(0)
        letters = [rng.sample(alphabet, rng.randint(2, 4)) for _ in range(6)]
        texts = ["".join(rng.choices(few, k=rng.choice([0, 1, 3, 8, 8, 70]))) for few in letters]
        if alphabet.isascii() and rng.random() < 0.3:
            source, texts = (
                source.replace("имя", "name").encode(),
                [text.encode() for text in texts],
            )
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                regex = re.compile(source, flags)
        except re.error:
            continue
        count -= 1
        yield regex, texts
