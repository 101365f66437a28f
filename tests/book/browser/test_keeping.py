"""A student's work in the app. None of this needs Python, so its server is out of reach."""

import json
from pathlib import Path

import pytest

from bootlab._book.browser.runtime import OFFICIAL
from tests.book.browser.app import Student
from tests.book.browser.small import NAME, PAGE

pytestmark = pytest.mark.site

FROZEN = Path(__file__).with_name("frozen") / "storage1.json"


@pytest.fixture
def offline(browser, request):
    def student(address):
        made = Student(browser, address)
        made.context.route(f"{OFFICIAL}*", lambda route: None)  # never answered
        request.addfinalizer(made.close)
        return made

    return student


def text_of(notebook):
    return "\n".join("".join(cell["source"]) for cell in notebook["cells"])


def type_in(student, text):
    student.page.locator(".jp-CodeCell .cm-content:visible").first.click()
    student.page.keyboard.press("Control+End")
    student.page.keyboard.type(f"  # {text}")


def fresh_copy(student, number):
    student.page.get_by_role("button", name="Fresh copy").click()
    student.page.get_by_role("alert").get_by_text(f"-earlier-{number}.ipynb").wait_for()


def test_work_survives_a_reload_a_new_edition_and_fresh_copies(offline, course, tmp_path):
    course.build()
    student = offline(course.address)
    student.click_run(PAGE)
    link = student.page.get_by_role("link", name="the front page")
    assert link.get_attribute("href") == f"{course.address}index.html"
    type_in(student, "mine, naïve")
    student.wait_until_saved()
    student.page.reload()
    student.wait_for_notebook()
    assert "# mine, naïve" in text_of(student.notebook())
    assert not student.notice()

    course.build("Second edition.")
    student.click_run(PAGE)
    download = student.download(tmp_path)
    assert download.name == f"{NAME}.ipynb"
    assert "# mine, naïve" in text_of(json.loads(download.read_bytes()))
    assert "newer edition" in student.notice()

    fresh_copy(student, 1)
    assert "Second edition." in text_of(student.notebook())
    assert "mine" not in text_of(student.notebook())
    type_in(student, "my second try")
    fresh_copy(student, 2)
    student.page.reload()
    student.wait_for_notebook()
    assert not student.notice()

    with student.context.expect_page() as opened:
        student.page.get_by_role("link", name="My files").click()
    files = opened.value
    for number, mine in (1, "mine, naïve"), (2, "my second try"):
        with student.context.expect_page() as opened:
            files.get_by_text(f"{NAME}-earlier-{number}.ipynb").dblclick()
        student.page = opened.value
        student.wait_for_notebook()
        assert mine in text_of(student.notebook())


def test_a_tab_left_open_does_not_save_over_later_work(offline, address):
    student = offline(address)
    student.click_run("book/homework/hw1.html")
    old, student.page = student.page, student.context.new_page()
    student.click_run("book/homework/hw1.html")
    type_in(student, "an evening's work")
    student.wait_until_saved()

    student.page = old
    student.write({"bootlab-last": "# a stray key"})
    old.get_by_role("alert").get_by_text("hw1-earlier-1.ipynb").wait_for()
    assert "an evening's work" in text_of(student.notebook())
    for name, mine in ("hw1", "an evening's work"), ("hw1-earlier-1", "a stray key"):
        student.open(f"lite/notebooks/index.html?path={name}.ipynb")
        student.wait_for_notebook()
        assert mine in text_of(student.notebook())


def test_an_upload_from_another_device_appears_in_the_open_tab(offline, address, tmp_path):
    student = offline(address)
    student.click_run("book/homework/hw1.html")
    upload = student.download(tmp_path)
    upload.write_bytes(upload.read_bytes().replace(b"Write here.", b"From my laptop."))
    with student.context.expect_page() as opened:
        student.page.get_by_role("link", name="My files").click()
    with opened.value.expect_file_chooser() as chooser:
        opened.value.get_by_role("button", name="Upload").click()
    chooser.value.set_files(upload)
    opened.value.get_by_role("button", name="Overwrite").click()
    opened.value.wait_for_function(
        """async () => JSON.stringify(await jupyterapp.serviceManager.contents.get("hw1.ipynb"))
            .includes("From my laptop.")"""
    )
    opened.value.close()
    student.page.evaluate("dispatchEvent(new Event('focus'))")  # every headless tab has it already
    student.page.get_by_role("alert").get_by_text("changed in another tab").wait_for()
    assert "From my laptop." in text_of(student.notebook())
    assert "earlier" not in student.notice()


def test_a_written_answer_is_typed_after_a_double_click_and_kept_under_a_new_name(offline, address):
    student = offline(address)
    student.click_run("book/homework/hw1.html")
    expected = text_of(student.notebook()).replace("*Write here.*", "Because a city is big")
    page = student.page
    page.locator(".jp-MarkdownOutput em", has_text="Write here.").dblclick()
    page.locator(".jp-MarkdownCell .cm-focused").wait_for()
    page.keyboard.type("Because a city is big")
    student.wait_until_saved()
    page.locator("#jp-title").click()
    page.get_by_role("dialog").get_by_role("textbox").fill("ann & bo.ipynb")
    page.get_by_role("button", name="Rename").click()
    page.wait_for_url(lambda url: "index.html?path=ann" in url)
    page.reload()
    student.wait_for_notebook()
    assert text_of(student.notebook()) == expected


def test_work_that_an_earlier_release_kept_in_the_browser_opens(offline, address):
    student = offline(address)
    student.open("book/setup.html").evaluate(
        """({database, store, key, value}) => new Promise((resolve) => {
            const request = indexedDB.open(database);
            request.onupgradeneeded = () => request.result.createObjectStore(store).put(value, key);
            request.onsuccess = () => resolve(request.result.close());
        })""",
        json.loads(FROZEN.read_bytes()),
    )
    student.click_run("book/homework/hw1.html")
    assert "kept since the first release" in text_of(student.notebook())


@pytest.mark.parametrize("blocked", ["pyodide.js", "pyodide.asm.wasm", "scipy-*"])
def test_a_network_that_blocks_python_is_named(student, blocked):
    student.context.route(OFFICIAL + blocked, lambda route: route.abort())
    student.click_run("book/01-principle.html")
    with pytest.raises(AssertionError, match=r"could not be loaded from cdn\.jsdelivr\.net"):
        student.wait_for_python()


def test_from_a_plain_folder_the_button_says_what_to_do(offline, site):
    student = offline(f"{site.as_uri()}/")
    student.open("book/01-principle.html").get_by_role("link", name="Run in your browser").click()
    student.page.get_by_text("python -m http.server").wait_for()
