"""The first cell of every copy, and the page on which it finds the site's wheel."""

import json
import posixpath
from pathlib import Path

from bootlab._book import wheels

# The wheel's name holds its version, and a student's copy must outlive an upgrade of the site.
LISTING = f"{wheels.FOLDER}/bootlab.html"


def source(address: str) -> str:
    text = Path(__file__).with_name("first_cell.txt").read_text(encoding="utf-8")
    return text.replace("SOURCE", json.dumps(address + LISTING)).rstrip()


def write_listing(site: Path) -> None:
    name = posixpath.basename(wheels.BOOTLAB)
    page = (
        f'<!doctype html><html lang="en"><title>bootlab</title><a href="{name}">{name}</a></html>'
    )
    (site / LISTING).write_text(f"{page}\n", encoding="utf-8")
