"""A search of a column gives what a search of each row gives, in every layout and library."""

import pickle
import random
import re
import signal
import threading

import dask.dataframe
import naive
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import varmatch

ABBA = varmatch.compile("{x}{y}{y}{x}")
WORDS = ["noon", None, "", "no", "on", "a deed", "яззя"]
FOUND = [True, None, False, False, False, True, True]
TEXT_PATTERNS = [
    ABBA,
    varmatch.compile(r"^{x}.*{x}$"),
    varmatch.compile(r"\b{w:\w+} {w}\b"),
    varmatch.compile(r"(a)|(?P<b>b+)\n?\Z", varmatch.NON_OVERLAPPING, syntax="regex"),
    varmatch.compile(r"a\K.|^$", syntax="regex"),
    varmatch.compile("abab", mismatches=1),
    varmatch.compile("{x}{x+1}"),
    varmatch.compile(re.compile(r"(?i)(A*?)")),
]


def random_rows(seed, alphabet, count=400):
    dice = random.Random(seed)
    lengths = (dice.choice([0, 2, 4, 7, 11, 14, 30, 30, 600]) for _ in range(count))
    return [None if dice.random() < 0.1 else dice.choices(alphabet, k=n) for n in lengths]


def as_given(array):
    """The array as it is, sliced, and in chunks, each with the rows that it has."""
    chunks = pa.chunked_array([array[:3], array[3:3], array[3:250], array[300:]])
    return [(one, one.to_pylist()) for one in (array, array[67:-5], chunks)]


def check(pattern, column, rows):
    matches = [row if row is None else pattern.search(row) for row in rows]
    assert pattern.contains(column).to_list() == [
        None if row is None else match is not None for row, match in zip(rows, matches, strict=True)
    ]
    counts = [row if row is None else pattern.count(row) for row in rows]
    assert pattern.count_matches(column).to_list() == counts
    for group in range(pattern.groups + 1):
        result = pa.array(pattern.extract(column, group))
        result.validate(full=True)
        assert result.to_pylist() == [match and match[group] for match in matches]
    assert sum(map(bool, counts)) > 5


@pytest.mark.parametrize(
    "kind", [pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int16(), pa.utf8())]
)
def test_strings(kind):
    rows = [row if row is None else "".join(row) for row in random_rows(1, "aaabb я\n")]
    for column, values in [*as_given(pa.array(rows, kind)), (rows, rows)]:
        for pattern in TEXT_PATTERNS:
            check(pattern, column, values)


@pytest.mark.parametrize("kind", [pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(7)])
def test_bytes(kind):
    rows = [row if row is None else bytes(row) for row in random_rows(2, b"aaabb \xff\r")]
    rows = [(row and (row * 4)[:7]) or None for row in rows] if kind == pa.binary(7) else rows
    for column, values in [*as_given(pa.array(rows, kind)), (tuple(rows), rows)]:
        for pattern in TEXT_PATTERNS[:-1]:
            check(pattern, column, values)


@pytest.mark.parametrize("lists", [pa.list_, pa.large_list, pa.list_view, pa.large_list_view])
@pytest.mark.parametrize(
    ("item", "alphabet"),
    [
        (pa.int8(), [1, 2, -3, 10]),
        (pa.uint16(), [1, 2, 0x0A00, 13]),
        (pa.int64(), [1, 2, -(2**40), None]),
        (pa.uint64(), [1, 2, 2**63]),
        (pa.string(), ["1", "2", "home", None]),
        (pa.string_view(), ["1", "2", "a token that is not inline"]),
        (pa.dictionary(pa.int8(), pa.utf8()), ["1", "2", "home"]),
    ],
)
def test_lists(lists, item, alphabet):
    sources = ["{x} {y} {y} {x}", "^ 1 {w: . . } .* {w} 2", "( 2 | {x} 1 ) $"]
    patterns = [ABBA, *(varmatch.compile(source, syntax="words") for source in sources)]
    rows = random_rows(3, alphabet)
    for column, values in [*as_given(pa.array(rows, lists(item))), (rows, rows)]:
        for pattern in patterns:
            check(pattern, column, values)


