"""Which labels are one student's, and which students are one group."""

import difflib
import functools
import re
from collections import defaultdict
from collections.abc import Collection

from bootlab.grading._classroom.names import fold, words
from bootlab.grading._classroom.roster.lookup import group_note
from bootlab.grading._classroom.scoring.result import Result

_TYPO = 0.85  # how alike two spellings of one name are, at the least


def same_id(first: str, second: str) -> bool:
    """Whether two labels end in one id, as "Ann Li (401)" and "Participant 401" do."""
    one, other = _id(first), _id(second)
    return one[0] in other or other[0] in one


@functools.cache  # the page compares every pair of labels at each save
def _id(label: str) -> tuple[str, str]:
    """With and without any word before it."""
    whole = re.sub(r".*\((.+)\)$", r"\1", label)
    return whole, re.sub(r"^\D+", "", whole)


def likely_meant(text: str, students: Collection[str]) -> list[str]:
    """Those of whose label `text` is a part or a slight misspelling, or who have its id."""
    parts = set(map(fold, words(text)))
    if not parts:
        return []
    found = [s for s in students if same_id(text, s) or parts <= set(map(fold, words(s)))]
    alike = (s for s in students if re.findall(r"\d+", s) == re.findall(r"\d+", text))
    return found or difflib.get_close_matches(text, alike, 1, _TYPO)


def groups(results: list[Result]) -> list[list[Result]]:
    """The members of each group. Two groups with the very same work cannot be told apart."""
    sharing = defaultdict(list)
    for result in results:
        if result.fingerprint and any(note.cause == group_note(0).cause for note in result.notes):
            sharing[result.fingerprint, result.file].append(result)
    return [g for g in sharing.values() if all(group_note(len(g)) in r.notes for r in g)]
