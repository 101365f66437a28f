"""The shipped sets. tests/book looks for leaks in the built site and in the wheel."""

import csv
import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import bootlab as bl
from benchmarks import fairness
from benchmarks.answers import ANSWERS
from bootlab._cli import main
from bootlab.grading._answers.comparison import judge
from bootlab.grading._answers.reference import Reference, to_data
from bootlab.grading._answers.self_checks import pack, unpack
from bootlab.grading._assign import stale
from bootlab.grading._authoring.handout import PACKED
from bootlab.grading._authoring.markup import RUBRIC, blocks
from bootlab.grading._authoring.master import Master
from bootlab.grading._authoring.variety import unvaried
from bootlab.grading._notebooks.files import read_notebook
from tests.homework.helpers import ROOT, SETS, handout_file, master_file, reference, reference_file

each_set = pytest.mark.parametrize("name", SETS)


def copy_of(name, root):
    for path in (master_file, reference_file, handout_file):
        path(name, root).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path(name), path(name, root))
    return root


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


# What the sets are made of


def test_no_set_goes_untested():
    for folder in (ROOT / "instructor", ROOT / "book" / "homework"):
        assert sorted(path.stem for path in folder.glob("*.ipynb")) == SETS


@each_set
def test_a_set_mixes_its_questions_and_gives_half_its_points_to_hidden_cases(name):
    keys = reference(name).questions
    functions = [key for key in keys if key.kind == "function"]
    assert 5 <= len(keys) <= 9
    assert {key.kind for key in keys} == {"value", "function", "choice", "written", "plot"}
    assert sorted(key.points for key in reference(name).by_person) == [2, 3]
    assert 2 * sum(key.points for key in functions) >= sum(
        k.points for k in keys if not k.by_person
    )
    assert all(key.by_hand and any(case.hidden for case in key.cases) for key in functions)
    assert all(key.mistakes for key in reference(name).automatic)


@each_set
def test_the_examples_vary_in_all_that_the_hidden_cases_do(name):
    assert {key.name: same for key in reference(name).automatic if (same := unvaried(key))} == {}


@each_set
def test_the_text_states_the_total_and_each_name_and_b(name):
    text = "\n".join(c.source for c in read_notebook(handout_file(name))[1] if c.kind == "markdown")
    opening, *questions = (" ".join(part.split()) for part in re.split(r"(?m)^## \d\. ", text))
    assert f"worth {reference(name).possible:g} points" in opening
    assert "60 seconds" in opening
    for key, question in zip(reference(name).questions, questions, strict=True):
        assert f"`{key.name}`" in question or key.kind == "plot"
        if key.n_resamples:
            assert f"$B = {key.n_resamples:,}$".replace(",", "{,}") in question


# Leaks


def hidden_numbers(key):
    """The arrays that only a hidden case holds, as compact JSON."""

    def arrays(data):
        if isinstance(data, dict):
            own = [data["items"]] if data.get("type") == "array" else []
            return own + arrays(list(data.values()))
        return [a for item in data for a in arrays(item)] if isinstance(data, list) else []

    inputs = [array for case in key.cases if case.hidden for array in arrays(case.args)]
    bands = [b for b, case in zip(key.right[0], key.cases, strict=True) if case.hidden]
    telling = [array for array in inputs if len(array) > 3] + [band.value for band in bands]
    return [json.dumps(numbers, separators=(",", ":")) for numbers in telling]


def withheld_lines(cells):
    """Lines of a master's solutions, and those of its rubrics that make the hidden cases."""
    given, withheld = set(), []
    for cell in cells:
        lines = [line.strip() for line in cell.source.split("\n")]
        inside = {i for block in blocks(cell) for i in range(block.first, block.last + 1)}
        if RUBRIC in cell.tags:
            withheld += [line for line in lines if re.search(r"\bsecret\b|hidden=", line)]
        else:
            withheld += [lines[i] for i in sorted(inside)]
            given |= {line for i, line in enumerate(lines) if i not in inside}
    return [line for line in withheld if len(line) > 12 and line not in given]


