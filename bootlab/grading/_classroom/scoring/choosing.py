"""Choose which of a student's uploads to grade, and say how it differs from the handout."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from bootlab.grading._answers.reference import Reference
from bootlab.grading._authoring.handout import CHECKS_ID
from bootlab.grading._classroom.scoring.attempts import attempted
from bootlab.grading._classroom.scoring.belongings import belongings, is_imported, is_named
from bootlab.grading._classroom.scoring.candidates import HAND_IN, Candidate, read_cells
from bootlab.grading._classroom.scoring.copies import as_handed_out
from bootlab.grading._classroom.scoring.editions import handout_of, older_note
from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.code import imported
from bootlab.grading._notebooks.files import Cell, GradingError
from bootlab.grading._running.supervisor import Note

_MAY_BE_HOMEWORK = re.compile(r"(?i)\.ipynb(?:\.(?:txt|json))?$|\.(?:7z|rar|tar|tgz|tar\.gz)$")
_DOCUMENT = re.compile(r"(?i)\.(?:pdf|docx?|odt|rtf|pages|txt|md|jpe?g|png|heic)$")
_KERNELS = ("python3", "python")  # Jupyter's, and the browser app's
_MAX_REFUSALS = 5


@dataclass(frozen=True)
class Choice:
    notes: list[Note]
    file: str = ""  # empty if nothing can be graded
    cells: list[Cell] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # the student's own modules and data


def choose(uploads: list[Upload], reference: Reference) -> Choice:
    """`uploads` come oldest first."""
    if not any(upload.given for upload in uploads):  # a zip lists its files in any order
        uploads = sorted(uploads, key=lambda upload: upload.modified)
    usable, refused, unreadable = _read(uploads, reference)
    if not usable:
        return Choice(refused[:_MAX_REFUSALS])

    rivals = _rivals(usable)
    best = rivals[0] if len(rivals) == 1 else max(reversed(rivals), key=_merit)
    notes = []
    if len(uploads) > 1:
        where = f"({len(uploads)} files; graded {best.upload.name})"
        notes.append(Note("several uploads", where, harmless=True))
        notes += filter(None, (_doubt(best, rival, uploads) for rival in rivals))
        notes += _passed_over(best, unreadable, uploads)
    files, left_out = belongings(best.upload, uploads, best.code, reference.files)
    return Choice(notes + left_out + _differences(best), best.upload.name, best.cells, files)


def _read(
    uploads: list[Upload], reference: Reference
) -> tuple[list[Candidate], list[Note], list[tuple[Upload, str]]]:
    """The uploads that can be graded; a note on each other; and those that may hide homework."""
    usable, refused, unreadable = [], [], []
    for upload in uploads:
        content = b""
        try:
            content = upload.read()
            notebook, cells = read_cells(content, upload.own_name)
            cells = as_handed_out(cells, reference.texts)
            candidate = Candidate(upload, notebook, cells, reference)
        except GradingError as error:
            refused.append(Note("not a notebook", f"({upload.name}: {error})", HAND_IN))
            zipped = upload.name.lower().endswith(".zip") and (not content or b".ipynb" in content)
            if zipped or _MAY_BE_HOMEWORK.search(upload.name):
                unreadable.append((upload, str(error)))
            continue
        if other := candidate.other_homework:
            note = Note("wrong homework", f"({upload.name} {other})")
            refused.insert(0 if candidate.notebook else len(refused), note)
        else:
            usable.append(candidate)
    return usable, refused, unreadable


def _rivals(usable: list[Candidate]) -> list[Candidate]:
    """Without the scripts that another upload imports, or that a notebook was exported to."""

    def serves(script: Candidate, other: Candidate) -> bool:
        exported = bool(other.notebook) and script.lines <= other.lines
        return exported or is_imported(script.upload, imported(other.code))

    rivals = [
        c for c in usable if c.notebook or not any(serves(c, o) for o in usable if o is not c)
    ]
    return rivals or usable


def _merit(candidate: Candidate) -> tuple[int, bool, bool]:
    return len(candidate.answered), candidate.from_handout, bool(candidate.notebook)


def _doubt(best: Candidate, rival: Candidate, uploads: list[Upload]) -> Note | None:
    """Why the student may have meant the other file to count."""
    same = [(c.kind, c.source) for c in rival.cells] == [(c.kind, c.source) for c in best.cells]
    if same or not rival.answered:
        return None
    name, graded = rival.upload.name, f"{best.upload.name} was graded."
    if only := [
        k.name for k in best.reference.questions if k.name in rival.answered - best.answered
    ]:
        detail = f"{graded} Put all the answers in one notebook."
        return Note("work split across files", f"({name} has {', '.join(only)})", detail)
    if _is_earlier(rival.upload, best.upload, uploads):
        if best.from_handout or not rival.from_handout:
            return None
    elif rival.from_handout and rival.answered < best.answered:
        if not _is_earlier(best.upload, rival.upload, uploads):
            return None  # a draft that came with it
        detail = f"{graded} It is older, but has a go at more questions."
        return Note("later upload answers less", f"({name})", detail)
    elif not rival.from_handout and len(rival.answered) < len(
        attempted(best.cells, best.reference)
    ):
        return None  # a scratch file
    return Note("unclear which upload counts", f"({name})", f"{graded} {name} has answers too.")


def _is_earlier(first: Upload, second: Upload, uploads: list[Upload]) -> bool:
    """Whether it is known to be so, by a time or a number, and not merely by the alphabet."""
    if uploads.index(first) > uploads.index(second):
        return False
    if first.modified != second.modified:
        return True
    paths = ["/".join(upload.parts) for upload in (first, second)]
    stems = [re.sub(r"[\W_]*v?\d+\W*$", "", PurePosixPath(u.name).stem) for u in (first, second)]
    numbered = first.given or stems[1] in (stems[0], PurePosixPath(first.name).stem)
    return bool(numbered) and re.findall(r"\d+", paths[0]) != re.findall(r"\d+", paths[1])


def _passed_over(
    best: Candidate, unreadable: list[tuple[Upload, str]], uploads: list[Upload]
) -> list[Note]:
    """Notes on files that were not read, and that may hold what the graded one lacks."""
    notes = [
        Note(
            "later upload unreadable", f"({upload.name}: {why})", f"{best.upload.name} was graded."
        )
        for upload, why in unreadable
        if not _is_earlier(upload, best.upload, uploads)
    ]
    documents = [
        upload.name
        for upload in uploads
        if _DOCUMENT.search(upload.name) and upload is not best.upload
        if not is_named(upload, best.code) and upload.own_name not in best.reference.files
    ]
    for key in best.reference.by_person if documents and best.from_handout else ():
        if key.kind == "written" and key.name not in best.answered:
            detail = f"The notebook has no answer. It may be in {', '.join(documents[:5])}."
            notes.append(Note("written answer may be in another file", f"({key.name})", detail))
    return notes


def _differences(best: Candidate) -> list[Note]:
    """Ways in which the notebook is not as it was handed out. None of them costs a point."""
    cells, reference = best.cells, best.reference
    notes, ids = [], Counter(cell.id for cell in cells if cell.id)
    if (handout := handout_of(cells, reference)) is not reference:
        notes.append(older_note(handout, reference))
    if not best.from_handout and 2 * len(best.answered) < len(reference.automatic):
        detail = "It is not made from the handout, and answers little. Is it the right file?"
        notes.append(Note("may be the wrong file", f"({best.upload.name})", detail))
    if not best.notebook:
        detail = "Its cells were rebuilt, so their numbers may not be those of your notebook."
        return [*notes, Note("read as a script", detail=detail, harmless=True)]
    with contextlib.suppress(KeyError, TypeError):
        if (kernel := str(best.notebook["metadata"]["kernelspec"]["name"])) not in _KERNELS:
            notes.append(Note("foreign kernel ignored", f"({kernel[:40]!r})", harmless=True))
    expected = set(handout.cells) - {CHECKS_ID}
    known = handout is reference or bool(best.homework and CHECKS_ID in ids)
    if known and expected & set(ids) and (gone := expected - set(ids)):
        notes.append(Note("cells deleted", f"({len(gone)})", harmless=True))
    code = Counter(c.source for c in cells if c.kind == "code" and c.source.strip())
    code -= Counter(handout.texts) - Counter(set(handout.texts))  # the handout's own repeats
    if copies := max(ids.total() - len(ids), code.total() - len(code)):
        notes.append(Note("cells copied", f"({copies})", harmless=True))
    return notes
