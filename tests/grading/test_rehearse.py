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
