"""Run copies where bootlab is missing: with Colab's versions, and with nothing but a kernel."""

import csv
import json
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pytest

from bootlab._cli import main
from tests.book.plain.helpers import build, read
from tools.notebooks import ROOT

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("first cell")]

HERE = Path(__file__).parent
CHAPTERS = ["01-principle", "07-cases-or-residuals", "12-632-estimators"]
CLEAN = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
CLEAN |= {"PIP_COMPILE": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # for speed


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The address of a small site, and its folder of copies."""
    course = tmp_path_factory.mktemp("course")
    pages = [*(f"book/{name}" for name in CHAPTERS), "book/homework/hw1"]
    (course / "book" / "homework").mkdir(parents=True)
    for page in pages:
        shutil.copy(ROOT / f"{page}.ipynb", course / f"{page}.ipynb")
    handler = partial(SimpleHTTPRequestHandler, directory=course / "_build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/html/"
        build(course, pages, html={"baseurl": address}, execute={"execute_notebooks": "off"})
        yield address, course / "_build" / "html" / "notebooks"
        server.shutdown()


def pip(python, *words):
    command = [sys.executable, "-m", "pip", "--python", python, *words]
    return subprocess.check_output(command, env=CLEAN, text=True)


def environment(folder, *packages):
    """A new Python that has only these, and no pip unless it is one of them."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
    python = folder / "env" / "bin" / "python"
    if packages:
        pip(python, "install", "--only-binary", ":all:", *packages)
    return python


def versions(python):
    return set(pip(python, "list", "--format", "freeze").split())


def run_all(notebook, python, path):
    """Save the notebook, and run every cell in that Python. Return what each cell printed."""
    spec = path.parent / "kernels" / "other"
    spec.mkdir(parents=True, exist_ok=True)
    argv = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (spec / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "Other"}))
    nbformat.write(notebook, path)
    command = [sys.executable, "-m", "nbconvert", "--to=notebook", "--execute", "--stdout", path]
    command += ["--ExecutePreprocessor.kernel_name=other"]
    command += ["--ExecutePreprocessor.skip_cells_with_tag=none"]
    settings = {"JUPYTER_PATH": str(path.parent), "JPY_SESSION_NAME": str(path)}
    done = subprocess.run(command, env=CLEAN | settings, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr[-5000:]
    cells = nbformat.reads(done.stdout, 4).cells
    return {c.id: "".join(out.get("text", "") for out in c.get("outputs", [])) for c in cells}


@contextmanager
def saving(path):
    """Do as an editor that saves every second, since the last cell waits for that."""
    stop = threading.Event()

    def save():
        while not stop.wait(1):
            path.touch()

    with ThreadPoolExecutor() as pool:
        pool.submit(save)
        try:
            yield
        finally:
            stop.set()


def hand_in(copies, python, folder):
    """Solve homework 1, run it, check it and grade it. Return what its cells printed."""
    master = {cell.id: cell.source for cell in read(ROOT / "instructor" / "hw1.ipynb").cells}
    notebook = read(copies / "hw1.ipynb")
    for cell in notebook.cells:
        if "BEGIN SOLUTION" in master.get(cell.id, ""):
            cell.source = master[cell.id]
    with saving(folder / "ada.ipynb"):
        printed = run_all(notebook, python, folder / "ada.ipynb")
    assert "points that can be checked here" in printed["bootlab-last"]
    assert "Problem" not in printed["bootlab-last"]

    reference = ROOT / "instructor" / "hw1.reference.json"
    main(["grade", str(reference), str(folder / "ada.ipynb"), "--out", str(folder / "out")])
    with (folder / "out" / "grades.csv").open(encoding="utf-8-sig") as stream:
        (row,) = csv.DictReader(stream)
    assert list(row.values())[1:3] == ["20", "25"]
    assert row["status"] == "ok; unmarked (two_worlds, which_to_report)"
    return printed


@pytest.mark.skipif(
    sys.version_info >= (3, 14), reason="Colab's NumPy has no wheel for this Python"
)
def test_with_colab_s_versions_only_bootlab_is_added(served, tmp_path):
    python = environment(tmp_path, "--requirement", HERE / "colab.txt")
    pip(python, "uninstall", "--yes", "jedi")  # IPython asks for it, but Colab does without
    before = versions(python)
    assert "ipython==7.34.0" in before
    for name in CHAPTERS:
        printed = run_all(read(served[1] / f"{name}.ipynb"), python, tmp_path / f"{name}.ipynb")
        assert ("bootlab is ready" in printed["bootlab-install"]) == (name == CHAPTERS[0])
    assert [line.partition("==")[0] for line in versions(python) ^ before] == ["bootlab"]
    assert hand_in(served[1], python, tmp_path)["bootlab-install"] == ""


def test_a_bare_kernel_gets_all_that_it_needs(served, tmp_path):
    python = environment(tmp_path, "ipykernel")
    before = versions(python)
    (tmp_path / "bootlab").mkdir()  # a student's folder, which Python could take for the package
    assert "bootlab is ready" in hand_in(served[1], python, tmp_path)["bootlab-install"]
    assert before < versions(python)
    subprocess.run([python, "-c", "import seaborn, sklearn"], env=CLEAN, check=True)


def first_cell(python, notebook, old, new, folder=None):
    source = notebook.cells[0].source.replace(old, new)
    done = subprocess.run(
        [python, "-c", source],
        cwd=folder or python.parent,
        env=CLEAN,
        capture_output=True,
        text=True,
    )
    return done.stderr.strip().rpartition("\n")[2], done.stdout


def test_each_failure_says_why_and_changes_nothing(served, tmp_path):
    address, copies = served
    python, notebook = environment(tmp_path, "pip", "tqdm==4.60.0"), read(copies / "hw1.ipynb")
    before = versions(python)
    assert "lacks its site's address" in first_cell(python, notebook, address, "../")[0]
    assert (
        f"Check that {address}gone/" in first_cell(python, notebook, address, f"{address}gone/")[0]
    )
    error, printed = first_cell(python, notebook, address, address)
    assert "choose a new, empty environment" in error
    assert "tqdm" in printed
    assert versions(python) == before


@pytest.mark.parametrize("how", ["opened where it lies", "downloaded"])
def test_a_site_in_a_plain_folder_serves_its_wheel(served, tmp_path, monkeypatch, how):
    address, copies = served
    python, notebook = environment(tmp_path), read(copies / "hw1.ipynb")
    monkeypatch.setitem(CLEAN, "PIP_NO_DEPS", "1")  # the tests above install those
    root, folder = (f"{copies.parent.as_uri()}/", None) if how == "downloaded" else ("../", copies)
    assert "bootlab is ready" in first_cell(python, notebook, address, root, folder)[1]
    assert any(line.startswith("bootlab==") for line in versions(python))


def test_a_download_keeps_the_address_that_the_course_states(served):
    address, copies = served
    script = (copies.parent / "_static" / "copies" / "hw1.ipynb.js").read_text()
    pieces, _ = json.JSONDecoder().raw_decode(script.partition("detail: ")[2])
    assert pieces == [(copies / "hw1.ipynb").read_text(encoding="utf-8")]
    assert f'"{address}wheels/' in read(copies / "hw1.ipynb").cells[0].source


def test_a_copy_in_the_first_format_installs_from_today_s_site(served, tmp_path, monkeypatch):
    python, notebook = environment(tmp_path, "pip"), read(HERE / "frozen" / "copy1.ipynb")
    monkeypatch.setitem(CLEAN, "PIP_NO_DEPS", "1")  # the tests above install those
    first_cell(python, notebook, "https://someone.github.io/course/", served[0])
    assert any(line.startswith("bootlab==") for line in versions(python))
