"""Small models of what Canvas and Moodle do with an uploaded file, after reading their source."""

import csv
import io
import re
import zipfile


def pages(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name).decode() for name in opened.namelist()}


def canvas_marks(content, assignments):
    """Marks by assignment and student, and points possible. After lib/gradebook_importer.rb."""
    text = content.decode()  # a byte-order mark stays in the first heading

    def width(delimiter):
        widths = {len(row) for row in csv.reader(text.splitlines()[:3], delimiter=delimiter)}
        return widths.pop() if len(widths) == 1 else 0

    delimiter = ";" if width(";") > width(",") else ","
    header, *rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    if len(header) < 4 or "Student" not in header[0] or "ID" not in header[1]:
        raise ValueError("Invalid header row")
    section = 2
    if header[2] == "SIS Login ID":
        section = 3
    elif header[2:4] == ["SIS User ID", "SIS Login ID"]:
        section = 4 + (header[4] == "Integration ID")
        section += header[section] == "Root Account"
    if "Section" not in header[section]:
        raise ValueError("Invalid header row")

    marks, points = {}, {}
    for column in range(section + 1, len(header)):
        number = re.search(r" \((\d+)\)$", header[column])
        key = int(number[1]) if number and int(number[1]) in assignments else "new assignment"
        for row in rows:
            cell = row[column].strip()
            if re.fullmatch(r"-?[0-9.,]+", cell):
                cell = float(cell.replace(",", "."))
            if "Points Possible" in row[0]:
                points[key] = cell
            else:
                marks.setdefault(key, {})[int(row[1])] = cell
    return marks, points


def canvas_comments(archive, attachments):
    """Pages by student. After infer_comment_context_from_filename in app/models/assignment.rb."""
    delivered = {}
    for path, page in pages(archive).items():
        pieces = path.rpartition("/")[2].split("_")
        user, attachment = [int(piece) for piece in pieces if re.fullmatch("[0-9]+", piece)][:2]
        assert attachment in attachments[user], f"{path} would be ignored"
        assert not pieces[-1].startswith("link")
        delivered[user] = page
    return delivered


def moodle_grades(content, words, maximum=None, scale=None):
    """Grades by participant. After mod/assign/feedback/offline/{importgradeslib,locallib}.php."""
    identifier, participant, grade, modified = words  # in the marker's language
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    assert {identifier, grade, modified} <= set(header)
    grades = {}
    for row in rows:
        cells = dict(zip(header, row, strict=True))
        number, cell = int(cells[identifier][len(participant) :]), cells[grade]
        if scale and cell in scale:
            grades[number] = cell
        elif not scale and cell and 0 <= float(cell.replace(",", ".")) <= maximum:
            grades[number] = float(cell.replace(",", "."))
    return grades


def moodle_files(archive):
    """Pages by participant. After mod/assign/feedback/file/importziplib.php."""
    delivered = {}
    for path, page in pages(archive).items():
        assert not path.rpartition("/")[2].startswith((".", "~"))
        pieces = next(p for part in path.split("/") if len(p := part.split("_", 4)) >= 4)
        assert pieces[2:4] in (["assignsubmission", "file"], ["assignfeedback", "file"])
        delivered[int(pieces[1])] = page
    return delivered
