"""Lists and tuples, of integers and of other tokens."""

import gc
import keyword
import pickle
import random
import weakref

import naive
import numpy as np
import pytest

import varmatch

VOCABULARIES = [
    [1, 2, 97],
    [-1, 2**63 - 1, -(2**63)],
    [0, 2**64 - 1, 2**63],
    [-1, 2**64 - 1, 2**70],
    ["if", "i", "", "f"],
    [1, "\x01", b"\x01", (1,), None, 1.5],
    list(np.arange(3, dtype=np.int16)),
]


@pytest.mark.parametrize("vocabulary", VOCABULARIES, ids=ascii)
@pytest.mark.parametrize("kind", [list, tuple])
def test_only_equal_tokens_are_the_same_symbol(vocabulary, kind):
    numbers = random.Random(1).choices(range(len(vocabulary)), k=2000)
    tokens = kind(vocabulary[number] for number in numbers)
    pattern, expected = varmatch.compile("ABBAC", syntax="shape"), naive.matches("ABBAC", numbers)
    found = list(pattern.finditer(tokens))
    assert [match.start() for match in found] == [start for start, _ in expected] != []
    for match, (start, values) in zip(found, expected, strict=True):
        assert match.groupdict() == {name: vocabulary[value] for name, value in values.items()}
        assert match[0] == tokens[start : start + 5] and match.string is tokens
    assert (
        pattern.count(tokens)
        == varmatch.compile_set(["{x}{y}{y}{x}{z}"]).count(tokens)
        == len(found)
    )
    assert pattern.search(kind()) is None


def test_constants_name_integers_and_single_characters():
    assert varmatch.search(r"\x{100}{x}{x+1}", [5, 256, 7, 8])["x"] == 7
    assert varmatch.search("{x}={x}", ["sum", "=", "a", "=", "a", "+", "1"]).span() == (2, 5)
    assert varmatch.search(r"[+*]\d", ["+", "12", "*", "3"]).span() == (2, 4)
    assert varmatch.search("{p:.+}{p}", ["so", "it", "is", "it", "is"])["p"] == ["it", "is"]
    assert varmatch.search("{x}{x+1}", [255, 0], unit="u8").span() == (0, 2)


def test_integers_keep_their_values_among_other_tokens():
    like = {"syntax": "like", "parameters": range(100)}
    assert varmatch.findall([1, "+", 1], [2, "+", 2, "-", 2, 43, 2], **like) == [[2, "+", 2]]
    assert varmatch.findall([1, 143, 1], [2, 143, 2, None], **like) == [[2, 143, 2]]
    assert varmatch.findall("{x}{x}", [3, 3, None, None], domain=range(10)) == [[3, 3]]
    assert varmatch.findall("a{x}", [97, None, "a", 97]) == [["a", 97]]


def is_name(token):
    return token.isidentifier() and not keyword.iskeyword(token)


@pytest.mark.parametrize("parameters", [is_name, {"total", "n", "x", "y", "count"}])
def test_renamed_copies(parameters):
    example = ["for", "n", "in", "total", ":", "total", "+=", "n"]
    program = (
        "for x in y : y += x ; for x in y : y -= x ; for if in y : y += if ; for x in x : x += x"
    )
    tokens = [*program.split(), *["for", "count", "in", "n", ":", "n", "+=", "count"]]
    pattern = varmatch.compile(example, syntax="like", parameters=parameters)
    for one in (pattern, pickle.loads(pickle.dumps(pattern))):
        assert [(match.start(), match.groupdict()) for match in one.finditer(tokens)] == [
            (0, {"n": "x", "total": "y"}),
            (35, {"n": "count", "total": "n"}),
        ]
    patterns = varmatch.compile_set(
        [example, ["x", "-=", "y"]], syntax="like", parameters=parameters
    )
    assert [(m.start(), m.pattern_index) for m in patterns.finditer(tokens)] == [
        (0, 0),
        (14, 1),
        (35, 0),
    ]
    assert pattern.__getstate__()["format"] == 4
    for data in ("for", b"for", np.array([1])):
        with pytest.raises(TypeError, match="only lists and tuples"):
            pattern.search(data)


