"""What the page is told. When names are hidden, they are not sent."""

from dataclasses import asdict
from typing import Any

from bootlab.grading._answers.reference import Key
from bootlab.grading._classroom.marking.marks import Marks
from bootlab.grading._classroom.marking.page.anonymity import alias, unsigned
from bootlab.grading._classroom.marking.page.desk import Desk, Given, given, together
from bootlab.grading._classroom.marking.page.prose import prose
from bootlab.grading._classroom.marking.page.wording import wording
from bootlab.grading._classroom.marking.sheet import MARKS
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._notebooks.files import digest


def course(desk: Desk, *, names: bool) -> dict[str, Any]:
    """Every question and every mark, without the answers."""
    marks = desk.marks()
    reference, found = marks.reference, given(marks)
    ids = {result.student: alias(result.student, reference.homework) for result in marks.results}
    results = sorted(marks.results, key=lambda r: r.student.casefold() if names else ids[r.student])

    def rows(key: Key) -> list[dict[str, Any]]:
        teams = {student: [student] for student in ids} | together(marks, found, key)
        return [
            {
                "id": ids[result.student],
                "name": " & ".join(teams[result.student]) if names else "",
                "fingerprint": result.fingerprint,
                "due": key.name in result.unmarked,
                **asdict(mark),
            }
            for result in results
            if result.student == teams[result.student][0]
            if (mark := found.get((result.student, key.name), Given())) != Given()
            or result.fingerprint
        ]

    return {
        "id": digest([str(desk.out.resolve()), reference.homework]),
        "homework": reference.homework,
        "command": desk.command,
        "problems": [*_problems(marks, names), *filter(None, [marks.sheet.warning])],
        "questions": [
            {
                "name": key.name,
                "kind": key.kind,
                "points": key.points,
                "wording": prose(wording(key, reference)),
                "model": prose(key.model) if key.kind == "written" else [],
                "code": key.model if key.kind == "plot" else "",
                "picture": bool(key.picture),
                "rows": rows(key),
            }
            for key in reference.by_person
        ],
    }


def _problems(marks: Marks, names: bool) -> list[str]:
    if names:
        return marks.problems()
    lines = [line.number for line in marks.lines if line.problem]
    vague = [f"{MARKS}, line {number} is not used. Show names to see why." for number in lines]
    return vague + marks.problems()[len(lines) :]


def answer(key: Key, result: Result, *, names: bool) -> dict[str, Any]:
    text, work = result.answers.get(key.name, ""), result.work.get(key.name, "")
    if not names:
        text, work = unsigned(text, result), unsigned(work, result)
    return {
        "typed": text,
        "text": prose(text),
        "work": work,
        "pictures": len(result.pictures.get(key.name, [])),
        "file": result.file if names else "",
        # Only a note's cause is the same for everyone. The rest may quote any name or file.
        "notes": [
            {
                "text": str(note) if names else note.cause,
                "detail": note.detail if names else "",
                "harmless": note.harmless,
            }
            for note in result.notes
        ],
    }
