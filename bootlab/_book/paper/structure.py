"""Put the book in order: front page, parts, chapters, solutions, bibliography."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from bootlab._book.paper import boxes
from bootlab._book.paper.cells import page_of


class Structure(SphinxPostTransform):
    default_priority = 700  # links are resolved, and Sphinx has not yet moved the citations
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        boxes.simplify(self.document, self.env)
        solutions = boxes.take_solutions(self.document)
        self._arrange_parts()
        pages = [page for page in self.document.children if isinstance(page, nodes.Element)]
        if solutions:
            before_last = any(pages[-1].findall(nodes.citation)) and len(pages) > 1
            self.document.insert(len(pages) - before_last, self._solutions(solutions))
        for citation in list(self.document.findall(nodes.citation)):
            label, text = citation.children[:2]
            words = [nodes.Text(f"[{label.astext()}] "), *text.children]
            entry = nodes.paragraph("", "", *words, ids=citation["ids"], classes=["citation"])
            citation.parent.replace(citation, [entry, *citation.children[2:]])
        self._add_page_numbers()

    def _arrange_parts(self) -> None:
        """The pages hang inside the front page. Lift them out, each part behind its title."""
        root = self.document["docname"]
        captions = {
            tree["includefiles"][0]: tree.get("caption")
            for tree in self.env.tocs[root].findall(addnodes.toctree)
            if tree["includefiles"]
        }
        pages = self.document.findall(addnodes.start_of_file)
        pages_in_order = [page for page in pages if page_of(page.parent) == root]
        for page in pages_in_order:
            page.parent.remove(page)
        front = addnodes.start_of_file("", *self.document.children, docname=root)
        next(front.findall(nodes.section))["ids"].append(":doc")
        self.document.children = []
        for page in [front, *pages_in_order]:
            number = self.env.toc_secnumbers.get(page["docname"], {}).get("", ())
            page["number"] = number[0] if number else None
            page["part"] = captions.get(page["docname"])
            self.document += page

    def _solutions(self, solutions: dict[str, list[nodes.Element]]) -> nodes.Element:
        chapter = nodes.section("", nodes.title("", "Answers and solutions"))
        for page, contents in solutions.items():
            number = self.env.toc_secnumbers.get(page, {}).get("", ())
            name = [child.deepcopy() for child in self.env.titles[page].children]
            title = nodes.title("", f"Chapter {number[0]}: " if number else "", *name)
            chapter += addnodes.start_of_file("", nodes.section("", title, *contents), docname=page)
        root = self.document["docname"]
        return addnodes.start_of_file("", chapter, docname=root, number=None, part=None)

    def _add_page_numbers(self) -> None:
        """Nobody can click on paper. "Chapter 4" is easily found, but a section is not."""
        sections = {
            f"%{page_of(section)}#{name}".removesuffix("#:doc")
            for section in self.document.findall(nodes.section)
            for name in section["ids"]
            if name != ":doc" or not self.env.toc_secnumbers.get(page_of(section))
        }
        for link in self.document.findall(nodes.reference):
            target = link.get("refuri", f"%{page_of(link)}#{link.get('refid')}")
            link["page"] = target in sections
        for table in self.document.findall(nodes.table):
            for row in table.findall(nodes.row) if "autosummary" in table["classes"] else []:
                for link in row[0].findall(nodes.reference):
                    link["page"] = True
