"""The trees of source code, and how a tool is run on one."""

import importlib
import json
import resource
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tree_sitter

#: For each language, tree-sitter's module and its function.
GRAMMARS = {
    "c": ("c", "language"),
    "cpp": ("cpp", "language"),
    "csharp": ("c_sharp", "language"),
    "java": ("java", "language"),
    "javascript": ("javascript", "language"),
    "typescript": ("typescript", "language_typescript"),
    "go": ("go", "language"),
    "rust": ("rust", "language"),
    "python": ("python", "language"),
    "php": ("php", "language_php"),
}


@dataclass
class Run:
    output: bytes
    seconds: float
    cpu_seconds: float
    megabytes: float

    def objects(self) -> list[Any]:
        return [json.loads(line) for line in self.output.splitlines()]


def run(command: list[str | Path], times: int = 1) -> Run:
    """The fastest of some runs. The exit status 1 only means that nothing was found."""
    runs = []
    for _ in range(times):
        # A child of this process would start with its peak of memory, so GNU time stands between them.
        before, started = (
            resource.getrusage(resource.RUSAGE_CHILDREN),
            time.perf_counter(),
        )
        done = subprocess.run(
            ["time", "--format=%M", *command], capture_output=True, check=False
        )
        seconds, after = (
            time.perf_counter() - started,
            resource.getrusage(resource.RUSAGE_CHILDREN),
        )
        if done.returncode not in (0, 1):
            raise RuntimeError(f"{command} failed: {done.stderr!r}")
        cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        runs.append(Run(done.stdout, seconds, cpu, int(done.stderr.split()[-1]) / 1024))
    return min(runs, key=lambda it: it.seconds)


def parsed(tree: Path, language: str) -> Iterator[tuple[Path, bytes, tree_sitter.Node]]:
    """The files in which tree-sitter sees no error."""
    module, function = GRAMMARS[language]
    grammar = getattr(importlib.import_module(f"tree_sitter_{module}"), function)()
    parser = tree_sitter.Parser(tree_sitter.Language(grammar))
    for path in sorted(it for it in tree.rglob("*") if it.is_file()):
        text = path.read_bytes()
        root = parser.parse(text).root_node
        if not root.has_error:
            yield path, text, root


def nodes(root: tree_sitter.Node) -> Iterator[tree_sitter.Node]:
    """A node and all below it, in the order of the text."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.children)
