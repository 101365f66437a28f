"""Run TeX, and turn what its log says of lost text and dead links into Sphinx's warnings."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import click
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from bootlab._book.paper import site, tex, writer

logger = logging.getLogger(__name__)

_LATEXMK = ["latexmk", "-xelatex", "-interaction=nonstopmode", "-halt-on-error"]
_UNSEEN = 1.0  # points of overhang


def _pdf_is_wanted() -> bool:
    """Sphinx is not told whether the builder was pdflatex or latex, which needs no TeX."""
    command = click.get_current_context(silent=True)
    return command is not None and command.params.get("builder") == "pdflatex"


def require_tex(app: Sphinx, config: Config) -> None:
    if _pdf_is_wanted() and (advice := tex.what_to_install()):
        raise SystemExit(advice)  # Jupyter Book would bury any other exception under a traceback


def make_pdf(app: Sphinx, error: Exception | None) -> None:
    if error or not _pdf_is_wanted():
        return
    folder = Path(app.outdir)
    site.withdraw(app)
    names = [document[1] for document in app.config.latex_documents]
    for name in names:
        logger.info("Setting %s with TeX. The whole book takes a minute or two.", name)
        for page, fault in _typeset(folder / name):
            logger.warning("in the PDF, %s", fault, location=page)
    # Jupyter Book runs one of these next. Sphinx's own would set the whole book again.
    (folder / "Makefile").write_text("all-pdf:\n", encoding="utf-8")
    (folder / "make.bat").write_text("@echo off\n", encoding="utf-8")
    if not (app.keep_going and app._warncount):  # a strict build that is about to fail
        site.offer(app)


def _typeset(path: Path) -> Iterator[tuple[str | None, str]]:
    path.with_suffix(".pdf").unlink(missing_ok=True)
    unwrapped = os.environ | {"max_print_line": "10000"}
    done = subprocess.run(
        [*_LATEXMK, path.name],
        cwd=path.parent,
        env=unwrapped,
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    source = path.read_text(encoding="utf-8").split("\n")
    record = path.with_suffix(".log")
    log = record.read_text(encoding="utf-8", errors="replace") if record.exists() else ""
    if done.returncode:
        for suffix in (".aux", ".toc", ".out", ".fdb_latexmk"):  # or the next run fails on these
            path.with_suffix(suffix).unlink(missing_ok=True)
        stop = re.search(r"^! .*?^l\.(\d+) .*?\n.*?$", log, re.MULTILINE | re.DOTALL)
        page = _page(source, int(stop[1])) if stop else None
        said = stop[0] if stop else (done.stdout + done.stderr).decode(errors="replace")[-2000:]
        raise SystemExit(f"TeX stopped in {page or path.name}:\n{said}\nIts log is {record}.")
    yield from dict.fromkeys(_faults(log, source))


def _faults(log: str, source: list[str]) -> Iterator[tuple[str | None, str]]:
    def page_with(text: str) -> str | None:
        lines = (n for n, line in enumerate(source, 1) if text in line)
        return next(filter(None, (_page(source, n) for n in lines)), None)

    for sign in re.findall(r"^Missing character: There is no (.)", log, re.MULTILINE):
        yield page_with(sign), f"no font has {sign} (U+{ord(sign):04X}). Use another sign."
    wide = r"^Overfull \\hbox \(([\d.]+)pt too wide\) .*?lines? (\d+)"
    for excess, line in re.findall(wide, log, re.MULTILINE):
        if float(excess) > _UNSEEN:
            near = " ".join(source[max(int(line) - 3, 0) : int(line)])[-120:]
            fault = f"a line runs {float(excess):.0f} pt past the margin. Break it up: {near}"
            yield _page(source, int(line)), fault
    for excess in re.findall(r"^Overfull \\vbox \(([\d.]+)pt too high", log, re.MULTILINE):
        if float(excess) > _UNSEEN:
            yield None, f"something is {float(excess):.0f} pt too tall for a page. Split it."
    for label in re.findall(r"[Rr]eference `(.*?)' on page \S+ undefined", log):
        yield page_with(label), f"the link to {label} leads nowhere. Link to a heading instead."


def _page(source: list[str], line: int) -> str | None:
    """The page of the book that a line of TeX came from."""
    marks = (text for text in reversed(source[:line]) if text.startswith(writer.PAGE_MARK))
    return next(marks, "").removeprefix(writer.PAGE_MARK) or None
