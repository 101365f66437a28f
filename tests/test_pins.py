"""constraints.txt installs, from wheels alone, on every Python and machine that we name."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("pins")]

ROOT = Path(__file__).parents[1]
PINS = ROOT / "constraints.txt"
PYTHONS = ["3.11.0", "3.11.5", "3.12.0", "3.13.0", "3.14.0", "3.15.0"]
MACHINES = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
]


@pytest.fixture(scope="module")
def resolve(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")

    def run(python, machine, pins=PINS):
        command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra=dev"]
        command += ["--only-binary=:all:", "--no-annotate", "--no-header", "--no-python-downloads"]
        command += [f"--python-version={python}", f"--python-platform={machine}"]
        command += [f"--constraints={pins.as_uri()}", f"--cache-dir={cache}"]
        # Most resolutions need only what an earlier one has fetched.
        for network in (["--offline"], []):
            done = subprocess.run(command + network, cwd=ROOT, capture_output=True, text=True)
            if done.returncode == 0:
                break
        return done

    return run


def versions(text):
    lines = (line for line in text.splitlines() if re.match(r"\w", line))
    return {(pin.name, str(pin.specifier)) for pin in map(Requirement, lines)}


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("python", PYTHONS)
def test_every_package_is_pinned_to_a_version_with_a_wheel(resolve, python, machine):
    done = resolve(python, machine)
    assert done.returncode == 0, f"{done.stderr}\nRun `make pins`."
    needed = versions(done.stdout)
    assert len(needed) > 150
    assert needed - versions(PINS.read_text(encoding="utf-8")) == set(), "Run `make pins`."


def test_a_pin_with_no_wheel_would_be_noticed(resolve, tmp_path):
    (tmp_path / "old.txt").write_text("numpy==1.26.4", encoding="utf-8")
    done = resolve("3.15.0", MACHINES[0], tmp_path / "old.txt")
    assert done.returncode != 0
    assert "numpy==1.26.4 has no usable wheels" in " ".join(done.stderr.split())