def test_rows_agree_with_the_naive_matcher_on_threads():
    dice = random.Random(4)
    rows = ["".join(dice.choices("abc", k=dice.randrange(12))) for _ in range(100_000)]
    counts = [len(naive.matches("ABBA", row.encode())) for row in rows]
    pattern = varmatch.compile("ABBA", syntax="shape", threads=3)
    assert pattern.count_matches(pa.array(rows)).to_list() == counts
    assert pattern.contains(pl.Series(rows)).to_list() == list(map(bool, counts))


@pytest.mark.parametrize("kind", ["u1", "i2", ">i4", "u8", "U1", "O"])
def test_an_array_of_two_dimensions(kind):
    matrix = np.random.default_rng(5).integers(1, 4, (300, 9)).astype(kind)
    for one in (matrix, matrix[::2, 1:], np.asfortranarray(matrix)):
        check(ABBA, one, one.tolist())
    assert ABBA.contains(matrix[:2, :0]).to_list() == [False, False]
    assert len(ABBA.contains(matrix[:0])) == 0


def test_lists_of_one_length():
    column = pa.array([[1, 2, 2, 1], None, [1, 1, 1, 1], [3, 2, 2, 3]], pa.list_(pa.int32(), 4))
    assert ABBA.extract(column[1:], "x").to_list() == [None, None, 3]


def test_encoded_integers_in_a_narrow_unit():
    column = pa.ListArray.from_arrays([0, 2, 4], pa.array([5, 5, 5, 6]).dictionary_encode())
    assert varmatch.compile("{x}{x}", unit="u8").contains(column).to_list() == [True, False]


def test_rows_that_arrow_cannot_hold():
    rows = ["\udc80oo\udc80", b"noon", [(1,), 2.5, 2.5, (1,)], np.arange(4), None, float("nan")]
    assert ABBA.contains(rows).to_list() == [True, True, True, False, None, None]
    assert ABBA.count_matches(pd.Series(rows)).to_list() == [1, 1, 1, 0, None, None]
    with pytest.raises(TypeError, match="Arrow has no type"):
        ABBA.extract(rows, 0)


def test_columns_without_values():
    for column in ([], pa.array([], pa.string()), pa.chunked_array([], pa.list_(pa.string()))):
        assert ABBA.contains(column).to_list() == ABBA.extract(column).to_list() == []
    for column in ([None] * 2, pa.array([None] * 2, pa.dictionary(pa.int8(), pa.utf8()))):
        assert varmatch.compile("a*", syntax="regex").extract(column, 0).to_list() == [None] * 2
    assert ABBA.contains([[], [None] * 4]).to_list() == [False, False]


def test_extract_gives_a_field_for_each_variable():
    pattern = varmatch.compile(r"(?J)(\d)(?:(?<n>a)|(?<n>b))(!)?", syntax="regex")
    assert pattern.extract(["1a!", "2b", "c", None]).to_list() == [
        {"1": "1", "n": "a", "4": "!"},
        {"1": "2", "n": "b", "4": None},
        None,
        None,
    ]
    assert varmatch.compile("a").extract(["a", "b"]).to_list() == [{}, None]
    with pytest.raises(IndexError, match="no variable 'z'"):
        ABBA.extract(WORDS, "z")


def test_settings_apply_to_each_row():
    whole = varmatch.Search(anchored=True, end_anchored=True)
    assert ABBA.contains(["noon", "a noon", "noons"] * 30, settings=whole).to_list()[:3] == [
        1,
        0,
        0,
    ]


def test_a_result_is_a_sequence_too():
    result = ABBA.contains(WORDS)
    assert (len(result), result[-1], result[1], list(result)) == (7, True, None, FOUND)
    assert (np.asarray(result).tolist(), result[1::2]) == (FOUND, FOUND[1::2])
    assert np.asarray(ABBA.contains(["noon", "x"])).dtype == bool
    assert np.asarray(ABBA.count_matches(["noon", "x"])).dtype == np.int64
    assert repr(ABBA.count_matches(["noon"])) == "<varmatch.Column of 1 rows: [1]>"
    with pytest.raises(ValueError, match="a value for each row"):
        bool(result)


@pytest.mark.parametrize("kind", ["str", "string", "object", "category", pd.ArrowDtype(pa.utf8())])
def test_pandas(kind):
    frame = pd.DataFrame({"word": pd.Series(WORDS, dtype=kind)})
    assert ABBA.contains(frame.word).to_list() == FOUND
    frame = frame.dropna()
    assert frame[np.asarray(ABBA.contains(frame.word))].index.tolist() == [0, 5, 6]
    frame["count"] = ABBA.count_matches(frame.word)
    assert frame["count"].tolist() == [1, 0, 0, 0, 1, 1]
    assert pd.Series.from_arrow(ABBA.extract(frame.word, "x")).dropna().tolist() == ["n", "d", "я"]


