"""What bootlab keeps for itself in a results folder, from one command to the next."""

import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from bootlab.grading._answers.reference import Reference, from_data, to_data
from bootlab.grading._classroom.scoring.result import Result, result_from_data
from bootlab.grading._notebooks.files import GradingError, parse_json, read_bytes, write_whole

FORMAT = 1  # it covers marks.csv too
OWN = ".bootlab"


@dataclass(frozen=True)
class Graded:
    """The class as the last `bootlab grade` found it, before any line of marks.csv."""

    reference: Reference
    results: list[Result]
    command: str  # to grade again


def load_graded(out: Path) -> Graded | None:
    if (data := _load(out / OWN / "class.json")) is None:
        return None
    results = [result_from_data(result) for result in data["results"]]
    return Graded(from_data(data["reference"], str(out)), results, data["command"])


def save_graded(out: Path, graded: Graded) -> None:
    reference = to_data(replace(graded.reference, files={}))
    results = [asdict(result) for result in graded.results]
    content = {"command": graded.command, "reference": reference, "results": results}
    _save(out / OWN / "class.json", content)


def load_seen(out: Path) -> dict[str, str]:
    """For each line of marks.csv, the fingerprint of the submission that it was written for."""
    return dict((_load(out / OWN / "seen.json") or {}).get("lines", {}))


def save_seen(out: Path, seen: dict[str, str]) -> None:
    _save(out / OWN / "seen.json", {"lines": seen})


def _load(path: Path) -> dict[str, Any] | None:
    if not path.exists():
        return None
    content = read_bytes(path)
    try:
        data: dict[str, Any] = parse_json(content)
        newer = data["bootlab_marks"] > FORMAT
    except (ValueError, KeyError, TypeError) as error:
        raise GradingError(
            f"{path} is damaged. Delete it and grade again; no mark is in it."
        ) from error
    if newer:
        raise GradingError(f"{path} was written by a later bootlab. Upgrade bootlab.")
    return data


def _save(path: Path, content: dict[str, Any]) -> None:
    write_whole(path, json.dumps({"bootlab_marks": FORMAT} | content).encode())
