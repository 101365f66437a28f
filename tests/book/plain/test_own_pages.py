"""Copies of an instructor's own notebooks, which may hold any MyST, on a site with an address."""

import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from bootlab._book import execute
from tests.book.helpers import Tab, serving
from tests.book.plain.helpers import (
    build,
    leads_nowhere,
    left_raw,
    links,
    read,
    rendered,
    root_of,
    take,
)
from tools.notebooks import METADATA

pytestmark = [pytest.mark.site, pytest.mark.xdist_group("own pages")]

HERE = Path(__file__).parent
ADDRESS = "https://someone.github.io/course/"
PAGES = ["book/bees", "book/week1/lab", "book/week2/lab"]
GITHUB = {"url": "git@github.com:SomeOne/course.git"}


def write(path, *cells, minor=5):
    notebook = new_notebook(cells=list(cells), metadata=METADATA, nbformat_minor=5)
    notebook.nbformat_minor = minor
    for cell in notebook.cells if minor < 5 else ():
        del cell["id"]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    pasted = {"dot.png": {"image/png": "iVBORw0KGgo="}}
    write(
        folder / "book" / "bees.ipynb",
        new_markdown_cell((HERE / "own_chapter.md").read_text()),
        new_code_cell("data = open('bees.csv').read() + open('private/names.csv').read()"),
        new_markdown_cell("![pasted](attachment:dot.png)", attachments=pasted),
    )
    write(
        folder / "book" / "week1" / "lab.ipynb",
        new_markdown_cell("# Lab 1"),
        new_code_cell("base = 40", metadata={"tags": ["remove-cell"]}),
        new_code_cell("from IPython.display import HTML; HTML('<script>go()</script>')"),
        new_markdown_cell("### Exercise 1: Add\n\nAdd two."),
        new_markdown_cell("#### Solution"),
        new_code_cell("total = base + 2; print('```', total)"),
        new_markdown_cell("## Going on"),
        new_code_cell("print(total * 2)"),
    )
    write(folder / "book/week2/lab.ipynb", new_markdown_cell("# Lab 2\n## Second part"), minor=4)
    (folder / "book" / "private").mkdir()
    (folder / "book" / "private" / "names.csv").write_text("Ada")
    (folder / "book" / "bees.csv").write_text("1,2")
    (folder / "log.txt").write_text(build(folder, PAGES, repository=GITHUB), encoding="utf-8")
    return folder


@pytest.fixture
def site(course):
    return course / "_build" / "html"


@pytest.fixture
def bees(site):
    return read(site / "notebooks" / "bees.ipynb")


def test_no_markup_is_left_and_no_word_is_lost(bees):
    assert left_raw(bees) == []
    page = rendered(bees)
    for kind in ("role", "Footnote", "Tip", "Folded", "Argument", "Body", "Caption"):
        assert f"{kind} words" in page.get_text()
    assert "note to self" not in page.get_text()
    assert "Tip words" in page.select_one("ol > li > blockquote").get_text()
    assert page.select_one("details > summary code").get_text() == "x"
    assert page.find("p", string="Straight after.").parent is page
    assert page.find("strong", string="Drone").find_next("li").get_text().strip() == "A male bee."
    assert page.find("img", alt="pasted")["src"] == "data:image/png;base64,iVBORw0KGgo="


def test_code_and_formulas_stay_as_they_were(bees):
    shown = [code.get_text().strip() for code in rendered(bees).select("code")]
    assert "{eq}`mean` [a](b.md)" in shown
    assert 'shown = "[a](../b.md)"' in shown
    assert ":::{note}\nAn example of markup.\n:::" in shown
    text = "\n".join(cell.source for cell in bees.cells)
    for formula in (r"$$\bar x = - 1 \tag{1.1}$$", r"a &= b \\ c &= d", "$a + b$", "> $$c > d$$"):
        assert formula in text


def test_links_lead_where_the_page_s_own_do(site, bees):
    assert [link for link in links(bees, ADDRESS) if leads_nowhere(link, ADDRESS, site)] == []
    found = {a.get_text(): a["href"].removeprefix(ADDRESS) for a in rendered(bees).select("a")}
    expected = {
        "heading": "book/bees.html#why-bees-and-632",
        "label": "book/bees.html#why",
        "Why bees? And .632+": "book/bees.html#why",
        "a role": "book/bees.html#why",
        "A course": "book/index.html",
        "by reference": "book/index.html",
        "another page": "book/week2/lab.html#second-part",
        "Efron 1979": "book/bibliography.html#efron1979",
        "(1.1)": "book/bees.html#equation-mean",
        "Theorem 1.1": "book/bees.html#thm-hive",
    }
    assert {words: found.get(words) for words in expected} == expected


def test_files_that_the_code_reads_are_named_and_only_linked_ones_are_published(course, site, bees):
    public, private = rendered(bees).select_one("ul").select("li")
    assert (site / public.a["href"].removeprefix(ADDRESS)).read_text() == "1,2"
    assert (private.code.get_text(), private.a) == ("private/names.csv", None)
    assert "book/bees uses private/names.csv" in (course / "log.txt").read_text(encoding="utf-8")
    assert not list(site.rglob("names.csv"))


def test_code_that_the_site_hides_is_folded_where_later_cells_need_it(site, tmp_path):
    lab = read(site / "notebooks" / "book-week1-lab.ipynb")
    assert "<script" not in json.dumps([cell.get("outputs") for cell in lab.cells])
    assert rendered(lab).select("details code")[-1].get_text() == "``` 42\n"
    folded = [cell.source[:7] for cell in lab.cells[1:] if "cellView" in cell.metadata]
    assert folded == ["base = ", "total ="]
    with ThreadPoolExecutor() as pool:  # Playwright may have this thread
        assert pool.submit(execute.run, lab, tmp_path).result().cells[-1].outputs[0].text == "84\n"


def test_colab_opens_the_copy_and_binder_the_source(site):
    page = (site / "book" / "week1" / "lab.html").read_text(encoding="utf-8")
    (branch,) = re.findall(
        r"^branch=(.+)", (HERE.parents[2] / ".github/push-notebooks").read_text(), re.M
    )
    colab = f"https://colab.research.google.com/github/SomeOne/course/blob/{branch}"
    assert f'"{colab}/notebooks/book-week1-lab.ipynb"' in page
    assert "urlpath=lab/tree/book/week1/lab.ipynb" in page
    assert "colab" not in (site / "book" / "index.html").read_text(encoding="utf-8")


def test_a_download_names_the_site_that_gave_it_and_not_the_build_s_guess(site, browser, tmp_path):
    with serving(site) as address:
        tab = Tab(browser, address)
        taken = read(take(tab.open("book/bees.html"), tmp_path))
        tab.close()
    assert root_of(taken) == address
    assert ADDRESS not in json.dumps(taken)
    assert f"{address}book/bees.html#why" in links(taken, address)
    assert "[a](../b.md)" in rendered(taken).select_one("code.language-python").get_text()


def test_another_build_gives_the_same_bytes_and_drops_only_stale_copies(course, site):
    folder = site / "notebooks"
    (folder / "mine.ipynb").write_text(nbformat.writes(new_notebook()))
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    shutil.copy(HERE / "frozen" / "copy1.ipynb", folder)
    build(course, PAGES, repository=GITHUB)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    nbformat.validate(read(folder / "book-week2-lab.ipynb"))
