"""What an earlier `assign` wrote: what must be kept, what has changed, and what is left over."""

import contextlib
import glob
from dataclasses import dataclass
from pathlib import Path

from bootlab.grading._answers.reference import FORMAT, Reference, load
from bootlab.grading._answers.self_checks import unpack
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._notebooks.files import GradingError, parse_json, read_notebook


@dataclass(frozen=True)
class Previous:
    handout: Path
    reference_file: Path
    reference: Reference | None
    checks: Reference | None  # as packed in the handout

    @classmethod
    def at(cls, handout: Path, reference_file: Path) -> "Previous":
        return cls(handout, reference_file, _stored(reference_file), _checks(handout))

    @property
    def records(self) -> list[Reference]:
        return [record for record in (self.reference, self.checks) if record]

    def require_known_format(self) -> None:
        version = None
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
            version = parse_json(self.reference_file.read_bytes())["bootlab_reference"]
        if isinstance(version, int) and version > FORMAT:
            raise GradingError(
                f"{self.reference_file} has format {version}, and this bootlab writes {FORMAT}. "
                "Upgrade bootlab, or name another --out folder."
            )

    def leftovers(self, wanted: set[str], private: set[str]) -> tuple[list[Path], list[Path]]:
        """Files beside the handout that no longer belong: our own copies, and any others.

        `wanted` names the files to hand out now, and `private` those that must not be.
        """
        folder, packed = self.handout.parent, self.reference.data() if self.reference else {}
        handed = set(self.checks.files if self.checks else packed)
        names = (handed | private) - wanted
        for other in folder.glob("*.ipynb") if names else ():  # sets may share a folder
            if other != self.handout and (checks := _checks(other)):
                names -= set(checks.files)
        ours, others = list[Path](), list[Path]()
        for name in sorted(names):
            copy = folder / name
            if copy.is_file():
                inside = copy.resolve().is_relative_to(folder.resolve())
                same = inside and name in handed and copy.read_bytes() == packed.get(name)
                (ours if same else others).append(copy)
        return ours, others


def was_private(master: Path, here: Previous, usual: Previous) -> bool:
    """Whether the set was last assigned here without self-checks, or if never here, anywhere."""
    if here.records:
        return any(record.private for record in here.records)
    name = glob.escape(master.stem)
    elsewhere = [
        *usual.records,
        *map(_stored, master.parent.glob(f"*/{name}.reference.json")),
        *map(_checks, master.parent.glob(f"*/{name}.ipynb")),
    ]
    return any(record and record.private for record in elsewhere)


def _stored(path: Path) -> Reference | None:
    with contextlib.suppress(GradingError):
        return load(path)
    return None


def _checks(handout: Path) -> Reference | None:
    with contextlib.suppress(GradingError):
        for cell in read_notebook(handout)[1]:
            if packed := PACKED.search(cell.source):
                return unpack(packed[1])
    return None
