"""How every result shows itself: its summary table under a one-line caption."""

from abc import ABC, abstractmethod
from html import escape

import pandas as pd


def _digits(value: float) -> str:
    """Show four significant digits, without an exponent for everyday sizes."""
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:#.4g}" if value else "0"


class Displayed(ABC):
    """A result that prints, and shows in a notebook, as its summary."""

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """Return the result as a table."""

    @abstractmethod
    def _caption(self) -> str: ...

    def __repr__(self) -> str:
        return f"{self._caption()}\n{self.summary().to_string(float_format=_digits, max_rows=24)}"

    def _repr_html_(self) -> str:
        table = self.summary().to_html(float_format=_digits, max_rows=24, border=0)
        head, rest = table.split("\n", 1)
        return f"<div>\n{head}\n<caption>{escape(self._caption())}</caption>\n{rest}\n</div>"


def tally(kept: int, failed: int, unit: str = "resamples") -> str:
    """Say how many were drawn, and how many of those failed."""
    return f"{kept + failed:,} {unit}" + (f", {failed:,} failed" if failed else "")
