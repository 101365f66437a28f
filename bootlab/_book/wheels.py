"""Pack installed packages into wheels again, so that building the site needs no network."""

import base64
import hashlib
import re
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import yaml
from sphinx.application import Sphinx

from bootlab import __version__
from bootlab._book import course

FOLDER = "wheels"
BOOTLAB = f"{FOLDER}/bootlab-{__version__}-py3-none-any.whl"  # from the root of the site

_OF_THIS_INSTALLATION = {"INSTALLER", "RECORD", "REQUESTED", "direct_url.json", "uv_cache.json"}
_WHEEL = b"Wheel-Version: 1.0\nGenerator: bootlab\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def publish(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        repack("bootlab", Path(app.outdir, FOLDER))


def repack(name: str, folder: Path) -> Path:
    """Write the wheel of a package that is pure Python. The same files give the same bytes."""
    installed = metadata.distribution(name)
    found = {
        path.as_posix(): Path(path.locate())
        for path in installed.files or ()
        if not {"..", "__pycache__"} & set(path.parts)
    }
    info = next(key for key in found if key.endswith(".dist-info/METADATA")).partition("/")[0]
    if name == "bootlab":  # an editable installation lists only a pointer to its files
        found = _own_files() | {key: path for key, path in found.items() if key.startswith(info)}
    left_out = {f"{info}/{file}" for file in _OF_THIS_INSTALLATION}
    files = {key: path.read_bytes() for key, path in found.items() if key not in left_out}
    files[f"{info}/WHEEL"] = _WHEEL
    record = [f'"{key}",sha256={_digest(data)},{len(data)}\n' for key, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    folder.mkdir(parents=True, exist_ok=True)
    wheel = folder / f"{re.sub(r'[-.]', '_', name)}-{installed.version}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for key, data in files.items():
            entry = zipfile.ZipInfo(key)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel


def _own_files() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    names = (path.relative_to(package.parent) for path in sorted(package.rglob("*")))
    found = {
        name.as_posix(): package.parent / name
        for name in names
        if (package.parent / name).is_file()
        and not any(part == "__pycache__" or part.startswith(".") for part in name.parts)
    }
    source = course.source()
    packed = f"bootlab/_book/{course.PACKED}"
    return found | {f"{packed}/{name.as_posix()}": source / name for name in _published(source)}


def _published(source: Path) -> list[Path]:
    """A page that the contents leave out, such as next week's homework, is not for the site."""
    contents = (source / "_toc.yml").read_text(encoding="utf-8")
    listed = {Path(name).with_suffix("") for name in _pages(yaml.safe_load(contents))}
    return [
        name
        for name in course.files(source)
        if name.suffix not in (".ipynb", ".md") or name.with_suffix("") in listed
    ]


def _pages(entry: object) -> Iterator[str]:
    if isinstance(entry, dict):
        yield from (str(entry[key]) for key in ("root", "file") if key in entry)
        entry = list(entry.values())
    for inner in entry if isinstance(entry, list) else ():
        yield from _pages(inner)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
