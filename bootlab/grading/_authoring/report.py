"""What `assign` tells the instructor about the set that it made."""

from dataclasses import asdict

from bootlab.grading._answers.reference import Key, Reference
from bootlab.grading._authoring.calibrate import alike
from bootlab.grading._authoring.previous import Previous
from bootlab.grading._authoring.variety import unvaried


def questions(reference: Reference) -> list[str]:
    width = max(len(key.name) for key in reference.questions)
    return [
        *(f"  {key.name:{width}}  {_summary(key)}" for key in reference.questions),
        *(
            f"Note: the examples of {key.name} all share {', '.join(same)}, and its hidden cases "
            "do not. Add an example that differs, or a function can pass its self-check and fail."
            for key in reference.questions
            if (same := unvaried(key))
        ),
    ]


def privacy(reference: Reference, *, asked: bool) -> list[str]:
    if not reference.private:
        return []
    if asked:
        return ["Private: the student copy holds no answers, now or when it is assigned again."]
    return [
        "Still private, as it was assigned with --no-self-checks: the student copy holds no "
        "answers. --self-checks puts them back."
    ]


def changes(previous: Previous, reference: Reference) -> list[str]:
    """What assigning again means for a class that already has the set."""
    if any(not record.edition for record in previous.records):
        return [
            "An earlier bootlab made the last copies. They are still graded, and are reported as "
            "older only if their questions, text or self-checks differ."
        ]
    if any(record.edition != reference.edition for record in previous.records):
        return ["The set has changed: copies already handed out will be reported as older."]
    if previous.reference and not alike(_accepted(previous.reference), _accepted(reference)):
        return [
            "The accepted answers have changed, so grade again. Copies already handed out still "
            "serve, and will not be reported as older."
        ]
    return []


def _accepted(reference: Reference) -> list[object]:
    return [asdict(band) for key in reference.automatic for bands in key.right for band in bands]


def _summary(key: Key) -> str:
    if key.by_person:
        return f"{key.points:g} pt, {key.kind}, marked by a person" if key.points else "not scored"
    parts = [f"{key.points:g} pt", key.kind]
    if key.n_resamples:
        band = key.right[0][0]
        parts.append(f"B = {key.n_resamples:,}")
        if key.kind == "value" and len(band.value) <= 2:
            ends = zip(band.low, band.high, strict=True)
            parts.append("accepts " + " and ".join(f"{a:.4g} to {b:.4g}" for a, b in ends))
    if hidden := sum(case.hidden for case in key.cases):
        parts.append(f"{hidden} hidden case{'s' * (hidden > 1)}")
    parts.append(f"{len(key.mistakes)} named mistake{'s' * (len(key.mistakes) != 1)}")
    return ", ".join(parts + ["no self-check"] * (not key.self_check))
