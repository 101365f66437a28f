"""Run those steps of the GitHub workflow that `.ci/run` does not, as its runner would."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import yaml

from bootlab._book.plain.buttons import BRANCH
from tools.notebooks import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="`bash` may be WSL's, with its own files")

JOBS = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text(encoding="utf-8"))["jobs"]
COLAB_BUTTON = f"/blob/{BRANCH}/notebooks/a.ipynb"


def run(folder, script):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {"PATH": path, "HOME": str(folder.parent)} | JOBS["colab"]["env"]
    command = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


def scripts(job):
    return [step["run"] for step in JOBS[job]["steps"] if "run" in step]


def test_the_grading_step_passes_with_the_solutions_and_fails_without(tmp_path):
    (script,) = [script for script in scripts("elsewhere") if "bootlab grade" in script]
    for name in ("solved", "blank"):
        shutil.copytree(ROOT / "instructor", tmp_path / name / "instructor")
    shutil.copy(ROOT / "book/homework/hw1.ipynb", tmp_path / "blank" / "instructor")
    run(tmp_path / "solved", script)
    with pytest.raises(subprocess.CalledProcessError):
        run(tmp_path / "blank", script)
    assert "\nhw1,0," in (tmp_path / "blank/_build/graded/grades.csv").read_text(encoding="utf-8")


@pytest.fixture
def origin(tmp_path):
    folder = tmp_path / "origin"
    shutil.copytree(ROOT / ".github", folder / ".github")
    (folder / ".gitignore").write_text("_build")
    run(folder, "git init -q && git add . && git commit -qm First")
    return folder


def publish(origin, page, **copies):
    """Run the job `colab` in a new checkout, on a site of this page and these copies."""
    checkout, site = origin.with_name("checkout"), origin.with_name("site")
    for folder in (checkout, site):
        shutil.rmtree(folder, ignore_errors=True)
    (site / "notebooks").mkdir(parents=True)
    (site / "page.html").write_text(page)
    for name, text in copies.items():
        (site / "notebooks" / f"{name}.ipynb").write_text(text)
    run(origin, 'git clone -q --depth 1 "file://$PWD" ../checkout && mkdir ../checkout/_build')
    with tarfile.open(checkout / "_build" / "artifact.tar", "w") as archive:
        archive.add(site, ".")
    for script in scripts("colab"):
        run(checkout, script)
    assert run(checkout, "git status --porcelain") == ""


def test_each_edition_adds_a_commit_to_colab_s_branch_and_deletes_nothing(origin):
    publish(origin, COLAB_BUTTON, a="1", b="1")
    publish(origin, COLAB_BUTTON, a="2")
    publish(origin, COLAB_BUTTON, a="2")
    assert run(origin, f"git rev-list --count {BRANCH}") == "2"
    names = run(origin, f"git ls-tree -r --name-only {BRANCH}").split()
    assert names == ["notebooks/a.ipynb", "notebooks/b.ipynb"]
    assert run(origin, f"git show {BRANCH}:notebooks/a.ipynb") == "2"
    assert run(origin, "git rev-list --count HEAD") == "1"


def test_a_site_without_colab_buttons_makes_no_branch(origin):
    publish(origin, "no buttons", a="1")
    assert run(origin, f"git branch --list {BRANCH}") == ""
