"""The guard in global_state.py fails the test that is to blame, and no other."""

import re
import subprocess
import sys
from pathlib import Path

LEAKS = {
    "pandas: display.max_rows": "pd.set_option('display.max_rows', 3)",
    "matplotlib: font.size": "plt.rcParams['font.size'] = 3",
    "matplotlib: figures": "plt.figure()",
    "numpy: precision": "np.set_printoptions(precision=1)",
    "warnings: format": "warnings.formatwarning = print",
    "python: working folder": "os.chdir('..')",
    "environment: COURSE": "os.environ['COURSE'] = 'x'",
}


def test_each_kind_of_leak_is_named(tmp_path):
    lines = ["import os, warnings, matplotlib.pyplot as plt, numpy as np, pandas as pd"]
    lines += [f"def test_{k}(): {code}" for k, code in enumerate(LEAKS.values())]
    lines += ["def test_tidy(monkeypatch): monkeypatch.setenv('TERM', 'none')"]
    (tmp_path / "test_leaks.py").write_text("\n".join(lines), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.global_state", tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert re.search(rf"\b{len(LEAKS) + 1} passed,.* {len(LEAKS)} errors", done.stdout)
    assert [name for name in LEAKS if f"a change to {name}." not in done.stdout] == []
