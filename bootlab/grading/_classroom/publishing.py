"""Put a run's files into the results folder, and keep those that were there."""

import os
import shutil
from datetime import datetime
from pathlib import Path

from bootlab.grading._classroom.marking.sheet import MARKS
from bootlab.grading._notebooks.files import GradingError

EARLIER = "earlier"
OUTPUTS = (
    "feedback",
    "gradescope",
    "upload",
    "summary.html",
    "written.csv",
    "gradebook.csv",
    "results.json",
    "grades.json",
    "grades.csv",
)


def publish(files: dict[str, bytes], out: Path) -> Path | None:
    """Put the files in `out`, once all are written. Return where their forerunners went."""
    staging = out / f".partial-{os.getpid()}"
    try:
        for name, content in files.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).write_bytes(content)
        earlier = None
        # grades.csv goes first: if Excel holds it open, that is known before anything has moved.
        if old := [out / name for name in reversed(OUTPUTS) if os.path.lexists(out / name)]:
            when = datetime.fromtimestamp(old[0].lstat().st_mtime).strftime("%Y-%m-%d_%H-%M-%S")
            places = (out / EARLIER / (f"{when}_{n}" if n > 1 else when) for n in range(1, 10**6))
            earlier = next(place for place in places if not place.exists())
            earlier.mkdir(parents=True)
            if (out / MARKS).is_file():  # a copy, in case a spreadsheet later spoils it
                shutil.copy2(out / MARKS, earlier)
            for path in old:
                path.rename(earlier / path.name)
    except PermissionError as error:
        raise GradingError(
            f"{error.filename} cannot be moved or written; is it open? The new results, as far "
            f"as they go, are in {staging}."
        ) from error
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    for name in OUTPUTS:
        if (staging / name).exists():
            (staging / name).rename(out / name)
    shutil.rmtree(staging)
    return earlier
