"""Ctrl-C ends a long search.

Each search here would take many seconds. A timer sends signals all the while, and their handler raises only
at its third call. Python runs it just once for all the signals that came while it could not, so a search
that never lets it run raises nothing.
"""

import mmap
import re
import signal
from contextlib import contextmanager

import pytest

import varmatch

HARD = r"(a*)(a*)(a*)(a*)(a*)\5\4\3\2\1[bc]"
HARD_TEXT = "a" * 301 + "b"


@contextmanager
def interrupted(meanwhile=lambda: None, first_after=0.02):
    calls = []

    def handle(_number, _frame):
        calls.append(None)
        meanwhile()
        if len(calls) == 3:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, handle)
    signal.setitimer(signal.ITIMER_REAL, first_after, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@pytest.fixture
def zeros():
    """No memory stands behind them."""
    with mmap.mmap(-1, 1 << 35, flags=mmap.MAP_PRIVATE, prot=mmap.PROT_READ) as mapped:
        yield mapped


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["search", "count", "starts", "findall", "split"])
def test_a_long_text(zeros, method, threads):
    pattern = varmatch.compile("{x}{y}{x}", threads=threads)
    with interrupted():
        getattr(pattern, method)(zeros)
    assert pattern.count(b"aba" * 100_000) == 100_000


def test_sets_and_iterators(zeros):
    patterns = varmatch.compile_set(["{x}{y}{x}", r"{w:\w+} {w}"])
    for search in (patterns.count, lambda data: next(patterns.finditer(data))):
        with interrupted():
            search(zeros)


@pytest.mark.parametrize("method", ["search", "match", "count"])
def test_a_short_text_that_is_hard(method):
    pattern = varmatch.compile(re.compile(HARD), work_limit=10**10)
    # The handler searches too, with the same pattern.
    with interrupted(lambda: pattern.match("aab").span()):
        getattr(pattern, method)(HARD_TEXT)


@pytest.mark.parametrize("place", range(1, 7))
def test_a_hard_part_that_another_thread_searches(place):
    """The easy parts cost enough for a second thread to be started. The hard part stays within the
    work limit, since the calling thread would otherwise search it again, and be interrupted then.
    """
    source, easy = r"(\w*)(\w*)(\w*)\3\2\1x(?=y)", b"abc xy " * 37450
    pattern = varmatch.compile(source, syntax="regex", threads=2, work_limit=10**11)
    with interrupted(first_after=0.5):
        pattern.count(easy * place + b"ab" * 100 + b"xzxy " + easy * 4)


def test_an_interrupted_stream_says_so(zeros):
    stream = varmatch.compile("{x}{y}{x}").stream()
    with interrupted():
        stream.write(zeros)
    with pytest.raises(ValueError, match="interrupted"):
        stream.write(b"aba")
    stream.reset()
    assert len(stream.write(b"aba")) == 1
