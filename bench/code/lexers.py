"""Compare the names that varmatch reads with tree-sitter's: lexers.py COMMAND TREES

A string, a comment or a regex that ends in the wrong place either hides names or shows words that are none.
"""

import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

from common import GRAMMARS, nodes, parsed, run

#: Between them, these examples find each name and each member.
EXAMPLES = {
    "php": ["$x", "->x", "?->x"],
    "c": ["x", ".x", "->x"],
    "csharp": ["x", ".x", "?.x", "->x"],
}
EXAMPLES |= {
    "cpp": EXAMPLES["c"],
    "javascript": ["x", ".x", "?.x"],
    "typescript": ["x", ".x", "?.x"],
}
#: tree-sitter does not look into these.
OPAQUE = {"preproc_arg", "preproc_directive", "format_specifier", "type_conversion"}
TEXT = re.compile(
    "comment|string_(content|fragment)|_content$|^text$|regex_pattern|^character|^nowdoc_string"
)
WORD = re.compile(rb"[\w$]+")


def compare(command: str, tree: Path, language: str) -> None:
    ours: dict[str, set[int]] = defaultdict(set)
    for example in EXAMPLES.get(language, ["x", ".x"]):
        search = [
            command,
            f"--code={language}",
            "--json",
            "--like",
            "-re",
            example,
            str(tree),
        ]
        for found in run([*search, "--include=*"]).objects():
            ours[found["path"]] |= {end for _, end in found["spans"].values()}
    files = names = 0
    unseen, inside = Counter[bytes](), []
    for path, text, root in parsed(tree, language):
        files, ends = files + 1, ours[str(path)]
        for node in nodes(root):
            word = text[node.start_byte : node.end_byte]
            if (
                TEXT.search(node.type)
                and node.parent
                and node.parent.type not in OPAQUE
            ):
                words = WORD.finditer(text, node.start_byte, node.end_byte)
                inside += [f"{path}:{it.end()}" for it in words if it.end() in ends]
            elif node.child_count == 0 and (
                node.type.endswith("identifier") or node.type == "name"
            ):
                names += 1
                unseen.update([] if node.end_byte in ends else [word])
    print(
        f"{language}: {files} files, {names} names, {len(inside)} words of text read as names",
        *inside[:3],
    )
    # Words such as `self` are keywords to varmatch, and names to tree-sitter.
    print(
        "  not read as names:",
        *(f"{word.decode()} ({count})" for word, count in unseen.most_common(40)),
    )


if __name__ == "__main__":
    for name in GRAMMARS:
        compare(sys.argv[1], Path(sys.argv[2], name), name)
