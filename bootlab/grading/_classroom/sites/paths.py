"""What the path of a file in a course site's download says about who sent it, and when."""

import contextlib
import itertools
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from bootlab.grading._classroom.uploads import Upload
from bootlab.grading._notebooks.files import GradingError

# As Canvas's lib/content_zipper.rb and Moodle's mod/assign/classes/downloader.php write them.
_LETTER = r"[0-9A-Za-z\x80-\U0010ffff]"  # \w would leave out the vowel signs of Indian scripts
_CANVAS = re.compile(
    rf"(?:(?P<name>(?!LATE_|anon_){_LETTER}(?:{_LETTER}|_)*?)?_)?(?P<late>(?:LATE|late)_)?"
    r"(?P<id>\d+|anon_[^\W_]+)_(?:(?P<upload>\d+)_(?P<file>.+)|(?:text|link)\.html)"
)
_MOODLE = re.compile(
    r"(?P<name>.+?)(?:_(?P<id>\d+))?_assign(?:submission|feedback)_[a-z]+_?(?P<file>.*)"
)
# Title_username_attempt_2026-01-12-10-11-12_hw1.ipynb, with a receipt that ends in .txt
_BLACKBOARD = re.compile(
    r"(?P<head>.+?_.+?)_(?P<word>[^_\d]+)_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))"
)
_ATTEMPT = {"attempt", "versuch", "intento", "tentative", "tentativa", "tentativo", "poging"}
# 3101-887 - Ann Li - Jan 12, 2026 1011 AM, as a folder or before " - hw1.ipynb"
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- "
    r"(?=(?:\D*\d+(?!\d)){3})"  # a year, a day and a time
    r"(?P<time>(?:(?! - ).)*?(?<!\d)20\d\d(?!\d).*?)(?: - (?P<file>.+))?"
)
_MONTHS = (
    *("jan|ene|gen", "f[eé][bv]", "m[aä]r|mrt", "a[pvb]r", "ma[yi]|mei|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[cku]t|ott", "nov", "d[eéi][cz]"),
)


@dataclass(frozen=True)
class Origin:
    site: str
    name: str
    id: str = ""
    file: str = ""  # as the student named it, if the site put something in front
    time: tuple[int, ...] = ()
    late: bool = False
    attachment: int = 0  # Canvas's number for the file
    receipt: bool = False
    longer: tuple[str, ...] = ()  # what the name may be instead, longest first


def is_site_folder(name: str) -> bool:
    return bool(_MOODLE.fullmatch(name) or _BRIGHTSPACE.fullmatch(name))


def origins(uploads: list[Upload]) -> list[Origin | None]:
    """For each file, what Moodle, Blackboard or Brightspace wrote, whose names are unmistakable."""
    pairs = zip(uploads, _blackboard(uploads), strict=True)
    return [_moodle(upload) or _brightspace(upload) or other for upload, other in pairs]


def canvas(upload: Upload) -> Origin | None:
    if not (match := _CANVAS.fullmatch(upload.name)):
        return None
    return Origin(
        "canvas",
        match["name"] or "",
        match["id"],
        re.sub(r"-\d{1,2}(?=\.\w+$)", "", match["file"] or ""),  # a name used before gets -1
        late=bool(match["late"]),
        attachment=int(match["upload"] or 0),
    )


def from_canvas(uploads: list[Upload]) -> bool:
    """Whether most names are Canvas's. In stat_101_2071_hw1.ipynb, 101 is nobody's id."""
    matches = [match for upload in uploads if (match := _CANVAS.fullmatch(upload.name))]
    if 2 * len(matches) < len(uploads) or any((m["upload"] or "").startswith("0") for m in matches):
        return False
    notebooks = defaultdict(list)
    for match in matches:
        if match[0].endswith(".ipynb"):
            notebooks[match["id"]].append(match)

    def crowded(found: list[re.Match[str]]) -> bool:
        # One student has one name, and Canvas gives no two of their files the same one.
        repeats = max(Counter(match["file"] for match in found).values())
        return (
            len(found) >= 4
            or len({match["name"] for match in found}) > 1
            or (repeats > (1 if len(notebooks) == 1 else 2) and not any(m["late"] for m in found))
        )

    return 2 * sum(map(crowded, notebooks.values())) <= len(notebooks)


def _moodle(upload: Upload) -> Origin | None:
    for part in upload.parts:
        if match := _MOODLE.fullmatch(part):
            file = match["file"] if part == upload.name else ""
            return Origin("moodle", match["name"], match["id"] or "", file)
    return None


def _brightspace(upload: Upload) -> Origin | None:
    for part in upload.parts:
        if match := _BRIGHTSPACE.fullmatch(part):
            file = match["file"] if part == upload.name else ""
            return Origin("brightspace", match["name"], match["id"], file, _time(match["time"]))
    return None


def _time(text: str) -> tuple[int, ...]:
    """A time such as Jan 12, 2026 1011 AM, or nothing if the order of its parts is unsure."""
    text = text.lower()
    months = [n for n, month in enumerate(_MONTHS, 1) if re.search(rf"\b(?:{month})", text)]
    named = re.search(r"(\d\d?)\D+(20\d\d)\D+(\d\d?)\D{0,3}(\d\d)", text)
    if months and named:
        (day, year, hour, minute), month = map(int, named.groups()), months[0]
    elif numbered := re.search(r"(20\d\d)\D+(\d\d?)\D+(\d\d?)\D+(\d\d?)\D{0,3}(\d\d)", text):
        year, month, day, hour, minute = map(int, numbered.groups())
    else:
        return ()
    if half := re.search(r"(?<![a-z])([ap])\.? ?m\b", text):
        hour = hour % 12 + 12 * (half[1] == "p")
    return year, month, day, hour, minute, 0


def _blackboard(uploads: list[Upload]) -> list[Origin | None]:
    matches = [_BLACKBOARD.fullmatch(upload.name) for upload in uploads]
    attempt = _ATTEMPT | {match["word"].lower() for match in matches if match and not match["file"]}
    matches = [match if match and match["word"].lower() in attempt else None for match in matches]

    # The title and the username may both hold underscores. A receipt says where they part.
    heads = [match["head"].split("_")[:-1] for match in matches if match]
    shared = itertools.takewhile(lambda pieces: len(set(pieces)) == 1, zip(*heads, strict=False))
    title = "_".join(pieces[0] for pieces in shared)
    for upload, match in zip(uploads, matches, strict=True):
        if match and not match["file"]:
            with contextlib.suppress(GradingError):
                line = upload.read().decode(errors="replace").partition("\n")[0]
                user = re.search(r"\(([^()]+)\)\s*$", line)
                if user and match["head"].endswith(f"_{user[1]}"):
                    title = match["head"].removesuffix(f"_{user[1]}")
                    break

    def origin(match: re.Match[str]) -> Origin:
        pieces = match["head"].split("_")
        start = title.count("_") + 1 if match["head"].startswith(f"{title}_") else len(pieces) - 1
        return Origin(
            "blackboard",
            "_".join(pieces[start:]),
            file=match["file"] or "",
            time=tuple(map(int, match["time"].split("-"))),
            receipt=not match["file"],
            longer=tuple("_".join(pieces[n:]) for n in range(1, start)),
        )

    return [origin(match) if match else None for match in matches]
