"""The words and the texts to search, from Debian's packages."""

import gzip
import re
from pathlib import Path

WORDS = Path("/usr/share/dict/words")
ENGLISH = Path("/usr/share/dictd/gcide.dict.dz")
RUSSIAN = Path("/usr/share/games/fortunes/ru")
PACKAGES = {WORDS: "wamerican", ENGLISH: "dict-gcide", RUSSIAN: "fortunes-ru"}


def _present(path: Path) -> Path:
    if not path.exists():
        raise SystemExit(f"{path} is missing; install the package {PACKAGES[path]}")
    return path


def text(language: str, length: int) -> str:
    """The English text is all ASCII."""
    if language == "English":
        with gzip.open(_present(ENGLISH)) as file:
            file.seek(1 << 20)
            return file.read(2 * length).decode("ascii", "ignore")[:length]
    paths = sorted(_present(RUSSIAN).glob("*.u8"))
    return "".join(path.read_text("utf-8") for path in paths)[:length]


def words(language: str, count: int) -> list[str]:
    """About so many different words, from all over the alphabet."""
    if language == "English":
        every = _present(WORDS).read_text("utf-8").split()
    else:
        every = sorted(set(re.findall("[А-яЁё]+", text(language, 1 << 22))))
    return every[:: max(len(every) // count, 1)]
