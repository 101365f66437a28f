"""`make book` on a book of one page: what fails it, and what makes it run a notebook again."""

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

from tools.notebooks import METADATA, ROOT

pytestmark = pytest.mark.site

BIN = Path(sys.executable).parent
MAKE = ["make", "book", f"--file={ROOT / 'Makefile'}", f"BIN={BIN}", "--old-file=.venv/.book"]


@pytest.fixture
def book(tmp_path):
    shutil.copytree(ROOT / "book" / "_static", tmp_path / "book" / "_static")
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["bootlab_browser"] = False
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(config))
    (tmp_path / "book" / "references.bib").write_text(
        "@book{efron1993, author={Efron, B.}, title={Bootstrap}, publisher={CRC}, year={1993}}"
    )
    shutil.copy(ROOT / "book" / "bibliography.md", tmp_path / "book")
    (tmp_path / "book" / "api.md").write_text("# API\n\n```{py:function} bootlab.bootstrap()\n```")
    chapters = [{"file": "book/api"}, {"file": "book/bibliography"}]
    toc = {"format": "jb-book", "root": "book/page", "chapters": chapters}
    (tmp_path / "_toc.yml").write_text(yaml.safe_dump(toc))
    return tmp_path


def write(book, text, code):
    cells = [new_markdown_cell(f"# Page\n\n{text}"), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells, metadata=METADATA), book / "book" / "page.ipynb")


def build(book, command=MAKE):
    """Build with the book's folder ahead of the checkout, so that it may hold its own bootlab."""
    environment = os.environ | {"PYTHONPATH": str(book)}
    done = subprocess.run(command, cwd=book, env=environment, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def page(book):
    return (book / "_build" / "html" / "book" / "page.html").read_text(encoding="utf-8")


def test_a_cell_error_fails_the_build(book):
    write(book, "", "1 / 0")
    status, log = build(book)
    assert status != 0
    assert "page.ipynb" in log
    assert "ZeroDivisionError" in log


def test_a_warning_fails_the_build_and_the_next_one_too(book):
    write(book, "", "import warnings; warnings.warn('mind the gap')")
    for _ in range(2):
        status, log = build(book)
        assert status != 0
        assert "UserWarning: mind the gap" in log


def test_each_kind_of_broken_reference_fails_the_build(book):
    broken = {
        "lost-page": "[a](lost-page.ipynb)",
        "lost-section": "[b](api.md#lost-section)",
        "lost-anchor": "[c](#lost-anchor)",
        "lost1999": "[d](bibliography.md#lost1999)",
        "lost-equation": "{eq}`lost-equation`",
        "lost-theorem": "{prf:ref}`lost-theorem`",
        "bl.lost_function": "`bl.lost_function`",
    }
    write(book, " ".join(broken.values()), "")
    status, log = build(book)
    assert status != 0
    warnings = [line for line in log.splitlines() if "WARNING" in line]
    assert [name for name in broken if not any(name in line for line in warnings)] == []


def test_outputs_are_kept_until_the_library_changes(book):
    shutil.copytree(
        ROOT / "bootlab", book / "bootlab", ignore=shutil.ignore_patterns("__pycache__")
    )
    answer, runs = book / "bootlab" / "_answer.py", book / "book" / "runs.txt"
    code = "from bootlab._answer import N; print('x', file=open('runs.txt', 'a')); f'N is {N}'"
    incremental = [BIN / "jupyter-book", "build", "-W", "."]

    answer.write_text("N = 1")
    write(book, "[Efron](bibliography.md#efron1993) and `bl.bootstrap`", code)
    status, log = build(book)
    assert status == 0, log
    assert "The site is in _build/html" in log
    assert "N is 1" in page(book)
    assert 'href="bibliography.html#efron1993"' in page(book)
    assert 'href="api.html#bootlab.bootstrap"' in page(book)

    write(book, "Other words.", code)
    assert build(book, incremental)[0] == 0
    assert "Other words." in page(book)
    assert len(runs.read_text().split()) == 1

    answer.write_text("N = 22")
    assert build(book, incremental)[0] == 0
    assert "N is 22" in page(book)


def test_one_setting_turns_on_the_repository_and_launch_buttons(book):
    config = yaml.safe_load((book / "_config.yml").read_text(encoding="utf-8"))
    write(book, "", "")
    config["execute"]["execute_notebooks"] = "off"
    links = [
        '"https://github.com/someone/course"',
        "https://github.com/someone/course/issues/new",
        "https://mybinder.org/v2/gh/someone/course/main?urlpath=lab/tree/book/page.ipynb",
    ]
    for url in ("", "https://github.com/someone/course"):
        config["repository"]["url"] = url
        (book / "_config.yml").write_text(yaml.safe_dump(config))
        status, log = build(book)
        assert status == 0, log
        assert [link in page(book) for link in links] == [bool(url)] * 3
        assert url or 'href="http' not in page(book)


@pytest.mark.parametrize(
    "url", ["https://git.uni.test/stats/teaching/course", "https://bitbucket.org/someone/course"]
)
def test_another_host_gets_a_repository_button_alone(book, url):
    config = yaml.safe_load((book / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"], config["repository"]["url"] = "off", f"{url}.git"
    (book / "_config.yml").write_text(yaml.safe_dump(config))
    write(book, "", "")
    status, log = build(book)
    assert status == 0, log
    assert re.findall(r'href="(http[^"]*)"', page(book)) == [url]
    assert "fa-gitlab" not in page(book)


def test_the_first_release_s_settings_still_build(book):
    shutil.copy(Path(__file__).with_name("frozen") / "_config.yml", book)
    write(book, "`bl.bootstrap`", "6 * 7")
    status, log = build(book)
    assert status == 0, log
    assert ">42" in page(book)
    assert 'href="api.html#bootlab.bootstrap"' in page(book)
