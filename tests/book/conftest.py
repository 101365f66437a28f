"""A browser, and the built site served under a sub-path, as GitHub Pages serves it."""

import random
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from tests.book.helpers import SITE, Tab
from tools.preview import chromium

SUB_PATH = "/statistics/bootlab/"


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        pytest.fail("There is no site in _build/html. Run `make book` first.")
    return SITE


@pytest.fixture(scope="session")
def address(site):
    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            self.directory = str(site if path.startswith(SUB_PATH) else site / "nowhere")
            return super().translate_path(path.removeprefix(SUB_PATH[:-1]))

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.shutdown()


# Not for the session: while Playwright is running, no notebook can run in the same thread.
@pytest.fixture(scope="module")
def browser():
    if chromium() is None:
        pytest.skip("no Chromium, so no browser tests; install it, or name one in $CHROMIUM")
    state = random.getstate()
    with sync_playwright() as playwright:
        random.setstate(state)  # Playwright draws a name from the global generator as it starts
        yield playwright.chromium.launch(executable_path=chromium())


@pytest.fixture
def tab(browser, address):
    tab = Tab(browser, address)
    yield tab
    tab.close()
