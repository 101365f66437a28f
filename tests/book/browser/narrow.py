"""Every public function, on rows and whole numbers whose squares do not fit in 32 bits.

The browser and the tests' own Python both run this, and must print the same.
"""

import sys
import warnings

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.tree import DecisionTreeRegressor

import bootlab as bl

n, rng = 100_000, np.random.default_rng(0)
x = rng.normal(size=n)
pay = np.round(90_000 + 50_000 * x + 60_000 * rng.normal(size=n)).astype(int)
yes, firm = (x + rng.logistic(size=n) > 0).astype(int), np.arange(n) // 2
frame = pd.DataFrame({"x": x, "pay": pay, "yes": yes, "firm": firm})
line, X = smf.ols("pay ~ x", frame).fit(), x[:, None]
jobs = -1 if sys.platform == "emscripten" else 1  # a browser has one core to give
few = {"n_resamples": 12, "rng": 1, "n_jobs": jobs, "progress": True}


def show(name, values):
    print(name, *(f"{value:.4e}" for value in np.ravel(np.asarray(values, float))))


def gap(table):
    return table.groupby("firm").pay.mean().std()


def error(learner, y, loss):
    return bl.prediction_error(learner, X, y, loss=loss, **few).estimates


with warnings.catch_warnings():
    warnings.simplefilter("ignore", bl.BootstrapWarning)  # about so few resamples
    show("bca", bl.bootstrap(pay[:50_000], np.mean, **few).conf_int("bca"))
    for name, layout in {
        "strata": {"strata": yes, "bootknife": True},
        "clusters": {"cluster": firm},
        "blocks": {"block_length": "auto"},
        "stationary": {"block_length": 50_000, "blocks": "stationary"},
    }.items():
        show(name, bl.bootstrap(pay, np.std, **layout, **few).se)
    show("labels", bl.bootstrap(frame, gap, cluster="firm", **few).se)
    show("bayesian", bl.bayesian_bootstrap(pay, np.std, form="rows", **few).se)
    show("parametric", bl.parametric_bootstrap(pay, np.std, lambda r: r.choice(pay, n), **few).se)
    show("test", bl.bootstrap_test(pay, np.mean, pay + 100, **few).pvalue)
    for method in "case", "residual", "wild", "parametric":
        show(method, bl.bootstrap_model(line, method, **few).se)
    show("logit", bl.bootstrap_model(smf.logit("yes ~ x", frame).fit(disp=0), **few).se)
    show("model test", bl.bootstrap_model_test(line, "x", 50_100, **few).pvalue)
    tree = DecisionTreeRegressor(max_depth=1)  # bootlab seeds it
    show("curve", bl.bootstrap_curve(tree, X[:500], pay[:500], X[:2], **few).se)
    show("df", bl.effective_df(LinearRegression(), X, pay, **few).estimate)
    show("new", bl.prediction_interval(LinearRegression(), X, pay, X[:1], **few))
    for loss in "squared", "absolute":
        show(loss, error(LinearRegression(), pay, loss))
    for loss in "zero_one", "auc":
        show(loss, error(LogisticRegression(C=1e-3), yes, loss))
    trials = bl.coverage(lambda r: r.choice(pay, 2), lambda d, r: tuple(np.sort(d)), 90_000, rng=1)
    show("coverage", trials.rate)
