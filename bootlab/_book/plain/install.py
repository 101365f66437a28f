"""The first cell of every copy."""

import json
from pathlib import Path


def source(wheel: str) -> str:
    text = Path(__file__).with_name("first_cell.txt").read_text(encoding="utf-8")
    return text.replace("WHEEL", json.dumps(wheel)).rstrip()
