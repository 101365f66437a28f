"""Make every kind of box a plain admonition with a title, and move the solutions out of them."""

from typing import Any

from docutils import nodes
from sphinx.environment import BuildEnvironment

from bootlab._book.paper.cells import aside, page_of


def simplify(document: nodes.document, env: BuildEnvironment) -> None:
    """Titles get the site's numbers."""
    found: list[Any] = list(document.findall(lambda node: isinstance(node, nodes.Admonition)))
    for box in reversed(found):
        for content in [child for child in box.children if isinstance(child, nodes.section)]:
            box.replace(content, content.children[:])  # not a section of the book
        if box.tagname == "proof_node":
            # A box in a box cannot cross a page, and a proof is long.
            end = nodes.paragraph("", "□", classes=["turn"])
            _stress_opening(box[0])
            box.parent.replace(box, [*box[0].children, end])
        elif "realtype" in box:
            numbers = env.toc_fignumbers.get(page_of(box), {}).get(box.get("countertype"), {})
            number = ".".join(map(str, numbers.get(next(iter(box["ids"]), ""), ())))
            box[0].insert(0, nodes.Text(f"{box['realtype'].title()} {number}".strip()))
            _make_plain(box)
        elif box.get("type") in ("exercise", "solution"):
            _make_plain(box)
        elif "try" in box["classes"]:
            box[0] += nodes.Text(", in the live figure")


def take_solutions(document: nodes.document) -> dict[str, list[nodes.Element]]:
    """Remove solutions and answers, leaving links. Return them by the page that they were on."""
    boxes = list(document.findall(nodes.admonition))
    exercises = {box["label"]: box for box in boxes if box.get("type") == "exercise"}
    taken: dict[str, list[nodes.Element]] = {}
    for serial, box in enumerate(boxes):
        if box.get("target_label") in exercises:
            question, word = exercises[box["target_label"]], "Solution"
        elif "answer" in box["classes"] and isinstance(box.parent, nodes.admonition):
            question, word = box.parent, "Answer"
        else:
            continue
        page, asked, answered = page_of(box), f"asked-{serial}", f"answered-{serial}"
        box.parent.remove(box)
        question["ids"].append(asked)
        question += aside(_link(f"{word} on ", page, answered))
        question[-1]["classes"].append("turn")  # type: ignore[index]
        title = [child.deepcopy() for child in question[0].children]
        head = nodes.rubric("", "", *title, ids=[answered, *box["ids"]])
        head["back"] = f"{page_of(question)}:{asked}"
        taken.setdefault(page, []).extend([head, *box.children[1:]])  # type: ignore[list-item]
    return taken


def _link(words: str, page: str, target: str) -> nodes.reference:
    return nodes.reference("", words, refuri=f"%{page}#{target}", ends_in_page=True)


def _stress_opening(proof: nodes.Element) -> None:
    first = proof.next_node(nodes.Text)
    if first is not None and first.startswith("Proof."):
        rest = nodes.Text(first.removeprefix("Proof."))
        first.parent.replace(first, [nodes.strong("", "Proof."), rest])


def _make_plain(box: Any) -> None:
    plain = nodes.admonition("", *box.children, **box.attributes)
    box.parent.replace(box, plain)
