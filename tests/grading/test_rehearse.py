from bootlab._cli import main
from tests.grading.helpers import save, solved


def check(path, capsys):
    return main(["check", str(path)]), capsys.readouterr()


def test_a_right_notebook_passes_and_is_left_alone(handout, tmp_path, capsys):
    path = save(tmp_path / "mine.ipynb", solved(handout))
    before = path.read_bytes()
    code, said = check(path, capsys)
    assert code == 0
    assert "✓ bootstrap_se: Correct." in said.out
    assert "9 of the 9 points that can be checked here.\nAnother 1 " in said.out
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == before


def test_faults_are_reported_as_the_grader_would(handout, tmp_path, capsys):
    notebook = solved(handout, {"a1": "mean_hours = 88", "a2": "se_mean = deleted_variable"})
    code, said = check(save(tmp_path / "mine.ipynb", notebook), capsys)
    assert code == 1
    assert "NameError: name 'deleted_variable' is not defined" in said.out
    assert (
        "✗ mean_hours: Not right. It matches a common slip, so this may help: That is" in said.out
    )
    assert "6 of the 9 points" in said.out


def test_a_notebook_without_its_checks_is_explained(handout, tmp_path, capsys):
    path = save(tmp_path / "mine.ipynb", solved(handout, drop=["bootlab-checks"]))
    code, said = check(path, capsys)
    assert code == 2
    assert "fresh handout" in said.err


def test_own_modules_and_data_are_used_and_must_be_handed_in(quiz_handout, tmp_path, capsys):
    save(tmp_path / "tools.py", b"from stats.core import spread")
    save(tmp_path / "stats/core.py", b"def spread(x):\n    return x.std()")
    save(tmp_path / "n.txt", b"6")
    save(tmp_path / "unused.py", b"")
    uses = {
        "a1": "from tools import spread",
        "a2": "ideal_se = spread(waits) / int(open('n.txt').read()) ** 0.5",
    }
    code, said = check(save(tmp_path / "mine.ipynb", solved(quiz_handout, uses)), capsys)
    assert code == 0
    assert "uses n.txt, stats/core.py, tools.py, which the grader does not have." in said.out
    assert "• histogram: Answered." in said.out
    assert "• why: Answered." in said.out
    assert "Problem" not in said.out


def test_a_script_is_checked_by_the_handout_beside_it(quiz_handout, tmp_path, capsys):
    save(tmp_path / "quiz.ipynb", quiz_handout.read_bytes())
    script = b"def spread(x):\n    return x.std()\nideal_se = 1"
    code, said = check(save(tmp_path / "quiz.py", script), capsys)
    assert code == 1
    assert "2 of the 5 points" in said.out
    assert "… histogram: Not answered." in said.out
    assert "… why: Not answered." in said.out


def test_a_web_page_is_refused_with_advice(tmp_path, capsys):
    code, said = check(save(tmp_path / "mine.html", b"<!DOCTYPE html>"), capsys)
    assert code == 2
    assert "Check the file that ends in .ipynb" in said.err
