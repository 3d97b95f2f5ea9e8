"""Write the samples of docs/cookbook.md into a folder: make.py DIR

Beside what a recipe should find, each sample holds decoys that it should pass over.
"""

import itertools
import random
import struct
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

REPLY = (
    "Here is the plan . Step one is easy . Step two is easy . Step three is easy . "
    "Step four is easy . It is very very very good . "
    + "Let me check that again . " * 6
    + "Let me stop ."
)

ADAPTER = "AGATCGGAAGAGC"


def filler(length: int, step: int) -> bytes:
    """Bytes that repeat nothing nearby, as the step is odd."""
    return bytes(index * step % 256 for index in range(length))


def xor(text: bytes, key: str) -> bytes:
    keys = itertools.cycle(bytes.fromhex(key))
    return bytes(byte ^ next(keys) for byte in text)


def firmware() -> bytes:
    """Strings under XOR keys, and x86 code that loads and stores registers."""
    parts = [
        filler(64, 37),
        xor(b"user=admin;password=tr0ub4dor;port=2222", "5a"),
        filler(25, 91),
        bytes.fromhex("55 8b4508 89450c 8b4d10 895514 8b5d18 895d1c c3"),
        filler(32, 53),
        # The decoy repeats its letters as "password" does.
        xor(b"tune=bassline;", "5a"),
        filler(21, 45),
        xor(b"update=https://updates.example/v2/image;", "deadbeef"),
        filler(18, 77),
        xor("user=guest;password=letmein;port=80".encode("utf-16-le"), "37"),
        filler(16, 29),
        bytes.fromhex("90 31c0 c3"),
        filler(16, 83),
    ]
    return b"".join(parts)


def game() -> bytes:
    """Text in a private 16-bit table, at an odd offset."""
    line = "the hero enters the green tree gate"
    codes = [0x100 + ord(letter) * 89 % 251 for letter in line]
    return filler(33, 29) + struct.pack(f"<{len(codes)}H", *codes) + filler(17, 71)


def fasta(records: dict[str, list[str]], width: int) -> bytes:
    lines = []
    for name, parts in records.items():
        lines += [f">{name}", *textwrap.wrap("".join(parts), width)]
    return "".join(f"{line}\n" for line in lines).encode()


def genes() -> bytes:
    """Made-up sequences, in lines so short that the repeats cross them."""
    records = {
        "repeats": [
            "TTGACCGATTACGGCTAAGTCCAT",
            "GCA" * 7,
            "TTGACGGATC",
            "N" * 24,  # A gap is no repeat.
            "CTGTC",
            "A" * 15,  # A run is one repeat, and its unit is one base.
            "GGCTTCGAC",
            "gata" * 5,  # Soft-masked bases count.
            "CCGTAC",
            "TG" * 4,  # This has too few copies.
            "CATC",
        ],
        "hairpin": [
            "CCACA",
            "GGATCA" + "TTTT" + "TGATCC",
            "CAACC",
            "ACGGTC" + "AAAA" + "CTGGCA",  # This is reversed, but not complemented.
            "N" * 16,
        ],
        "sites": [
            "CCGC",
            "TATAAAAG",
            "GCCGGCACCGGCAC",
            "tatttata",  # This lies on the reverse strand.
            "GCC",
            "TATANAAG",  # An unknown base is not known to fit.
            "CC",
            "GCGCCCCT",  # This has the shape of the first site, in other bases.
            "CC",
        ],
    }
    return fasta(records, 30)


def reads() -> bytes:
    """One read runs into the adapter. The scores of another only spell it."""
    records = [
        ("read1", "TTGACCGATTACGGCTAAGTCC", "IIIIIIIIIIIIIIIIIIIHHG"),
        ("read2", f"GGCATTC{ADAPTER}AC", "IIIIIIIIIIIIIIHHHGGF##"),
        ("read3", "ACGTTGNNNNNNNNNNNNNNCT", f"@IIIII{ADAPTER}###"),
    ]
    return "".join("@{}\n{}\n+\n{}\n".format(*record) for record in records).encode()


def random_bases(seed: int) -> Callable[[int], str]:
    dice = random.Random(seed)
    return lambda count: "".join("ACGT"[int(4 * dice.random())] for _ in range(count))


def element() -> bytes:
    """Random bases around a hairpin and a made-up retrotransposon."""
    bases = random_bases(1)
    terminal, near = bases(120), bases(120)
    parts = [
        bases(50),
        "CAAAAAGCCCGCAC" + "TTGA" + "GTGCGGGCTTTTTC",
        near + bases(20) + near,  # These are too close together.
        bases(40) + "A",
        terminal + "C" + bases(1100) + "G" + terminal,
        "T" + bases(30),
    ]
    return fasta({"contig": parts}, 70)


def locus() -> bytes:
    """Random bases around sites that have mismatches."""
    bases = random_bases(2)
    records = {
        "tandem": [
            bases(19) + "T",
            "CAG" * 4 + "CAA" + "CAG" * 3 + "CGG" + "CAG" * 3,
            "TT" + bases(20),
            "GATC" * 2
            + "GTTC"
            + "GATC"
            + "GAAC"
            + "GATC"
            + "GATT"
            + "GATC" * 2,  # Three differ.
            bases(10),
        ],
        "amplicon": [
            bases(15),
            "AGAGTTTGATCATGGCTCAG" + bases(150) + "AAGTCGTAACAAGGTAGCC",
            bases(15),
            "AGAGTTTGATCATGGCTCAT"
            + bases(150)
            + "AAGTCGTAACAAGGTAACC",  # A 3' end differs.
        ],
        "guide": [
            bases(10),
            "GAGTCCGAGCAGAAGAAGAA" + "GGG",
            bases(10),
            "CCT" + "TTCTTCTTCTGCTCTAACTC",  # This lies on the reverse strand.
            bases(10),
            "GAGTCCGAGCAGAAGAAGAA" + "TGA",
            bases(10),
            "GTGTCAGAGCTGAAGAACAA" + "AGG",
        ],
    }
    return fasta(records, 70)


def reply() -> bytes:
    """Each word or sign as a 32-bit number, in order of first occurrence."""
    words = REPLY.split()
    known = list(dict.fromkeys(words))
    return struct.pack(f"<{len(words)}I", *(known.index(word) + 1 for word in words))


def main() -> None:
    samples = {
        "element.fa": element(),
        "firmware.bin": firmware(),
        "game.rom": game(),
        "genes.fa": genes(),
        "locus.fa": locus(),
        "reads.fq": reads(),
        "reply.tokens": reply(),
    }
    for name, content in samples.items():
        Path(sys.argv[1], name).write_bytes(content)


if __name__ == "__main__":
    main()
