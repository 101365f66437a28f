"""Mark one student's work: choose the upload, run it, and judge each answer."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from bootlab.grading._answers.comparison import Mark, mark
from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._answers.values import Outcome
from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.scoring.choosing import Choice, choose
from bootlab.grading._classroom.scoring.finding import find
from bootlab.grading._classroom.scoring.follow_through import follow_through
from bootlab.grading._classroom.scoring.result import Result
from bootlab.grading._classroom.scoring.unrun import unrun_notes
from bootlab.grading._notebooks.files import digest
from bootlab.grading._running.limits import Limits
from bootlab.grading._running.sandbox import Launcher
from bootlab.grading._running.supervisor import Execution, Note

_SPOILED = "\nIf you did answer, a problem listed above stopped that code from running."
_CHANGED = "\nThe name is set again further down; what it held at the check is what counts."
_UNMARKED, _UNANSWERED = Mark("unmarked", "Not marked yet."), Mark("blank", "Not answered.")


@dataclass(frozen=True)
class Marker:
    reference: Reference
    files: dict[str, bytes]
    launcher: Launcher | None  # without one, the notebook runs in this process
    limits: Limits

    def mark(self, submission: Submission) -> Result:
        result = Result(submission.student, list(submission.notes))
        if submission.uploads:
            result.fingerprint = digest([upload.name for upload in submission.uploads])
        try:
            choice = choose(submission.uploads, self.reference)
            result.notes += choice.notes
            if choice.file:
                result.file = choice.file
                result.fingerprint = digest([[cell.kind, cell.source] for cell in choice.cells])
                self._run(choice, result)
        except Exception as error:  # whatever it is, it must not cost the others their grades
            note = Note("could not be run", f"({type(error).__name__}: {str(error)[:400]})")
            return replace(result, notes=[*submission.notes, note], marks={}, repeatable=False)
        return result

    def _run(self, choice: Choice, result: Result) -> None:
        cells, reference = choice.cells, self.reference
        modules = {name: code for name, code in choice.files.items() if name.endswith(".py")}
        files = choice.files | self.files | modules  # the course's data, and the student's code

        def execute(stand_ins: Collection[str] = ()) -> Execution:
            run = Execution(cells, reference, files, self.launcher, self.limits, stand_ins).run()
            result.repeatable &= run.repeatable
            return run

        run = execute()
        result.notes += run.notes
        faulty = not all(note.harmless for note in run.notes)
        for key in reference.automatic:
            _judge(key, run, faulty, result)
        result.marks |= follow_through(result.marks, cells, reference, execute)

        blank = [key for key in reference.automatic if result.marks[key.name].result == "blank"]
        unrun = unrun_notes(blank, cells, reference, faulty)
        result.notes += unrun

        attempted = faulty or bool(unrun) or len(blank) < len(reference.automatic)
        for key in reference.by_person:
            answer = find(key, cells, reference, run.pictures)
            result.answers[key.name], result.work[key.name] = answer.text, answer.work
            result.pictures[key.name] = answer.pictures
            result.notes += answer.notes
            attempted |= bool(answer.text or answer.pictures or answer.notes)
        if not attempted:
            result.notes.append(Note("blank"))
        for key in reference.by_person:
            if key.points:  # even an empty answer is for a person to judge, in case it was missed
                result.marks[key.name] = _UNMARKED if attempted else _UNANSWERED


def _judge(key: Key, run: Execution, faulty: bool, result: Result) -> None:
    found, aside = mark(key, run.outcomes[key.name]), ""
    wrong = found.result not in ("right", "unchecked")
    if key.kind != "function":
        result.answers[key.name] = _shown(run.outcomes[key.name][0])
    if wrong and key.name in run.later and mark(key, run.later[key.name]).result == "right":
        result.notes.append(Note("right answer further down", f"({key.name})"))
        aside = _CHANGED
    elif key.name in run.changed:
        result.notes.append(Note("variable reused later", f"({key.name})", harmless=True))
        aside = _CHANGED * wrong
    if found.result == "blank" and faulty:
        aside = _SPOILED
    result.marks[key.name] = replace(found, message=found.message + aside)


def _shown(outcome: Outcome) -> str:
    items = outcome.words or [f"{value:.6g}" for value in outcome.values]
    return ", ".join(items[:6] + ["…"] * (len(items) > 6))