def test_an_example_of_tokens_is_a_shape():
    pattern = varmatch.compile(["to", "be", "to"], syntax="like")
    assert pattern.search(["a", "or", "not", "or"]).groupdict() == {"to": "or", "be": "not"}
    assert pattern.findall("an eye") == ["eye"]


@pytest.mark.parametrize(
    ("source", "options", "data", "cause"),
    [
        ("{x}", {}, [[1], [2]], "hashable"),
        ("{x}{x+1}", {}, ["ab", "cd"], "needs numbers"),
        (["ab", "cd"], {"syntax": "like", "key": "xor"}, [1], "needs numbers"),
        ([["ab"]], {"syntax": "like"}, [1], "unhashable"),
        ("ab", {"syntax": "like", "parameters": str.isalpha}, ["a"], "list of tokens"),
        ("{x}", {"unit": "u8"}, [256], "other than u8"),
        ("{x}", {"unit": "utf8"}, [1], "not encoded"),
        ("{x}", {}, iter([1]), "cannot search"),
    ],
)
def test_what_is_refused(source, options, data, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        varmatch.search(source, data, **options)


def test_a_stream_takes_integers_only():
    stream = varmatch.compile("{x}{x}").stream()
    assert stream.write([1, 2]) == [] and stream.write((2,))[0].span() == (1, 3)
    assert stream.write([-1, -1])[0]["x"] == -1
    with pytest.raises(ValueError, match="are signed"):
        stream.write([2**63])
    with pytest.raises(TypeError, match="no tokens"):
        stream.write(["ab"])


@pytest.mark.parametrize("method", [varmatch.search, varmatch.finditer])
def test_a_list_that_holds_its_own_match_is_collected(method):
    class Token:
        pass

    tokens = [Token()]
    token = weakref.ref(tokens[0])
    tokens.append(method("{x}", tokens))
    del tokens
    gc.collect()
    assert token() is None


@pytest.mark.parametrize(
    "domain", [{"7", "None", "y"}, ["7", "None", "y"], "7 None y".__contains__]
)
def test_a_domain_of_tokens_restricts_the_variables(domain):
    code = "x = x ; y = y ; 7 = 7 ; ( = ( ; None = y ; ( = y ; y = None"
    tokens = code.split()

    def starts(**options):
        pattern = varmatch.compile(["a", "=", "a"], syntax="like", domain=domain, **options)
        return list(pattern.starts(tokens))

    assert starts(parameters={"a", "x", "y"}) == [4]
    assert starts(parameters={"a", "x", "y"}, unify="two") == [0, 4, 8, 16, 24]
    pairs = varmatch.compile(["a", "b"], syntax="like", domain=domain)
    assert [match[0] for match in pairs.finditer(["x", "y", "7", "7", "("])] == [["y", "7"]]


def test_a_domain_of_tokens_is_pickled_and_needs_tokens_throughout():
    options = {"syntax": "like", "domain": {"None", 3}, "parameters": range(5, 9), "unify": "two"}
    pattern = pickle.loads(pickle.dumps(varmatch.compile([5, 0, 5], **options)))
    found = pattern.finditer([6, 0, "None", 4, 0, 4, 3, 0, 8])
    assert [(match.start(), match.groups()) for match in found] == [(0, ("None",)), (6, (3,))]
    assert varmatch.compile(["a"], syntax="like", domain={"if"}).__getstate__()["format"] == 5
    with pytest.raises(TypeError, match="searches only lists"):
        pattern.search("text")
    with pytest.raises(TypeError, match="where the domain is tokens"):
        varmatch.compile("{x}{x}", domain={"if"})
    with pytest.raises(TypeError, match="where the domain is tokens"):
        varmatch.compile(["a"], syntax="like", domain={"if"}, parameters="[a-z]")