def leaks(name, root=ROOT):
    """What a student copy gives away, anywhere in its file or in its decoded self-checks."""
    notebook, cells = read_notebook(handout_file(name, root))
    (checks,) = [unpack(found[1]) for cell in cells if (found := PACKED.search(cell.source))]
    everything = json.dumps([notebook, to_data(checks)]).replace(" ", "")

    secrets = [
        json.dumps(line)[1:-1] for line in withheld_lines(read_notebook(master_file(name))[1])
    ]
    secrets += [text for key in reference(name).automatic for text in hidden_numbers(key)]
    found = [secret[:60] for secret in secrets if secret.replace(" ", "") in everything]
    found += [key.name for key in checks.automatic if any(case.hidden for case in key.cases)]
    return found + [cell["id"] for cell in notebook["cells"] if cell.get("outputs")]


@each_set
def test_a_student_copy_gives_nothing_away(name):
    assert not leaks(name)


@pytest.mark.parametrize(
    "secret",
    [
        "return factors.std(ddof=1)",
        'more_resamples = "c"',
        "One city grew from 2 thousand people to 50. It adds little to either total, so the case "
        "standard error",
        "secret = np.random.default_rng(48151623)",
    ],
    ids=["function", "choice", "written", "hidden seed"],
)
def test_a_leaked_line_is_noticed(tmp_path, secret):
    edit(
        handout_file("hw1", copy_of("hw1", tmp_path)), "# Your code here", json.dumps(secret)[1:-1]
    )
    assert leaks("hw1", tmp_path)


def test_a_hidden_case_packed_as_an_example_is_noticed(tmp_path):
    keys = [
        replace(key, cases=[replace(case, hidden=False) for case in key.cases])
        for key in reference("hw1").questions
    ]
    path = handout_file("hw1", copy_of("hw1", tmp_path))
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        packed = f'Checks("""{pack(Reference("hw1", keys))}""")'
        cell["source"] = PACKED.sub(packed, "".join(cell["source"]))
    path.write_text(json.dumps(notebook), encoding="utf-8")
    assert leaks("hw1", tmp_path)


def test_a_stored_output_is_noticed(tmp_path):
    output = '"outputs": [{"name": "stdout", "output_type": "stream", "text": "1.239"}]'
    edit(handout_file("hw1", copy_of("hw1", tmp_path)), '"outputs": []', output)
    assert leaks("hw1", tmp_path)


# Generated files


@each_set
def test_the_generated_files_match_the_master(name):
    assert not stale(master_file(name)), f"Run: bootlab assign instructor/{name}.ipynb"


@pytest.mark.parametrize(
    ("changed", "old", "new", "outdated"),
    [
        (master_file, "the census is slow", "the census is late", handout_file),
        (master_file, "return factors.std(ddof=1)", "return factors.std()", reference_file),
        (master_file, "default_rng(48151623)", "default_rng(1)", reference_file),
        (handout_file, "the census is slow", "the census is late", handout_file),
        (reference_file, '"points": 1.0', '"points": 2.0', reference_file),
    ],
    ids=["text", "solution", "hidden cases", "student copy", "reference"],
)
def test_a_change_on_either_side_is_noticed(tmp_path, changed, old, new, outdated):
    edit(changed("hw1", copy_of("hw1", tmp_path)), old, new)
    assert any(
        str(outdated("hw1", tmp_path)) in said for said in stale(master_file("hw1", tmp_path))
    )


# Marks


