"""Turn Python source into 32-bit tokens, and varmatch's matches back into lines.

tokens.py SOURCE           writes the tokens to standard output, little-endian
tokens.py SOURCE --locate  reads varmatch's output, and prints each match's first line

A token is a hash of its text. Its highest bit is set if it is an identifier, and clear
for a keyword, an operator or a literal. Comments and layout within lines are left out.
"""

import argparse
import keyword
import sys
import tokenize
import zlib

IDENTIFIER = 1 << 31
SKIPPED = {tokenize.COMMENT, tokenize.NL, tokenize.ENCODING, tokenize.ENDMARKER}
LAYOUT = {tokenize.NEWLINE, tokenize.INDENT, tokenize.DEDENT}
TOKEN_BYTES = 4


def read(path: str) -> list[tokenize.TokenInfo]:
    with open(path, "rb") as file:
        tokens = tokenize.tokenize(file.readline)
        return [token for token in tokens if token.type not in SKIPPED]


def encode(token: tokenize.TokenInfo) -> bytes:
    if token.type in LAYOUT:
        number = token.type
    elif token.type == tokenize.NAME and not keyword.iskeyword(token.string):
        number = zlib.crc32(token.string.encode()) | IDENTIFIER
    else:
        number = zlib.crc32(token.string.encode()) & ~IDENTIFIER
    return number.to_bytes(TOKEN_BYTES, "little")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("source")
    parser.add_argument("--locate", action="store_true")
    arguments = parser.parse_args()
    tokens = read(arguments.source)
    if not arguments.locate:
        sys.stdout.buffer.write(b"".join(map(encode, tokens)))
        return
    for match in sys.stdin:
        first = tokens[int(match.partition(":")[0]) // TOKEN_BYTES]
        print(f"{first.start[0]}:{first.line.strip()}")


if __name__ == "__main__":
    main()
