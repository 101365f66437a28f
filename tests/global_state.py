"""Fail any test that leaves global state behind, whichever test runs after it."""

import os
import random
import signal
import sys
import warnings

import pytest

_BEFORE = pytest.StashKey[dict]()
_NOT_OURS = {"PYTEST_CURRENT_TEST", "_RJEM_MALLOC_CONF"}  # polars sets the second when it loads


def snapshot():
    """Every global setting that one test could hand on to another, by name."""
    import matplotlib.pyplot as plt
    import numpy as np
    import pandas as pd
    import sklearn

    _, keys, position, *_ = np.random.get_state()  # noqa: NPY002
    plt.get_backend()  # chosen on first use, which is no change
    groups = {
        "environment": {k: v for k, v in os.environ.items() if k not in _NOT_OURS},
        "matplotlib": dict(plt.rcParams) | {"figures": plt.get_fignums()},
        "numpy": np.get_printoptions() | np.geterr() | {"random": (keys[0], position)},
        "pandas": {k: _pandas_value(k) for k in pd._config.config._registered_options},
        "sklearn": sklearn.get_config(),
        "python": {
            "working folder": os.getcwd(),
            "path": sys.path,
            "random": hash(random.getstate()),
            "signals": [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)],
        },
        # pytest itself puts the filters back after each test.
        "warnings": {"format": warnings.formatwarning},
    }
    return {f"{group}: {k}": repr(v) for group, items in groups.items() for k, v in items.items()}


def _pandas_value(name):
    import pandas as pd

    with warnings.catch_warnings(action="ignore"):  # some options are deprecated
        return pd.get_option(name)


def changes(before):
    """The settings that differ now, by name alone, since the environment may hold secrets."""
    now = snapshot()
    return sorted(name for name in before.keys() | now.keys() if before.get(name) != now.get(name))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    if not item.config.getoption("nbval", default=False):  # cells run in a process of their own
        item.stash[_BEFORE] = snapshot()
    return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item):
    result = yield
    if _BEFORE in item.stash:
        changed = changes(item.stash[_BEFORE])
        del item.stash[_BEFORE]
        if changed:
            pytest.fail(f"This test left behind a change to {'; '.join(changed)}.", pytrace=False)
    return result
