"""Settings for every test, doctest and notebook that pytest runs."""

import os

import pytest

pytest_plugins = ["tests.global_state"]


def pytest_configure(config):
    if config.getoption("nbval", default=False):
        from bootlab._book.execute import ENVIRONMENT, prepare_fonts

        prepare_fonts()
        os.environ.update(ENVIRONMENT)
    # Tests run side by side, where a pool of BLAS threads in each only slows the others.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    os.environ.setdefault("MPLBACKEND", "agg")


def pytest_collection_modifyitems(config, items):
    """A handout's last cell needs an editor to save it. The tests of the site run it in one."""
    if last := [item for item in items if getattr(item, "cell", {}).get("id") == "bootlab-last"]:
        config.hook.pytest_deselected(items=last)
        items[:] = [item for item in items if item not in last]


def forbid_skip(report):
    """With BOOTLAB_NO_SKIP=1, as in CI, a skipped test or module is a failure."""
    if os.environ.get("BOOTLAB_NO_SKIP") == "1" and report.skipped:
        if hasattr(report, "wasxfail"):
            del report.wasxfail
        report.outcome = "failed"
        report.longrepr = f"BOOTLAB_NO_SKIP=1 allows no skips: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return forbid_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return forbid_skip((yield))
