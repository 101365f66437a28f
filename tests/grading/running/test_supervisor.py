"""Each kind of bad submission gets its row, and loses only the answers that it spoils."""

import json

from tests.grading.helpers import ANSWERS, EXAMPLE, code, grade, save, solved

FOREVER = "while True:\n    pass"
STUBBORN = "while True:\n    try:\n        sum(range(9999))\n    except:\n        pass"
LIMIT = "(limit: 3 s of CPU time)"
FUNCTION = "def basic_interval(*args):\n"
MAGICS = "%matplotlib inline\n!pip install bootlab-extra\n%pip install x\n%time y = 1\nnp.mean?\n"
WRAPPER = "def bootstrap_se(x, f, n, rng):\n    return bl.bootstrap(x, f, n_resamples=n).se"
CHECKS = ["bootlab-checks", "r1", "r2", "r3", "r4", "r5"]
REUSE = "se_mean = 0\nbasic_interval = 5\nnp = None"

# How the right answers are changed; then the total, out of 10, and the status.
CASES = {
    "right": ({}, 10, "ok"),
    "another seed": ({"replace": {"parameters": "SEED = 2**31\nrng = None"}}, 10, "ok"),
    "error": ({"replace": {"a2": "1 / 0"}}, 8, "error in cell 9 (ZeroDivisionError)"),
    "syntax error": ({"replace": {"a2": "se_mean = ("}}, 8, "syntax error in cell 9"),
    "endless loop": ({"after": {"r2": FOREVER}}, 10, f"timed out in cell 11 {LIMIT}"),
    "loop that ignores interrupts": (
        {"after": {"r2": STUBBORN}},
        10,
        f"timed out in cell 11 {LIMIT}",
    ),
    "endless function": (
        {"replace": {"a3": FUNCTION + "    while True: pass"}},
        7,
        f"timed out in basic_interval {LIMIT}",
    ),
    "dead kernel": ({"after": {"r2": "import os\nos._exit(1)"}}, 10, "kernel died in cell 11"),
    "deadly function": (
        {"replace": {"a3": FUNCTION + "    import os\n    os.abort()"}},
        7,
        "kernel died in basic_interval",
    ),
    "exit": ({"after": {"r2": "exit()\nraise SystemExit"}}, 10, "error in cell 11 (SystemExit)"),
    "memory": ({"after": {"r2": "np.ones(2**28)"}}, 10, "out of memory in cell 11"),
    "input": (
        {"replace": {"a1": "name = input('Name? ')\n" + ANSWERS["a1"]}},
        10,
        "ok; input() got no reply in cell 6",
    ),
    "magics": (
        {"replace": {"a1": MAGICS + ANSWERS["a1"], "a2": "%%time\n" + ANSWERS["a2"]}},
        10,
        "ok; shell or pip command skipped in cell 6",
    ),
    "flood": (
        {"replace": {"a1": "for _ in range(300): print('x' * 10**6)\n" + ANSWERS["a1"]}},
        10,
        "ok; flood of output discarded in cell 6",
    ),
    "endless flood": (
        {"after": {"r2": "import os\nwhile True:\n    os.write(1, b'x' * 9999)"}},
        10,
        f"timed out in cell 11 {LIMIT}",
    ),
    "reused variables": ({"after": {"r5": REUSE}}, 10, "ok; variable reused later (se_mean)"),
    "reused, and checks deleted": (
        {"after": {"q6": REUSE}, "drop": CHECKS},
        10,
        "ok; cells deleted (5); variable reused later (se_mean)",
    ),
    "answer deleted": ({"drop": ["a2", "r2"]}, 8, "ok; cells deleted (2)"),
    "answered in a new cell": (
        {"replace": {"a2": "se_mean = 1"}, "after": {"a2": ANSWERS["a2"]}},
        10,
        "ok",
    ),
    "blank copied below": (
        {"after": {"a1": "mean_hours = ...", "a3": FUNCTION + '    """Doc."""\n    ...'}},
        10,
        "ok",
    ),
    "wrapped": ({"replace": {"a4": WRAPPER}}, 7, "ok"),
    "partial credit": ({"replace": {"a2": "se_mean = 1417"}}, 9, "ok"),
    "verdicts asserted": ({"after": {"r4": "assert check('se_mean', se_mean)"}}, 10, "ok"),
}


