"""The figures that results draw of themselves."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bootlab._engine.types import Floats
from bootlab._results.intervals import Interval
from bootlab._results.replicates import Replicates
from bootlab.style import BOOTSTRAP, COLORS, DATA, ESTIMATE, TRUTH

_MOST_PANELS = 12


def histograms(draws: Replicates, interval: Interval, label: str, terms: Any, ax: Any) -> Any:
    """Draw each chosen term's replicates, with its estimate and interval."""
    chosen = list(range(len(draws.terms))) if terms is None else draws.terms.positions(terms)
    if not 0 < len(chosen) <= _MOST_PANELS:
        raise ValueError(
            f"A figure holds 1 to {_MOST_PANELS} histograms, not {len(chosen)}. "
            f"Choose some, as in terms={draws.terms.index[:2].tolist()!r}."
        )
    panels = _panels(len(chosen)) if ax is None else np.ravel(ax)
    if len(panels) != len(chosen):
        raise ValueError(f"ax must hold one Axes for each of the {len(chosen)} terms drawn.")
    for k, panel in zip(chosen, panels, strict=True):
        _histogram(panel, draws.values[:, k])
        panel.axvline(draws.estimate[k], color=ESTIMATE, label="estimate")
        for end, name in zip(interval, (label, None), strict=True):
            panel.axvline(end[k], color=COLORS["classical"], ls="--", lw=1.5, label=name)
        panel.set_xlabel(_text(draws.terms.index[k]))
    if ax is None:
        handles, names = panels[0].get_legend_handles_labels()
        panels[0].figure.legend(handles, names, loc="outside upper left", ncols=2, frameon=False)
    else:
        panels[0].legend()
    return panels[0] if len(panels) == 1 else panels


def band(draws: Replicates, interval: Interval, label: str, given: Any) -> Axes:
    """Draw a curve over its grid, inside its band."""
    ax = _axes(given)
    grid = draws.terms.index
    order = np.argsort(grid.to_numpy())
    x, lower, upper = grid.to_numpy()[order], interval[0][order], interval[1][order]
    ax.fill_between(x, lower, upper, color=BOOTSTRAP, alpha=0.25, lw=0, label=f"{label} band")
    ax.plot(x, draws.estimate[order], color=ESTIMATE, label="estimate")
    ax.set(xlabel=_text(grid.name or "x"), ylabel="Fitted value")
    ax.legend()
    return ax


def null_distribution(replicates: Floats, statistic: float, pvalue: float, ax: Axes | None) -> Axes:
    """Draw a test statistic's values under the null beside the observed one."""
    ax = _axes(ax)
    _histogram(ax, replicates)
    ax.axvline(statistic, color=ESTIMATE, label=f"observed, p = {pvalue:.3g}")
    ax.set_xlabel("Test statistic under the null hypothesis")
    ax.legend()
    return ax


def stacked(lower: Floats, upper: Floats, truth: float, name: Any, ax: Axes | None) -> Axes:
    """Draw one interval above another, marking those that miss the truth."""
    ax = _axes(ax)
    trials, missed = np.arange(1, len(lower) + 1), (truth < lower) | (upper < truth)
    ends = np.concatenate([lower, upper, [truth]])
    finite = ends[np.isfinite(ends)]
    lower, upper = (np.clip(end, finite.min(), finite.max()) for end in (lower, upper))
    for rows, color, verb in ((~missed, BOOTSTRAP, "cover"), (missed, ESTIMATE, "miss")):
        label = f"{rows.sum()} {verb}"
        ax.hlines(trials[rows], lower[rows], upper[rows], color=color, lw=1.2, label=label)
    ax.axvline(truth, color=TRUTH, lw=1.5, label="truth")
    ax.set(xlabel=_text(name), ylabel="Trial")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
    return ax


def errors(table: pd.DataFrame, ax: Axes | None) -> Axes:
    """Draw each estimate of prediction error, two Monte Carlo errors either way."""
    ax = _axes(ax)
    for place, (name, row) in enumerate(table.iterrows()):
        color = COLORS.get(str(name), DATA)
        ax.errorbar(row["estimate"], place, xerr=2 * row["mc_error"], fmt="o", color=color)
    ax.set_yticks(range(len(table)), list(table.index))
    ax.set(xlabel="Prediction error (± 2 Monte Carlo errors)", ylim=(len(table) - 0.5, -0.5))
    ax.grid(axis="y")
    return ax


def running_mean(values: Floats, name: str, ax: Axes | None) -> Axes:
    """Draw how a mean over resamples settles, two Monte Carlo errors either way."""
    ax = _axes(ax)
    count = np.arange(1, len(values) + 1)
    mean, margin = np.cumsum(values) / count, 2 * values.std(ddof=1) / np.sqrt(count)
    shown = count > len(values) // 20  # the first few swing too widely to share a scale
    lower, upper = (mean - margin)[shown], (mean + margin)[shown]
    label = "± 2 Monte Carlo errors"
    ax.fill_between(count[shown], lower, upper, color=BOOTSTRAP, alpha=0.25, lw=0, label=label)
    ax.plot(count[shown], mean[shown], color=BOOTSTRAP, label="mean so far")
    ax.axhline(mean[-1], color=ESTIMATE, lw=1.5, label="estimate")
    ax.set(xlabel="Resamples", ylabel=name)
    ax.legend()
    return ax


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def _panels(count: int) -> Any:
    if count == 1:
        return [_axes(None)]
    rows, width = -(-count // 2), plt.rcParams["figure.figsize"][0]
    _, grid = plt.subplots(rows, 2, figsize=(width, 0.6 + 2.2 * rows), layout="constrained")
    for spare in grid.ravel()[count:]:
        spare.remove()
    return grid.ravel()[:count]


def _histogram(ax: Axes, values: Floats) -> None:
    # NumPy cannot split a range that is only rounding error into bins.
    pad = max(1e-12 * np.abs(values).max(), 1e-300) if np.ptp(values) else abs(values[0]) / 2 or 1
    edges = np.linspace(values.min() - pad, values.max() + pad, 41)
    ax.hist(values, bins=edges.tolist(), color=BOOTSTRAP, alpha=0.6)
    ax.set_ylabel("Resamples")
    ax.locator_params(axis="x", nbins=5)


def _text(name: Any) -> str:
    """Keep a dollar sign in a name from starting a formula."""
    return str(name).replace("$", r"\$")
