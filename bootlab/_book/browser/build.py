"""Build the app from the plain copies. Nothing here uses the network."""

import json
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from bootlab._book import wheels
from bootlab._book.browser import drive, runtime

_APPS = ("notebooks", "tree", "edit")  # a notebook, the list of files, and a student's own module
_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_HEAD = (
    '<link rel="stylesheet" href="../bootlab/bar.css">'
    '<script id="bootlab-course" type="application/json">{course}</script>'
    '<script src="../bootlab/entry.js"></script>'
    '<script type="module" src="../bootlab/main.js"></script>'
)


def check_installed() -> None:
    if not (find_spec("jupyterlite_core") and find_spec("jupyterlite_pyodide_kernel")):
        raise ExtensionError(
            'The site\'s "Run in your browser" needs JupyterLite. Install bootlab again with its '
            "[book] extra, or set `bootlab_browser: false` under sphinx.config in _config.yml."
        )


def write_app(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    site, lite = Path(app.outdir), Path(app.outdir, "lite")
    source = runtime.source(app.config.bootlab_pyodide, app.srcdir)
    carried = [wheels.repack(name, site / wheels.FOLDER).name for name in runtime.CARRIED]
    options = {
        "packages": runtime.PACKAGES,
        "wheels": [wheels.BOOTLAB, *(f"{wheels.FOLDER}/{name}" for name in carried)],
        # The kernel makes an address absolute if its name ends in URL.
        "indexURL": source if isinstance(source, str) else "./static/pyodide/",
        "siteURL": "../",
    }
    shutil.rmtree(lite, ignore_errors=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        notebooks = drive.fill(app, folder / "files")
        _configure(folder, options)
        _run_jupyterlite(folder, lite)
    shutil.copytree(Path(__file__).with_name("static"), lite / "bootlab")
    if isinstance(source, Path):
        shutil.copytree(source, lite / "static" / "pyodide")
    course = {"notebooks": notebooks, "megabytes": runtime.PYTHON_MEGABYTES}
    head = _HEAD.format(course=json.dumps(course).replace("<", "\\u003c"))
    for page in (lite / name / "index.html" for name in _APPS):
        text = page.read_text(encoding="utf-8").replace("<script", f"{head}<script", 1)
        page.write_text(text, encoding="utf-8")


def _configure(folder: Path, options: dict[str, Any]) -> None:
    kernel = {"pyodideUrl": "./bootlab/python.js", "loadPyodideOptions": options}
    page = {
        "appUrl": "./tree",
        "faviconUrl": "./tree/favicon.ico",
        "exposeAppInBrowser": True,
        "litePluginSettings": {f"{_KERNEL}:kernel": kernel},
        "disabledExtensions": [
            "@jupyter-notebook/notebook-extension:scroll-output",  # it would box a live figure in
            "@jupyter-notebook/lab-extension:interface-switcher",  # there is no lab to open
            "@jupyter-notebook/application-extension:tree-updater",  # its addresses do not reload
        ],
    }
    # Whatever other extensions are installed here stay out of the app.
    build = {"ignore_sys_prefix": ["federated_extensions"], "federated_extensions": [_kernel()]}
    files = {
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": page},
        "jupyter_lite_config.json": {"LiteBuildConfig": build},
    }
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content), encoding="utf-8")


def _kernel() -> str:
    files = metadata.files("jupyterlite-pyodide-kernel") or ()
    found = next(file for file in files if file.match(f"labextensions/{_KERNEL}/package.json"))
    return str(Path(found.locate()).parent.resolve())


def _run_jupyterlite(folder: Path, lite: Path) -> None:
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir", str(lite)]
    command += ["--no-sourcemaps", "--no-unused-shared-packages"]
    command += [f"--apps={name}" for name in _APPS]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ExtensionError(f"JupyterLite failed:\n{(done.stdout + done.stderr)[-3000:]}")
