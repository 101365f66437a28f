"""Write the book in the commands of bootlab.sty."""

import re
from typing import Any
from urllib.parse import urljoin, urlsplit

from docutils import nodes
from sphinx.writers.latex import LaTeXTranslator

from bootlab import __version__
from bootlab._book.paper import markup, site, tables

PAGE_MARK = "% From "
_BOXES = ("goals", "try", "question", "report", "extra", "exercise", "proof", "dropdown")


class Writer(LaTeXTranslator):
    def astext(self) -> str:
        config = self.config
        root = site.address(self.builder.app)
        footer = markup.parse(config.html_theme_options.get("extra_footer") or "").get_text()
        facts = {
            "subtitle": self.encode(next(self.document.findall(nodes.title)).astext()),
            "licence": self.encode(footer.strip()),
            "site": rf", at \sphinxurl{{{self.encode_uri(root)}}}" if root else "",
            "version": __version__,
        }
        self.elements["title"] = self.encode(config.html_title)
        everything = "".join([*self.body, *facts.values(), self.elements["title"], config.author])
        signs = sorted(set(re.findall(r"[^\x00-\xff]", everything)))
        lines = [rf"\newcommand\bootlab{name}{{{text}}}" for name, text in facts.items()]
        lines += [rf"\bootlabsign{{{sign}}}" for sign in signs]
        self.elements["preamble"] = "\n".join([self.elements["preamble"], *lines])
        self.elements["contentsname"] = self.elements["tocdepth"] = ""
        return super().astext()

    def visit_document(self, node: nodes.Element) -> None:
        self.curfilestack.append(node["docname"])
        self.this_is_the_title = 0  # the front page is a chapter like any other
        self.sectionlevel = 0
        self._aim_citations(node)

    def visit_start_of_file(self, node: nodes.Element) -> None:
        self.curfilestack.append(node["docname"])
        self.body.append(f"\n{PAGE_MARK}{node['docname']}\n")
        if "number" in node:
            self.body.append(rf"\bootlabnumber{{{node['number'] or ''}}}")
        if node.get("part"):
            self.body.append(rf"\cleardoublepage\part{{{self.encode(node['part'])}}}")

    def visit_container(self, node: nodes.Element) -> None:
        if node.get("still"):
            self.body.append("\n\\begin{bootlabstill}\n")
        elif node.get("nb_element") == "cell_code_output":
            self.body.append("\n\\begin{bootlaboutput}\n")

    def depart_container(self, node: nodes.Element) -> None:
        if node.get("still"):
            self.body.append("\n\\end{bootlabstill}\n")
        elif node.get("nb_element") == "cell_code_output":
            self.body.append("\n\\end{bootlaboutput}\n")

    def visit_figure(self, node: nodes.Element) -> None:
        numbers = self.builder.env.toc_fignumbers.get(self.curfilestack[-1], {}).get("figure", {})
        number = next((numbers[name] for name in node["ids"] if name in numbers), ())
        self.body.append(rf"\def\thefigure{{{'.'.join(map(str, number))}}}")
        super().visit_figure(node)

    def visit_admonition(self, node: nodes.Element) -> None:
        kind = next((name for name in _BOXES if name in node["classes"]), "note")
        titled = bool(node.children) and isinstance(node[0], nodes.title)
        title = self._render(node.pop(0)) if titled else ""  # type: ignore[arg-type]
        labels = self.hypertarget_to(node, anchor=True)
        if kind == "exercise":  # the name by which sphinx-exercise links to it
            labels += rf"\label{{exercise:{node.get('label')}}}"
        self._open_box(node, kind, title, labels)

    def depart_admonition(self, node: nodes.Element) -> None:
        self.body.append("\n\\end{bootlabbox}\n")
        self.no_latex_floats -= 1

    def visit_note(self, node: nodes.Element) -> None:
        kind = "warning" if node.tagname in ("warning", "caution") else "note"
        self._open_box(node, kind, node.tagname.title(), self.hypertarget_to(node, anchor=True))

    visit_warning = visit_tip = visit_hint = visit_important = visit_caution = visit_note
    depart_note = depart_warning = depart_tip = depart_hint = depart_admonition
    depart_important = depart_caution = depart_admonition

    def _open_box(self, node: nodes.Element, kind: str, title: str, labels: str) -> None:
        text = node.astext()
        short = len(text) < 700 and text.count("\n") < 20 and not any(node.findall(nodes.image))
        options = "unbreakable" if short else "breakable"
        self.body.append(f"\n\\begin{{bootlabbox}}[{options}]{{{kind}}}{{{title}}}{{{labels}}}\n")
        self.no_latex_floats += 1

    def visit_rubric(self, node: nodes.rubric) -> None:
        if "back" not in node:
            return super().visit_rubric(node)
        labels, back = self.hypertarget_to(node, anchor=True), self.idescape(node["back"])
        self.body.append(f"\n\\bootlabsolution{{{labels}{self._render(node)}}}{{{back}}}\n")
        raise nodes.SkipNode

    def visit_paragraph(self, node: nodes.Element) -> None:
        for kind in {"citation", "lead", "turn"} & set(node["classes"]):
            labels = self.hypertarget_to(node, anchor=True)
            self.body.append(f"\n\\bootlab{kind}{{{labels}{self._render(node)}}}\n")
            raise nodes.SkipNode
        super().visit_paragraph(node)

    def visit_desc(self, node: nodes.Element) -> None:
        if isinstance(node.parent, nodes.section):
            self.body.append("\n\\bootlabentry\n")
        super().visit_desc(node)

    def visit_field_list(self, node: Any) -> None:
        if len(node) == 1 and node[0][0].astext() == "Type":  # too little for a list
            name, text = map(self._render, node[0].children)
            self.body.append(f"\n\\bootlabfield{{{name}}}{{{text}}}\n")
            raise nodes.SkipNode
        self.body.append("\n\\begin{bootlabfields}\n")

    def depart_field_list(self, node: nodes.Element) -> None:
        self.body.append("\n\\end{bootlabfields}\n")

    def visit_literal_block(self, node: nodes.Element) -> None:
        text = node.astext()
        options = ["withnext"] if "lead" in node["classes"] else []
        if text.count("\n") < 10 and len(text) < 1000:
            options.append("samepage")
        if re.search(r"\S{70}", text):  # TeX cannot break inside a coloured word
            node["language"] = "none"
            options.append("breakanywhere")
        self.body.append(f"\n\\bootlabcode{{{','.join(options)}}}")
        super().visit_literal_block(node)

    visit_doctest_block = visit_literal_block

    def visit_Text(self, node: nodes.Text) -> None:
        super().visit_Text(node)
        text = self.body[-1].replace('"', r"\textquotedbl{}")  # TeX would curl it
        self.body[-1] = re.sub(r"\b([Cc]hapters?|[Ee]xercises?)\s(?=\d)", r"\1~", text)

    def visit_table(self, node: Any) -> None:
        self.body.append(self.hypertarget_to(node, anchor=True) if node["ids"] else "")
        self.body.append(tables.latex(node, self._render, boxed=self.no_latex_floats > 0))
        raise nodes.SkipNode

    def visit_reference(self, node: nodes.Element) -> None:
        uri = node.get("refuri", "")
        if uri and uri[0] not in "%#" and not urlsplit(uri).scheme:  # a file of the site
            root = site.address(self.builder.app)
            node["refuri"] = urljoin(f"{root}{self.curfilestack[-1]}", uri) if root else ""
        super().visit_reference(node)

    def depart_reference(self, node: nodes.Element) -> None:
        uri = node.get("refuri", f"%{self.curfilestack[-1]}#{node.get('refid')}")
        label = self.idescape(uri[1:].replace("#", ":") if "#" in uri else f"{uri[1:]}::doc")
        if node.get("ends_in_page"):
            self.body.append(rf"page~\pageref*{{{label}}}")
        super().depart_reference(node)
        if self.in_title:
            return
        if node.get("page"):
            self.body.append(rf" (p.~\pageref*{{{label}}})")
        elif uri.startswith("http") and not node.astext().startswith(("doi:", "arXiv:")):
            self.body.append(rf" (\sphinxurl{{{self.encode_uri(uri)}}})")

    def visit_download_reference(self, node: nodes.Element) -> None:
        if "filename" in node:
            up = "../" * self.curfilestack[-1].count("/")
            node["refuri"] = f"{up}_downloads/{node['filename']}"
        self.visit_reference(node)

    depart_download_reference = depart_reference

    def visit_citation_reference(self, node: nodes.Element) -> None:
        label = self.idescape(f"{node['docname']}:{node['refname']}")
        self.body.append(rf"\hyperref[{label}]{{{self._render(node)}}}")
        raise nodes.SkipNode

    def _aim_citations(self, document: nodes.Element) -> None:
        """The `cite` role aims at Sphinx's own bibliography, and TeX would not notice the miss."""
        for node in document.findall(nodes.FixedTextElement):
            if cited := re.fullmatch(r"\\hyperlink\{cite\.(.+)\}\{", node.rawsource):
                node.rawsource = rf"\hyperref[{self.idescape(cited[1])}]{{"

    def _render(self, node: nodes.Element) -> str:
        """The TeX for what a node holds, to go inside a command."""
        self.pushbody([])
        for position, child in enumerate(node.children):
            if isinstance(child, nodes.paragraph):
                self.body.append(r"\newline " * bool(position) + self._render(child))
            else:
                child.walkabout(self)
        return "".join(self.popbody()).strip()
