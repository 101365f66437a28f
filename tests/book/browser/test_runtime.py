"""The setting `bootlab_pyodide`."""

import json

import pytest
from sphinx.errors import ConfigError

from bootlab._book.browser.runtime import CORE, LOCK, OFFICIAL, PACKAGES, source


@pytest.fixture
def folder(tmp_path):
    packages = {name: {"file_name": f"{name}.whl", "depends": ["Old_Six"]} for name in PACKAGES}
    packages["old-six"] = {"file_name": "six.whl", "depends": []}
    (tmp_path / "py").mkdir()
    for name in [*CORE, *(entry["file_name"] for entry in packages.values())]:
        (tmp_path / "py" / name).touch()
    lock = {"info": {"abi_version": "2025_0"}, "packages": packages}
    (tmp_path / "py" / LOCK).write_text(json.dumps(lock))
    return tmp_path / "py"


@pytest.mark.parametrize("end", ["", "/", "/pyodide.js", "/pyodide.mjs "])
def test_a_folder_or_address_may_be_written_in_any_usual_way(folder, end):
    assert source(f"py{end}", folder.parent) == folder
    assert source(f"https://uni.test/py{end}", folder.parent) == "https://uni.test/py/"


@pytest.mark.parametrize("empty", ["", " ", None])
def test_left_empty_it_is_the_official_one(empty, tmp_path):
    assert source(empty, tmp_path) == OFFICIAL


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("six.whl", None, "lacks six.whl"),
        ("pyodide.asm.wasm", None, "lacks pyodide.asm.wasm"),
        (LOCK, "<html>", "cannot be read"),
        (LOCK, '{"info": {"abi_version": "2024_0"}}', "another version"),
        (LOCK, '{"info": {"abi_version": "2025_0"}, "packages": {}}', "has no 'statsmodels'"),
    ],
)
def test_a_folder_that_would_fail_in_a_students_browser_is_refused(folder, file, content, cause):
    (folder / file).write_text(content) if content else (folder / file).unlink()
    with pytest.raises(ConfigError, match=rf"{cause}.*pyodide-0\.28\.3\.tar\.bz2"):
        source("py", folder.parent)


@pytest.mark.parametrize("setting", [True, "nowhere", "uni.test/py"])
def test_anything_else_is_refused(setting, tmp_path):
    with pytest.raises(ConfigError, match="bootlab_pyodide"):
        source(setting, tmp_path)
