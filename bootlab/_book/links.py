"""Link citations to the bibliography, names to the API reference, and old addresses to new."""

import posixpath
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

from bootlab._moved import MOVED

logger = logging.getLogger(__name__)


class Citations(SphinxPostTransform):
    """Resolve `[Efron (1979)](bibliography.md#efron1979)`, which also reads well in JupyterLab."""

    default_priority = 4  # before MyST looks for a heading of that name

    def run(self, **kwargs: Any) -> None:
        domain: Any = self.env.get_domain("cite")
        entries = {citation.key: citation for citation in domain.citations}
        for node in list(self.document.findall(addnodes.pending_xref)):
            key = node.get("reftargetid")
            if not key or node["reftarget"].rpartition("/")[2] != "bibliography":
                continue
            if key not in entries:
                logger.warning("references.bib has no entry %r", key, location=node)
                node.replace_self(node.children)
                continue
            entry = entries[key]
            page = entry.bibliography_key.docname
            here = node.get("refdoc", self.env.docname)
            node.replace_self(
                make_refnode(self.app.builder, here, page, entry.citation_id, node.children)
            )


class ApiNames(SphinxPostTransform):
    """Link inline code such as `bl.bootstrap`, `bootstrap_model(fit)` or `r.conf_int()`."""

    default_priority = 20  # after explicit references have become links

    def run(self, **kwargs: Any) -> None:
        objects = self.env.domaindata["py"]["objects"]
        for node in list(self.document.findall(nodes.literal)):
            match = re.fullmatch(r"([\w.]+)(\(.*\))?", node.astext(), re.DOTALL)
            if not match or not _is_running_text(node):
                continue
            name = _full_name(match[1], objects)
            if name in objects:
                target = objects[name]
                link = make_refnode(
                    self.app.builder, self.env.docname, target.docname, target.node_id, [], name
                )
                node.parent.replace(node, link)
                link.append(node)
            elif match[1].startswith("bl.") and objects:
                logger.warning("`%s` is not in the API reference", match[1], location=node)


def _full_name(written: str, objects: dict[str, Any]) -> str:
    owner, _, rest = written.partition(".")
    if owner in ("bl", "bootlab"):
        return f"bootlab.{rest}" if rest else ""
    # A bare word such as `coverage` may be anyone's variable; compound names are ours.
    if re.search(r"[_.A-Z]", written) and f"bootlab.{written}" in objects:
        return f"bootlab.{written}"
    if owner in ("r", "result", ""):
        return f"bootlab.BootstrapResult.{rest}"
    return ""


def _is_running_text(node: nodes.Element) -> bool:
    while node := node.parent:
        if isinstance(node, nodes.reference | nodes.title | addnodes.desc_signature):
            return False
    return True


def forward_moved_listings(app: Sphinx, error: Exception | None) -> None:
    """The listing of a module's source has its name for an address, so leave a pointer there."""
    listings = Path(app.outdir, "_modules")
    for names in MOVED.items():
        old, new = (f"{name.replace('.', '/')}.html" for name in names)
        if (listings / new).exists():
            target = posixpath.relpath(new, posixpath.dirname(old))
            (listings / old).write_text(
                '<!doctype html><html lang="en"><meta http-equiv="refresh" '
                f'content="0; url={target}"><title>Moved</title>'
                f'<a href="{target}">This page has moved.</a></html>\n',
                encoding="utf-8",
            )
