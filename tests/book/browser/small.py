"""A course of one chapter, which builds in seconds."""

import subprocess
import sys
from pathlib import Path

import nbformat
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.notebooks import METADATA

NAME = "Übung 1 & 2"
PAGE = "%C3%9Cbung%201%20%26%202.html"


class Course:
    def __init__(self, folder):
        self.folder, self.site = folder, folder / "_build" / "html"
        folder.mkdir()
        (folder / "index.md").write_text("# A course\n")
        (folder / "none.bib").touch()
        toc = {"format": "jb-book", "root": "index", "chapters": [{"file": NAME}]}
        (folder / "_toc.yml").write_text(yaml.safe_dump(toc))

    def build(self, text="First edition.", code="1 + 1", **settings):
        cells = [
            new_markdown_cell(f"# A chapter\n\n{text} See [the front page](index.md).", id="text"),
            new_code_cell(code, id="code"),
        ]
        nbformat.write(new_notebook(cells=cells, metadata=METADATA), self.folder / f"{NAME}.ipynb")
        extensions = ["sphinx_exercise", "bootlab._book.extension"]
        settings["html_context"] = {"default_mode": "auto"}
        sphinx = {"extra_extensions": extensions, "config": settings, "recursive_update": True}
        config = {"only_build_toc_files": True, "bibtex_bibfiles": ["none.bib"], "sphinx": sphinx}
        (self.folder / "_config.yml").write_text(yaml.safe_dump(config))
        command = [Path(sys.executable).with_name("jupyter-book"), "build", "-W", self.folder]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
