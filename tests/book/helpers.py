"""What the tests of the site share."""

import html
import itertools
import json
import re
import threading
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tools.notebooks import ROOT

SITE = ROOT / "_build" / "html"
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}
SUB_PATH = "/statistics/bootlab/"


@contextmanager
def serving(site):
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


class Tab:
    """A browser tab that notes every error, and refuses and notes any request beyond `address`."""

    def __init__(self, browser, address):
        self.address, self.errors = address, []
        self.context = browser.new_context(viewport=DESKTOP, reduced_motion="reduce")
        self.context.set_default_timeout(60_000)
        self.context.route(re.compile(f"^(?!{re.escape(address)})"), self._refuse)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(f"script error: {error}"))
        self.page.on("console", self._note)

    def _refuse(self, route):
        self.errors.append(f"request outside the site: {route.request.url}")
        route.abort()

    def _note(self, message):
        if message.type == "error":
            self.errors.append(f"console error: {message.text} {message.location['url']}")

    def open(self, name):
        self.page.goto(self.address + name)
        self.page.evaluate("window.MathJax?.startup?.promise")
        return self.page

    def close(self):
        self.context.close()


def squeezed(text):
    return "".join(text.split())


def sources(notebook):
    return ["".join(cell["source"]) for cell in json.loads(notebook)["cells"]]


def secrets(master, handout):
    """Each stretch of a master that its handout withholds: solutions, cases, mistakes.

    Short ones, such as `return x.mean()`, are in any chapter by chance.
    """
    public = {squeezed(line) for cell in sources(handout) for line in cell.splitlines()}
    for cell in sources(master):
        lines = filter(None, map(squeezed, cell.splitlines()))
        for shown, run in itertools.groupby(lines, lambda x: x in public or x.startswith("###")):
            if not shown and len(text := "".join(run)) >= 80:
                yield text


def leaks(files):
    """The secrets of the shipped homework that are in `files`, a dict of bytes by name."""
    withheld = []
    for master in sorted((ROOT / "instructor").glob("hw*.ipynb")):
        handout = ROOT / "book" / "homework" / master.name
        found = list(secrets(master.read_bytes(), handout.read_bytes()))
        assert found, f"{master.name} withholds nothing"
        withheld += found
    assert withheld, "there are no masters in instructor/"

    leaked = [name for name in files if re.search(r"instructor/|\.reference\.json", name)]
    for name, content in files.items():
        text = content.decode(errors="ignore")
        if name.endswith(".ipynb"):
            text = "".join(sources(text))
        elif name.endswith(".html"):
            text = html.unescape(re.sub(r"<[^>]*>", "", text))
        text = squeezed(text)
        leaked += [f"{name}: {secret[:60]}" for secret in withheld if secret in text]
    return leaked
