"""A plot as a plain image, which is the only form in which a person is shown one."""

import base64
import io
from typing import Any

_DPI = 100
_LONGEST_SIDE = 1200  # pixels


def picture_of(figure: Any) -> str:
    """A matplotlib figure as a PNG, in base64."""
    stream = io.BytesIO()
    dpi = min(_DPI, _LONGEST_SIDE / max(figure.get_size_inches()))
    figure.savefig(stream, format="png", dpi=dpi, bbox_inches="tight", facecolor="white")
    return base64.b64encode(stream.getvalue()).decode()
