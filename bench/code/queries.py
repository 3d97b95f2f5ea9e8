"""Compare hits and times with ast-grep's: queries.py COMMAND TREES

Each line of queries.tsv has a language, our snippet and ast-grep's pattern. Two hits are the same if they begin or end
at the same byte, give or take a semicolon. Our further hits are printed, so that they can be judged.
"""

import statistics
import sys
from pathlib import Path

from common import run

Hit = tuple[str, int, int]


def without(hits: list[Hit], others: list[Hit]) -> list[Hit]:
    starts = {(path, start) for path, start, _ in others}
    ends = {(path, end + step) for path, _, end in others for step in (-1, 0, 1)}
    return [
        hit for hit in hits if hit[:2] not in starts and (hit[0], hit[2]) not in ends
    ]


def show(label: str, hits: list[Hit]) -> None:
    for path, start, end in hits[:: len(hits) // 4 + 1]:
        text = Path(path).read_bytes()
        print(
            f"    {label} {text[max(0, start - 25) : start]!r} {text[start:end][:90]!r} {text[end : end + 20]!r}"
        )


def main(command: str, trees: Path) -> None:
    shares, ratios, totals = [], [], [0, 0, 0, 0]
    for line in Path(__file__).with_name("queries.tsv").read_text().splitlines():
        language, snippet, pattern = line.split("\t")
        tree = trees / language
        ours = run([command, "--code", "--json", "-re", snippet, tree], 5)
        theirs = run(
            ["ast-grep", "run", "--json=stream", "-l", language, "-p", pattern, tree], 2
        )
        # ast-grep takes every header for C.
        unread = (".h",) if language == "cpp" else ()
        own = [
            (it["path"], it["start"], it["end"])
            for it in ours.objects()
            if not it["path"].endswith(unread)
        ]
        ranges = ((it["file"], it["range"]["byteOffset"]) for it in theirs.objects())
        other = [
            (path, it["start"], it["end"])
            for path, it in ranges
            if not path.endswith(unread)
        ]
        missed, further = without(other, own), without(own, other)
        counts = [len(other), len(missed), len(own), len(further)]
        totals = [one + more for one, more in zip(totals, counts, strict=True)]
        shares.append(1 - len(missed) / max(1, len(other)))
        ratios.append(theirs.seconds / ours.seconds)
        print(f"{language} `{snippet}`: missed {len(missed)} of {len(other)}, ", end="")
        print(
            f"{len(further)} further among {len(own)}, {ours.seconds * 1e3:.0f} ms, {ratios[-1]:.1f} times as fast"
        )
        show("missed", missed)
        show("further", further)
    print(
        f"found {1 - totals[1] / totals[0]:.1%} of {totals[0]}, and in the worst query {min(shares):.1%}"
    )
    print(f"ast-grep has {1 - totals[3] / totals[2]:.1%} of our {totals[2]} hits")
    print(
        f"times as fast: {statistics.geometric_mean(ratios):.1f}, and at worst {min(ratios):.1f}"
    )


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
