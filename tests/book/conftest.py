"""A browser, and the built site served under a sub-path, as GitHub Pages serves it."""

import random

import pytest
from playwright.sync_api import sync_playwright

from tests.book.helpers import SITE, Tab, serving
from tools.preview import chromium


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        pytest.fail("There is no site in _build/html. Run `make book` first.")
    return SITE


@pytest.fixture(scope="session")
def address(site):
    with serving(site) as address:
        yield address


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
