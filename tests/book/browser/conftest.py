"""A student with a browser, on the built site or on a small course of their instructor's."""

import pytest

from tests.book.browser.app import Student
from tests.book.browser.small import Course
from tests.book.helpers import serving
from tools.pyodide import FOLDER


@pytest.fixture(scope="session")
def pyodide():
    if not (FOLDER / "pyodide-lock.json").exists():
        pytest.fail("There is no Pyodide for the tests. Run `make .venv/.pyodide` first.")
    return FOLDER


@pytest.fixture
def student(browser, address, pyodide):
    student = Student(browser, address)
    yield student
    student.close()


@pytest.fixture
def course(tmp_path):
    course = Course(tmp_path / "my course")
    with serving(course.site) as course.address:
        yield course
