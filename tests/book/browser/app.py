"""Use the app as a student does, with the tests' Pyodide at the official address."""

import json
import re

from bootlab._book.browser.runtime import OFFICIAL
from tests.book.helpers import Tab
from tools.pyodide import FOLDER

PATIENCE = 1_200_000  # ms; a busy machine runs a chapter slowly

_PANEL = "window.jupyterapp.shell.currentWidget"


class Student(Tab):
    """Any other request outside the site is refused, and noted in `errors`."""

    def __init__(self, browser, address):
        super().__init__(browser, address)
        self.fetched = []
        self.context.route(re.compile(f"^{re.escape(OFFICIAL)}"), self._serve)

    def _serve(self, route):
        self.fetched.append(FOLDER / route.request.url.removeprefix(OFFICIAL))
        route.fulfill(path=self.fetched[-1], headers={"Access-Control-Allow-Origin": "*"})

    def click_run(self, page):
        self.open(page).get_by_role("link", name="Run in your browser").first.click()
        self.wait_for_notebook()

    def wait_for_notebook(self):
        self.page.get_by_role("button", name="Download", exact=True).wait_for()

    def wait_for_python(self):
        status = self.page.locator("#bootlab-status", has_text=re.compile("is ready|did not"))
        status.wait_for(timeout=PATIENCE)
        assert status.inner_text() == "Python is ready.", self.notice()

    def notice(self):
        return self.page.locator("#bootlab-notice").text_content()

    def notebook(self):
        return json.loads(self.page.evaluate(f"JSON.stringify({_PANEL}.model.toJSON())"))

    def write(self, sources):
        """Replace the text of cells, given by their ids."""
        self.page.evaluate(
            f"""sources => {{
                for (const cell of {_PANEL}.model.cells)
                    if (cell.id in sources) cell.sharedModel.setSource(sources[cell.id]);
            }}""",
            sources,
        )

    def wait_until_saved(self):
        self.page.wait_for_function(f"!{_PANEL}.model.dirty")

    def run_all(self):
        """Return the notebook once its last cell has run, or any has failed."""
        self.wait_for_python()
        self.page.evaluate(
            """() => {
                window.ran = false;
                jupyterapp.commands.execute("notebook:run-all-cells").finally(() => ran = true);
            }"""
        )
        self.page.wait_for_function("window.ran", timeout=PATIENCE, polling=250)
        return self.notebook()

    def download(self, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name="Download", exact=True).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path


def outputs(notebook):
    return [output for cell in notebook["cells"] for output in cell.get("outputs", [])]


def printed(notebook):
    """All the text that a notebook's cells show."""
    texts = (o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs(notebook))
    return "\n".join("".join(text) for text in texts)


def complaints(notebook):
    """Errors, and whatever went to stderr other than bootlab's own warnings and progress."""
    found = [f"{o['ename']}: {o['evalue']}" for o in outputs(notebook) if "ename" in o]
    for output in outputs(notebook):
        lines = (
            re.split(r"[\r\n]", "".join(output["text"])) if output.get("name") == "stderr" else []
        )
        found += [x for x in lines if x.strip() and not re.match(r"BootstrapWarning: | *\d+%\|", x)]
    return found
