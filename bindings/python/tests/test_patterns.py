"""Compiling, errors, matches and pickles."""

import ast
import copy
import doctest
import graphlib
import pickle
import re
from importlib import metadata
from pathlib import Path

import pytest

import varmatch

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "page",
    ["../../../docs/python.md", "../../../docs/cookbook.md", "../README.md", "../../../README.md"],
)
def test_the_examples_in_the_docs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = doctest.testfile(str(HERE / page), module_relative=False, encoding="utf-8")
    assert results.attempted > 0 and results.failed == 0


def test_the_package():
    assert varmatch.__version__ == metadata.version("varmatch")
    assert (Path(varmatch.__file__).parent / "py.typed").exists()
    assert doctest.testmod(varmatch) == (0, 3)


def test_the_modules_do_not_import_each_other_in_a_circle():
    """Imports that only a type checker follows count too."""
    imports = {
        path.stem: {
            module
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.ImportFrom) and node.level
            for module in ([node.module] if node.module else [name.name for name in node.names])
        }
        for path in Path(varmatch.__file__).parent.glob("*.py")
    }
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("_compiler") < order.index("_stream") < order.index("_searcher")


def test_a_match_reads_like_one_of_re():
    text = "é at noon"
    ours = varmatch.search("{x}{y}{y}{x}", text)
    theirs = re.search("(?P<x>.)(?P<y>.)(?P=y)(?P=x)", text)
    for group in (0, 1, 2, "x", "y"):
        assert ours[group] == theirs[group] and ours.span(group) == theirs.span(group)
        assert (ours.start(group), ours.end(group)) == theirs.span(group)
    assert (ours.group(), ours.group(2, "x")) == (theirs.group(), theirs.group(2, "x"))
    assert (ours.groups(), ours.groupdict()) == (theirs.groups(), theirs.groupdict())
    assert (ours.re.groups, ours.re.groupindex) == (theirs.re.groups, theirs.re.groupindex)
    assert ours.string is text
    for missing in ("z", 3, -1):
        with pytest.raises(IndexError):
            ours[missing]
    with pytest.raises(TypeError):
        ours[None]


@pytest.mark.parametrize("convert", [str, str.encode, lambda text: bytearray(text.encode())])
def test_positions_bound_a_search_as_in_re(convert):
    text = convert("aa bbb cc")
    ours = varmatch.compile(r"\b{x}{x}\b")
    theirs = re.compile(r"\b(.)\1\b" if convert is str else rb"\b(.)\1\b")
    for pos in range(-1, 11):
        for endpos in range(-1, 11):
            for method in ("search", "match", "fullmatch"):
                mine, expected = (getattr(p, method)(text, pos, endpos) for p in (ours, theirs))
                assert (mine and mine.span()) == (expected and expected.span())
            starts = [match.start() for match in theirs.finditer(text, pos, endpos)]
            assert list(ours.starts(text, pos, endpos)) == starts
            assert ours.count(text, pos, endpos) == len(starts)


def test_a_position_is_any_integer():
    pattern = varmatch.compile("{x}")
    assert pattern.search("ab", pos=-(2**80), endpos=2**80).span() == (0, 1)
    assert pattern.search(string="ab", pos=True).span() == (1, 2)
    with pytest.raises(TypeError):
        pattern.search("ab", 1.0)


def test_a_subclass_may_override_a_method():
    class Counting(varmatch.Pattern):
        def search(self, string):
            return super().search(string.lower())

    assert Counting("{x}{x}").search("Aa").re.groups == 1


def test_options_reach_the_library():
    def starts(source, text, flags=0, **options):
        return list(varmatch.starts(source, text, flags, **options))

    assert starts("ABAb", "ababbbbcacb", syntax="shape", mode="function") == [0, 1, 3, 7]
    assert starts("ABAb", "ababbbbcacb", syntax="shape", mode="exclusive") == [7]
    assert starts("{x}{y}{y}{x}", "Анна", re.IGNORECASE) == [0]
    assert starts("{x}{y}{x}", "a\na bob", varmatch.LINES) == [4]
    assert starts("{x}{y}{x}", "never eve", varmatch.WHOLE_WORD) == [6]
    assert starts("{x}{y}{x}", "eve bob\nwow", varmatch.WHOLE_LINE) == [8]
    assert starts("{x}{y}{x}", "a\na\n\nb\n\nwow", varmatch.WHOLE_LINE) == [8]
    for domain in ("[a-b]", b"ab", range(97, 99), [97, range(98, 101, 2)]):
        assert starts("{x}{x}", "aa11bbcc", domain=domain) == [0, 4]
    for engine in ("auto", "simd", "kmp", "fft"):
        assert starts("{x}{y}{x}", b"abab", engine=engine, threads=2) == [0, 1]
    assert varmatch.compile("{x}", engine="kmp").explain() != varmatch.compile("{x}").explain()


