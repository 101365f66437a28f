"""Results of every class, and all that can be read from them, for the frozen pickles.

`python -m tests.results.examples FOLDER` freezes them. It never writes into a folder that exists.
"""

import json
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

import bootlab as bl

FIELDS = {
    "BootstrapResult": "estimate replicates replicate_se se n_resamples n_failed failures",
    "BootstrapTestResult": "statistic pvalue mc_error alternative replicates n_failed",
    "CoverageResult": "rate mc_error joint_rate lower upper n_failed",
    "EffectiveDfResult": "estimate mc_error sigma replicates n_failed",
    "PredictionErrorResult": "estimates mc_error no_information relative_overfitting n_resamples "
    "n_failed n_never_left_out n_none_left_out",
}


def examples():
    law, few = bl.datasets.load("law"), {"n_resamples": 39, "rng": 1}
    x, fit = law.GPA.to_numpy(), smf.ols("GPA ~ LSAT", law).fit()

    def fussy(d):
        return d.mean() if d[0] < 3.4 else 1 / 0

    def whole(d):
        return np.mean(d) if len(d) == len(x) else np.nan

    def intervals(d, rng):
        return {"short": (d.mean() - 0.2, d.mean() + 0.2), "range": (d.min(), d.max())}

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bl.BootstrapWarning)
        return {
            "failures": bl.bootstrap(x, fussy, **few),
            "no_jackknife": bl.bootstrap(x, whole, **few),
            "table": bl.bootstrap(law[["LSAT", "GPA"]], lambda d: d.cov(), **few),
            "studentized": bl.bootstrap_model(fit, studentize=True, **few),
            "curve": bl.bootstrap_curve(fit, grid=pd.DataFrame({"LSAT": [550.0, 650.0]}), **few),
            "test": bl.bootstrap_test(x, np.mean, x - x.mean() + 3, alternative="greater", **few),
            "coverage": bl.coverage(lambda r: r.normal(size=9), intervals, 0, n_trials=20, rng=1),
            "effective_df": bl.effective_df(fit, **few),
            "prediction_error": bl.prediction_error(fit, **few),
        }


def described(result):
    """What a user can read from a result: its numbers, and their labels as text."""
    kind = type(result).__name__
    values = {name: getattr(result, name) for name in FIELDS[kind].split()}
    values["summary"] = result.summary()
    for method in ("percentile", "studentized", "bca") if kind == "BootstrapResult" else ():
        try:
            values[method] = result.conf_int(method, 0.5)
        except ValueError:
            values[method] = "refused"
    return {"kind": kind} | {name: _plain(value) for name, value in values.items()}


def _plain(value):
    if value is None or isinstance(value, str | dict):
        return value
    axes = [[list(axis.names), list(map(str, axis))] for axis in getattr(value, "axes", [])]
    return {"axes": axes, "name": getattr(value, "name", None), "numbers": np.array(value).tolist()}


if __name__ == "__main__":
    folder, results = Path(sys.argv[1]), examples()
    folder.mkdir(parents=True)
    for name, result in results.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result, protocol=4))
    lines = (f'"{name}": {json.dumps(described(result))}' for name, result in results.items())
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
