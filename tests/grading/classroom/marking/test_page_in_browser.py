"""The marking page in Chromium, served by the real command."""

import signal
import subprocess
import sys
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from bootlab.grading._running.supervisor import Note
from tests.book.conftest import browser  # noqa: F401
from tests.grading.classroom.marking.page_helpers import (
    COMMAND,
    HOSTILE,
    NAMES,
    QUIZ,
    graded,
    marks_in,
    student,
    write_marks,
)

pytestmark = pytest.mark.site

ANN, BOB, CYD, DEE = NAMES


class Served:
    def __init__(self, out, *options):
        command = [sys.executable, "-m", "bootlab", "mark", str(out), "--no-browser", *options]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().split()[-1]

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.communicate()[0]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    expect.set_options(timeout=60_000)
    out = graded(tmp_path_factory.mktemp("out"))
    server = Served(out)
    yield out, server.address
    server.stop()
    expect.set_options(timeout=None)


@pytest.fixture
def out(served):
    (served[0] / ".bootlab" / "seen.json").unlink(missing_ok=True)
    write_marks(served[0])
    return graded(served[0])


@pytest.fixture
def page(browser, served):  # noqa: F811
    """The test fails if the page meets an error, or asks another host for anything."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda r: urlsplit(r.url).hostname == "127.0.0.1" or faults.append(r))
    yield context.new_page()
    context.close()
    assert not faults


@pytest.fixture
def start(page, served):
    def at_the_written_question(address=served[1]):
        page.goto(address)
        page.get_by_role("button", name="why").click()
        expect(page.locator("#answer")).not_to_have_text("")

    return at_the_written_question


def saved(page, out):
    expect(page.locator("#saved")).to_have_text("All saved")
    return {name: (points, comment) for name, _, points, comment in marks_in(out)}


def test_a_class_is_marked_by_keys_alone(page, out, start):
    start()
    page.clock.set_fixed_time(0)
    page.keyboard.type("cSee 2 of next")
    page.keyboard.press("Escape")
    page.keyboard.type("7")
    expect(page.locator("#hint")).to_have_text("Give a number from 0 to 3.")
    page.keyboard.type("1qh22.5\nf")
    assert saved(page, out) == {
        ANN: ("1", "See 2 of next"),
        BOB: ("2.5", "See 2 of next"),
        CYD: ("2.5", ""),
        DEE: ("3", ""),
    }
    expect(page.locator("#end")).to_contain_text("4 answers to histogram")
    page.keyboard.type("n")
    expect(page.locator("#answer img")).to_have_js_property("naturalWidth", 366)
    page.keyboard.type("0121")
    expect(page.locator("#end")).to_contain_text("Nothing is left to mark")
    expect(page.locator("#command")).to_have_text(COMMAND)


def test_buttons_and_comments_used_before(page, out, start):
    write_marks(out, "Bob Mock,why,1,Apt", "Cyd Dummy,why,1,Vague", "Dee Madeup,why,,Vague")
    start()
    expect(page.locator("#reusable span")).to_have_text(["Vague", "Apt"])
    for name in ("Apt", "Vague", "+½", "1.5", "Back"):
        page.get_by_role("button", name=name).click()
    assert saved(page, out)[ANN] == ("1.5", "Apt\nVague")
    for name in ("Apt", "Clear", "Next unmarked"):
        page.get_by_role("button", name=name).click()
    assert saved(page, out)[ANN] == ("", "Vague")
    page.reload()
    expect(page.locator("#who")).to_have_text(DEE)


@pytest.mark.parametrize(("most", "keys", "points"), [(12, "11\n", "11"), (0, "1", "")])
def test_many_points_or_none(page, out, start, most, keys, points):
    questions = [*QUIZ.questions[:-1], replace(QUIZ["why"], points=most)]
    graded(out, reference=replace(QUIZ, questions=questions))
    start()
    page.keyboard.type("cFine")
    page.keyboard.press("Escape")
    page.keyboard.type(keys)
    assert saved(page, out) == {ANN: (points, "Fine")}


def test_hostile_text_stays_text(page, out, start):
    tex = r"$\text{</math><img src=x onerror=window.hit=1>} \href{javascript:hit=1}{x}$"
    graded(out, [student(HOSTILE, f"{HOSTILE} {tex}", notes=[Note("error", HOSTILE, HOSTILE)])])
    write_marks(out, "<img src=x>,why,1,")
    start()
    page.locator("#comment").fill(HOSTILE)
    assert saved(page, out)[HOSTILE] == ("", HOSTILE)
    page.reload()
    for place in ("#who", "#answer", "#notes", "#reusable", "#jump"):
        expect(page.locator(place)).to_contain_text(HOSTILE)
    expect(page.locator("#problems")).to_contain_text("<img src=x>")
    expect(page.locator("#answer math")).to_contain_text("</math><img")
    assert page.locator("body :is(img, script, [href], [onerror])").count() == 0
    assert page.evaluate("window.hit") is None


def test_names_stay_hidden(page, out, start):
    start()
    page.get_by_label("Hide names").check()
    for _ in range(2):
        expect(page.locator("#answer")).to_contain_text("The wait")
        expect(page.locator("#who")).to_contain_text("Answer")
        assert not [word for name in NAMES for word in name.split() if word in page.content()]
        page.reload()


def test_a_rival_mark_or_a_new_submission_is_shown_before_it_is_overruled(page, out, start):
    start()
    write_marks(out, "Ann Sample,why,3,Theirs")
    page.keyboard.type("12")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#flag")).to_contain_text("marks.csv has 3 points and “Theirs”")
    assert marks_in(out)[0] == (ANN, "why", "3", "Theirs")
    page.get_by_role("button", name="Save mine").click()
    assert saved(page, out) == {ANN: ("1", "Theirs"), BOB: ("2", "")}

    graded(out, [student(ANN, "A new answer.", "second")])
    page.keyboard.type("x")
    expect(page.locator("#flag")).to_contain_text("Not saved. The submission has changed")
    expect(page.locator("#answer")).to_have_text("A new answer.")
    page.get_by_role("button", name="Discard mine").click()
    expect(page.locator("#count")).to_contain_text("1 changed since marking")
    page.keyboard.type("o")
    assert saved(page, out)[ANN] == ("1", "Theirs")
    page.reload()
    expect(page.locator("#count")).to_have_text("1 of 1 marked")


def test_a_failed_save_is_tried_again(page, out, start):
    start()
    (out / "marks.csv").unlink()
    (out / "marks.csv").mkdir()
    page.keyboard.type("12")
    expect(page.locator("#saved")).to_have_text("2 not saved")
    expect(page.locator("#trouble")).to_contain_text("marks.csv")
    (out / "marks.csv").rmdir()
    assert saved(page, out) == {ANN: ("1", ""), BOB: ("2", "")}


def test_marks_outlive_the_server_and_the_tab(page, out, start):
    first = Served(out)
    try:
        start(first.address)
    finally:
        farewell = first.stop()
    assert first.process.returncode == 0 and COMMAND in farewell
    page.keyboard.type("cHalf a thou")
    port = str(urlsplit(first.address).port)
    expect(page.locator("#trouble")).to_contain_text(f"--port {port}")
    later = page.context.new_page()
    page.close()
    second = Served(out, "--port", port)
    try:
        later.goto(second.address)
        assert saved(later, out) == {ANN: ("", "Half a thou")}
    finally:
        second.stop()


@pytest.mark.parametrize(("scheme", "width"), [("light", 1366), ("dark", 360)])
def test_the_page_is_accessible_and_fits(page, out, start, scheme, width):
    graded(out, [student(ANN, "$$" + "x+" * 90 + "y$$ " + "w" * 200), student(BOB)])
    write_marks(out, "Ann Sample,why,9,Apt", "Bob Mock,why,1,Vague")
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 768})
    start()
    for keys in ("", "1", "n"):
        page.keyboard.type(keys)
        saved(page, out)
        assert [found["id"] for found in Axe().run(page).response["violations"]] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
