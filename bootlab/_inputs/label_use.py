"""Finding out, by trying it on relabelled data, what a function does with labels.

If it only tells units apart by them, copies get new ones. If it reads them, as when it looks
them up elsewhere, they stay. If it does both, no labels are right, and the user is told.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from bootlab._engine.failures import Outcome, holding_warnings, warn
from bootlab._engine.types import Bools, Floats, Ints
from bootlab._inputs.ids import Ids, Place, Twins, find_ids
from bootlab._inputs.samples import Sample, take

Evaluate = Callable[[Any, Ints, Ints], Floats]  # of a resample, its rows and their copy numbers
Renewed = tuple[Ids, ...]

_WAY_OUT = (
    "Put whatever it reads from the labels in a column of the data beforehand, and use that "
    "column. Copies can then be given labels of their own."
)
_WAY_OUT_OF_BLOCKS = (
    "Resample the values alone, in order of time. If it needs dates, give each resample the "
    "original ones, as in pd.Series(values, dates)."
)


def relabel_each(
    call: Callable[[Sequence[Any]], Floats], samples: Sequence[Sample], width: int, name: str
) -> list[Sample]:
    """Return the samples, set to renew the labels that a function of them all needs renewed."""

    def among_others(k: int, data: Any, rows: Ints, _: Ints) -> Floats:
        def other(j: int) -> Any:
            if not samples[j].layout.paired:
                return samples[j].whole()
            return twins(k, j).follow(data, take(samples[j].source, rows))

        return call([data if j == k else other(j) for j in range(len(samples))])

    @cache
    def twins(k: int, j: int) -> Twins:
        return Twins(samples[k].source, samples[j].source, samples[k].layout.clusters)

    return [relabel(s, partial(among_others, k), width, name) for k, s in enumerate(samples)]


def relabel(
    sample: Sample,
    evaluate: Evaluate,
    width: int,
    name: str = "statistic",
    *,
    may_merge: bool = False,
) -> Sample:
    """Return the sample, set to renew the labels that this function needs renewed.

    With `may_merge`, a function that makes nothing of a second copy draws no warning.
    """
    data, clusters = sample.source, sample.layout.clusters
    groups = [tuple(group) for group in find_ids(data, clusters)]
    labelled = isinstance(data, pd.Series | pd.DataFrame)
    if not groups and not labelled:
        return sample
    trial, read = _Trial(sample, evaluate, width), list[Place]()
    chosen: Renewed = ()
    blocks = sample.layout.block_length is not None
    for group in groups:
        named = any(ids.place in sample.renewed for ids in group)
        if not named and not trial.matters(chosen, group):
            continue
        if trial.only_tells_apart(group):
            chosen += () if clusters is None and trial.counts_copies(group) else group
        elif trial.is_random():
            return sample
        elif len(group) > 1:
            groups += [(ids,) for ids in group]  # one may be for grouping, and its twin for reading
        elif named and trial.fails(chosen) and not trial.fails(chosen + group):
            chosen += group
            warn(
                f"The {name} needs every id of {group[0].place.name(data)}, so each resample "
                "deals the ids out again. Terms that belong to one cluster, or are measured from "
                "one, then mean nothing. Return only the others."
            )
        elif clusters is not None or blocks or group[-1].place.kind == "level":
            read += [ids.place for ids in group]
    if labelled and (read or data.index.nlevels > 1 or not data.index.is_unique):
        extra = (Ids.of(data, Place("extra level")),)
        if trial.matters(chosen, extra):
            if trial.only_tells_apart(extra):
                chosen += () if trial.counts_copies(extra) else extra
            elif not trial.is_random():
                read.append(extra[0].place)
    if read and not may_merge and trial.miscounts_copies(chosen):
        warn(
            f"The {name} reads the labels in {read[0].name(data)}, so copies of a "
            f"{'row' if clusters is None else 'cluster'} must keep them. But it also merges or "
            "multiplies copies that share a label, so the result is probably wrong. "
            + (_WAY_OUT_OF_BLOCKS if blocks else _WAY_OUT)
        )
    return replace(sample, renewed=tuple(ids.place for ids in chosen))


class _Trial:
    """A function on a few data sets, with their labels as they are and renewed."""

    def __init__(self, sample: Sample, evaluate: Evaluate, width: int) -> None:
        self._sample, self._evaluate, self._width = sample, evaluate, width
        self._all, self._rng = np.arange(sample.layout.n_units), np.random.default_rng(0)
        drawn, n = sample.layout.draw(self._rng, 3), len(self._all)
        # Many copies of a few units make a fault plain even in a median.
        drawn[2, ::2] = self._rng.choice(drawn[2, :3], len(drawn[2, ::2]))
        # A fault may need one particular row, or its copy, such as the only one with a NaN.
        times = self._rng.geometric(0.6, (2, n)).astype(np.intp)
        self._draws = [*drawn, self._all.repeat(times[0]), self._all.repeat(times[1] + 1)]
        self._known: dict[tuple[Place, ...], Floats] = {}
        self._estimate = self._value(self._all)

    def matters(self, chosen: Renewed, group: Renewed) -> bool:
        """Tell whether renewing these labels too changes the value on resamples."""
        before = self._on_draws(chosen)
        return self.fails(chosen) or not self._same(before, self._on_draws(chosen + group)).all()

    def fails(self, renewed: Renewed) -> bool:
        return bool(np.isnan(self._on_draws(renewed)[:3]).any(axis=1).all())

    def is_random(self) -> bool:
        return not self._same(self._value(self._all), self._estimate).all()

    def counts_copies(self, group: Renewed) -> bool:
        """Tell whether some term, such as the share of distinct rows, is about copies alone."""
        old, new = self._on_draws(())[:3], self._on_draws(group)[:3]
        moves = ~self._same(old, self._estimate) & np.isfinite(old)
        return bool((moves & self._same(new, self._estimate)).all(axis=0).any())

    def only_tells_apart(self, group: Renewed) -> bool:
        """Tell whether the value is the same when distinct units trade labels."""
        last = self._sample.layout.by_row(self._all)[group[0].codes.argmax()]
        for attempt in range(3):
            # Without some units, a function of the set of labels changes too. The largest label
            # then stays where it is, since np.bincount takes its length from that.
            units, gone = self._rng.permutation(self._all), attempt and max(1, len(self._all) // 5)
            everyone_moved = np.roll(units, 1)[units.argsort()]
            units = np.r_[units[units != last], last] if gone else everyone_moved
            old, new = (self._value(units, renewed, gone) for renewed in ((), group))
            if not gone and self._same(new, self._estimate).all():
                if not self._same(old, new).all():
                    return True  # it lines rows up with a Series that is numbered from 0
            elif (np.isnan(new).any() and not gone) or not self._same(old, new).all():
                return False
        return True

    def miscounts_copies(self, renewed: Renewed) -> bool:
        """Tell whether two copies of a unit or block interact far more than different ones."""
        alone, twins, strangers = [], [], []
        part = self._all // min(round(self._sample.layout.block_length or 1), len(self._all) // 2)
        for _ in range(14):
            pair = self._rng.choice(part[-1] + 1, 2, replace=False)
            # Among many copies, a sound function is flat.
            times = self._rng.integers(1, 9, part[-1] + 1, dtype=np.intp)
            times[pair] = 0
            rest, (a, b) = self._all.repeat(times[part]), (self._all[part == k] for k in pair)
            none, A, B, AA, BB, AB = (
                self._value(np.concatenate([rest, *added]), renewed)
                for added in ([], [a], [b], [a, a], [b, b], [a, b])
            )
            alone += [A - none, B - none]
            twins += [AA - 2 * A + none, BB - 2 * B + none]
            strangers += [AB - A - B + none]
        single, own, other = (np.nan_to_num(np.abs(v)) for v in (alone, twins, strangers))
        rounding = 1e-9 * np.abs(self._estimate)
        marked = (own > 0.1 * single + 5 * other.mean(axis=0)) & (single > rounding)
        # A function that is 0 on the data may be about the rows that a resample leaves out.
        return bool(((marked.sum(axis=0) >= 7) & (self._estimate != 0)).any())

    def _on_draws(self, renewed: Renewed) -> Floats:
        key = tuple(ids.place for ids in renewed)
        if key not in self._known:
            self._known[key] = np.array([self._value(units, renewed) for units in self._draws])
        return self._known[key]

    def _value(self, units: Ints, renewed: Renewed = (), gone: int = 0) -> Floats:
        """Return the value for these units less the first few, or NaN if there is none."""

        def compute(_: int) -> Floats:
            layout = self._sample.layout
            rows, copies = layout.rows(units), layout.copies(units)
            data, stay = self._sample.copy_rows(rows, copies, renewed), copies >= gone
            return self._evaluate(take(data, stay.nonzero()[0]), rows[stay], copies[stay] - gone)

        with holding_warnings(), np.errstate(all="ignore"):
            value: Floats = Outcome.of(compute, 1, self._width).values[0]
        return np.where(np.isfinite(value), value, np.nan)

    def _same(self, a: Floats, b: Floats) -> Bools:
        """Allow for rounding, and for an optimiser's error, which is far below sampling error."""
        spread = np.nan_to_num(np.abs(self._on_draws(())[:2] - self._estimate)).max(axis=0)
        size = np.nan_to_num(np.abs(self._estimate))
        slack = 1e-3 * spread + np.where(spread > 0, 1e-12, 1e-7) * size + 1e-14 * size.max()
        same: Bools = (np.abs(a - b) <= slack) | (np.isnan(a) & np.isnan(b))
        return same
