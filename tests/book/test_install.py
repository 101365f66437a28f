"""Install the project outside the checkout, from a wheel and from a git URL. Needs a network."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import bootlab
from tests.book.helpers import leaks
from tools.notebooks import ROOT, pages

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("install")]

SCRIPTS = "Scripts" if os.name == "nt" else "bin"
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def run(*command, cwd, **settings):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "GIT_"))}
    done = subprocess.run(command, cwd=cwd, env=inherited | settings, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-5000:]
    return done.stdout.decode(errors="replace")


def install(folder, *arguments):
    """Make an environment in `folder`, install into it, and return its folder of commands."""
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    commands = folder / "env" / SCRIPTS
    pip = [sys.executable, "-m", "pip", "--python", folder / "env", "install", "--no-compile"]
    run(*pip, "--constraint", ROOT / "constraints.txt", *arguments, cwd=folder)
    return commands


def installed_files(folder):
    (package,) = folder.glob("env/[Ll]ib/**/site-packages/bootlab")
    paths = [*package.rglob("*"), *package.parent.glob("bootlab-*.dist-info/METADATA")]
    return {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and path.suffix != ".pyc"
    }


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as it stands, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "repository"
    ignored = shutil.ignore_patterns(".git", ".venv", ".*_cache", "_build", "_edit", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=ignored)
    identity = ["-c", "user.name=Test", "-c", "user.email=test@localhost"]
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", *identity, "commit", "--no-gpg-sign", "-m", "All", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository):
    """Built by way of the source distribution, so that one is tested too."""
    run(sys.executable, "-m", "build", "--outdir", "../dist", cwd=repository)
    (built,) = repository.parent.glob("dist/*.whl")
    return built


def test_the_wheel_gives_no_homework_away(wheel):
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert any(name.endswith("book/homework/hw1.ipynb") for name in files)
    assert not leaks(files)


def test_from_the_wheel_init_writes_a_course_that_builds_strictly(wheel, tmp_path):
    commands = install(tmp_path, f"{wheel}[book]")
    assert bootlab.__version__ in run(commands / "bootlab", "--version", cwd=tmp_path)
    run(commands / "bootlab", "init", "my course", cwd=tmp_path, **ASCII_LOCALE)
    run(commands / "jupyter-book", "build", "-W", "my course", cwd=tmp_path, **ASCII_LOCALE)

    site = tmp_path / "my course" / "_build" / "html"
    assert all((site / f"{page}.html").exists() for page in pages())
    assert len(list(site.glob("_images/*.png"))) > 50  # none is stored, so the notebooks ran
    shutil.rmtree(tmp_path / "env")  # a gigabyte, which pytest would keep


def test_a_git_url_installs_the_same_files_as_the_wheel(repository, wheel, tmp_path_factory):
    """The metadata is among them, so the extras are the same too, and one build serves both."""
    from_git, from_wheel = tmp_path_factory.mktemp("git"), tmp_path_factory.mktemp("wheel")
    url = repository.as_uri().replace("///", "//localhost/", 1)  # an older pip insists on a host
    commands = install(from_git, "--no-deps", f"bootlab[book] @ git+{url}")
    install(from_wheel, "--no-deps", wheel)
    assert installed_files(from_git) == installed_files(from_wheel)

    run(commands / "bootlab", "init", "course", cwd=from_git)
    assert (from_git / "course" / "book" / "homework" / "hw7.ipynb").exists()
