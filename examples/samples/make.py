"""Write the binary samples of docs/cookbook.md into a folder: make.py DIR"""

import re
import struct
import sys
from pathlib import Path

PROGRAM = """
def mean(values): return sum(values) / len(values)
def clamp(value, low, high): return max(low, min(value, high))
def scale(x, by): return x * by
def limit(n, floor, ceiling): return max(floor, min(n, ceiling))
def wrong(n, floor, ceiling): return max(floor, min(n, floor))
"""
SNIPPET = "def clamp(value, low, high): return max(low, min(value, high))"


def filler(length: int, step: int) -> bytes:
    """Bytes that repeat nothing nearby, as the step is odd."""
    return bytes(index * step % 256 for index in range(length))


def firmware() -> bytes:
    """A string under a XOR key, and x86 code that loads and stores registers."""
    secret = bytes(byte ^ 0x5A for byte in b"user=admin;password=tr0ub4dor;port=2222")
    code = bytes.fromhex("55 8b4508 89450c 8b4d10 895514 8b5d18 895d1c c3")
    return filler(64, 37) + secret + filler(25, 91) + code + filler(32, 53)


def game() -> bytes:
    """Text in a private 16-bit table, at an odd offset."""
    line = "the hero enters the green tree gate"
    codes = [0x100 + ord(letter) * 89 % 251 for letter in line]
    return filler(33, 29) + struct.pack(f"<{len(codes)}H", *codes) + filler(17, 71)


def tokens(source: str) -> bytes:
    """Each word or sign as the 32-bit number of its first occurrence in the program."""
    token = re.compile(r"\w+|\S")
    known = list(dict.fromkeys(token.findall(PROGRAM)))
    ids = [known.index(word) + 1 for word in token.findall(source)]
    return struct.pack(f"<{len(ids)}I", *ids)


def main() -> None:
    folder = Path(sys.argv[1])
    (folder / "firmware.bin").write_bytes(firmware())
    (folder / "game.rom").write_bytes(game())
    (folder / "program.tokens").write_bytes(tokens(PROGRAM))
    (folder / "clamp.tokens").write_bytes(tokens(SNIPPET))


if __name__ == "__main__":
    main()
