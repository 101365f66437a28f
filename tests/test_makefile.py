"""What make says before it installs anything."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="make is not used on Windows")

ROOT = Path(__file__).parents[1]


@pytest.fixture
def clone(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    return tmp_path


def make(clone, *words):
    alone = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS", "PYTHON"))}
    return subprocess.run(["make", *words], cwd=clone, env=alone, capture_output=True, text=True)


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n", encoding="utf-8")
    path.chmod(0o755)
    return path


def installed(clone):
    """Leave the marks of a finished installation, and return where its Python belongs."""
    (clone / ".venv/bin").mkdir(parents=True)
    for name in ("pyvenv.cfg", ".book"):
        (clone / ".venv" / name).touch()
    return clone / ".venv/bin/python"


def test_an_environment_without_pip_is_named_and_kept(clone):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", clone / ".venv"], check=True)
    done = make(clone, "lab")
    assert done.returncode != 0
    assert "has no pip. Run: rm -rf .venv && make lab" in done.stderr
    assert "network" not in done.stderr
    assert (clone / ".venv/pyvenv.cfg").exists()


def test_a_python_removed_after_the_installation_is_named(clone):
    installed(clone).symlink_to(clone / "removed")
    done = make(clone, "book")
    assert done.returncode != 0
    assert "The Python in .venv is gone" in done.stderr


@pytest.mark.parametrize("version", ["3.12", "3.13"])
def test_asking_for_another_python_is_not_passed_over_in_silence(clone, version):
    script(installed(clone), "echo 3.12")
    asked = script(clone / "asked", f"echo {version}")
    done = make(clone, ".venv/.book", f"PYTHON={asked}")
    assert done.returncode == 0
    assert "Installing" not in done.stdout
    assert ("keeps the Python that made it" in done.stderr) == (version != "3.12")
