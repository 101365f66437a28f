"""Give each row of the roster its submission, and each student a label that lasts."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from bootlab.grading._classroom.attribution import (
    GROUP_UNKNOWN,
    Submission,
    in_order,
    other_readings,
)
from bootlab.grading._classroom.roster.lookup import BY_GROUP, BY_NUMBER, Lookup, Match
from bootlab.grading._classroom.roster.matching import match_all
from bootlab.grading._classroom.roster.reading import Roster
from bootlab.grading._running.supervisor import Note

Claim = tuple[Match, Submission]


def enrol(
    submissions: list[Submission], roster: Roster, homework: str, earlier: Collection[str] = ()
) -> list[tuple[Submission, list[str] | None]]:
    """One submission for each row, empty if it is missing, then those that match no row.

    Where a late file would change what a student is called, their label in `earlier` stays.
    """
    lookup = Lookup(roster, homework)
    claims: dict[int, list[Claim]] = defaultdict(list)
    strangers = []
    reading = _best_reading(submissions, lookup)
    for match, submission in reading:
        if not match.rows:
            submission.notes.append(match.note or Note("not on the roster"))
            strangers.append(submission)
        for number in match.rows:
            notes = [note for note in submission.notes if note != GROUP_UNKNOWN]
            copy = replace(submission, notes=notes + ([match.note] if match.note else []))
            copy.shared = match.rank == BY_GROUP
            claims[number].append((match, copy))

    usual = _usual(reading)
    listed: list[tuple[Submission, list[str] | None]] = []
    for number, row in enumerate(roster.rows):
        spellings, label = lookup.spellings[number], roster.label(row)
        owner, losers = _settle(claims[number])
        strangers += losers
        if owner is None:
            labels = [spellings.get(usual) or label, label, *spellings.values()]
            owner = Submission("", labels[0], notes=[Note("missing")])
        else:
            merged = [s for _, s in claims[number] if not any(s is loser for loser in losers)]
            labels = [label if s.site or s.shared else s.student for s in (owner, *merged)]
        # A namesake's label, or a stranger's, is not theirs to keep.
        own = (text for text in labels if len(lookup.index.get(text, ())) < 2)
        taken = {stranger.student for stranger in strangers} - {labels[0]}
        owner.student = next(
            (text for text in own if text in earlier and text not in taken), labels[0]
        )
        listed.append((owner, row))
    listed += [(submission, None) for submission in strangers]
    _tell_apart([submission for submission, _ in listed])
    return listed


def _best_reading(found: list[Submission], lookup: Lookup) -> list[Claim]:
    """The files as they were first read, unless another reading finds far more students."""

    def read(submissions: list[Submission]) -> list[Claim]:
        return list(zip(match_all(submissions, lookup), submissions, strict=True))

    def merit(claims: list[Claim]) -> int:
        return len({frozenset(match.rows) for match, _ in claims if match.rows})

    best, other = read(found), max(map(read, other_readings(found)), key=merit)
    # One namesake from outside the class is no reason to doubt the ids of a site's own export.
    ids_hold = lookup.roster.export and any(submission.site for submission in found)
    if merit(other) > max(1.5 * merit(best), 1 if ids_hold else 0):
        best = other
    for _, submission in best:
        submission.uploads = submission.uploads or in_order(submission.files)
    return best


def _usual(reading: list[Claim]) -> str:
    """The spelling that most files go by, for the missing to go by too. The oldest breaks a tie."""
    matched = [claim for claim in reading if claim[0].rows]
    matched.sort(key=lambda claim: min((file.modified for file in claim[1].files), default=()))
    plain = Counter(
        source
        for match, submission in matched
        if not submission.site and match.rank <= BY_NUMBER
        for source in match.rows.values()
    )
    return plain.most_common(1)[0][0] if 2 * plain.total() > len(reading) else ""


def _settle(claims: list[Claim]) -> tuple[Submission | None, list[Submission]]:
    """Whose row this is, and the submissions that claimed it in vain."""
    if not claims:
        return None, []
    claims = sorted(claims, key=lambda claim: (claim[0].rank, not claim[1].site))
    ranks = [match.rank for match, _ in claims]
    first, *others = everyone = [submission for _, submission in claims]
    # Two ids on a course site are two people or two groups, and so may 007 and 7 be.
    rivals = Counter((s.shared, s.name if s.shared else "") for s in everyone if s.site)
    if others and (max(rivals.values(), default=0) > 1 or BY_NUMBER in ranks):
        losers = others if ranks[0] < ranks[1] else everyone
        for loser in losers:
            loser.notes.append(Note("unmatched", "(another submission matches the same row)"))
        return (first if losers is others else None), losers
    if others:
        first.files = [upload for submission in everyone for upload in submission.files]
        first.uploads = in_order(first.files)
        if len({frozenset(match.rows) for match, _ in claims}) > 1:
            names = ", ".join(submission.name for submission in everyone)
            first.notes.append(Note("in several submissions", f"({names})"))
    return first, []


def _tell_apart(submissions: list[Submission]) -> None:
    """Number the namesakes, who still need a line each in the results."""
    labels = {submission.student for submission in submissions}
    seen: set[str] = set()
    for submission in submissions:
        label, copy = submission.student, 1
        while submission.student in seen or (copy > 1 and submission.student in labels):
            copy += 1
            submission.student = f"{label} {copy}"
        seen.add(submission.student)
