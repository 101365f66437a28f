"""The class list, and which of its rows each submission belongs to."""

from bootlab.grading._classroom.roster.enrolment import enrol
from bootlab.grading._classroom.roster.reading import Roster, read_roster

__all__ = ["Roster", "enrol", "read_roster"]
