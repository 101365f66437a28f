"""Where the things that a page points at are on the built site, and what they are called there."""

import posixpath
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

from docutils.nodes import make_id
from sphinx.application import Sphinx

from bootlab._book import repository

UNKNOWN = "../"  # the root of the site, seen from the folder of copies
ROOT = "https://root-of-the-site.invalid/"  # stands for the address until a copy is written out


def address(app: Sphinx) -> str:
    """The root of the site, with its last slash."""
    if given := app.config.html_baseurl:
        return (
            re.sub(r'[\s()"\\]', lambda sign: quote(sign[0]), str(given).strip().rstrip("/")) + "/"
        )
    if not (found := repository.on_github(app.config)):
        return UNKNOWN
    owner, name = found
    host = f"{owner.lower()}.github.io"
    return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"


@dataclass(frozen=True)
class Target:
    url: str
    title: str


@dataclass(frozen=True)
class Site:
    """The site, as seen from one of its pages."""

    app: Sphinx
    docname: str

    def page(self, docname: str, anchor: str = "", title: str = "") -> Target:
        url = ROOT + self.app.builder.get_target_uri(docname)
        title = title or self.app.env.titles[docname].astext()
        return Target(f"{url}#{quote(anchor)}" if anchor else url, title)

    def link(self, written: str) -> Target:
        """Follow a link as MyST does: to a page, a heading, a citation, a file or a label."""
        if re.match(r"[a-zA-Z][\w+.-]+://|(mailto|tel|data|attachment):|//", written):
            return Target(written, written)
        path, _, anchor = unquote(re.sub(r"^(project|path):", "", written)).partition("#")
        env = self.app.env
        if not path:
            return self.label(anchor) or self._heading(self.docname, anchor)
        name = self._from_root(path)
        for docname in (name, posixpath.splitext(name)[0]):
            if docname in env.titles:
                return self._heading(docname, anchor) if anchor else self.page(docname)
        beside = Target(ROOT + quote(name), path)  # as `html_extra_path` may put it
        return self.file(path) or self.label(path) or beside

    def file(self, path: str) -> Target | None:
        """An image or a download, which Sphinx has copied under another name."""
        name = self._from_root(path)
        for folder, known in ("_downloads", self.app.env.dlfiles), ("_images", self.app.env.images):
            if name in known:
                return Target(f"{ROOT}{folder}/{quote(str(known[name][1]))}", path)
        return None

    def label(self, name: str) -> Target | None:
        """A labelled heading, figure, equation, theorem or exercise, or a name in the API."""
        env: Any = self.app.env
        if equation := env.domaindata["math"]["objects"].get(name):
            docname, anchor = equation[0], make_id(f"equation-{name}")
            return self.page(docname, anchor, f"({self._number(docname, anchor) or equation[1]})")
        for registry in "proof_list", "sphinx_exercise_registry":
            if box := getattr(env, registry, {}).get(name):
                kind = box.get("realtype") or box["type"]
                title = f"{kind.capitalize()} {self._number(box['docname'], name)}"
                return self.page(box["docname"], name, title.strip())
        standard = env.domaindata["std"]
        if place := standard["anonlabels"].get(name.lower()):
            title = standard["labels"].get(name.lower(), (name,))[-1]
            return self.page(place[0], place[1], str(title)) if place[0] in env.titles else None
        if entry := env.domaindata["py"]["objects"].get(name):
            return self.page(entry.docname, entry.node_id, name)
        return None

    def citation(self, key: str) -> Target | None:
        for entry in self.app.env.domaindata.get("cite", {}).get("citations", []):
            if entry.key == key:
                people = entry.entry.persons.get("author", [])
                names = [" ".join(person.last_names) for person in people]
                who = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
                title = re.sub(r"[{}]", "", f"{who} {entry.entry.fields.get('year', '')}").strip()
                return self.page(entry.bibliography_key.docname, entry.citation_id, title or key)
        return None

    def _heading(self, docname: str, slug: str) -> Target:
        if found := self.app.env.metadata[docname].get("myst_slugs", {}).get(slug):
            return self.page(docname, found[1], found[2])
        return self.citation(slug) or self.label(slug) or self.page(docname)

    def _number(self, docname: str, anchor: str) -> str:
        for numbers in self.app.env.toc_fignumbers.get(docname, {}).values():
            if anchor in numbers:
                return ".".join(map(str, numbers[anchor]))
        return ""

    def _from_root(self, path: str) -> str:
        joined = posixpath.join(posixpath.dirname(self.docname), path)
        return posixpath.normpath(joined).lstrip("/")
