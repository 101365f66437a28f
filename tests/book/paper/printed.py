"""Read a PDF as a printer and a viewer would, with no help from the code that made it."""

import re
import shutil
import subprocess
from functools import cached_property

import pytest
from pypdf import PdfReader

from bootlab._book.paper import tex

MM = 72 / 25.4


def need_tex():
    if advice := tex.what_to_install():
        pytest.skip(advice)
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext, so no tests of the PDF; install poppler-utils")


class Printed:
    def __init__(self, path):
        self.path, self.reader = path, PdfReader(path)

    def _poppler(self, option):
        command = ["pdftotext", option, "-enc", "UTF-8", self.path, "-"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    @cached_property
    def pages(self):
        """The text of each page, by the number that is printed on it."""
        texts = [" ".join(text.split()) for text in self._poppler("-layout").split("\f")[:-1]]
        labels = ["title", "back of the title", *self.reader.page_labels[2:]]
        return dict(zip(labels, texts, strict=True))

    @cached_property
    def text(self):
        return " ".join(self.pages.values())

    def page_of(self, words):
        """The one page after the contents that has these words."""
        (page,) = (n for n, text in self.pages.items() if n.isdigit() and words in text)
        return page

    def links(self):
        """The page of each link, and its action."""
        for label, page in zip(self.pages, self.reader.pages, strict=True):
            for note in page.get("/Annots", []):
                yield label, note.get_object()["/A"]

    def addresses(self):
        return {action["/URI"] for _, action in self.links() if "/URI" in action}

    def jumps(self):
        """The pages at both ends of each link within the book. A dead one ends in None."""
        numbers = {
            page.indirect_reference: n
            for n, page in zip(self.pages, self.reader.pages, strict=True)
        }
        ends = {
            name: numbers.get(place.raw_get("/Page"))
            for name, place in self.reader.named_destinations.items()
        }
        return {(page, ends.get(action["/D"])) for page, action in self.links() if "/D" in action}

    def dead_links(self):
        files = [action for _, action in self.links() if action["/S"] not in ("/GoTo", "/URI")]
        local = [url for url in self.addresses() if not url.startswith(("http", "mailto:"))]
        nowhere = [jump for jump in self.jumps() if jump[1] is None]
        return files + local + nowhere + re.findall(r"(?:page|p\.) \?\?", self.text)

    def beyond_the_margin(self):
        """Words outside a column of 156 mm on A4, with margins of 30 mm inside and 24 outside."""
        word = r'<word xMin="(\S+)" yMin="\S+" xMax="(\S+)" yMax="(\S+)">(.*?)<'
        stray = []
        for index, page in enumerate(self._poppler("-bbox").split("<page ")[1:]):
            left = (24 if index % 2 else 30) * MM
            for start, end, foot, text in re.findall(word, page):
                inside = float(start) > left - 2 and float(end) < left + 156 * MM + 2
                if not inside or float(foot) > 285 * MM:
                    stray.append((index + 1, text))
        return stray

    def lost_signs(self):
        """The pages that draw glyph 0, which is what a font gives for a sign that it lacks."""
        pages = zip(self.pages, self.reader.pages, strict=True)
        nought = rb"<(?:[0-9a-f]{4})*0000(?:[0-9a-f]{4})*>"
        return [n for n, page in pages if re.search(nought, page.get_contents().get_data())]
