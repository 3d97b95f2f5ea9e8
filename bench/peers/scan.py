"""Time a peer that has a Python package: scan.py PEER RUNS FILE ARGUMENT...

The first line printed is the thread's CPU time for the best scan, in seconds. Each
further line is a match: its start, its end, and for YARA-X its key. Reading the file,
compiling a rule and printing are not timed.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
Result = tuple[float, list[tuple[int, ...]]]


def best_of(runs: int, scan: Callable[[], T]) -> tuple[float, T]:
    best = float("inf")
    for _ in range(runs):
        started = time.thread_time()
        found = scan()
        best = min(best, time.thread_time() - started)
    return best, found


def xor_string(runs: int, text: bytes, arguments: list[str]) -> Result:
    """The only argument is the string to find under any key of one byte."""
    import yara_x

    (string,) = arguments
    escaped = "".join(f"\\x{byte:02x}" for byte in string.encode())
    rules = yara_x.compile(f'rule r {{ strings: $s = "{escaped}" xor condition: #s }}')
    scanner = yara_x.Scanner(rules)
    seconds, found = best_of(runs, lambda: scanner.scan(text))
    return seconds, [
        (match.offset, match.offset + match.length, match.xor_key or 0)
        for rule in found.matching_rules
        for match in rule.patterns[0].matches
    ]


def microsatellites(runs: int, text: bytes, arguments: list[str]) -> Result:
    """The arguments are the least numbers of copies, for units of 1 to 6 bases."""
    import pytrf

    sequence, copies = text.decode(), [int(argument) for argument in arguments]
    seconds, found = best_of(
        runs, lambda: pytrf.STRFinder("", sequence, *copies).as_list()
    )
    # pytrf counts from 1, and includes the end.
    return seconds, [(start - 1, end) for _, start, end, *_ in found]


def repeats(runs: int, text: bytes, arguments: list[str]) -> Result:
    """The only argument is the least length. The text holds 32-bit ids.

    A repeat is given as its first stretch and the number of its stretches.
    """
    import numpy as np
    from pydivsufsort import divsufsort, kasai

    least, ids = int(arguments[0]), np.frombuffer(text, np.uint32).copy()
    seconds, (suffixes, common) = best_of(
        runs, lambda: (order := divsufsort(ids), kasai(ids, order))
    )
    # The suffixes that share a prefix are an interval of ranks. `common` has the length
    # that each shares with the next.
    ranks = np.flatnonzero(common >= least)
    found: list[tuple[int, ...]] = []
    unclosed: list[tuple[int, int]] = []
    for rank in np.union1d(ranks, ranks + 1).tolist():
        first = rank
        while unclosed and unclosed[-1][0] > common[rank]:
            length, first = unclosed.pop()
            starts = np.sort(suffixes[first : rank + 1])
            is_maximal = starts[0] == 0 or np.ptp(ids[starts - 1]) > 0
            if is_maximal and np.diff(starts).min() > length // 2:
                found.append((int(starts[0]), int(starts[0]) + length, len(starts)))
        if common[rank] > (unclosed[-1][0] if unclosed else least - 1):
            unclosed.append((int(common[rank]), first))
    return seconds, found


def near_matches(runs: int, text: bytes, arguments: list[str]) -> Result:
    """The arguments are a sequence and the most edits. One strand is searched."""
    import sassy

    searcher, pattern = sassy.Searcher("iupac", rc=False), arguments[0].encode()
    seconds, found = best_of(
        runs, lambda: searcher.search(pattern, text, k=int(arguments[1]))
    )
    exact = (match for match in found if match.cost == 0)
    return seconds, [(match.text_start, match.text_end) for match in exact]


def main() -> None:
    peer, runs, path, *arguments = sys.argv[1:]
    scans = {
        "yara-x": xor_string,
        "pytrf": microsatellites,
        "pydivsufsort": repeats,
        "sassy": near_matches,
    }
    seconds, matches = scans[peer](int(runs), Path(path).read_bytes(), arguments)
    print(seconds)
    for match in sorted(matches):
        print(*match)


if __name__ == "__main__":
    main()
