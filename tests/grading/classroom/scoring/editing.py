"""Change a notebook in the ways that students and their editors do."""

import json

from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import parse_notebook


def text(source, cell_id="mine", kind="markdown", **rest):
    return {"cell_type": kind, "id": cell_id, "metadata": {}, "source": source, **rest}


def inserted(notebook, after, *new):
    cells = notebook["cells"]
    position = [cell["id"] for cell in cells].index(after) + 1
    return notebook | {"cells": [*cells[:position], *new, *cells[position:]]}


def with_new_ids(notebook):
    cells = [cell | {"id": f"new{n}"} for n, cell in enumerate(notebook["cells"])]
    return {"cells": cells, "metadata": {}}


def content_of(item):
    return item if isinstance(item, bytes) else json.dumps(item).encode()


def cells_of(notebook):
    return parse_notebook(content_of(notebook))[1]


def uploads(files, same_time=False):
    """Oldest first, an hour apart."""
    return [
        Upload(
            tuple(name.split("/")),
            (2026, 1, 1, 0 if same_time else hour, 0, 0),
            lambda item=item: content_of(item),
        )
        for hour, (name, item) in enumerate(files.items())
    ]
