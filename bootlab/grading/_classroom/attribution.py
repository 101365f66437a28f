"""Work out from the names of files which student each belongs to."""

import re
import statistics
from collections import Counter
from dataclasses import dataclass, field, replace

from bootlab.grading._classroom.uploads import Upload, unzipped
from bootlab.grading._running.supervisor import Note

# As Canvas's lib/content_zipper.rb and Moodle's mod/assign/classes/downloader.php write them.
_CANVAS = re.compile(
    r"(?:(?P<name>(?!LATE_|anon_)[^\W_]\w*?)_)?(?P<late>(?:LATE|late)_)?"
    r"(?P<id>\d+|anon_[^\W_]+)_(?:(?P<upload>\d+)_.+|(?:text|link)\.html)"
)
_MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<id>\d+))?_assign(?:submission|feedback)_[a-z]+.*")
_COPY = re.compile(r"(?: ?\((\d+)\)|(?:-| - | )[Cc]opy ?(\d*))$")
_SUFFIX = re.compile(r"(?i:\.ipynb)(\.\w+)?$|\.[A-Za-z]\w{0,4}$")


@dataclass
class Submission:
    student: str
    name: str  # as the file gives it
    site: str = ""  # canvas or moodle
    id: str = ""  # that site's
    uploads: list[Upload] = field(default_factory=list)  # oldest first
    notes: list[Note] = field(default_factory=list)


def submissions(uploads: list[Upload], homework: str) -> list[Submission]:
    uploads = _unwrapped(uploads, homework)
    canvas, by_folder = _from_canvas(uploads), _has_folder_each(uploads)
    stems = {_stem(upload.name) for upload in uploads}
    found: dict[str, Submission] = {}
    for upload in uploads:
        site, late = "", False
        if match := next(filter(None, map(_MOODLE.fullmatch, upload.parts)), None):
            site = "moodle"
            upload = replace(upload, given=re.sub(r".*?_assignsubmission_[a-z]+_", "", upload.name))
        elif canvas and (match := _CANVAS.fullmatch(upload.name)):
            site, late = "canvas", bool(match["late"])
            if match["upload"]:
                given = re.sub(r"-\d{1,2}(?=\.\w+$)", "", upload.name[match.end("upload") + 1 :])
                upload = replace(upload, given=given)
        if match:
            name, number = match["name"] or "", match["id"] or ""
            student = f"{name} ({number})" if name and number else name or number
        else:
            name, number = _stem(upload.name), ""
            if by_folder and len(upload.parts) > 1:
                name = upload.parts[0]
            elif _COPY.sub("", name) in stems:
                name = _COPY.sub("", name)
            student = name
        submission = found.setdefault(student, Submission(student, name, site, number))
        submission.uploads.append(upload)
        if late and not submission.notes:
            submission.notes.append(Note("late", harmless=True))
    for submission in found.values():
        submission.uploads = in_order(submission.uploads)
    return sorted(found.values(), key=lambda submission: submission.student.casefold())


def in_order(uploads: list[Upload]) -> list[Upload]:
    """One student's files, oldest first, with the notebooks of a zip in its place."""

    def age(upload: Upload) -> tuple[object, ...]:
        canvas, copy = _CANVAS.fullmatch(upload.name), _COPY.search(_stem(upload.name))
        number = int(copy[1] or copy[2] or 1) if copy else 0
        return int(canvas["upload"] or 0) if canvas else 0, upload.modified, number, upload.name

    return [inner for upload in sorted(uploads, key=age) for inner in unzipped(upload)]


def _stem(name: str) -> str:
    return _SUFFIX.sub("", name) or name


def _unwrapped(uploads: list[Upload], homework: str) -> list[Upload]:
    """Drop the folders that hold everything, unless one is plainly a lone student's."""
    while len({u.parts[0] for u in uploads}) == 1 and all(len(u.parts) > 1 for u in uploads):
        lone = all(len(u.parts) == 2 and _COPY.sub("", _stem(u.name)) == homework for u in uploads)
        if lone or _MOODLE.fullmatch(uploads[0].parts[0]):
            break
        uploads = [replace(upload, parts=upload.parts[1:]) for upload in uploads]
    return uploads


def _from_canvas(uploads: list[Upload]) -> bool:
    """Whether most names are Canvas's. In hw1_2026_01_ann.ipynb, 2026 is nobody's id."""
    matches = [match for upload in uploads if (match := _CANVAS.fullmatch(upload.name))]
    files = Counter(match["id"] for match in matches if match[0].endswith(".ipynb"))
    numbers = [match["upload"] for match in matches if match["upload"]]
    return (
        2 * len(matches) >= len(uploads)
        and not any(number.startswith("0") for number in numbers)
        and statistics.median(files.values() or [0]) < 4
    )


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
