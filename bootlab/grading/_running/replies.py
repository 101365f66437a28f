"""Rebuild plain data from what a worker sent, which the student's code could have written."""

import base64
import io
from typing import Any

from bootlab.grading._answers.values import MAX_NUMBERS, Outcome
from bootlab.grading._notebooks.files import printable

MAX_RIVALS = 3  # values of one kind that are kept beside the one that is graded
PICTURES_PER_CELL = 6
MAX_PICTURE = 3_000_000  # characters of base64
_MAX_PIXELS = 16_000_000
_LONGEST_SIDE = 1400


def items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def fields(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def text(value: Any, length: int) -> str:
    return printable(value[:length]) if isinstance(value, str) else ""


def outcome(data: Any) -> Outcome:
    data = fields(data)
    return Outcome(
        values=[v for v in items(data.get("values"))[:MAX_NUMBERS] if isinstance(v, float)],
        shape=[n for n in items(data.get("shape"))[:8] if isinstance(n, int)],
        labels=[text(label, 200) for label in items(data.get("labels"))[:MAX_NUMBERS]],
        words=[text(word, 200) for word in items(data.get("words"))[:50]],
        problem=text(data.get("problem"), 20),
        detail=text(data.get("detail"), 100),
        error=text(data.get("error"), 300),
        line=text(data.get("line"), 200),
    )


def picture(data: Any) -> str:
    """A new PNG of the same pixels on white, in base64. It is empty if this is no usable PNG."""
    from PIL import Image, PngImagePlugin

    if not isinstance(data, str) or len(data) > MAX_PICTURE:
        return ""
    try:
        with PngImagePlugin.PngImageFile(io.BytesIO(base64.b64decode(data))) as image:
            if image.width * image.height > _MAX_PIXELS:
                return ""
            pixels = image.convert("RGBA")
    except Exception:  # Pillow refuses a damaged file with errors of many kinds
        return ""
    pixels.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    clean, stream = Image.new("RGB", pixels.size, "white"), io.BytesIO()
    clean.paste(pixels, mask=pixels)
    clean.save(stream, "PNG")
    encoded = base64.b64encode(stream.getvalue()).decode()
    return encoded if len(encoded) <= MAX_PICTURE else ""
