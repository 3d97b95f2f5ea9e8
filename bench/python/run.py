"""Times the installed Python package beside `re`, `regex` and Polars, and checks that all agree."""

import argparse
import platform
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from importlib import metadata
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import columns
import corpora
import regex
import varmatch
from rows import COLUMN_BOUNDS, DATA, LENGTHS, METHODS, SEARCHES, WORD_BOUND

PAGE = Path(__file__).parents[2] / "docs/performance.md"
TABLE = re.compile(r"(<!-- python -->\n).*?(<!-- end -->)", re.DOTALL)


class Job(NamedTuple):
    """Calls of one function on each of some strings."""

    #: The line of the table that it counts for, and what sets it apart there.
    kind: str
    label: str
    strings: Sequence[Any]
    #: By the module's name, varmatch's first.
    calls: dict[str, Callable[[Any], Any]]


def word_jobs(count: int) -> Iterator[Job]:
    for language, for_bytes in DATA:
        words: list[Any] = corpora.words(language, count)
        words = (
            [word.encode() for word in words if word.isascii()] if for_bytes else words
        )
        name = f"a word in {language}" + (", as bytes" if for_bytes else "")
        for method in METHODS:
            for search in SEARCHES:
                calls = {
                    module.__name__: getattr(search.compiled(module, for_bytes), method)
                    for module in (varmatch, re)
                }
                yield Job(f"`{method}` on {name}", str(search), words, calls)


def text_jobs(total: int) -> Iterator[Job]:
    for length in LENGTHS:
        for language in ("English", "Russian"):
            text = corpora.text(language, total)
            parts = [
                text[start : start + length] for start in range(0, len(text), length)
            ]
            for search in SEARCHES:
                calls = {
                    module.__name__: spans(search.compiled(module))
                    for module in (varmatch, re, regex)
                }
                kind = f"`finditer` on {length:,} characters of {language}"
                yield Job(kind, str(search), parts, calls)


def spans(pattern: Any) -> Callable[[str], Any]:
    return lambda text: [match.span() for match in pattern.finditer(text)]


def check(job: Job) -> None:
    def result(call: Callable[[Any], Any]) -> list[Any]:
        return [
            one.span() if hasattr(one, "span") else one
            for one in map(call, job.strings)
        ]

    if result(job.calls["varmatch"]) != result(job.calls["re"]):
        raise SystemExit(f"varmatch and re disagree: {job.kind}, {job.label}")


def seconds(job: Job, runs: int) -> dict[str, float]:
    """The best time of each module. They take turns, so that noise meets all alike."""
    best = dict.fromkeys(job.calls, float("inf"))
    for _ in range(runs):
        for name, call in job.calls.items():
            # A str keeps the UTF-8 form that varmatch asks for, so each run gets new ones.
            strings = [(string + string[:1])[:-1] for string in job.strings]
            started = time.thread_time()
            for string in strings:
                call(string)
            best[name] = min(best[name], time.thread_time() - started)
    return best


def machine() -> str:
    def field(name: str, lines: str) -> str:
        found = re.search(rf"^{name}\s*: (.*)", lines, re.MULTILINE)
        return found[1] if found else "unknown"

    processor, plan = Path("/proc/cpuinfo").read_text(), varmatch.compile("a").explain()
    name, family, model = (
        field(one, processor) for one in ("model name", "cpu family", "model")
    )
    return f"{name} (family {family}, model {model}) with the instruction set {field('instruction set', plan)}"


def line_of(kind: str) -> str:
    """The line of the table that sums up the rows of this kind."""
    language = "Russian" if "Russian" in kind else "English"
    if "a word" in kind:
        return f"`search`, `match` or `fullmatch` on a word in {language}"
    return f"`finditer` on {language}" if "finditer" in kind else kind.split(",")[0]


def table(ratios: dict[tuple[str, str], list[float]]) -> str:
    lines = [
        "| call | against | rows | mean | worst |",
        "| --- | --- | ---: | ---: | ---: |",
    ]
    for (kind, peer), each in ratios.items():
        figures = f"{len(each)} | {geometric_mean(each):.3g} | {min(each):.3g}"
        lines.append(f"| {kind} | `{peer}` | {figures} |")
    versions = (
        f"Python {platform.python_version()}, regex {metadata.version('regex')} "
        f"and Polars {metadata.version('polars')}"
    )
    return (
        "\n"
        + "\n".join(lines)
        + f"\n\nThis was measured with {versions},\non {machine()}.\n\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", default="", help="only the rows that contain this")
    parser.add_argument(
        "--quick", action="store_true", help="small inputs, as CI takes them"
    )
    parser.add_argument(
        "--publish", action="store_true", help=f"rewrite the table in {PAGE.name}"
    )
    options = parser.parse_args()
    if options.publish and (options.quick or options.filter):
        parser.error("--publish takes all rows at their full size")
    words, characters, runs = (
        (1000, 20_000, 1) if options.quick else (50_000, max(LENGTHS), 5)
    )
    ratios, missed = defaultdict(list), 0
    jobs: list[Job | columns.Job] = [
        *word_jobs(words),
        *text_jobs(characters),
        *columns.jobs(2 * words),
    ]
    for job in jobs:
        if options.filter not in f"{job.kind} {job.label}":
            continue
        if isinstance(job, columns.Job):
            times, calls, bounds = columns.seconds(job, runs), job.rows, COLUMN_BOUNDS
        else:
            check(job)
            times, calls = seconds(job, runs), len(job.strings)
            bounds = {"re": WORD_BOUND} if "a word" in job.kind else {}
        ours, *theirs = times.items()
        line = f"{job.kind:55} {job.label:45} {ours[1] / calls * 1e9:12,.0f} ns"
        for peer, taken in theirs:
            ratios[line_of(job.kind), peer].append(taken / ours[1])
            line += f"  {taken / ours[1]:6.2f} x {peer}"
        is_missed = any(taken / ours[1] < bounds.get(peer, 0) for peer, taken in theirs)
        missed += is_missed
        print(line + "  below the bound" * is_missed)
    print(
        table(ratios)
        + f"All results agree with re's. {missed} rows are below the bound."
    )
    if options.publish:
        page, count = TABLE.subn(
            lambda old: old[1] + table(ratios) + old[2], PAGE.read_text("utf-8")
        )
        if count != 1:
            raise SystemExit(f"{PAGE} has no place for the table")
        PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