@each_set
def test_the_solutions_earn_full_marks_and_a_blank_copy_none(name, tmp_path):
    (tmp_path / "in").mkdir()
    shutil.copy(master_file(name), tmp_path / "in" / "master.ipynb")
    shutil.copy(handout_file(name), tmp_path / "in" / "blank.ipynb")

    # The student copy, filled in: this shows that no solution leans on a rubric cell.
    notebook = json.loads(handout_file(name).read_bytes())
    solutions = {c.id: c.source for c in read_notebook(master_file(name))[1] if blocks(c)}
    for cell in notebook["cells"]:
        source = solutions.get(cell["id"], "".join(cell["source"]))
        cell["source"] = re.sub(r"(?m)^SEED = \d+", "SEED = 7", source)
    (tmp_path / "in" / "filled.ipynb").write_text(json.dumps(notebook), encoding="utf-8")

    arguments = [reference_file(name), tmp_path / "in", "--out", tmp_path / "out", "--jobs", 1]
    assert main(["grade", *map(str, arguments)]) == 0
    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = {row["student"]: row for row in csv.DictReader(stream)}
    totals = {student: float(row["total"]) for student, row in rows.items()}
    assert totals == {"master": 20, "filled": 20, "blank": 0}
    waiting = ", ".join(key.name for key in reference(name).by_person)
    assert rows["filled"]["status"] == f"ok; unmarked ({waiting})"
    assert rows["blank"]["status"] == "blank"


@each_set
def test_other_right_answers_pass_and_every_mistake_gets_its_own_hint(name):
    done = list(fairness.trials(Master(master_file(name)), reference(name), n_seeds=1))
    assert not [str(trial) for trial in done if not trial.fair]
    checked = {trial.key.name for trial in done if trial.source == "other" and not trial.mistake}
    assert checked == {key.name for key in reference(name).automatic if key.kind != "choice"}


def test_the_usual_mistakes_are_among_those_tried():
    assert {answer.mistake for listed in ANSWERS.values() for answer in listed} >= {
        "sampling without replacement",
        "resampling x and y apart",
        "variance for standard error",
        "percentile for basic",
        "0.632 and 0.368 swapped",
    }


@pytest.mark.parametrize(("width", "count"), [(0, "random, other refused"), (1, "missed")])
def test_the_measurement_notices_an_unfair_tolerance(width, count):
    key = reference("hw1")["chance_of_miss"]
    (band,) = key.right[0]
    band = replace(band, low=[band.value[0] - width], high=[band.value[0] + width])
    unfair = Reference("hw1", [replace(key, right=[[band]])])
    counts = fairness.tally(list(fairness.trials(Master(master_file("hw1")), unfair, n_seeds=2)))
    counts["missed"] = counts["mistakes made"] - counts["caught"]
    assert counts[count] == 6


@each_set
def test_pasting_the_examples_answers_earns_nothing(name):
    for key in reference(name).automatic:
        if key.kind == "function":
            shown = key.on_examples()
            pasted = [
                np.reshape(b.value, c.shape)
                for b, c in zip(*shown.right[:1], shown.cases, strict=True)
            ]
            for on_key, points in [(shown, key.points), (key, 0)]:
                replies = iter(pasted * len(key.cases))
                assert judge(on_key, lambda *_, r=replies: next(r)).points == points, key.name


def test_wrapping_a_resampler_earns_nothing():
    def growth(before, after, axis=0):
        return after.sum(axis) / before.sum(axis)

    def with_bootlab(before, after, n_resamples, rng):
        pairs = np.column_stack([before, after])
        return bl.bootstrap(pairs, lambda d: growth(*d.T), n_resamples=n_resamples, rng=rng).se

    def with_scipy(before, after, n_resamples, rng):
        options = {"paired": True, "n_resamples": n_resamples, "random_state": rng}
        return stats.bootstrap((before, after), growth, **options).standard_error

    key = reference("hw1")["case_se"]
    for wrapper in (with_bootlab, with_scipy):
        assert judge(replace(key, by_hand=False), wrapper).points == key.points
        mark = judge(key, wrapper)
        assert mark.points == 0
        assert "by hand" in mark.message
