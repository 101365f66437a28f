import pytest

from bootlab.grading._answers.reference import load
from bootlab.grading._assign import assign
from tests.grading.helpers import EXAMPLE, QUIZ


@pytest.fixture(scope="session")
def assigned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assigned")
    assign(EXAMPLE, folder)
    return folder


@pytest.fixture(scope="session")
def handout(assigned):
    return assigned / "example.ipynb"


@pytest.fixture(scope="session")
def reference_file(assigned):
    return assigned / "example.reference.json"


@pytest.fixture(scope="session")
def reference(reference_file):
    return load(reference_file)


@pytest.fixture(scope="session")
def quiz_handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quiz")
    assign(QUIZ, folder)
    return folder / "quiz.ipynb"


@pytest.fixture(scope="session")
def quiz_reference_file(quiz_handout):
    return quiz_handout.with_suffix(".reference.json")


@pytest.fixture(scope="session")
def quiz_reference(quiz_reference_file):
    return load(quiz_reference_file)
