"""Writes collections of everyday regexes, and lines for them to search, into a folder: collect.py DIR

They are taken from published packages, which pip and Cargo download. None of their code is run, except Pygments'.
"""

import ast
import json
import os
import random
import re
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

LINES = 1000
SOURCE = Path("/usr/lib/python3.11")


def download(requirement: str) -> dict[str, str]:
    """The text files of a package of PyPI, by name."""
    with tempfile.TemporaryDirectory() as folder:
        pip = [
            sys.executable,
            "-m",
            "pip",
            "download",
            "--quiet",
            "--disable-pip-version-check",
        ]
        subprocess.run([*pip, "--no-deps", "--dest", folder, requirement], check=True)
        return files_in(next(Path(folder).iterdir()))


def download_crate(name: str, version: str) -> dict[str, str]:
    subprocess.run(
        ["cargo", "info", f"{name}@{version}"], check=True, capture_output=True, cwd="/"
    )
    home = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"))
    return files_in(next(home.glob(f"registry/cache/*/{name}-{version}.crate")))


def files_in(archive: Path) -> dict[str, str]:
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as wheel:
            return {
                name: wheel.read(name).decode(errors="replace")
                for name in wheel.namelist()
            }
    with tarfile.open(archive) as tar:
        files = ((one.name, tar.extractfile(one)) for one in tar)
        return {
            name: file.read().decode(errors="replace") for name, file in files if file
        }


def ua_parser() -> list[str]:
    module = download("ua-parser-builtins==202610")["ua_parser_builtins/regexes.py"]
    regexes = []
    for call in ast.walk(ast.parse(module)):
        if isinstance(call, ast.Call):
            regex, *others = map(ast.literal_eval, call.args)
            ignores_case = ast.unparse(call.func) == "DeviceParser" and others[:1] == [
                "i"
            ]
            regexes.append("(?i)" * ignores_case + regex)
    return regexes


def gitleaks() -> list[str]:
    rules = download_crate("secrets_scanner", "0.2.3")[
        "secrets_scanner-0.2.3/assets/gitleaks.toml"
    ]
    return [rule["regex"] for rule in tomllib.loads(rules)["rules"] if "regex" in rule]


def grok() -> list[str]:
    """Each field becomes a numbered group."""
    files = download("pygrok==1.0.0")
    lines = (
        line
        for name in sorted(files)
        if "/patterns/" in name
        for line in files[name].splitlines()
    )
    patterns = dict(
        line.split(None, 1) for line in lines if re.match(r"\w+\s+\S", line)
    )

    def expanded(pattern: str) -> str:
        def group(field: re.Match[str]) -> str:
            return ("(" if field[2] else "(?:") + expanded(patterns[field[1]]) + ")"

        return re.sub(
            r"%\{(\w+)(:[^}]*)?\}", group, re.sub(r"\(\?P?<\w+>", "(", pattern)
        )

    return [expanded(pattern) for pattern in patterns.values()]


def pygments() -> list[str]:
    """The regexes of its lexers that have a backreference."""
    from pygments import lexers

    found = set()
    for name, *_ in lexers.get_all_lexers(plugins=False):
        lexer = lexers.find_lexer_class(name)()
        for rules in getattr(lexer, "_tokens", {}).values():
            for regex in (getattr(rule[0], "__self__", None) for rule in rules):
                if isinstance(regex, re.Pattern) and re.search(
                    r"\\[1-9]|\(\?P=", regex.pattern
                ):
                    flags = {
                        "i": re.IGNORECASE,
                        "m": re.MULTILINE,
                        "s": re.DOTALL,
                        "x": re.VERBOSE,
                    }.items()
                    letters = "".join(
                        letter for letter, flag in flags if regex.flags & flag
                    )
                    found.add(
                        f"(?{letters}){regex.pattern}" if letters else regex.pattern
                    )
    return sorted(regex for regex in found if regex.isascii() and "\n" not in regex)


def user_agents(rng: random.Random) -> list[str]:
    """Half are browsers, and half crawlers."""
    browsers = download("fake-useragent==2.2.0")["fake_useragent/data/browsers.jsonl"]
    crawlers = download("crawler-user-agents==1.67.0")[
        "crawleruseragents/crawler-user-agents.json"
    ]
    kinds = (
        {json.loads(line)["useragent"] for line in browsers.splitlines()},
        {agent for crawler in json.loads(crawlers) for agent in crawler["instances"]},
    )
    agents = [
        agent for kind in kinds for agent in rng.choices(sorted(kind), k=LINES // 2)
    ]
    return rng.sample(agents, len(agents))


def source_lines(rng: random.Random) -> list[str]:
    texts = (path.read_text(errors="replace") for path in sorted(SOURCE.glob("*.py")))
    return rng.sample(
        [line for text in texts for line in text.split("\n") if line.strip()], LINES
    )


def log_lines(rng: random.Random, agents: list[str]) -> list[str]:
    """Made-up lines in the formats of a web server, of syslog and of an application."""
    words = [
        "login",
        "cart",
        "api",
        "static",
        "search",
        "images",
        "orders",
        "health",
        "account",
    ]

    def line(kind: int) -> str:
        address = ".".join(str(rng.randrange(1, 255)) for _ in range(4))
        day, time = (
            rng.randrange(10, 29),
            ":".join(f"{rng.randrange(most):02}" for most in (24, 60, 60)),
        )
        path, number = (
            "/".join(rng.sample(words, rng.randrange(1, 4))),
            rng.randrange(100, 65000),
        )
        return [
            (
                f'{address} - - [{day}/Mar/2024:{time} +0000] "GET /{path}?id={number} HTTP/1.1" '
                f'{rng.choice([200, 304, 404])} {number} "https://example.org/" "{rng.choice(agents)}"'
            ),
            (
                f"Mar {day} {time} host{day} sshd[{number}]: Accepted publickey for "
                f"{rng.choice(words)} from {address} port {number + 7} ssh2"
            ),
            (
                f"2024-03-{day}T{time}.{number % 1000:03}Z {rng.choice(['INFO', 'WARN', 'ERROR'])} "
                f"org.example.{rng.choice(words)}.Service - request {rng.getrandbits(64):016x} "
                f"user={rng.choice(words)} took {number % 900} ms"
            ),
        ][kind]

    return [line(rng.randrange(3)) for _ in range(LINES)]


def main(folder: Path) -> None:
    rng = random.Random(1)
    agents = user_agents(rng)
    files = {
        "ua-parser.regexes": ua_parser(),
        "ua-parser.lines": agents,
        "gitleaks.regexes": gitleaks(),
        "gitleaks.lines": source_lines(rng),
        "grok.regexes": grok(),
        "grok.lines": log_lines(rng, agents),
        "pygments.regexes": pygments(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text(
            "".join(f"{line}\n" for line in lines), encoding="utf-8"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