@pytest.mark.parametrize(
    ("source", "options", "pos"),
    [
        ("яя{x})", {}, 5),
        ("яя{x})".encode(), {}, 7),
        ("\ud800🙂(", {}, 2),
        (r"\x{ffffffff})", {}, 12),
        ("48 8", {"syntax": "hex"}, 3),
        ("a[é]", {"unit": "u8"}, 2),
        ("", {}, 0),
    ],
)
def test_an_error_has_its_position(source, options, pos):
    with pytest.raises(varmatch.error, match=rf"\(at position {pos}\); ") as raised:
        varmatch.compile(source, **options)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.pos, error.pattern, error.pattern_index) == (pos, source, None)


def test_errors_of_sets_domains_and_limits():
    with pytest.raises(varmatch.PatternError, match="pattern 1") as raised:
        varmatch.compile_set(["a", "éb)"])
    assert (raised.value.pattern_index, raised.value.pattern, raised.value.pos) == (1, "éb)", 2)
    with pytest.raises(varmatch.PatternError, match="in the domain"):
        varmatch.compile("{x}", domain="[z-a]")
    with pytest.raises(varmatch.LimitError, match="4194304"):
        varmatch.compile("(({x}{4000}){4000}){4000}")
    with pytest.raises(varmatch.LimitError):
        varmatch.compile("({x}{y}){500}", engine="kmp", table_limit=100)
    with pytest.raises(varmatch.PatternError, match="does not fit the unit u8"):
        varmatch.compile(r"\x{100}").count(b"")


@pytest.mark.parametrize(
    ("arguments", "exception"),
    [
        ({"mode": "strict"}, ValueError),
        ({"modus": "function"}, TypeError),
        ({"flags": re.MULTILINE}, ValueError),
        ({"flags": 8}, ValueError),
        ({"threads": -1}, ValueError),
        ({"table_limit": 0}, ValueError),
        ({"work_limit": 0}, ValueError),
        ({"stream_limit": -1}, ValueError),
        ({"domain": []}, ValueError),
        ({"domain": r"[^\s\S]"}, ValueError),
        ({"domain": [-1]}, ValueError),
        ({"pattern": [1, 2]}, TypeError),
        ({"pattern": varmatch.compile("a"), "flags": varmatch.I}, ValueError),
    ],
)
def test_bad_arguments(arguments, exception):
    with pytest.raises(exception):
        varmatch.compile(**{"pattern": "{x}", **arguments})


def test_examples_name_their_variables():
    assert varmatch.search("a\0a", b"xyx", syntax="like").values == {"a": 120, "\0": 121}
    assert varmatch.search([-1, 2**70, -1], "xyx", syntax="like")["-1"] == "x"
    assert varmatch.search(list(b"Aba"), b"xyx", varmatch.I, syntax="like")["65"] == b"x"
    folded = varmatch.compile("Éé", varmatch.I, syntax="like")
    assert (folded.search("xX").groups(), folded.search(b"xy").groups()) == (("x",), (b"x", b"y"))


def pickled_objects():
    """What format-1.pickle holds."""
    return [
        varmatch.compile("{x}{y}{y}{x}"),
        varmatch.compile(
            b"ABA",
            varmatch.I | varmatch.NON_OVERLAPPING,
            syntax="shape",
            mode="function",
            engine="kmp",
            unit="utf8",
            byte_order="big",
            domain=[range(97, 123)],
            threads=2,
            table_limit=1 << 20,
        ),
        varmatch.compile([7, 7, 9], syntax="like"),
        varmatch.compile_set(["{x}{x}", "no"], domain="[a-z]"),
    ]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_hold_source_and_options(protocol):
    objects = pickled_objects()
    pickled = pickle.dumps(objects, protocol)
    assert pickle.loads(pickled) == objects == copy.deepcopy(objects)
    assert len(set(objects + pickle.loads(pickled))) == len(objects)
    assert b"varmatch._" not in pickled


def test_the_first_format_of_pickles_stays_readable():
    objects = pickle.loads((HERE / "format-1.pickle").read_bytes())
    assert objects == pickled_objects()
    assert [one.count("a noon ababa") for one in objects] == [1, 1, 1, 2]


def test_a_later_format_of_pickles_is_refused():
    later = (HERE / "format-1.pickle").read_bytes().replace(b"\nI1\n", b"\nI99\n", 1)
    with pytest.raises(ValueError, match="upgrade varmatch"):
        pickle.loads(later)
