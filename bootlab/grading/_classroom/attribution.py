"""Work out from the names of files which student each belongs to."""

import re
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from bootlab.grading._classroom.names import says_group
from bootlab.grading._classroom.sites import paths
from bootlab.grading._classroom.uploads import Upload, unzipped
from bootlab.grading._running.supervisor import Note

GROUP_UNKNOWN = Note("may be a group's", "(no roster says who is in it)")

_COPY = re.compile(r"(?: ?\((\d+)\)|(?:-| - | )[Cc]opy ?(\d*))$")
_SUFFIX = re.compile(r"(?i:\.ipynb)(\.\w+)?$|\.[A-Za-z]\w{0,4}$")
_INDEX = re.compile(r"index\.html?", re.IGNORECASE)


@dataclass
class Submission:
    student: str
    name: str  # as the file gives it
    site: str = ""  # canvas, moodle, blackboard or brightspace
    id: str = ""  # that site's
    uploads: list[Upload] = field(default_factory=list)  # oldest first
    notes: list[Note] = field(default_factory=list)
    files: list[Upload] = field(default_factory=list)  # as they came, with zips unopened
    longer: tuple[str, ...] = ()  # what the name may be instead
    attachment: int = 0  # Canvas's number for the latest file
    shared: bool = False  # the name and id are a group's, or another member's


def submissions(uploads: list[Upload], homework: str) -> list[Submission]:
    """The likeliest reading of the files' names, without a roster to go by."""
    uploads = _unwrapped(uploads, homework)
    found = _grouped(uploads, paths.from_canvas(uploads), 0 if _has_folder_each(uploads) else None)
    for submission in found:
        submission.uploads = in_order(submission.files)
    return found


def other_readings(found: list[Submission]) -> Iterator[list[Submission]]:
    """Other ways to share out the same files, for a roster to choose from. No zip is opened."""
    unsure = [s for s in found if s.site in ("", "canvas") and s.files]
    sure = [s for s in found if s.site not in ("", "canvas") or not s.files]
    files = [replace(upload, given="") for submission in unsure for upload in submission.files]
    depth = min(max((len(upload.parts) for upload in files), default=1) - 1, 3)
    for canvas in (False, True):
        for folder in (None, *range(depth)):
            yield sure + _grouped(files, canvas, folder)


def in_order(uploads: list[Upload]) -> list[Upload]:
    """One student's files, oldest first, with the contents of a zip in its place."""

    def age(upload: Upload) -> tuple[object, ...]:
        canvas, copy = paths.canvas(upload), _COPY.search(_stem(upload.name))
        number = int(copy[1] or copy[2] or 1) if copy else 0
        return canvas.attachment if canvas else 0, upload.modified, number, upload.name

    return [inner for upload in sorted(uploads, key=age) for inner in unzipped(upload)]


def _grouped(uploads: list[Upload], canvas: bool, folder: int | None) -> list[Submission]:
    """Files by student. Those that no site named go by their folder at that depth, or by stem."""
    stems = {_stem(upload.name) for upload in uploads}
    found: dict[str, Submission] = {}
    for upload, origin in zip(uploads, paths.origins(uploads), strict=True):
        origin = origin or (paths.canvas(upload) if canvas else None)
        if not origin:
            name = _stem(upload.name)
            if folder is not None and len(upload.parts) > folder + 1:
                name = upload.parts[folder]
            elif _COPY.sub("", name) in stems:
                name = _COPY.sub("", name)
            origin = paths.Origin("", name)
        name, number = origin.name, origin.id
        student = f"{name} ({number})" if name and number else name or number
        # Brightspace names a group's folders after whichever member handed each in.
        key = f"/{number}" if origin.site == "brightspace" else student
        new = Submission(student, name, origin.site, number, longer=origin.longer)
        submission = found.setdefault(key, new)
        submission.attachment = max(submission.attachment, origin.attachment)
        if not origin.receipt:
            modified = origin.time or upload.modified
            submission.files.append(replace(upload, given=origin.file, modified=modified))
        if origin.late and not submission.notes:
            submission.notes.append(Note("late", harmless=True))
    for submission in found.values():
        if submission.site and says_group(submission.name):
            submission.notes.append(GROUP_UNKNOWN)
        if not submission.files:
            submission.notes.append(Note("no file", "(only the site's receipt)"))
    return sorted(found.values(), key=lambda submission: submission.student.casefold())


def _stem(name: str) -> str:
    return _SUFFIX.sub("", name) or name


def _unwrapped(uploads: list[Upload], homework: str) -> list[Upload]:
    """Drop a site's index, and the folders that hold everything unless one is a lone student's."""
    while True:
        uploads = [u for u in uploads if len(u.parts) > 1 or not _INDEX.fullmatch(u.name)]
        if len({u.parts[0] for u in uploads}) != 1 or any(len(u.parts) == 1 for u in uploads):
            return uploads
        lone = all(len(u.parts) == 2 and _COPY.sub("", _stem(u.name)) == homework for u in uploads)
        if lone or paths.is_site_folder(uploads[0].parts[0]):
            return uploads
        uploads = [replace(upload, parts=upload.parts[1:]) for upload in uploads]


def _has_folder_each(uploads: list[Upload]) -> bool:
    """Whether folders are students, as in ann/hw1.ipynb, or groups, as in monday/ann.ipynb."""
    notebooks = {
        (upload.parts[0], _COPY.sub("", _stem(upload.name)))
        for upload in uploads
        if len(upload.parts) > 1 and upload.name.lower().endswith(".ipynb")
    }
    sizes, names = Counter(f for f, _ in notebooks), Counter(name for _, name in notebooks)
    shared = 2 * max(names.values(), default=0) > max(len(sizes), 2)
    return statistics.median_low(sizes.values() or [1]) == 1 or (
        shared and statistics.median_low(sizes.values()) < 4
    )
