"""Find the rows of a roster that a file's name points to, without guessing between two people."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from bootlab.grading._classroom.names import accents_clash, fold, letters, says_group, words
from bootlab.grading._classroom.roster.reading import Roster
from bootlab.grading._running.supervisor import Note

BY_SITE, BY_NUMBER, BY_PART, BY_GROUP = 0, 5, 6, 7  # ranks; 1 to 4 are spellings of the whole name

_LONGEST = 8  # words in a name
_FILLER = re.compile(
    r"(hw|homework|assignment|quiz|lab|ps|pset|problem|set|week|v|version|attempt|copy|group|team)?"
    r"\d*|final|late|new|fixed|submission|submitted|solutions?|answers?|notebook|ipynb|bootstrap"
    r"|of|by|and|with|und|et|y|e|и"
)


@dataclass(frozen=True)
class Match:
    rows: dict[int, str] = field(default_factory=dict)  # who gets credit, and by which spelling
    rank: int = BY_SITE  # lower is surer
    note: Note | None = None


def unmatched(why: str) -> Match:
    return Match(note=Note("unmatched", f"({why})"))


class Lookup:
    def __init__(self, roster: Roster, homework: str) -> None:
        self.roster, self.homework = roster, homework
        self.spellings = [roster.spellings(row) for row in roster.rows]
        self.index: dict[str, dict[int, str]] = defaultdict(dict)  # form → row → its source
        for guessed in (False, True):  # a guessed column never competes with a headed one
            taken = set(self.index)
            for number, found in enumerate(self.spellings):
                for source, text in found.items():
                    if guessed == self._is_guessed(source):
                        for form in {text, *_forms(text)} - taken:
                            self.index[form].setdefault(number, source)
        self.lengths = {len(form) - 1 for form in self.index if re.fullmatch(r"~\d{5,}", form)}
        self.groups = _groups(roster)

    def _is_guessed(self, source: str) -> bool:
        return source[0].isdigit() and not self.roster.kinds[int(source.rstrip("@"))]

    def whole(self, name: str) -> Match:
        """By all of the name, with or without the homework's."""
        bare = re.sub(re.escape(self.homework), "", name, flags=re.IGNORECASE)
        forms = [name, *_forms(name)[:2], *_forms(bare)]
        for rank, form in zip((1, 2, 3, 4, 4, BY_NUMBER), forms, strict=True):
            if rows := self._rows(form, name if rank < 4 else bare):
                return Match(rows, rank) if len(rows) == 1 else _several(rows)
        return Match()

    def _rows(self, form: str, text: str) -> dict[int, str]:
        rows = self.index.get(form, {}) if form.strip("~=") else {}
        return {n: s for n, s in rows.items() if not accents_clash(text, self.spellings[n][s])}

    def group(self, name: str) -> Match:
        bare = re.sub(re.escape(self.homework), "", name, flags=re.IGNORECASE)
        rows = self.groups.get(fold(name)) or self.groups.get(fold(bare))
        return _together(dict.fromkeys(rows, "")) if rows else Match()

    def within(self, name: str, common: set[str]) -> Match:
        """By the names and ids among other words. Those in `common` belong to the course."""
        hits: list[dict[int, str]] = []
        unknown: list[str] = []
        set_apart = False
        for piece in name.split(" - "):
            found, rest = self._scan(words(piece), common)
            hits, unknown = hits + found, unknown + rest
            set_apart = set_apart or (bool(found) and not rest)
        sure = {n: source for hit in hits if len(hit) == 1 for n, source in hit.items()}
        if unclear := next((hit for hit in hits if not set(hit) & set(sure)), None):
            return _several(unclear)
        if not sure:
            return Match()

        own = {fold(word) for n in sure for word in words(self.roster.name(self.roster.rows[n]))}
        unknown = [word for word in unknown if word not in own]
        sources = [(n, source) for hit in hits for n, source in hit.items() if n in sure]
        ids = [(n, self.spellings[n][source]) for n, source in sources if source[0].isdigit()]
        by_id, by_name = {n for n, _ in ids}, {n for n, source in sources if source[0].isalpha()}
        numbered = any(re.search(r"\d", text) for _, text in ids)
        if len(sure) == 1 and (not unknown or set_apart or numbered):
            return Match(sure, BY_PART)
        # One student's name with another's id is more likely a slip than a pair.
        if not unknown and set(sure) in (by_id, by_name):
            return _together(sure)
        rows = [self.roster.rows[n] for n in sure]
        labels = [self.roster.name(row) or self.roster.label(row) for row in rows]
        return unmatched(f"may be {' or '.join(labels[:3])}; rename the file if so")

    def _scan(self, parts: list[str], common: set[str]) -> tuple[list[dict[int, str]], list[str]]:
        """The rows of each longest run of words that is on the roster, and the words left over."""
        filler = common | {fold(word) for word in (self.homework, *words(self.homework))}
        hits, unknown, start = [], [], 0
        while start < len(parts):
            for end in range(min(start + _LONGEST, len(parts)), start, -1):
                text = "".join(parts[start:end])
                rows = self._rows(f"={letters(text)}", text) or self._rows(f"~{fold(text)}", text)
                # A short number may be the course's or the week's, and a date has several parts.
                weak = len(text) < 4 or end > start + 1 or fold(text) in common
                if rows and not (text.isdecimal() and weak):
                    hits.append(rows)
                    break
            else:
                word, end = fold(parts[start]), start + 1
                is_an_id = word.isdecimal() and len(word) in self.lengths
                if word not in filler and (is_an_id or not _FILLER.fullmatch(word)):
                    unknown.append(word)
            start = end
        return hits, unknown


def common_words(names: list[str]) -> set[str]:
    """The words that most of a pile's names share, such as the course's."""
    counts = Counter(word for name in names for word in set(map(fold, words(name))))
    return {word for word, count in counts.items() if count > max(len(names) / 2, 2)}


def _forms(text: str) -> list[str]:
    return [f"={letters(text)}", f"~{fold(text)}", f"~~{fold(text).lstrip('0')}"]


def _several(rows: dict[int, str]) -> Match:
    return unmatched(f"matches {len(rows)} rows")


def _together(rows: dict[int, str]) -> Match:
    return Match(rows, BY_GROUP, group_note(len(rows)))


def group_note(size: int) -> Note:
    return Note("group work", f"({size} in the group)", harmless=True)


def _groups(roster: Roster) -> dict[str, list[int]]:
    """The rows of each group, by the ways in which a file could name it."""
    export = roster.export
    end = export.marks[0] if export and export.marks else len(roster.header)
    columns = {n for n, heading in enumerate(roster.header[:end]) if says_group(heading)}
    if not columns and export and export.site == "moodle" and not roster.clues[end - 1]:
        columns = {end - 1}  # Moodle puts the group just before the grade
    groups = defaultdict(list)
    for number, row in enumerate(roster.rows):
        names = set()
        for column in columns:
            for cell in filter(fold, {row[column], *row[column].split(",")}):
                names |= {
                    fold(f"{word}{cell}") for word in ("group", "team", roster.header[column])
                }
                names |= {fold(cell)} if len(fold(cell)) > 1 and not cell.isdecimal() else set()
        for name in names:
            groups[name].append(number)
    return groups
