"""Build one page by itself, and photograph it in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import yaml
from playwright.sync_api import sync_playwright

from bootlab._book.execute import read
from tools.notebooks import CACHE, METADATA, ROOT, ToolError, pages


def chromium() -> str | None:
    """The system's Chromium or Chrome, if it has one. The variable CHROMIUM can name another."""
    names = [
        os.environ.get("CHROMIUM", ""),
        "google-chrome",
        "chromium",
        "chromium-browser",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "C:/Program Files/Google/Chrome/Application/chrome.exe",
    ]
    return next(filter(None, map(shutil.which, names)), None)


def build(path: Path, folder: Path) -> tuple[Path, str]:
    """Return the built page and the build's warnings. Pages that it links to are only headings."""
    source = folder / "source"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "book" / "_static", source / "book" / "_static")
    own = source / (path.relative_to(ROOT) if path.is_relative_to(ROOT) else f"book/{path.name}")
    own.parent.mkdir(exist_ok=True)
    shutil.copy(path, own)
    shutil.copy(ROOT / "book" / "references.bib", source / "book")
    shutil.copy(ROOT / "book" / "bibliography.md", source / "book")

    text = path.read_text(encoding="utf-8")
    own_name = own.relative_to(source).with_suffix("").as_posix()
    listed = ["book/bibliography"] if own_name != "book/bibliography" else []
    for name in pages():
        link = re.search(rf"\b{Path(name).name}(\.ipynb|\.md)", text)
        if link and name not in (own_name, "book/bibliography"):
            anchors = re.findall(rf"\b{re.escape(link[0])}#([\w-]+)", text)
            _outline(ROOT / (name + link[1]), source / (name + link[1]), anchors)
            listed.append(name)
    (source / "preview.md").write_text("# Preview\n", encoding="utf-8")
    parts = [{"numbered": 1, "chapters": [{"file": own_name}]}]
    if listed:
        parts.append({"chapters": [{"file": name} for name in listed]})
    toc = {"format": "jb-book", "root": "preview", "parts": parts}
    (source / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"] |= {"bootlab_cache": str(CACHE), "bootlab_browser": False}
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")

    command = "from jupyter_book.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", command, "build", "-q", str(source), "--path-output", str(folder)],
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise ToolError(done.stderr[-4000:])
    return folder / "_build" / "html" / f"{own_name}.html", done.stderr.strip()


def _outline(original: Path, stub: Path, anchors: list[str]) -> None:
    if not original.exists():
        print(f"{original.name} is not written yet, so links to it are not checked.")
        text = "\n".join([f"# {original.stem}", *(f"## {name}" for name in sorted(set(anchors)))])
    elif original.suffix == ".md":
        text = re.sub(r"(?ms)^```.*?^```", "", original.read_text(encoding="utf-8"))
    else:
        text = "\n".join(c.source for c in read(original).cells if c.cell_type == "markdown")
    text = "\n\n".join(re.findall(r"(?m)^#+ .*", text)) or f"# {original.stem}"
    if stub.suffix == ".ipynb":
        cell = nbformat.v4.new_markdown_cell(text)  # type: ignore[no-untyped-call]
        text = json.dumps(nbformat.v4.new_notebook(cells=[cell], metadata=METADATA))  # type: ignore[no-untyped-call]
    stub.parent.mkdir(exist_ok=True)
    stub.write_text(text, encoding="utf-8")


def photograph(html: Path, folder: Path, *, phone: bool, dark: bool) -> list[Path]:
    """Save the article, solutions unfolded, as tiles that can be read at full size."""
    width, height = (390, 1400) if phone else (1280, 1600)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        page = browser.new_page(
            viewport={"width": width, "height": 900}, color_scheme="dark" if dark else "light"
        )
        page.goto(html.as_uri(), timeout=120_000)
        page.evaluate("window.MathJax?.startup?.promise")
        page.evaluate(
            "document.querySelectorAll('.admonition .toggle-button').forEach(b => b.click())"
        )
        page.evaluate("document.fonts.ready")
        page.wait_for_timeout(500)
        page.add_style_tag(content="* { transition: none !important }")  # the columns hold still
        box = page.locator("article.bd-article").bounding_box()
        assert box is not None
        tiles: list[Path] = []
        for top in range(0, int(box["y"] + box["height"]), height - 40):
            tiles.append(folder / f"tile-{len(tiles) + 1:02}.png")
            page.screenshot(
                path=tiles[-1],
                full_page=True,
                clip={"x": box["x"], "y": top, "width": box["width"], "height": height},
                timeout=120_000,
            )
        browser.close()
    return tiles
