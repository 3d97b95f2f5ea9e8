"""A source that probably means something else is warned of once, at the caller's line."""

import pickle
import warnings
from array import array
from collections.abc import Callable
from typing import Any

import dask.array
import pytest

import varmatch
import varmatch.dask
from varmatch import PatternWarning

pytestmark = pytest.mark.filterwarnings("error::varmatch.PatternWarning")


def issued_by(action: Callable[[], object]) -> list[Any]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    place = action.__code__.co_filename, action.__code__.co_firstlineno
    assert all((warning.filename, warning.lineno) == place for warning in caught)
    return [warning.message for warning in caught]


@pytest.mark.parametrize(
    ("source", "options", "kind", "pos", "way_out"),
    [
        ("E8 {a} {b}", {"syntax": "hex"}, "distinct_variables", 7, 'pass mode="function"'),
        (rb"H\x83", {"unit": "utf8"}, "byte_escape", 1, 'pass unit="u8"'),
        ("é{x}[^{x}]", {}, "variable_in_set", 6, "{!x}"),
        ("\ud800{x}[^{x}]", {}, "variable_in_set", 6, "{!x}"),
        ("{x}{x}", {"syntax": "regex"}, "variable_in_regex", 0, 'pass syntax="text"'),
        ("[:digit:]", {}, "posix_class", 0, "[[:digit:]]"),
        ("01001000", {"syntax": "hex"}, "bits", 0, "48"),
        ("48 ?? 05", {}, "looks_like_hex", 0, 'pass syntax="hex"'),
        ("abba", {"syntax": "shape"}, "no_variables", 0, "ABBA"),
        (b"{x}{x^0x100}", {}, "image_number", 3, "wider unit"),
        ("GAATTC", {"syntax": "shape", "flags": varmatch.DNA}, "sequence_letters", 0, "motif"),
    ],
)
def test_each_kind(source: Any, options: dict[str, Any], kind: str, pos: int, way_out: str) -> None:
    patterns: list[varmatch.Pattern] = []
    (found,) = issued_by(lambda: patterns.append(varmatch.Pattern(source, **options)))
    assert (found.kind, found.pattern, found.pos, found.pattern_index) == (kind, source, pos, None)
    assert way_out in found.msg and f"(at position {pos})" in str(found)
    assert [warning.args for warning in patterns[0].warnings] == [found.args]
    assert pickle.loads(pickle.dumps(found)).args == found.args


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("{x}{!x}{x}", {}),
        ("E8 {a} {b}", {"syntax": "hex", "mode": "injective"}),
        ("E8 {a} {b}", {"syntax": "hex", "mode": "function"}),
        (r"caf\xe9", {}),
        (rb"H\x83", {}),
        ("GAATTC", {"syntax": "shape"}),
        ("N{P}[ST]", {}),
    ],
)
def test_no_warning_where_the_meaning_is_plain(source: Any, options: dict[str, Any]) -> None:
    pattern = varmatch.Pattern(source, **options)
    assert pattern.warnings == pickle.loads(pickle.dumps(pattern)).warnings == ()


def test_a_function_warns_when_it_first_compiles_a_source() -> None:
    assert len(issued_by(lambda: [varmatch.count("{once}[^{once}]", "ab") for _ in "12"])) == 1


def test_a_filter_can_make_it_an_error() -> None:
    for _ in range(2):
        with pytest.raises(PatternWarning):
            varmatch.search("[:alpha:]", "a")


def test_a_set_keeps_all_and_warns_of_each_kind_once() -> None:
    sources, sets = ["a", "[:digit:]", "[:alpha:]", "{x}[^{x}]"], []
    issued = issued_by(lambda: sets.append(varmatch.compile_set(sources)))
    assert [warning.pattern_index for warning in issued] == [1, 3]
    assert [(w.pattern_index, w.pattern) for w in sets[0].warnings] == [*enumerate(sources)][1:]


def test_a_number_that_wraps_only_in_bytes_is_warned_of_when_they_come() -> None:
    pattern = varmatch.Pattern("{x}{x+0x100}")
    assert (pattern.count("aš"), pattern.count(array("H", [1, 257]))) == (1, 1)
    (found,) = issued_by(lambda: [pattern.count(b"aa"), pattern.count(b"bb")])
    assert found.kind == "image_number"


def test_copies_and_other_units_do_not_warn_again() -> None:
    with pytest.warns(PatternWarning):
        pattern = varmatch.Pattern("{x}[^{x}]{1,2}", varmatch.NON_OVERLAPPING)
    copy = pickle.loads(pickle.dumps(pattern))
    assert [warning.kind for warning in copy.warnings] == ["variable_in_set"]
    for searcher in (pattern, copy):
        assert searcher.fullmatch("aa") and searcher.count(b"aa") == searcher.count("\ud800a") == 1
        assert varmatch.dask.count(searcher, dask.array.zeros(2, dtype="u2")) == 1


@pytest.mark.parametrize("source", [r"(.)\1", "(?P<w>a)"])
def test_an_error_names_the_keyword_and_no_flag_of_the_command(source: str) -> None:
    with pytest.raises(varmatch.PatternError, match='pass syntax="regex", or'):
        varmatch.compile(source)


@pytest.mark.parametrize("empty", [r"[^\s\S]", r"[^\x00-\xff]", [], range(0), [range(5, 5)]])
@pytest.mark.parametrize("option", ["domain", "parameters"])
def test_an_empty_set_of_symbols_is_refused(option: str, empty: Any) -> None:
    with pytest.raises(varmatch.PatternError, match=f"{option}.* is empty"):
        varmatch.count("aa", b"bb", syntax="like", **{option: empty})
