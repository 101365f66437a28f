"""Downloads, against a server on this machine or a mock. No test leaves the machine."""

from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from unittest.mock import Mock
from urllib.error import URLError

import pytest

from bootlab.datasets import _download, vaccination


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.n_requests += 1
        self.send_response(self.server.status)
        self.send_header("Content-Length", len(self.server.body) + self.server.withheld)
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    folder = tmp_path / "cache" / "bootlab"
    monkeypatch.setattr(_download, "user_cache_path", lambda *args, **kwargs: folder)
    return folder


@pytest.fixture
def server(owid_text, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.body, server.withheld = 200, owid_text.encode(), 0
        server.n_requests = 0
        server.url = f"http://127.0.0.1:{server.server_port}/owid-covid-data.csv"
        thread = Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def test_an_address_is_fetched_once(server, cache, owid_file, caplog):
    assert vaccination(server.url).equals(vaccination(owid_file))
    assert len(vaccination(server.url, as_of="2021-12-01")) == 3
    assert server.n_requests == 1
    (saved,) = cache.iterdir()
    assert saved.read_bytes() == server.body
    assert str(saved) in caplog.text


def test_each_address_has_its_own_copy(server):
    vaccination(server.url)
    server.body = server.body.replace(b"60.5", b"61.5")
    other = vaccination(server.url + "?version=2")
    assert other.loc[0, "people_fully_vaccinated_per_hundred"] == 61.5


@pytest.mark.parametrize(
    ("fault", "value", "error", "message"),
    [
        ("status", 404, ConnectionError, "the server answered 404"),
        ("withheld", 100, ConnectionError, "cut short"),
        ("body", b"<html>Please sign in</html>", ValueError, "sign-in page"),
        ("body", b"", ValueError, "did not give the data"),
    ],
)
def test_a_bad_download_leaves_nothing_and_can_be_retried(
    server, cache, monkeypatch, fault, value, error, message
):
    with monkeypatch.context() as patch:
        patch.setattr(server, fault, value)
        with pytest.raises(error, match=message):
            vaccination(server.url)
    assert list(cache.iterdir()) == []
    assert len(vaccination(server.url)) == 2


@pytest.mark.parametrize("failure", [URLError("no network"), TimeoutError("timed out")])
def test_offline_names_the_address_and_the_way_out(monkeypatch, cache, failure):
    monkeypatch.setattr(_download, "urlopen", Mock(side_effect=failure))
    with pytest.raises(ConnectionError, match=r"owid-covid-data\.csv .*offline.*pass its path"):
        vaccination()
    assert list(cache.iterdir()) == []


def test_an_interrupted_download_leaves_nothing(server, cache, monkeypatch):
    monkeypatch.setattr(_download.Progress, "update", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        vaccination(server.url)
    assert list(cache.iterdir()) == []


def test_a_damaged_copy_is_named_and_left_alone(server, cache):
    vaccination(server.url)
    (saved,) = cache.iterdir()
    saved.write_text("edited")
    with pytest.raises(ValueError, match=f"Delete .*{saved.name}"):
        vaccination(server.url)
    assert saved.read_text() == "edited"


def test_an_unusable_cache_folder_is_reported_before_downloading(server, cache):
    cache.parent.write_text("a file where the folder should be")
    with pytest.raises(OSError, match="Cannot write to the cache folder"):
        vaccination(server.url)
    assert server.n_requests == 0
