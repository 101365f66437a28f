"""Decide what paper shows of each code cell: its code, its tables, a still of its live figure."""

import ast
import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from bootlab._book.paper import markup, site

_CHECKS = re.compile(r"^check = Checks\(", re.MULTILINE)
_CHECK = re.compile(r'# (.+)\n(?:print\()?check\("(\w+)", \w+\)+(?:\n|$)')
_CHECK_CELL = re.compile(rf"(?:# Time limit: .*\n)?(?:{_CHECK.pattern})+")
_LAST_CELL = re.compile(r"^check\.notebook\(", re.MULTILINE)


def page_of(node: nodes.Element) -> str:
    while not isinstance(node, addnodes.start_of_file | nodes.document):
        node = node.parent
    return str(node["docname"])


def aside(*parts: str | nodes.Node) -> nodes.paragraph:
    """A line that only the printed book has."""
    children = [nodes.Text(part) if isinstance(part, str) else part for part in parts]
    return nodes.paragraph("", "", nodes.inline("", "", *children, classes=["aside"]))


class Cells(SphinxPostTransform):
    default_priority = 3  # before MyST-NB picks one form of each output
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for node in self.document.findall(nodes.Element):
            for child in node.children:
                child.parent = node  # Sphinx joins the pages without telling them
        for cell in _containers(self.document, "cell_code"):
            for bundle in _containers(cell, "mime_bundle"):
                self._choose_form(bundle)
            for source in _containers(cell, "cell_code_source"):
                self._choose_code(cell, source)
        _drop_answer_spaces(self.document)
        for raw in list(self.document.findall(nodes.raw)):
            if raw["format"] != "html" or "mime_type" in raw.parent:
                continue
            if not isinstance(raw.parent, nodes.TextElement):
                raw.parent.replace(raw, list(markup.blocks(markup.parse(raw.astext()))))
            elif raw.astext().startswith("<br"):
                raw.parent.replace(raw, markup.line_break())

    def _choose_form(self, bundle: nodes.Element) -> None:
        forms: dict[str, Any] = {form["mime_type"]: form for form in bundle.children}  # type: ignore[index]
        if "text/html" not in forms:
            return
        html = markup.parse(forms["text/html"].astext())
        if title := html.select_one(".live-figure figcaption"):
            still = forms["image/png"].children if "image/png" in forms else []
            name = nodes.strong("", f"{title.get_text().rstrip('.')}")
            where = aside("A still of a live figure. Try it ", *self._on_site(bundle))
            parts = [*still, nodes.paragraph("", "", name), where]
            bundle.replace_self(nodes.container("", *parts, still=True))
        elif html.table and "sk-top-container" not in str(html):  # scikit-learn's is a diagram
            bundle.replace_self(list(markup.blocks(html)))
        elif set(forms) <= {"text/html", "text/plain"} and (
            "text/plain" not in forms or re.fullmatch(r"<.*>", forms["text/plain"].astext())
        ):
            words = aside("This output is shown in full ", *self._on_site(bundle))
            bundle.replace_self([*markup.blocks(html), words])

    def _choose_code(self, cell: nodes.Element, source: nodes.Element) -> None:
        code = source.astext()
        if _CHECKS.search(code):
            self._point_to_notebook(cell)
        if _CHECKS.search(code) or _LAST_CELL.search(code):
            cell.parent.remove(cell)
        elif _CHECK_CELL.fullmatch(code):  # its output could only say "Not answered"
            _keep_with_next(cell.parent[max(cell.parent.index(cell) - 1, 0)])
            cell.parent.replace(cell, _terms(code))
        elif cell.get("hide_mode") in ("input", "input+output", "all"):
            live = any(box.get("still") for box in cell.findall(nodes.container))
            draws = any(cell.findall(nodes.image)) and "import numpy" not in code
            note = _folded(code)
            note["classes"] += ["lead"] * (len(cell) > 1)
            cell.replace(source, [] if live or draws else [note])
        elif len(cell) > 1 and not any(cell.findall(nodes.image)):
            _keep_with_next(source)

    def _point_to_notebook(self, cell: nodes.Element) -> None:
        """Say under a handout's title that it is not done on paper."""
        section = cell
        while not isinstance(section.parent, addnodes.start_of_file | nodes.document):
            section = section.parent
        if isinstance(section, nodes.section):
            words = "This set is done in a notebook, which also checks your answers. Open it "
            section.insert(1, aside(words, *self._on_site(cell)))

    def _on_site(self, node: nodes.Element) -> list[str | nodes.Node]:
        if not (root := site.address(self.app)):
            return ["on this page of the book’s website."]
        url = f"{root}{page_of(node)}.html"
        return ["at ", nodes.reference("", url, refuri=url)]


def _containers(root: nodes.Element, kind: str) -> list[nodes.container]:
    return [box for box in root.findall(nodes.container) if box.get("nb_element") == kind]


def _keep_with_next(code: Any) -> None:
    for block in code.findall(nodes.literal_block):
        block["classes"].append("lead")


def _drop_answer_spaces(document: nodes.document) -> None:
    """A handout's written answers are typed in the notebook."""
    for line in list(document.findall(nodes.paragraph)):
        label = line.previous_sibling() if line.astext() == "Write here." else None
        if label is not None and label.astext().startswith("Your answer ("):
            line.parent.remove(label)
            line.parent.remove(line)


def _terms(code: str) -> list[nodes.paragraph]:
    """What a self-check's comments say of its questions: their points, and how they are graded."""
    lines = [aside(nodes.literal("", name), f": {terms}") for terms, name in _CHECK.findall(code)]
    for line in lines:
        line["classes"].append("turn")
    return lines


def _folded(code: str) -> nodes.paragraph:
    """Stand in for folded code, and name its functions, which printed code may call."""
    try:
        names = [each.name for each in ast.parse(code).body if isinstance(each, ast.FunctionDef)]
    except SyntaxError:  # IPython's magics
        names = []
    parts: list[str | nodes.Node] = ["▸ Folded code, which is in the notebook"]
    for position, name in enumerate(names):
        joint = ". It defines " if not position else " and " if name == names[-1] else ", "
        parts += [joint, nodes.literal("", name)]
    return aside(*parts, ".")
