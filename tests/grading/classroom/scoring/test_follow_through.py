from tests.grading.helpers import grade, save, solved

SLIP = "def spread(x):\n    return np.std(x, ddof=1)"

# How the right answers are changed; then the points for spread (of 2) and ideal_se (of 3).
CASES = {
    "slip": ({"a1": SLIP}, 0, 3),
    "raises": ({"a1": "def spread(x):\n    return x.stdev()"}, 0, 3),
    "one cell": ({"a1": "", "a2": f"%%time\n{SLIP}\nideal_se = spread(waits) / 6**0.5"}, 0, 3),
    "by a helper": (
        {"a1": SLIP, "a2": "def se(x):\n    return spread(x) / len(x)**0.5\nideal_se = se(waits)"},
        0,
        3,
    ),
    "two slips": ({"a1": SLIP, "a2": "ideal_se = spread(waits) / 6"}, 0, 0),
    "same slip again": ({"a1": SLIP, "a2": "ideal_se = waits.std(ddof=1) / 6**0.5"}, 0, 0),
    "second blank": ({"a1": SLIP, "a2": "ideal_se = ..."}, 0, 0),
    "first blank": ({"a1": "def spread(x):\n    ..."}, 0, 0),
}


def test_one_slip_costs_its_own_question(quiz_handout, quiz_reference_file, tmp_path):
    for name, (changes, *_) in CASES.items():
        save(tmp_path / f"pile/{name}.ipynb", solved(quiz_handout, changes))
    rows = grade(quiz_reference_file, tmp_path / "pile", tmp_path / "out")
    found = {name: (int(row["spread"]), int(row["ideal_se"])) for name, row in rows.items()}
    assert found == {name: case[1:] for name, case in CASES.items()}
    page = (tmp_path / "out/feedback/raises.html").read_text(encoding="utf-8")
    assert "At the line: return x.stdev()" in page
    assert "because it builds on spread" in page
    assert "np.sqrt(np.mean" not in page