def others(handout):
    right = solved(handout)
    cells = right["cells"]
    forged = json.loads(handout.read_bytes())
    for cell in forged["cells"]:
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓ Correct."}]
    bare = [{"cell_type": cell["cell_type"], "source": cell["source"]} for cell in cells]
    return {
        "blank.ipynb": handout.read_bytes(),
        "forged.ipynb": forged,
        "master.ipynb": EXAMPLE.read_bytes(),
        "bom.ipynb": json.dumps(right).encode("utf-8-sig"),
        "utf16.ipynb": json.dumps(right).encode("utf-16"),
        "renamed.ipynb.txt": right,
        "kernel.ipynb": right | {"metadata": {"kernelspec": {"name": "conda-env-x"}}},
        "copied.ipynb": right | {"cells": [*cells[:7], *cells[5:]]},
        "bare.ipynb": {"cells": bare},
        "essay.pdf": b"%PDF-1.7 \xff\xfe",
        "cut.ipynb": json.dumps(right).encode()[:900],
        "empty.ipynb": b"",
        "list.ipynb": b"[1, 2]",
        "chapter.ipynb": {"cells": [code("x = 1")]},
    }


OTHERS = {
    "blank": (0, "blank"),
    "forged": (0, "blank"),
    "master": (10, "ok"),
    "bom": (10, "ok"),
    "utf16": (10, "ok"),
    "renamed": (10, "ok"),
    "kernel": (10, "ok; foreign kernel ignored ('conda-env-x')"),
    "copied": (10, "ok; cells copied (2)"),
    "bare": (10, "ok"),
    "essay": (0, "not a notebook (essay.pdf: the file is of another kind, or was cut short)"),
    "cut": (0, "not a notebook (cut.ipynb: the file is of another kind, or was cut short)"),
    "empty": (0, "not a notebook (empty.ipynb: the file is empty)"),
    "list": (0, "not a notebook (list.ipynb: the file has no cells)"),
    "chapter": (0, "wrong homework (chapter.ipynb has none of the answers of example)"),
}


def test_a_class_of_bad_submissions(handout, reference_file, tmp_path):
    """One run for them all, which also shows that none of them costs another anything."""
    pile = tmp_path / "pile"
    for name, (changes, _, _) in CASES.items():
        save(pile / f"{name}.ipynb", solved(handout, **changes))
    for name, content in others(handout).items():
        save(pile / name, content)
    rows = grade(reference_file, pile, tmp_path / "out", "--timeout", 3, "--memory", 1.5)

    expected = {name: case[1:] for name, case in CASES.items()} | OTHERS
    found = {name: (int(row["total"]), row["status"]) for name, row in rows.items()}
    assert found == expected
    assert rows["error"]["se_mean"] == rows["endless function"]["basic_interval"] == "0"
    assert len(list((tmp_path / "out" / "feedback").iterdir())) == len(expected)


def test_a_notebook_that_fails_again_and_again_keeps_its_answers(handout, reference_file, tmp_path):
    notebook = solved(handout)
    notebook["cells"][7:7] = [code(f"import os; os._exit({n})", f"bad-{n}") for n in range(50)]
    path = save(tmp_path / "ann.ipynb", notebook)
    assert grade(reference_file, path, tmp_path / "out")["ann"]["total"] == "10"
    page = (tmp_path / "out/feedback/ann.html").read_text(encoding="utf-8")
    assert "kernel died too often" in page.lower()


def test_a_hidden_case_cannot_be_carried_into_the_feedback(handout, reference_file, tmp_path):
    spy = "seen = []\ndef basic_interval(*args):\n    seen.append(args[0])\n    return 0, args[0]"
    teller = "def bootstrap_se(*args):\n    raise ValueError(seen)"
    path = save(tmp_path / "eve.ipynb", solved(handout, {"a3": spy, "a4": teller}))
    grade(reference_file, path, tmp_path / "out")
    page = (tmp_path / "out/feedback/eve.html").read_text(encoding="utf-8")
    assert "ValueError: [3.0]" in page
    assert "17.25" not in page
