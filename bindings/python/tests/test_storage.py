"""Dask finds the matches of a file on any file system. All servers here are on loopback."""

import gzip
import http.server
import re
import tarfile
import threading
import zipfile
from contextlib import contextmanager

import dask
import fsspec
import naive
import pytest
from fsspec.implementations.local import LocalFileSystem

import varmatch
import varmatch.dask

TEXT = naive.random_text(1, "abc", 300_000).encode()
FILES = {"text": TEXT, "text.gz": gzip.compress(TEXT)}
PATTERN = varmatch.compile("{x}{y}{y}{x}")


@pytest.fixture(autouse=True)
def threads():
    with dask.config.set(scheduler="threads", num_workers=8):
        yield


def assert_found(urls, block_size=1000, **storage_options):
    found = varmatch.dask.starts(
        PATTERN, urls, block_size=block_size, storage_options=storage_options
    )
    assert [starts.tolist() for starts in found] == [PATTERN.starts(TEXT).tolist()] * len(urls)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with (
        tarfile.open("all.tar", "w") as plain,
        tarfile.open("all.tar.gz", "w:gz", compresslevel=1) as packed,
        zipfile.ZipFile("all.zip", "w", zipfile.ZIP_DEFLATED) as zipped,
    ):
        for name, content in FILES.items():
            (tmp_path / name).write_bytes(content)
            for add in (plain.add, packed.add, zipped.write):
                add(name)
    memory = fsspec.filesystem("memory")
    for path in tmp_path.iterdir():
        memory.pipe(f"stored/{path.name}", path.read_bytes())
    yield tmp_path
    memory.rm("stored", recursive=True)


@pytest.mark.parametrize(
    "url",
    [
        "tar://{}::all.tar",
        "tar://{}::all.tar.gz",
        "zip://{}::all.zip",
        "memory://stored/{}",
        "tar://{}::memory://stored/all.tar",
        "zip://{}::memory://stored/all.zip",
        "simplecache::tar://{}::all.tar",
        "filecache::zip://{}::all.zip",
    ],
)
def test_file_systems_that_share_a_handle(folder, url):
    assert_found([url.format(name) for name in FILES] * 3)


class Watched(LocalFileSystem):
    """It notes how many of its files are open, whenever it opens one."""

    protocol = "watched"

    def __init__(self):
        super().__init__()
        self.opened, self.counts = [], []

    def _open(self, path, mode="rb", **options):
        self.opened.append(super()._open(path.split("watched://")[-1], mode, **options))
        self.counts.append(sum(not file.closed for file in self.opened))
        return self.opened[-1]

    def info(self, path):
        return super().info(path.split("watched://")[-1])


def test_an_unknown_file_system_is_read_in_order_and_one_file_at_a_time(folder):
    fsspec.register_implementation("watched", Watched, clobber=True)
    assert_found([f"watched://{folder}/text"] * 4)
    # Each file is opened for its first bytes, and then for the search.
    assert fsspec.filesystem("watched").counts == [1] * 8


def test_a_search_that_fails_lets_the_next_one_read(folder):
    (folder / "hard").write_bytes(b"a" * 40 + b"b" + b"a" * 41 + b"c" + TEXT)
    hard = varmatch.compile("(a{0,40})" * 4 + r"b\4\3\2\1c", syntax="regex", work_limit=1000)
    with pytest.raises(varmatch.SearchLimitError) as raised:
        varmatch.dask.count(hard, f"simplecache::file://{folder}/hard", block_size=1000)
    assert raised.value.offset == 0
    assert_found(["tar://text::all.tar"])


class Handler(http.server.BaseHTTPRequestHandler):
    """As much of HTTP and of S3 as reading an object takes."""

    def do_HEAD(self):
        self.answer()

    def do_GET(self):
        self.wfile.write(self.answer())

    def answer(self):
        body = FILES[self.path.rpartition("/")[2]]
        asked = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if asked and self.server.ranges is not None:
            first, last = map(int, asked.groups())
            self.server.ranges.append((self.path, first))
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {first}-{last}/{len(body)}")
            body = body[first : last + 1]
        else:
            self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", '"1"')
        self.end_headers()
        return body

    def log_message(self, *_):
        pass


@contextmanager
def serving(ranges):
    """It lists the ranges that it serves in `ranges`, and ignores them if that is None."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.ranges = ranges
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_s3_is_read_in_blocks(monkeypatch, tmp_path):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"):
        monkeypatch.setenv(name, str(tmp_path / "none"))
    with serving(ranges := []) as endpoint:
        assert_found(
            [f"s3://bucket/{name}" for name in FILES],
            block_size=100_000,
            key="dummy",
            secret="dummy",
            endpoint_url=endpoint,
            client_kwargs={"region_name": "us-east-1"},
        )
    assert sum(path == "/bucket/text" and first > 0 for path, first in ranges) == 2


@pytest.mark.parametrize("has_ranges", [True, False])
def test_http(has_ranges):
    ranges = []
    with serving(ranges if has_ranges else None) as endpoint:
        assert_found([f"{endpoint}/{name}" for name in FILES], block_size=100_000)
    assert sum(first > 0 for _, first in ranges) == (2 if has_ranges else 0)


def test_a_file_that_ends_early_is_an_error(folder, monkeypatch):
    fsspec.register_implementation("watched", Watched, clobber=True)
    monkeypatch.setattr(Watched, "info", lambda *_: {"type": "file", "size": len(TEXT) + 1})
    with pytest.raises(OSError, match="changed its size"):
        varmatch.dask.count(PATTERN, f"watched://{folder}/text")
