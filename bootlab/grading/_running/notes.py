"""Put into words what happened while a notebook ran."""

from dataclasses import dataclass
from typing import Any

from bootlab.grading._running.replies import text


@dataclass(frozen=True)
class Note:
    """Something that happened to a submission."""

    cause: str  # the same words for every student, so that it can be counted
    where: str = ""
    detail: str = ""
    harmless: bool = False

    def __str__(self) -> str:
        return f"{self.cause} {self.where}".strip()


FAULTS = {
    "error": "error",
    "syntax": "syntax error",
    "time": "timed out",
    "memory": "out of memory",
    "disk": "too much written to disk",
    "processes": "too many processes",
    "died": "kernel died",
}
EVENTS = {
    "input": "input() got no reply",
    "shell": "shell or pip command skipped",
    "flood": "flood of output discarded",
    "colab": "Colab command skipped",
    "path": "own path redirected",
    "plots": "some of many plots left out",
    "undrawn": "plot could not be drawn",
}
_EXPLANATIONS = {
    "path": "A path that the grader does not have was looked for beside the notebook.\n",
    "undrawn": "Drawing it raised an error or took too long, or the picture was too large.\n",
}


def event_note(event: str, number: int, source: str) -> Note:
    detail = _EXPLANATIONS.get(event, "") + _opening(source)
    return Note(EVENTS[event], f"in cell {number}", detail, event != "undrawn")


def fault_note(fault: dict[str, Any], number: int, source: str, limit: str) -> Note:
    cause, where, lines = fault["cause"], f"in cell {number}", []
    if cause in ("error", "syntax"):
        error = text(fault.get("error"), 40)
        where += f" ({error})" * (cause == "error")
        lines.append(f"{error}: {text(fault.get('message'), 300)}")
    elif cause == "time":
        where += f" ({limit})"
    if line := text(fault.get("line"), 200):
        lines.append(f"At this line: {line}")
    return Note(FAULTS[cause], where, "\n".join([*lines, _opening(source)]))


def time_limit(seconds: float, patience: float, waited: bool) -> str:
    cpu = f"{seconds:g} s of CPU time"
    return f"limit: {seconds * patience:g} s by the clock, or {cpu}" if waited else f"limit: {cpu}"


def namesake_note(name: str, other: str) -> Note:
    detail = f"Nothing is named {name}, but something is named {other}. The name must be exact."
    return Note("answer may be misnamed", f"({other} for {name})", detail)


def passed_note(name: str) -> Note:
    detail = (
        f"A right answer to {name} is set further up, or is given to a check, but it is not what "
        f"{name} holds at its own check when the notebook is run from the top."
    )
    return Note("right answer passed over", f"({name})", detail)


def _opening(source: str) -> str:
    line = min(source.split("\n"), key=lambda line: line.strip()[:1] in ("", "#"))
    return f"The cell's code begins: {line[:70]}"
