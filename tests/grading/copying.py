"""A handout as the site copies it, and as editors then save that copy."""

import json
from types import SimpleNamespace

import nbformat

from bootlab._book.plain.notebook import copy_of
from bootlab._book.plain.site import Target
from tests.grading.helpers import HERE

ADDRESS = "https://statistics.example.edu/courses/autumn/bootstrap/"


class Site:
    """One that has every page and label that is asked for."""

    docname = "book/homework/set"
    app = SimpleNamespace(
        config=SimpleNamespace(html_baseurl=ADDRESS),
        env=SimpleNamespace(doc2path=lambda name: HERE / "example" / "set.ipynb"),
    )

    def link(self, name):
        return Target(f"{ADDRESS}book/{name.strip('./')}.html", "Some words of a title")

    label = citation = file = link


def copied(handout):
    return json.loads(json.dumps(copy_of(nbformat.reads(json.dumps(handout), 4), Site())))


def _without_ids(notebook, metadata):
    cells = [
        {key: value for key, value in cell.items() if key != "id"} | {"metadata": metadata(cell)}
        for cell in notebook["cells"]
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 0}


def in_the_app(copy):
    kernel = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
    cells = [cell for cell in copy["cells"] if cell["id"] != "bootlab-install"]
    return copy | {"cells": cells, "metadata": copy["metadata"] | {"kernelspec": kernel}}


def ids_moved(copy):
    return _without_ids(copy, lambda cell: {"id": cell["id"]})


def ids_lost(copy):
    return _without_ids(copy, lambda cell: {})


def ids_renewed(copy):
    cells = [cell | {"id": f"x{n}", "metadata": {}} for n, cell in enumerate(copy["cells"])]
    return copy | {"cells": cells}


def saved_to_github(copy):
    badge = (
        '<a href="https://colab.research.google.com/github/ann/work/blob/main/hw.ipynb" '
        'target="_parent"><img src="https://colab.research.google.com/assets/colab-badge.svg" '
        'alt="Open In Colab"/></a>'
    )
    first = {"cell_type": "markdown", "id": "view-in-github", "metadata": {}, "source": badge}
    return ids_moved(copy | {"cells": [first, *copy["cells"]]})


EDITORS = [dict, in_the_app, ids_moved, ids_lost, ids_renewed, saved_to_github]
