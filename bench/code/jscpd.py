"""Compare the cost of finding copies with jscpd's, and draw reports to label: jscpd.py COMMAND JSCPD FOLDER TREE...

It writes sample.txt into the folder, with 100 reports of each tool in a random order. key.json tells whose each one is.
"""

import json
import random
import sys
from pathlib import Path

from common import run

SAMPLE = 100
SHOWN_LINES = 22
FORMATS = "c,c-header,cpp,cpp-header,csharp,java,javascript,jsx,typescript,tsx,go,rust,python,php"

#: A file, and the first and the last line.
Place = tuple[str, int, int]


def shown(place: Place) -> str:
    path, first, last = place
    lines = Path(path).read_text(errors="replace").split("\n")[first - 1 : last]
    code = [
        it.strip()[:110]
        for it in lines
        if it.strip() and not it.strip().startswith(("* ", "/*", "*/", "//"))
    ]
    more = (
        f"\n[{len(code) - SHOWN_LINES} more lines]" if len(code) > SHOWN_LINES else ""
    )
    return f"--- {Path(path).name}\n" + "\n".join(code[:SHOWN_LINES]) + more


def main(command: str, jscpd: str, folder: Path, trees: list[str]) -> None:
    dice = random.Random(1)
    reports: dict[str, list[list[Place]]] = {"varmatch": [], "jscpd": []}
    for tree in trees:
        ours = run([command, "--code", "--duplicates", "--json", "-sr", tree], 3)
        options = [
            "--ignore-identifiers",
            "--mode=weak",
            "--format",
            FORMATS,
            "--absolute",
        ]
        theirs = run([jscpd, *options, "--reporters=silent", tree], 3)
        print(
            f"{tree}: {ours.cpu_seconds:.2f} s and {ours.megabytes:.0f} MB, which is ",
            end="",
        )
        print(
            f"{ours.cpu_seconds / theirs.cpu_seconds:.3f} and {ours.megabytes / theirs.megabytes:.3f} of jscpd's"
        )
        for group in ours.objects():
            places = [group["places"][0], dice.choice(group["places"][1:])]
            reports["varmatch"].append(
                [(it["path"], it["line"], it["end_line"]) for it in places]
            )
        run([jscpd, *options, "--reporters=json", "--output", folder, tree])
        for pair in json.loads((folder / "jscpd-report.json").read_text())[
            "duplicates"
        ]:
            places = [pair["firstFile"], pair["secondFile"]]
            reports["jscpd"].append(
                [(it["name"], it["start"], it["end"]) for it in places]
            )
    sample = [
        (tool, report)
        for tool, own in reports.items()
        for report in dice.sample(own, SAMPLE)
    ]
    dice.shuffle(sample)
    texts = (
        f"=== {number}\n" + "\n".join(map(shown, it[1]))
        for number, it in enumerate(sample)
    )
    (folder / "sample.txt").write_text("\n".join(texts))
    (folder / "key.json").write_text(json.dumps([tool for tool, _ in sample]))
    print({tool: len(own) for tool, own in reports.items()})


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), sys.argv[4:])
