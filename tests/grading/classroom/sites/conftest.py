from types import SimpleNamespace

import pytest

from bootlab.grading._answers.comparison import Mark
from bootlab.grading._classroom.attribution import submissions
from bootlab.grading._classroom.roster import enrol, read_roster
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.sites.way_back import Entry, way_back
from bootlab.grading._classroom.uploads import Upload
from tests.grading.helpers import save


@pytest.fixture
def send(tmp_path):
    """The .csv, the .zip and the advice, for files that earn these totals out of 20.

    A total of None is still unmarked. Each page holds its student's label.
    """

    def run(text, totals, homework="hw1"):
        roster = read_roster(save(tmp_path / "roster.csv", text.encode())) if text else None
        uploads = [Upload(tuple(path.split("/")), (), path.encode) for path in totals]
        found = submissions(uploads, homework)
        entries = []
        for submission, row in (
            enrol(found, roster, homework) if roster else [(s, None) for s in found]
        ):
            result = Result(submission.student, submission.notes)
            if submission.uploads:
                total = totals[submission.uploads[-1].read().decode()]
                verdict = "unmarked" if total is None else "right"
                result.marks["all"] = Mark(points=total or 0, result=verdict, message="")
            entries.append(Entry(submission, row, result, result.student, result.student))
        files, advice = way_back(SimpleNamespace(homework=homework, possible=20), roster, entries)
        assert list(files) == [f"{homework}-marks.csv", f"{homework}-feedback.zip"]
        return *files.values(), "\n".join(advice)

    return run
