"""Build a small course, and read a copy as a viewer that knows only CommonMark would."""

import re
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import nbformat
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from tools.notebooks import ROOT

# As notebook viewers do, set formulas aside before reading the Markdown.
FORMULA = re.compile(r"(?<!\\)(\$\$.+?\$\$|\$(?:\\.|[^$\\\n])+\$)")
RAW = re.compile(r":::|```|\{[\w:-]+\}|^:[\w-]+:|^\([\w-]+\)=|^% |^: |\$\$|\]\(|\*\*|\\begin", re.M)


def build(course, pages, **settings):
    """Build `pages`, which are in `course`, under the book's own settings and these."""
    shutil.copytree(ROOT / "book" / "_static", course / "book" / "_static", dirs_exist_ok=True)
    for name in ("references.bib", "bibliography.md"):
        shutil.copy(ROOT / "book" / name, course / "book")
    (course / "book" / "index.md").write_text("# A course")
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["bootlab_browser"] = False
    for section, values in settings.items():
        config[section] |= values
    (course / "_config.yml").write_text(yaml.safe_dump(config))
    chapters = [{"file": page} for page in [*pages, "book/bibliography"]]
    toc = {"format": "jb-book", "root": "book/index", "options": {"numbered": 1}}
    (course / "_toc.yml").write_text(yaml.safe_dump(toc | {"chapters": chapters}))
    command = [shutil.which("jupyter-book", path=f"{sys.prefix}/bin"), "build", course]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def read(path):
    return nbformat.read(path, as_version=nbformat.NO_CONVERT)


def root_of(notebook):
    return re.search(r'"(\S*)wheels/bootlab.html"', notebook.cells[0].source)[1]


def take(page, folder):
    page.get_by_label("Download this page").hover()
    with page.expect_download() as download:
        page.locator(".btn-download-source-button").click()
    download.value.save_as(folder / download.value.suggested_filename)
    return folder / download.value.suggested_filename


def rendered(notebook):
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    renderer = MarkdownIt("commonmark")
    return BeautifulSoup(
        "".join(renderer.render(FORMULA.sub("x", t)) for t in texts), "html.parser"
    )


def left_raw(notebook):
    page = rendered(notebook)
    for code in page.select("code"):
        code.clear()
    text = page.get_text()
    return [text[max(found.start() - 30, 0) : found.end() + 30] for found in RAW.finditer(text)]


def links(notebook, address):
    found = [tag.get("href") or tag["src"] for tag in rendered(notebook).select("a, img")]
    return [link for link in found if link.startswith(address) or not urlsplit(link).scheme]


def leads_nowhere(link, address, site):
    parts = urlsplit(link.removeprefix(address))
    target = site / unquote(parts.path)
    if not (link.startswith(address) and target.is_file()):
        return True
    return bool(parts.fragment) and f'id="{unquote(parts.fragment)}"' not in target.read_text(
        "utf-8"
    )
