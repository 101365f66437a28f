"""The result of estimating effective degrees of freedom."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from bootlab._engine.types import Floats
from bootlab._results.display import Displayed, tally
from bootlab._results.stored import Stored

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class EffectiveDfResult(Displayed, Stored):
    """The outcome of `effective_df` (chapter 13).

    Attributes
    ----------
    estimate : float
        The sum over rows of cov(fitted value, response) / noise variance.
    mc_error : float
        How much the estimate would vary from one seed to another.
    sigma : float
        The standard deviation of the noise that was drawn; if it differs by row, the root of
        its mean variance.
    replicates : array
        One unbiased estimate from each resample that succeeded. Their mean is `estimate`.
    n_failed : int
        How many resamples failed and were left out.
    """

    estimate: float
    mc_error: float
    sigma: float
    replicates: Floats
    n_failed: int

    def summary(self) -> pd.DataFrame:
        """Return the estimate, its Monte Carlo error and the size of the noise as a table."""
        row = {"estimate": self.estimate, "mc_error": self.mc_error, "sigma": self.sigma}
        return pd.DataFrame(row, index=["df"])

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw how the estimate settles as resamples are added, and return the axes."""
        from bootlab._results import plots

        return plots.running_mean(self.replicates, "Effective degrees of freedom", ax)

    def _caption(self) -> str:
        return f"Effective degrees of freedom, {tally(len(self.replicates), self.n_failed)}"
