"""Times `contains` on columns of short strings, beside a loop of `re` and Polars' own search."""

import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import corpora
import polars
import varmatch
from rows import PLAIN, SEARCHES


class Job(NamedTuple):
    kind: str
    label: str
    rows: int
    #: By the module's name, varmatch's first. Each gives a boolean for each row.
    calls: dict[str, Callable[[], Any]]


def loop(regex: re.Pattern[str], rows: list[str]) -> list[bool]:
    search = regex.search
    return [search(row) is not None for row in rows]


def jobs(count: int) -> Iterator[Job]:
    lines = corpora.text("English", 60 * count).splitlines()
    columns = {
        "words in English": corpora.words("English", count),
        "words in Russian": corpora.words("Russian", count),
        "lines of English": [line.strip() for line in lines if line.strip()][:count],
    }
    for name, rows in columns.items():
        column = polars.Series(rows)
        for search in SEARCHES:
            calls: dict[str, Callable[[], Any]] = {
                "varmatch": partial(search.compiled(varmatch).contains, column),
                "re": partial(loop, search.compiled(re), rows),
            }
            kind = f"`contains` with variables, on {name}"
            yield Job(kind, str(search), len(rows), calls)
        for source in PLAIN:
            pattern = varmatch.compile(source, syntax="regex")
            calls = {
                "varmatch": partial(pattern.contains, column),
                "re": partial(loop, re.compile(source), rows),
                "polars": partial(column.str.contains, source),
            }
            yield Job(
                f"`contains` with a plain regex, on {name}", source, len(rows), calls
            )


def seconds(job: Job, runs: int) -> dict[str, float]:
    """The best time of each module, once all have given the same results."""
    ours, *theirs = (list(call()) for call in job.calls.values())
    if any(result != ours for result in theirs):
        raise SystemExit(f"the results differ: {job.kind}, {job.label}")
    best = dict.fromkeys(job.calls, float("inf"))
    for _ in range(runs):
        for name, call in job.calls.items():
            started = time.perf_counter()
            call()
            best[name] = min(best[name], time.perf_counter() - started)
    return best
