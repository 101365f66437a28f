"""The plain copies of the book's own chapters and handouts, and the button that gives them."""

import json
import re
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml

from tests.book.plain.helpers import leads_nowhere, left_raw, links, read, rendered, root_of, take
from tools.notebooks import ROOT

pytestmark = pytest.mark.site

CHAPTERS = sorted(ROOT.glob("book/[0-9][0-9]-*.ipynb"))
HANDOUTS = sorted(ROOT.glob("book/homework/*.ipynb"))


def each(paths):
    return pytest.mark.parametrize("source", paths, ids=lambda path: path.stem)


@pytest.fixture
def copy(site, source):
    return read(site / "notebooks" / source.name)


def code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def test_only_chapters_and_handouts_have_copies(site):
    names = {path.name for path in (site / "notebooks").iterdir()}
    assert names == {path.name for path in CHAPTERS + HANDOUTS}


@each(CHAPTERS + HANDOUTS)
def test_a_copy_is_valid_and_reads_as_commonmark(copy):
    assert not nbformat.validator.normalize(copy)[0]
    nbformat.validate(copy)
    assert copy.cells[0].id == "bootlab-install"
    assert left_raw(copy) == []
    assert "<script" not in json.dumps(copy)
    assert ".invalid/" not in json.dumps(copy)
    assert not any("guard" in cell.metadata.get("tags", []) for cell in copy.cells)


@each(CHAPTERS + HANDOUTS)
def test_every_link_leads_somewhere_on_the_site(site, source, copy):
    found = links(copy, root_of(copy))
    assert [link for link in found if leads_nowhere(link, root_of(copy), site)] == []
    for cell in read(source).cells:  # and none has lost its anchor on the way
        for anchor in re.findall(r"\]\([\w./-]*(#[\w-]+)\)", cell.source):
            assert any(link.endswith(anchor) for link in found), anchor


@each(CHAPTERS + HANDOUTS)
def test_each_figure_is_stored_with_its_caption_in_the_next_cell(source, copy):
    places = {cell.id: place for place, cell in enumerate(copy.cells)}
    in_solutions = 0
    for cell in read(source).cells:
        if "caption" not in cell.metadata and "bl.live.figure(" not in cell.source:
            continue
        if cell.id not in places:
            in_solutions += 1
            continue
        figure, caption = copy.cells[places[cell.id] : places[cell.id] + 2]
        assert any("image/png" in output.get("data", {}) for output in figure.outputs)
        assert caption.source.startswith(f"**Figure.** {cell.metadata.get('caption', '')[:20]}")
    assert len(rendered(copy).select("details img[src^='data:image/png']")) == in_solutions


@each(CHAPTERS)
def test_solutions_are_folded_whole_and_other_code_is_kept(source, copy):
    solving, solutions, kept = False, [], []
    for cell in read(source).cells:
        if cell.cell_type == "markdown" and cell.source.startswith("#"):
            solving = cell.source.startswith("#### Solution")
        elif cell.cell_type == "code" and "guard" not in cell.metadata.get("tags", []):
            (solutions if solving else kept).append(cell.source)
    assert [cell.source for cell in code(copy.cells[1:])] == kept
    folded = rendered(copy).select("details:not([open]) code.language-python")
    assert solutions
    assert set(solutions) <= {block.get_text().removesuffix("\n") for block in folded}


@each(HANDOUTS)
def test_a_handout_keeps_its_cells(source, copy):
    given = read(source)
    ids = [cell.id for cell in given.cells]
    assert [cell.id for cell in copy.cells if cell.id in ids] == ids
    assert all(cell.id in ids or cell.id.startswith("bootlab-") for cell in copy.cells)
    assert [c.source for c in code(copy.cells[1:])] == [c.source for c in code(given.cells)]
    assert given.metadata.bootlab.items() < copy.metadata.bootlab.items()


@each(HANDOUTS)
def test_the_encoded_checks_are_one_line_of_a_folded_cell(copy):
    (cell,) = [cell for cell in copy.cells if cell.id == "bootlab-checks"]
    title, *rest = cell.source.splitlines()
    assert title.startswith("# @title ")
    assert len(rest) <= 5
    assert (cell.metadata.cellView, cell.metadata.jupyter.source_hidden) == ("form", True)


def test_the_site_serves_the_wheel_where_a_copy_in_the_first_format_looks(site):
    old = read(Path(__file__).parent / "frozen" / "copy1.ipynb")
    assert old.metadata.bootlab["copy"]["format"] == 1
    (listing,) = re.findall(r'"https://someone.github.io/course/(.+)"', old.cells[0].source)
    (name,) = re.findall(r'href="(bootlab-.+?\.whl)"', (site / listing).read_text())
    with zipfile.ZipFile((site / listing).with_name(name)) as wheel:
        assert "bootlab/__init__.py" in wheel.namelist()


@pytest.mark.parametrize("where", ["served", "in a folder"])
def test_the_button_gives_a_copy_that_knows_the_site_s_address(site, tab, tmp_path, where):
    if where == "in a folder":
        tab.context.unroute_all()
        tab.address = f"{site.as_uri()}/"
    stored = read(site / "notebooks" / "hw1.ipynb")
    taken = take(tab.open("book/homework/hw1.html"), tmp_path)
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    address = root_of(stored) if config["html"].get("baseurl") else tab.address
    assert taken.name == "hw1.ipynb"
    assert root_of(read(taken)) == address
    assert f"]({address}book/01-principle.html)" in read(taken).cells[1].source
    assert json.loads(taken.read_text("utf-8").replace(address, root_of(stored))) == json.loads(
        (site / "notebooks" / "hw1.ipynb").read_bytes()
    )
    assert tab.errors == []


def test_the_button_downloads_without_scripts(site, browser, address, tmp_path):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"{address}book/homework/hw1.html")
        taken = take(page, tmp_path)
    assert taken.read_bytes() == (site / "notebooks" / "hw1.ipynb").read_bytes()
