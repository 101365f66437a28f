"""Match submissions to rows by what each course site's names can be trusted for."""

import re
from dataclasses import replace

from bootlab.grading._classroom.attribution import Submission
from bootlab.grading._classroom.names import fold, says_group, words
from bootlab.grading._classroom.roster.lookup import (
    BY_GROUP,
    Lookup,
    Match,
    common_words,
    unmatched,
)
from bootlab.grading._classroom.sites.exports import ANONYMOUS
from bootlab.grading._running.supervisor import Note

_ONE_MEMBER = Note("may be a group's", "(only one member is credited)")
_LARGEST_GROUP = 10  # beyond this, a file that no site named is more likely named for a section


def match_all(found: list[Submission], lookup: Lookup) -> list[Match]:
    common = common_words([s.name for s in found if not s.site])
    participants = _participants(lookup)
    # Moodle numbers the class afresh for each assignment.
    own_worksheet = any(_participant(s, lookup, participants).rows for s in found)

    def match(submission: Submission) -> Match:
        if submission.site == "canvas":
            return _canvas(submission, lookup)
        if submission.site == "moodle":
            group = lookup.group(submission.name)
            if (person := _participant(submission, lookup, participants)).rows or group.rows:
                return group if group.rows else person
            if own_worksheet and submission.id in participants:
                return unmatched("the worksheet has another name for this number")
            if own_worksheet:
                return Match()
        if submission.site == "blackboard":
            names = (*submission.longer, submission.name)
            return _first(*map(lookup.whole, names), lookup.group(submission.name))
        if submission.site == "brightspace" and " - " in submission.name:
            team, _, sender = submission.name.rpartition(" - ")
            group, person = lookup.group(team), lookup.whole(sender)
            if group.rows or (person.rows and lookup.whole(team).rows != person.rows):
                return group if group.rows else replace(person, note=_ONE_MEMBER)
        group = lookup.group(submission.name)
        if not submission.site and len(group.rows) > _LARGEST_GROUP:
            group = unmatched(f"named for a group of {len(group.rows)}")
        whole = _first(lookup.whole(submission.name), group)
        if whole.rows or whole.note:
            return whole
        part = lookup.within(submission.name, common)
        if len(part.rows) == 1 and says_group(submission.name):
            return Match(part.rows, BY_GROUP, _ONE_MEMBER)
        return part

    return [match(submission) for submission in found]


def _first(*matches: Match) -> Match:
    return next((match for match in matches if match.rows or match.note), Match())


def _canvas(submission: Submission, lookup: Lookup) -> Match:
    """The id is a person's. In a group's submission it is one member's, after the group's name."""
    roster, name = lookup.roster, submission.name
    export = roster.export if roster.export and roster.export.site == "canvas" else None
    # Another column's number could equal a Canvas id by chance.
    own = [str(n) for n, h in enumerate(roster.header) if re.fullmatch("id|canvas.*", fold(h))]
    own = [str(export.id)] if export else own
    rows = {
        number: ""
        for number, found in enumerate(lookup.spellings)
        if submission.id in ([found.get(source) for source in own] if own else found.values())
    }
    group = lookup.group(name)
    if len(rows) != 1:
        return Match() if export else _first(lookup.whole(name), group)
    [number] = rows
    if number in group.rows:
        return group
    if _is_canvas_name(name, roster.name(roster.rows[number])):
        return Match(rows)
    if not export and ((other := _first(lookup.whole(name), group)).rows or other.note):
        return other
    return Match(rows, note=_ONE_MEMBER if export or says_group(name) else None)


def _is_canvas_name(name: str, listed: str) -> bool:
    """Whether Canvas could have made this name from that one, if need be by dropping letters."""
    name, parts = fold(name), [fold(word) for word in words(listed)]
    if not parts or sorted(name) == sorted("".join(parts)):
        return True
    if name.isascii() and not re.search("[a-z]", "".join(parts)):
        return not says_group(name)  # two scripts cannot be compared
    turns = (iter("".join(parts[n:] + parts[:n])) for n in range(len(parts)))
    return any(all(letter in turn for letter in name) for turn in turns)


def _participants(lookup: Lookup) -> dict[str, int]:
    """Rows by Moodle's number for them, which only its grading worksheet has."""
    export, rows = lookup.roster.export, lookup.roster.rows
    if export and export.site == "moodle":
        return {re.sub(r"\D", "", fold(row[export.id])): n for n, row in enumerate(rows)}
    return {
        match[1]: number
        for number, found in enumerate(lookup.spellings)
        for text in found.values()
        if (match := re.fullmatch(r"participant(\d+)", fold(text)))
    }


def _participant(submission: Submission, lookup: Lookup, participants: dict[str, int]) -> Match:
    """The name must agree too, since a group's folder has the group's number in the same place."""
    if submission.site != "moodle" or (number := participants.get(submission.id)) is None:
        return Match()
    row = lookup.roster.rows[number]
    name, listed = fold(submission.name), words(lookup.roster.name(row))
    given = words(submission.name)
    agrees = (
        ANONYMOUS.match(submission.name)
        or fold(row[0]) == name + submission.id
        or (listed and all(fold(word) in name for word in listed))
        or (len(given) > 1 and set(map(fold, given)) <= set(map(fold, listed)))
    )
    return Match({number: ""}) if agrees else Match()