def test_polars():
    for kind in (pl.String, pl.Categorical, pl.Enum([word for word in WORDS if word is not None])):
        assert pl.Series(ABBA.contains(pl.Series(WORDS, dtype=kind))).to_list() == FOUND
    assert ABBA.contains(pl.Series([None, None])).to_list() == [None, None]
    assert ABBA.contains(pl.Series([[], None])).to_list() == [False, None]
    fields = pl.Series(ABBA.extract(pl.Series(WORDS))).struct.unnest()
    assert fields["y"].to_list() == ["o", None, None, None, None, "e", "з"]


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_lazy_query_of_polars(engine):
    trip = varmatch.compile("depot {x} .* {x} depot", syntax="words")
    stops = pl.LazyFrame(
        {
            "van": [1] * 5 + [2] * 4,
            "stop": ["depot", "a", "b", "a", "depot", "depot", "a", "b", "depot"],
        }
    )
    returns = pl.col("stop").map_batches(
        lambda column: pl.Series(trip.contains(column)), pl.Boolean, is_elementwise=True
    )
    query = stops.group_by("van").agg("stop").filter(returns).select("van")
    assert query.collect(engine=engine)["van"].to_list() == [1]


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_a_data_frame_of_dask(scheduler):
    frame = dask.dataframe.from_pandas(pd.DataFrame({"word": WORDS * 50}), npartitions=3)
    counts = frame.word.map_partitions(
        lambda part: pd.Series(ABBA.count_matches(part), part.index, "Int64"), meta=(None, "Int64")
    )
    assert counts.sum().compute(scheduler=scheduler) == 150


def test_the_text_is_not_copied_and_is_given_back():
    before = pa.total_allocated_bytes()
    column = pa.array(["x" * 1000] * 1000)
    held = pa.total_allocated_bytes()
    result = ABBA.contains(column)
    assert pa.total_allocated_bytes() == held
    del column
    assert (pa.total_allocated_bytes(), len(result)) == (before, 1000)


@pytest.mark.parametrize("threads", [0, 2])
def test_a_limit_names_its_row(threads):
    source = "(a{0,40})" * 4 + r"b\4\3\2\1c"
    pattern = varmatch.compile(source, syntax="regex", work_limit=1000, threads=threads)
    rows, hard = ["an easy row"] * 90_000, "яя" + "a" * 40 + "b" + "a" * 41 + "c"
    rows[50_001] = rows[80_000] = hard
    for column in (pa.chunked_array([rows[:10], rows[10:]]), [*rows, b""]):
        with pytest.raises(varmatch.SearchLimitError, match="offset 2 in row 50001") as raised:
            pattern.count_matches(column)
        copy = pickle.loads(pickle.dumps(raised.value))
        assert (copy.row, copy.offset) == (50_001, 2)


def test_other_threads_run_and_can_interrupt():
    pattern = varmatch.compile(r"(\w+)\w*\1\1\1\1\1\1\1\1\1\1\1\1\1", syntax="regex")
    column = pa.chunked_array([pa.array([naive.random_text(6, "abc", 900)] * 1000)] * 10_000)
    stop = threading.Event()
    threading.Timer(0.05, stop.set).start()
    with pytest.raises(InterruptedError):
        pattern.contains(column, settings=varmatch.Search(interrupt=stop.is_set))
    # A process that a shell has put in the background ignores SIGINT.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            pattern.extract(column)
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("noon", "a str is no column"),
        ([1, 2], "the rows have the type Int64"),
        (pa.array([1.5]), "the rows have the type Float64"),
        (pl.DataFrame({"a": ["x"]}), "pass one column"),
        (["a", 1], "row 1: cannot search a int"),
    ],
)
def test_what_is_no_column_is_refused(column, message):
    with pytest.raises(TypeError, match=message):
        ABBA.contains(column)


def test_a_source_that_reads_integers_as_text_gets_its_warning():
    with pytest.warns(varmatch.PatternWarning, match="10 and 13 count as line ends"):
        varmatch.Pattern("{x}{x}$").contains(pa.array([[5, 5, 13, 7]]))
