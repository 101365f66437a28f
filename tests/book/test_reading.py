"""What a reader does with the built site: search, unfold, copy, download and follow links."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from bootlab._book.execute import ENVIRONMENT, code_cells, read
from tests.book.helpers import PHONE, Tab
from tools.notebooks import ROOT

pytestmark = pytest.mark.site
expect.set_options(timeout=60_000)

CHAPTER = "book/01-principle"


@pytest.fixture(params=["from a server", "from a folder"])
def either_tab(request, browser, address, site):
    tab = Tab(browser, address if "server" in request.param else f"{site.as_uri()}/")
    yield tab
    tab.close()


@pytest.mark.parametrize(
    ("query", "chapter"), [("wild bootstrap", "08-wild-bootstrap"), (".632", "12-632-estimators")]
)
def test_search_puts_the_chapter_near_the_top(either_tab, query, chapter):
    page = either_tab.open(f"{CHAPTER}.html")
    page.locator(".search-button__button:visible").click()
    page.locator("input[type=search]:visible").fill(query)
    page.keyboard.press("Enter")
    page.get_by_text("Search finished").wait_for()
    results = page.locator("ul.search li > a").evaluate_all("links => links.map(a => a.href)")
    assert any(chapter in link for link in results[:3]), results
    assert not either_tab.errors


def test_the_top_address_leads_to_the_front_page_and_on_to_a_chapter(either_tab):
    page = either_tab.page
    page.goto(f"{either_tab.address}index.html", wait_until="commit")
    page.wait_for_url("**/book/index.html")
    page.locator("a.right-next").click()
    page.wait_for_url(f"**/{CHAPTER}.html")
    expect(page.locator("article mjx-container").first).to_be_visible()
    fonts = "document.fonts.ready.then(all => [...all].map(f => `${f.family} ${f.status}`))"
    assert "MJXTEX-I loaded" in page.evaluate(fonts)
    assert not either_tab.errors


@pytest.mark.parametrize("kind", [".solution", ".extra"])
def test_solutions_and_optional_sections_fold_with_their_code(tab, kind):
    solution = tab.open(f"{CHAPTER}.html").locator(f"{kind}:has(.cell)").first
    folded = solution.bounding_box()["height"]
    expect(solution.locator(".cell").first).to_be_hidden()
    solution.locator(".toggle-button").click()
    expect(solution.locator(".cell").first).to_be_visible()
    assert solution.bounding_box()["height"] > folded


def test_code_copies(tab):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page = tab.open(f"{CHAPTER}.html")
    cell = page.locator(".cell_input:visible", has_text="def correlation")
    cell.hover()
    cell.locator(".copybtn").click()
    sources = [cell.source for cell in code_cells(read(ROOT / f"{CHAPTER}.ipynb"))]
    assert page.evaluate("navigator.clipboard.readText()").strip() in sources


def test_the_menu_opens_on_a_phone(tab):
    tab.page.set_viewport_size(PHONE)
    page = tab.open(f"{CHAPTER}.html")
    link = page.locator(".bd-sidenav").get_by_text("API reference")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    link.click()
    page.wait_for_url("**/api.html")


def test_names_link_to_the_reference(tab):
    page = tab.open(f"{CHAPTER}.html")
    page.locator("article a[href$='#bootlab.bootstrap']:visible").first.click()
    expect(page.locator("dt:target")).to_contain_text("n_resamples")


def test_the_logo_and_favicon_are_ours(tab):
    page = tab.open(f"{CHAPTER}.html")
    logo = page.locator(".navbar-brand img:visible").evaluate("image => image.src")
    icon = page.locator("link[rel=icon]").evaluate("link => link.href")
    ours = (ROOT / "book" / "_static" / "logo.svg").read_bytes()
    assert page.request.get(logo).body() == page.request.get(icon).body() == ours


@pytest.mark.parametrize("name", [CHAPTER, "book/homework/hw1"])
def test_a_downloaded_notebook_runs_in_an_empty_folder(tab, tmp_path, name):
    page = tab.open(f"{name}.html")
    page.get_by_label("Download this page").click()
    with page.expect_download() as download:
        page.locator(".btn-download-source-button").click()
    notebook = tmp_path / download.value.suggested_filename
    download.value.save_as(notebook)
    assert notebook.name == f"{name.rpartition('/')[2]}.ipynb"
    run = [sys.executable, "-m", "nbconvert", "--to=notebook", "--execute", "--stdout", notebook]
    done = subprocess.run(
        run, cwd=tmp_path, env=os.environ | ENVIRONMENT, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr


def test_the_old_address_of_a_listing_leads_to_the_new(tab):
    tab.page.goto(f"{tab.address}_modules/bootlab/_result.html")
    tab.page.wait_for_url("**/_results/result.html")
    assert "class BootstrapResult" in tab.page.inner_text("article")
