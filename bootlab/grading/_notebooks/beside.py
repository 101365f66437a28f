"""Find the modules and data on disk that a notebook's code names."""

import os
import re
from pathlib import Path, PurePosixPath

from bootlab.grading._notebooks.code import imported, strings_in
from bootlab.grading._notebooks.files import read_bytes

_WRITTEN = re.compile(
    r"%%(?:writefile|file) +(?:-a +)?(\S+)|(?:savefig|to_csv|savetxt)\(\W*([^\"']+)"
)


def files_used(code: str, notebook: Path) -> list[str]:
    """Their paths from the notebook's folder, with what those modules use in turn."""
    folder, found, waiting = notebook.parent, set[str](), [(code, PurePosixPath())]
    left_out = {notebook.name, *("".join(names) for names in _WRITTEN.findall(code))}
    while waiting:
        source, package = waiting.pop()
        names = [PurePosixPath(text) for text in strings_in(source) if 0 < len(text) < 200]
        for module in imported(source):
            for root in {PurePosixPath(), package}:
                path = root.joinpath(*module.split("."))
                names += [PurePosixPath(f"{path}.py")]
                names += [parent / "__init__.py" for parent in (path, *path.parents[:-1])]
        for name in names:
            inside = not name.is_absolute() and ".." not in name.parts and ":" not in str(name)
            if inside and str(name) not in found | left_out and os.path.isfile(folder / name):
                found.add(str(name))
                if name.suffix == ".py":
                    waiting.append(
                        (read_bytes(folder / name).decode(errors="replace"), name.parent)
                    )
    return sorted(found)
