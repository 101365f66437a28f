"""From a click on a page to running code, and to a graded download."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

from bootlab._book.browser import runtime
from tests.book.browser.app import Student, complaints, outputs, printed
from tests.book.browser.small import PAGE
from tests.grading.helpers import grade
from tools.notebooks import ROOT, pages

pytestmark = pytest.mark.site

CHAPTERS = {
    "NumPy": "01-principle",
    "statsmodels": "17-clusters-strata-time",
    "scikit-learn": "12-632-estimators",
}


def decimals(notebook):
    lines = (line for line in re.split(r"[\r\n]", printed(notebook)) if "%|" not in line)
    return sorted(re.findall(r"-?\d+\.\d+", " ".join(lines)))


def test_every_chapter_and_handout_has_the_button_and_no_other_page(site):
    found = {}
    for page in pages():
        html = BeautifulSoup((site / f"{page}.html").read_bytes(), "html.parser")
        for link in html.select(".run-in-browser a"):
            found[page] = unquote(link["href"].partition("?path=")[2])
    expected = [page for page in pages() if re.search(r"/(\d\d-|hw\d)", page)]
    assert found == {page: f"{page.rpartition('/')[2]}.ipynb" for page in expected}
    for name in found.values():
        assert b"pip install" not in (site / "lite" / "files" / name).read_bytes()


def test_the_site_holds_no_pyodide(site):
    assert not [*site.rglob("pyodide.asm.*"), *site.rglob("*wasm32.whl")]


@pytest.mark.parametrize("package", CHAPTERS)
def test_a_chapter_runs_and_gives_the_numbers_in_the_book(student, site, package):
    student.click_run(f"book/{CHAPTERS[package]}.html")
    notebook = student.run_all()
    assert not complaints(notebook)
    assert not student.errors
    stored = json.loads((site / "notebooks" / f"{CHAPTERS[package]}.ipynb").read_bytes())
    assert decimals(notebook) == decimals(stored) != []
    # A copy stores no script, so a live figure shows that the code ran here.
    assert any(
        "<script" in "".join(o.get("data", {}).get("text/html", "")) for o in outputs(notebook)
    )


def test_homework_goes_from_a_click_to_a_graded_download(student, tmp_path):
    student.click_run("book/homework/hw1.html")
    master = json.loads((ROOT / "instructor" / "hw1.ipynb").read_bytes())
    given = {cell["id"]: "".join(cell["source"]) for cell in student.notebook()["cells"]}
    answers = {}
    for cell in master["cells"]:
        if "*Write here.*" in given.get(cell["id"], ""):
            answers[cell["id"]] = given[cell["id"]].replace("*Write here.*", "The first one.")
        elif "BEGIN SOLUTION" in (source := "".join(cell["source"])):
            answers[cell["id"]] = re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", source)
    student.write(answers)
    notebook = student.run_all()
    assert not complaints(notebook)
    *work, last = notebook["cells"]
    assert printed({"cells": work}).count("✓") >= 7
    assert "✗" not in printed(notebook)
    assert "20 of the 20 points" in printed({"cells": [last]})
    assert not student.errors

    reference = ROOT / "instructor" / "hw1.reference.json"
    (row,) = grade(reference, student.download(tmp_path), tmp_path / "graded").values()
    assert row["total"] == "20"
    assert re.fullmatch(r"ok; unmarked \([^()]*\)", row["status"])


def test_the_wait_shows_progress_and_is_as_large_as_the_button_says(student, site):
    """With no cache and no compression, so a reader fetches no more than this."""
    own = set()
    student.context.on("request", lambda request: own.add(request.url.partition("?")[0]))
    student.context.add_init_script(
        "window.seen = []; addEventListener('bootlab-python', ({detail}) => seen.push(detail))"
    )
    student.click_run("book/01-principle.html")
    student.page.get_by_role("progressbar").wait_for()
    student.wait_for_python()
    assert not student.page.get_by_role("progressbar").is_visible()
    counts = [report["bytes"] for report in student.page.evaluate("seen") if "bytes" in report]
    assert len(set(counts)) >= len(student.fetched)
    assert counts == sorted(counts)
    assert counts[-1] / 1e6 == pytest.approx(runtime.PYTHON_MEGABYTES, rel=0.05)

    paths = [site / url.removeprefix(student.address) for url in own]
    files = {path for path in paths if path.is_file() and {"lite", "wheels"} & set(path.parts)}
    size = sum(path.stat().st_size for path in files | set(student.fetched)) / 1e6
    assert 0.9 * runtime.FIRST_VISIT_MEGABYTES < size < runtime.FIRST_VISIT_MEGABYTES


def test_the_library_gives_the_same_numbers_with_32_bits_and_no_threads(student):
    script = Path(__file__).with_name("narrow.py")
    student.click_run("book/homework/hw1.html")
    student.write({cell["id"]: "" for cell in student.notebook()["cells"]})
    student.write({"bootlab-last": script.read_text(encoding="utf-8")})
    notebook = student.run_all()
    assert not complaints(notebook)
    here = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    there = [o["text"] for o in outputs(notebook) if o.get("name") == "stdout"]
    assert "".join(map("".join, there)) == here.stdout != ""


def test_a_course_with_its_own_pyodide_and_files_asks_nothing_of_others(browser, course, pyodide):
    files = {"data/waits.csv": "3", "mine.py": "PATH = 'data/waits.csv'", "answers.csv": "42"}
    (course.folder / "data").mkdir()
    for name, text in files.items():
        (course.folder / name).write_text(text)
    code = "import mine, numpy\nopen(mine.PATH).read(), numpy.arange(3).dtype"
    course.build("[Data](data/waits.csv), [code](mine.py).", code, bootlab_pyodide=str(pyodide))
    assert not list(course.site.rglob("answers.csv"))
    student = Student(browser, course.address)
    student.click_run(PAGE)
    notebook = student.run_all()
    assert printed(notebook) == "('3', dtype('int32'))"
    assert [cell["id"] for cell in notebook["cells"]] == ["text", "code"]
    assert not student.fetched
    assert not student.errors
    student.page.get_by_role("button", name="Interrupt the kernel").click()
    student.page.get_by_role("alert").get_by_text("Reload the page").wait_for()
    student.close()
