"""Check that a stored notebook keeps the conventions of docs/writing-chapters.md."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from bootlab._book.cells import (
    EXERCISE,
    GRADE,
    HEADING,
    LEFT_OUT,
    OPTIONAL,
    SOLUTION,
    is_bootstrap_warning,
    opening,
    tags,
)
from bootlab._book.execute import Notebook, code_cells
from tools.notebooks import UNCOMPARED, describe, is_live
from tools.prose import is_figure, output_text

SEED = re.compile(r"^SEED = \d+", re.MULTILINE)
_TAGS = LEFT_OUT | {"warns", "hide-input", "raises-exception"}
_TAGS |= {"remove-input", "parameters"}
_MACHINE = re.compile(r"(?<![\w.])/(?:home|Users|tmp|work|root|usr|opt)/|[A-Z]:\\| at 0x[0-9a-f]+")
_BURIED = r"\n#+ (Exercise \d|Solution|Optional: )"
_INNER = r"\n#{2,4} "
_SPHINX_ONLY = re.compile(r"\{(cite[:\w]*|doc|ref|numref|func|class|exercise|solution)\}[`\s]")


def problems(notebook: Notebook) -> Iterator[str]:
    seeds = sum(len(SEED.findall(cell.source)) for cell in code_cells(notebook))
    if seeds != 1 and (seeds or any("rng" in cell.source for cell in code_cells(notebook))):
        yield f"has {seeds} lines `SEED = <int>`, and needs one"
    names = Counter(cell.metadata["name"] for cell in notebook.cells if "name" in cell.metadata)
    yield from (f"{n} cells are named {name!r}" for name, n in names.items() if n > 1)
    yield from _exercises(notebook.cells)
    for position, cell in enumerate(notebook.cells):
        known = _TAGS | ({UNCOMPARED} if any(map(is_live, cell.get("outputs", []))) else set())
        found = [f"has the unknown tag {tag!r}" for tag in sorted(tags(cell) - known)]
        if cell.cell_type == "code":
            found += [*_outputs(cell), *_figure(cell)]
        elif markup := _SPHINX_ONLY.search(cell.source):
            found.append(f"uses {{{markup[1]}}}, which JupyterLab cannot show; use a link or tag")
        yield from (f"{describe(cell, position)}: {problem}" for problem in found)


def _outputs(cell: Any) -> Iterator[str]:
    if cell.source.strip() and cell.execution_count is None:
        yield "has not been run; refresh the notebook"
    if "NBVAL_" in cell.source:
        yield "is exempt from nbval; make its output repeatable instead"
    warned = any(map(is_bootstrap_warning, cell.outputs))
    if warned != ("warns" in tags(cell)):
        yield "must be tagged `warns` if, and only if, it shows a BootstrapWarning"
    for output in cell.outputs:
        if output.get("name") == "stderr" and not is_bootstrap_warning(output):
            yield f"writes to stderr: {output.text[:200]!r}"
        if output.output_type == "error":
            yield "stores a traceback, which holds paths; catch the error and print it"
        if any(kind.startswith("image/") for kind in output.get("data", {})):
            yield "stores an image; refresh the notebook"
    text = output_text(cell)
    if trace := _MACHINE.search(text):
        yield f"shows a path or address of this machine ({trace[0]!r})"
    if digits := re.search(r"\d\.\d{9,}|\de-1[2-9]", text):
        yield f"shows digits that differ between machines ({digits[0]}); round them"
    if "guard" in tags(cell) and not re.search(r"\bassert", cell.source):
        yield "is a guard that asserts nothing"
    if "guard" in tags(cell) and _reads_shared_rng(ast.parse(cell.source)):
        yield "is a guard that draws from `rng`, so a copy without it would print other numbers"


def _reads_shared_rng(node: ast.AST) -> bool:
    if isinstance(node, ast.FunctionDef | ast.Lambda) and "rng" in (a.arg for a in node.args.args):
        return False
    is_rng = isinstance(node, ast.Name) and node.id == "rng"
    return is_rng or any(map(_reads_shared_rng, ast.iter_child_nodes(node)))


def _figure(cell: Any) -> Iterator[str]:
    rich = [output for output in cell.outputs if "data" in output]
    if any(map(is_live, rich)) and len(cell.outputs) > 1:
        yield "shows a live figure and something else; split it"
    if any(map(is_figure, rich)):
        if len(rich) > 1:
            yield "shows a figure and something else; end it with `plt.show()`, or split it"
        for key in ("caption", "alt"):
            if not cell.metadata.get(key, "").strip():
                yield f"draws a figure and has no {key}"
    elif {"caption", "alt"} & set(cell.metadata):
        yield "has a caption or alt text, and draws no figure"


def _exercises(cells: list[Any]) -> Iterator[str]:
    number, folded = 0, None
    for position, cell in enumerate(cells):
        name = describe(cell, position)
        if cell.cell_type == "markdown" and re.search(_BURIED, cell.source):
            yield f"{name}: an exercise or folded part must begin its cell; put `+++` before it"
        folded = opening(cell, OPTIONAL) or (None if opening(cell, HEADING) else folded)
        if head := opening(cell, EXERCISE):
            number += 1
            if int(head["number"]) != number:
                yield f"{name}: is exercise {number}"
            after = cells[position + 1 :]
            grade = GRADE.search(head["title"])
            if not (grade and grade["pencil"]):
                if not after or "your-turn" not in tags(after[0]):
                    yield f"{name}: must be followed by a `your-turn` cell"
                    continue
                after = after[1:]
            if not after or not opening(after[0], SOLUTION):
                yield f"{name}: needs `#### Solution` next; a pencil exercise has no `your-turn`"
        elif (number or folded) and not opening(cell, HEADING) and re.search(_INNER, cell.source):
            yield f"{name}: a heading after a folded part must begin its cell; put `+++` before it"
