"""An instructor's small book on paper: what is printed, what fails it, and the site's link."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.book.paper.printed import Printed, need_tex
from tools.notebooks import METADATA, ROOT

pytestmark = pytest.mark.site

BIN = Path(sys.executable).parent
MAKE = [shutil.which("make"), f"--file={ROOT / 'Makefile'}", f"BIN={BIN}", "--old-file=.venv/.book"]
SITE = "https://stats.example.edu/course/"

TABLES = """import pandas as pd
from IPython.display import HTML, display
rows = pd.MultiIndex.from_product([["north_1", "50% & up"], ["a", "b"]])
display(pd.DataFrame({"θ̂ ≤ α": [11, 12, 13, 14]}, index=rows))
display(pd.DataFrame([range(1000, 1018)], columns=[f"wide_{n}" for n in range(18)]))
display(HTML("<p>Plain <b>words</b></p>"))
print("z" * 150 + "end")
print(*range(60))
print("ran", file=open("runs.txt", "a"))"""
CELLS = [
    new_markdown_cell("# Costs in $\\theta$ & 100%\n\nTake [the data](data.csv). Привет ✓."),
    new_code_cell(TABLES),
    new_code_cell("def helper():\n    return 'folded away'", metadata={"tags": ["hide-input"]}),
    new_code_cell("def check(name, value):\n    print(name, 'is', value)\n\nrate = 3"),
    new_code_cell('check("rate", rate)'),
    new_markdown_cell("### Optional: More\n\nAn aside."),
    new_code_cell("\n".join(f"line_{n} = {n}" for n in range(90))),
    new_markdown_cell("## Exercises\n\nTry {ref}`exercise-one-1`."),
    new_markdown_cell("### Exercise 1: Sums (easy)\n\nAdd them up."),
    new_markdown_cell("#### Solution\n\nIt comes to seven."),
]


def small_book(folder, front="See [the exercises](one.ipynb#exercises).", **html):
    """Its settings are those of the first release."""
    config = yaml.safe_load((ROOT / "tests/book/frozen/_config.yml").read_bytes())
    config["title"] = "Stats & Data_2"
    config["html"] |= html
    config["sphinx"]["config"] |= {"bootlab_browser": False, "suppress_warnings": ["myst.header"]}
    (folder / "_config.yml").write_text(yaml.safe_dump(config))
    shutil.copytree(ROOT / "book/_static", folder / "book/_static")
    (folder / "book/references.bib").touch()
    (folder / "book/data.csv").write_text("x\n1\n")
    (folder / "book/index.md").write_text(f"# Welcome\n\n{front}\n", encoding="utf-8")
    nbformat.write(new_notebook(cells=CELLS, metadata=METADATA), folder / "book/one.ipynb")
    parts = [{"caption": "First", "numbered": 1, "chapters": [{"file": "book/one"}]}]
    toc = {"format": "jb-book", "root": "book/index", "parts": parts}
    (folder / "_toc.yml").write_text(yaml.safe_dump(toc))
    return folder


def run(folder, *command, **variables):
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, encoding="utf-8"
    )
    return done.returncode, done.stdout + done.stderr


def build(folder, *options, **variables):
    return run(folder, BIN / "jupyter-book", "build", ".", *options, **variables)


def linking_pages(book):
    pages = (book / "_build/html/book").glob("*.html")
    return {page.stem for page in pages if 'href="../bootlab.pdf"' in page.read_text("utf-8")}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    need_tex()
    book = small_book(tmp_path_factory.mktemp("paper"), baseurl=SITE)
    status, log = run(book, *MAKE, "book", "pdf")
    assert status == 0, log
    return book


@pytest.fixture(scope="module")
def pdf(book):
    return Printed(book / "_build/html/bootlab.pdf")


def test_make_pdf_after_make_book_links_it_and_runs_no_notebook_twice(book):
    assert linking_pages(book) == {"index", "one"}
    assert (book / "book/runs.txt").read_text() == "ran\n"


def test_awkward_text_and_outputs_are_printed_whole(pdf):
    assert pdf.beyond_the_margin() == pdf.lost_signs() == pdf.dead_links() == []
    for words in ("Stats & Data_2", "Привет ✓", "north_1 a 11 b 12 50% & up a 13 b 14"):
        assert words in pdf.text
    for words in ("wide_17", "1016 1017", "Plain words", "zend", "58 59", "line_89 = 89"):
        assert words in pdf.text


def test_a_chapters_own_check_is_not_taken_for_a_handouts(pdf):
    assert 'check("rate", rate) rate is 3' in pdf.text


def test_folded_code_is_named_and_not_printed(pdf):
    assert "It defines helper" in pdf.text
    assert "folded away" not in pdf.text


def test_a_solution_is_at_the_back_and_links_give_pages(pdf):
    asked, solved = pdf.page_of("Add them up"), pdf.page_of("It comes to seven")
    assert int(solved) > int(asked)
    assert f"Solution on page {solved}" in pdf.pages[asked]
    assert f"Exercise 1.1 (Sums) asked on page {asked}" in pdf.pages[solved]
    assert f"the exercises (p. {pdf.page_of('Exercises Try')})" in pdf.pages["1"]
    assert "Chapter 1: Costs in 𝜃 & 100%" in pdf.pages[solved]
    assert {(asked, solved), (solved, asked)} <= pdf.jumps()


def test_a_file_of_the_site_is_linked_at_its_address(book, pdf):
    (url,) = pdf.addresses() - {SITE, f"{SITE}book/one.html"}
    assert (book / "_build/html" / url.removeprefix(SITE)).read_text() == "x\n1\n"


def test_the_link_comes_with_the_pdf_and_goes_when_the_book_changes(tmp_path):
    need_tex()
    book = small_book(tmp_path)
    published = book / "_build/html/bootlab.pdf"
    assert build(book)[0] == 0
    assert linking_pages(book) == set()

    assert build(book, "--builder", "pdflatex")[0] == build(book)[0] == 0
    assert linking_pages(book) == {"index", "one"}
    pdf = Printed(published)
    assert "Take the data." in pdf.text  # the site's address is not known
    assert pdf.addresses() == set()
    assert pdf.dead_links() == []

    (book / "book/index.md").write_text("# Welcome again\n")
    assert "make pdf" in build(book)[1]
    assert linking_pages(book) == set()
    assert not published.exists()


def test_each_fault_fails_make_pdf_and_shows_in_the_pdf(tmp_path):
    need_tex()
    raw = r"\hyperref[lost]{See} page \pageref{lost}, \href{lite/index.html}{or run it}."
    raw += r"\par\noindent\parbox{1cm}{\rule{1pt}{30cm}}"
    wide = " + ".join(f"x_{{{n}}}" for n in range(40))
    book = small_book(tmp_path, f"漢\n\n$$\n{wide}\n$$\n\n```{{raw}} latex\n{raw}\n```")
    status, log = run(book, *MAKE, "pdf")
    assert status != 0
    for fault in ("no font has 漢", "past the margin", "link to lost leads nowhere"):
        assert re.search(rf"index\.md.*{fault}", log), log
    assert "too tall for a page" in log

    pdf = Printed(book / "_build/latex/bootlab.pdf")
    assert pdf.lost_signs()
    assert pdf.beyond_the_margin()
    assert "page ??" in pdf.dead_links()
    assert "lite/index.html" in str(pdf.dead_links())
    assert build(book)[0] == 0
    assert linking_pages(book) == set()


def test_an_error_in_tex_names_its_page(tmp_path):
    need_tex()
    status, log = build(small_book(tmp_path, r"$\nosuchsign$"), "--builder", "pdflatex")
    assert status != 0
    assert re.search(r"(?s)TeX stopped in book/index:.*Undefined control.*\\nosuchsign", log)
    assert "Traceback" not in log


@pytest.mark.parametrize("partly", [False, True])
def test_without_tex_it_says_what_to_install_before_any_notebook_runs(tmp_path, partly):
    book, programs = small_book(tmp_path), tmp_path / "programs"
    programs.mkdir()
    for name in ("xelatex", "latexmk", "kpsewhich") if partly else ():
        finds = 'for f; do [ $f = tcolorbox.sty ] || echo "/tex/$f"; done'
        (programs / name).write_text(f"#!/bin/sh\n{finds}\n")
        (programs / name).chmod(0o755)
    status, log = run(book, *MAKE, "pdf", PATH=str(programs))
    assert status != 0
    assert ("lacks tcolorbox.sty.\n" if partly else "lacks xelatex, latexmk") in log
    assert re.search(r"(?s)apt-get install.*texlive-xetex.*macOS.*Windows", log)
    assert "Traceback" not in log
    assert not (book / "book/runs.txt").exists()


def test_without_tex_the_site_is_still_built_for_its_tests(tmp_path):
    status, log = run(small_book(tmp_path), *MAKE, "site-to-test", PATH=str(BIN))
    assert status == 0, log
    assert "The PDF needs TeX" in log
    assert (tmp_path / "_build/html/book/one.html").exists()
