"""The PDF that `make pdf` puts in the site, against the site and the book's sources."""

import json
import re
import unicodedata

import pytest
import yaml
from bs4 import BeautifulSoup

from tests.book.paper.printed import Printed, need_tex
from tools.notebooks import ROOT, pages

pytestmark = pytest.mark.site


@pytest.fixture(scope="module")
def pdf(site):
    need_tex()
    if not (site / "bootlab.pdf").exists():
        pytest.fail("The site has no PDF. Run `make pdf` first.")
    return Printed(site / "bootlab.pdf")


@pytest.fixture(scope="module")
def web(site):
    return {p: BeautifulSoup((site / f"{p}.html").read_bytes(), "html.parser") for p in pages()}


def test_nothing_is_clipped_lost_or_dead(pdf):
    assert len(pdf.pages) > 300
    assert len(pdf.jumps()) > 500
    assert pdf.beyond_the_margin() == []
    assert pdf.lost_signs() == []
    assert pdf.dead_links() == []


def test_odd_pages_are_on_the_right(pdf):
    assert list(pdf.pages).index("1") % 2 == 0


def bookmarks(outline):
    for item in outline:
        yield from bookmarks(item) if isinstance(item, list) else [item]


def test_no_heading_is_left_at_the_foot_of_a_page(pdf):
    sections = list(bookmarks(pdf.reader.outline))
    assert len(sections) > 250
    for mark in sections:
        number, text = list(pdf.pages.items())[pdf.reader.get_destination_page_number(mark)]
        assert not text.endswith(f" {mark.title} {number}")


def test_the_outline_has_the_parts_and_only_chapters_have_numbers(pdf, web):
    outline = [mark.title for mark in bookmarks(pdf.reader.outline)]
    for part in yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]:
        assert any(re.fullmatch(rf"([IVX]+ )?{part['caption']}", title) for title in outline)
        for entry in part["chapters"]:
            title = web[entry["file"]].select_one("article h1").get_text().rstrip("#")
            assert re.sub(r"^(\d+)\. ", r"\1 ", title) in outline


def test_figures_theorems_and_exercises_have_the_numbers_of_the_site(pdf, web):
    n_seen = 0
    for page in web.values():
        for number in page.select("article .caption-number"):
            label = " ".join(number.get_text().split())
            start = re.match(r"[ (]*[A-Za-z]*", number.parent.get_text().split(label)[1])[0]
            assert f"{label} {start.strip()}".strip() in pdf.text
            n_seen += 1
    assert n_seen > 250


def test_paragraphs_and_figures_come_in_the_order_of_the_site(pdf, web):
    def letters(text):
        return re.sub("[^a-zA-Z]", "", unicodedata.normalize("NFKC", text))

    printed, position, n_seen = letters(pdf.text), 0, 0
    elsewhere = ":is(.solution, .answer, .live-figure, table) *"
    for name, page in web.items():
        if not re.match(r"book/\d", name):
            continue
        for passage in page.select(f"article :is(p, .caption-text):not({elsewhere})"):
            opening = letters(next(passage.strings, "").split("\\")[0])[:30]
            if len(opening) == 30:
                position = printed.find(opening, position)
                assert position >= 0, f"{name}: {passage.get_text()}"
                n_seen += 1
    assert n_seen > 1000


def test_each_solution_and_its_question_give_each_others_page(pdf, web):
    def said(pattern):
        return sorted((p, n) for p, text in pdf.pages.items() for n in re.findall(pattern, text))

    forth, back = said(r"(?:Solution|Answer) on page (\d+)"), said(r"asked on page (\d+)")
    assert len(forth) == len(back) == sum(len(p.select(".solution, .answer")) for p in web.values())
    assert sorted(end for _, end in forth) == sorted(start for start, _ in back)
    assert {*forth, *back} <= pdf.jumps()


def test_every_picture_is_there_and_each_still_says_so(pdf, web):
    assert pdf.text.count("A still of a live figure") == sum(
        len(page.select(".live-figure")) for page in web.values()
    )
    printed = sum(len(page["/Resources"].get("/XObject", [])) for page in pdf.reader.pages)
    assert printed == sum(len(page.select("article img")) for page in web.values())


def test_what_is_only_for_a_screen_is_left_out(pdf):
    starts = {
        mark.title: pdf.reader.get_destination_page_number(mark)
        for mark in pdf.reader.outline
        if not isinstance(mark, list)
    }
    homework = list(pdf.pages)[starts["Homework"] : starts["For instructors"]]
    assert len(homework) > 14
    for page in homework:
        assert not re.search(
            r"Checks\(|check[.(][n\"]|Time limit|Write here|Not answered", pdf.pages[page]
        )
    assert "ideal_accuracy: 3 points. By hand." in pdf.text
    course = " ".join(list(pdf.pages.values())[: starts["For instructors"]])
    for clutter in ("<Figure size", "<Live figure", "<table", "<IPython", "# Check: "):
        assert clutter not in course
    handout = json.loads((ROOT / "book/homework/hw1.ipynb").read_bytes())
    (checks,) = ("".join(c["source"]) for c in handout["cells"] if c["id"] == "bootlab-checks")
    assert max(checks.split(), key=len)[:40] not in pdf.text


def test_every_page_of_the_site_offers_the_pdf(pdf, web, site):
    for name, page in web.items():
        (link,) = page.select(".dropdown-download-buttons a[href$='.pdf']")
        assert (site / name).parent.joinpath(link["href"]).resolve() == pdf.path.resolve()
    assert "PDF" in web["book/index"].select_one("article a[href$='.pdf']").get_text()
