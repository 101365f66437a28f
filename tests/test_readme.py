"""The manual's example runs, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    text = page.read_text(encoding="utf-8")
    return re.sub(r"(?ms)^(`{3,}).*?^\1$|`[^`\n]*`", "", text)


@pytest.mark.filterwarnings("error::bootlab.BootstrapWarning")
def test_the_example_prints_intervals_around_its_estimates():
    (code,) = re.findall(r"(?s)```python\n(.*?)```", README)
    printed = []
    names = {"print": printed.append}
    exec(code, names)
    (lower, upper), table = printed
    assert lower < names["engel"].income.median() < upper
    assert names["fit"].params.between(table.lower, table.upper).all()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose(target))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in README] == []


def test_the_files_that_the_architecture_page_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = set(re.findall(r"(?<![\w/])(?:\w+/)*\w+(?:\.py|/)(?![\w/])", text))
    assert len(named) > 40
    folders = [ROOT, *(path.parent for path in (ROOT / "bootlab").rglob("__init__.py"))]
    assert [name for name in named if not any((f / name).exists() for f in folders)] == []
