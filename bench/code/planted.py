"""Plant renamed copies of real functions, and count those that are found: planted.py COMMAND TREES [SEED]

Each copy has a file of its own, other spaces and line breaks, and comments. It is found if groups that also
have a place in the tree cover four fifths of its tokens.
"""

import random
import sys
import tempfile
from pathlib import Path

import tree_sitter
from common import GRAMMARS, nodes, parsed, run

COPIES = 100
LEAST_TOKENS = 50
FUNCTIONS = {
    "function_definition",
    "function_declaration",
    "function_item",
    "method_declaration",
}
#: These have a meaning of their own, or stand in what tree-sitter does not look into.
KEPT = {
    b"self",
    b"this",
    b"static",
    b"parent",
    b"isset",
    b"empty",
    b"unset",
    b"undefined",
    b"Self",
    b"with",
}
KEPT |= {
    b"static_cast",
    b"dynamic_cast",
    b"const_cast",
    b"reinterpret_cast",
    b"default",
    b"in",
    b"else",
    b"ref",
}
NEEDS_LINES = {"python", "go", "javascript", "typescript"}


def leaves(function: tree_sitter.Node) -> list[tree_sitter.Node]:
    return [
        it for it in nodes(function) if it.child_count == 0 and "comment" not in it.type
    ]


def renamed(
    text: bytes, function: tree_sitter.Node, language: str, dice: random.Random
) -> bytes:
    """Every name changes whose spelling is nothing but a name in this function."""
    tokens = leaves(function)
    is_name = [it.type.endswith("identifier") or it.type == "name" for it in tokens]
    words = [text[it.start_byte : it.end_byte] for it in tokens]
    others = {word for word, name in zip(words, is_name, strict=True) if not name}
    done = function.start_byte
    parts = [
        b"<?php\n" if language == "php" else b"",
        b" " * function.start_point.column,
    ]
    for token, word, name in zip(tokens, words, is_name, strict=True):
        between = text[done : token.start_byte]
        if (
            between.isspace()
            and b"\n" not in between
            and "string" not in (token.parent or token).type
        ):
            layouts = (
                [b" ", b"  "]
                if language in NEEDS_LINES
                else [b" ", b"\n\t", b" /* and */ "]
            )
            between = dice.choice(layouts)
        parts += [
            between,
            word + b"_2" if name and word not in others and word not in KEPT else word,
        ]
        done = token.end_byte
    return b"".join(parts) + b"\n"


def plant(
    command: str, tree: Path, language: str, dice: random.Random
) -> tuple[int, int]:
    functions = [
        (path, text, node)
        for path, text, root in parsed(tree, language)
        for node in nodes(root)
        if node.type in FUNCTIONS and node.end_byte - node.start_byte > LEAST_TOKENS
    ]
    dice.shuffle(functions)
    with tempfile.TemporaryDirectory() as folder:
        planted: dict[str, str] = {}
        lengths: dict[str, int] = {}
        for path, text, node in functions:
            has_directive = any(it.type.startswith("preproc") for it in nodes(node))
            if (
                len(planted) < COPIES
                and len(leaves(node)) >= LEAST_TOKENS
                and not has_directive
            ):
                copy = Path(folder, f"{len(planted)}{path.suffix}")
                copy.write_bytes(renamed(text, node, language, dice))
                # With its one symbol excused, this example matches each token.
                count = [
                    f"--code={language}",
                    "--count-matches",
                    "-s",
                    "--like",
                    "--mismatches=1",
                    "x",
                ]
                lengths[str(copy)] = int(run([command, *count, copy]).output)
                if lengths[str(copy)] >= LEAST_TOKENS:
                    planted[str(copy)] = f"{path}:{node.start_point.row + 1}"
            if len(planted) == COPIES:
                break
        search = [
            command,
            f"--code={language}",
            "--duplicates",
            "--json",
            "--no-ignore",
            "--include=*",
            "-s",
        ]
        covered = dict.fromkeys(planted, 0)
        for group in run([*search, "-r", str(tree), folder]).objects():
            paths = [place["path"] for place in group["places"]]
            for path_name in paths if set(paths) - set(planted) else []:
                covered[path_name] = covered.get(path_name, 0) + group["length"]
    lost = [name for name in planted if 5 * covered[name] < 4 * lengths[name]]
    print(
        f"{language}: {len(planted) - len(lost)} of {len(planted)}",
        *(f"{planted[it]} ({covered[it]})" for it in lost),
    )
    return len(planted) - len(lost), len(planted)


if __name__ == "__main__":
    seeded = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    counts = [
        plant(sys.argv[1], Path(sys.argv[2], name), name, seeded) for name in GRAMMARS
    ]
    print(f"found {sum(it[0] for it in counts)} of {sum(it[1] for it in counts)}")
