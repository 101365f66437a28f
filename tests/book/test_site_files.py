"""The built site's files: links, downloads, the API reference, and what must not be there."""

import inspect
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

import bootlab
from tests.book.helpers import leaks
from tools.notebooks import ROOT, pages

pytestmark = pytest.mark.site


@cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path).select("[id]")}


def test_every_link_within_the_site_is_relative_and_leads_somewhere(site):
    broken, n_links = [], 0
    for path in [*site.glob("book/**/*.html"), *site.glob("_modules/**/*.html")]:
        for element in parsed(path).select("[href], [src]"):
            link = urlsplit(element.get("href") or element.get("src") or "")
            if link.scheme in ("http", "https", "data"):
                continue
            n_links += 1
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if not (target.is_file() and target.is_relative_to(site.resolve())) or (
                link.fragment and unquote(link.fragment) not in anchors(target)
            ):
                broken.append(f"{path.name}: {link.geturl()}")
    assert n_links > 1000
    assert not broken, "\n".join(broken)


def test_no_link_is_left_over_from_a_template(site):
    for page in pages():
        links = " ".join(a["href"] for a in parsed(site / f"{page}.html").select("a[href]"))
        for leftover in (
            "executablebooks",
            "example.com",
            "example.org",
            "pypi.org/project/bootlab",
        ):
            assert leftover not in links, page


@pytest.mark.parametrize("page", [page for page in pages() if (ROOT / f"{page}.ipynb").exists()])
def test_the_notebook_that_nbval_runs_keeps_its_address(site, page):
    source = site / "_sources" / f"{page}.ipynb"
    assert source.read_bytes() == (ROOT / f"{page}.ipynb").read_bytes()


def test_tables_get_the_theme_s_style_and_scroll_on_a_phone(site):
    page = parsed(site / "book" / "setup.html")
    assert page.select("table") == page.select(".pst-scrollable-table-container > .table") != []


def public_names(owner, prefix):
    if inspect.ismodule(owner):
        names = owner.__all__
    elif inspect.isclass(owner) and not issubclass(owner, BaseException):
        names = {name for name in [*dir(owner), *owner.__annotations__] if name[0] != "_"}
    else:
        return
    for name in names:
        member = getattr(owner, name, None)
        yield f"module-{prefix}.{name}" if inspect.ismodule(member) else f"{prefix}.{name}"
        yield from public_names(member, f"{prefix}.{name}")


def test_the_reference_has_every_public_name(site):
    names = set(public_names(bootlab, "bootlab"))
    assert {"bootlab.BootstrapResult.conf_int", "bootlab.datasets.Description.licence"} < names
    missing = sorted(names - anchors(site / "book" / "api.html"))
    assert not missing


def test_the_site_gives_no_homework_away(site):
    files = {
        path.relative_to(site).as_posix(): path.read_bytes()
        for path in site.rglob("*.*")
        if path.is_file() and not {"_static", "_images"} & set(path.parts)
    }
    assert not leaks(files)


def test_a_leak_would_be_noticed():
    master = (ROOT / "instructor" / "hw1.ipynb").read_bytes()
    assert leaks({"notes.ipynb": master})
    assert leaks({"hw1.reference.json": b"{}"})
