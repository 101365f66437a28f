import base64
import socket
from dataclasses import replace

import pytest

from bootlab._cli import main
from bootlab.grading._classroom.marking import sheet
from bootlab.grading._classroom.marking.page import desk
from bootlab.grading._classroom.marking.page.app import create_app
from bootlab.grading._running.supervisor import Note
from tests.grading.classroom.marking.page_helpers import (
    COMMAND,
    NAMES,
    QUIZ,
    graded,
    marks_in,
    student,
    write_marks,
)
from tests.grading.helpers import grade, save, solved

ANN = NAMES[0]


@pytest.fixture
def out(tmp_path):
    return graded(tmp_path)


@pytest.fixture
def client(out):
    return create_app(desk.Desk(out), "token", "bootlab mark out").test_client()


def shown(client, name=ANN):
    rows = client.get("/token/course").json["questions"][1]["rows"]
    return next(row for row in rows if row["name"] == name)


def path(row, question="why", rest=""):
    return f"/token/answer/{question}/{row['id']}{rest}?of={row['fingerprint']}"


def give(client, row=None, **change):
    row = row or shown(client)
    return client.post(path(row), json={"known": [row], **change})


def test_every_route_needs_the_token_the_host_and_the_origin(client, out):
    row = shown(client)
    paths = ["/token/", "/token/static/main.js", "/token/course", "/token/model/histogram"]
    requests = [("GET", p) for p in [*paths, path(row), path(row, "histogram", "/0")]]
    requests.append(("POST", path(row)))
    assert len(requests) == len(list(client.application.url_map.iter_rules()))
    for method, good in requests:
        options = {"method": method, "json": {"known": [row], "points": "1"}}
        refused = [
            *(client.open(good.replace("/token", t), **options) for t in ("", "/toke", "/tokén")),
            client.open(good, headers={"Host": "localhost.example.invalid"}, **options),
            client.open(good, headers={"Origin": "http://localhost:1"}, **options),
            client.open(good, headers={"Origin": "null"}, **options),
        ]
        assert [response.status_code for response in refused] == [403] * 6
        assert not (out / "marks.csv").exists()
        response = client.open(good, headers={"Origin": "http://localhost"}, **options)
        assert response.status_code == 200
        for headers in (response.headers, refused[0].headers):
            assert headers["Content-Security-Policy"].startswith("default-src 'none'")
            assert "unsafe" not in headers["Content-Security-Policy"]
            assert headers["Cache-Control"] == "no-store"
            assert headers["Referrer-Policy"] == "no-referrer"
            assert headers["X-Content-Type-Options"] == "nosniff"
    assert client.get("/token/static/..%2Fapp.py").status_code == 404


def test_only_a_png_is_served_as_a_picture(client, out):
    ann = student(ANN)
    ann.pictures["histogram"] += [base64.b64encode(b"<svg onload='x'/>").decode(), "é"]
    graded(out, [ann])
    responses = [client.get(path(shown(client), "histogram", f"/{n}")) for n in range(4)]
    assert [response.status_code for response in responses] == [200, 404, 404, 404]
    assert responses[0].mimetype == "image/png"


def test_points_and_comments_leave_each_other_and_other_lines_alone(client, out):
    write_marks(out, "Ann Sample,why,,Clear", "Bob Mock,adjustment,-1,Late", "Ann Sample,why,,Neat")
    give(client, points="2,5")
    assert marks_in(out)[1] == (ANN, "why", "2.5", "Clear\nNeat")
    assert give(client, comment='=1+1, "so" é ').json["comment"] == '=1+1, "so" é'
    late = ("Bob Mock", "adjustment", "-1", "Late")
    assert marks_in(out) == [late, (ANN, "why", "2.5", '\'=1+1, "so" é')]
    give(client, points="")
    assert marks_in(out) == [late, (ANN, "why", "", '\'=1+1, "so" é')]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"points": "4"}, 422),
        ({"points": "nan"}, 422),
        ({"points": "2", "comment": "a\nb,why,c"}, 422),
        ({"points": 2}, 400),
        ({"points": "2", "known": 3}, 400),
    ],
)
def test_what_could_not_be_used_is_not_written(client, out, change, status):
    assert give(client, **change).status_code == status
    assert not (out / "marks.csv").exists()


def test_a_rival_mark_is_not_overwritten_but_a_repeated_request_is_no_rival(client, out):
    before = shown(client)
    assert [give(client, before, points="1").status_code for _ in range(2)] == [200, 200]
    assert give(client, before, points="2").status_code == 409
    assert marks_in(out) == [(ANN, "why", "1", "")]


def test_a_changed_submission_refuses_a_save_until_it_is_shown(client, out):
    give(client, points="1")
    before = shown(client)
    graded(out, [student(ANN, "Better.", "second")])
    assert client.get(path(before)).status_code == 409
    assert give(client, before, points="3").status_code == 409
    assert shown(client)["stale"]
    give(client)
    assert not shown(client)["stale"]
    assert marks_in(out) == [(ANN, "why", "1", "")]


def test_points_mend_an_unusable_line_and_keep_its_comment(client, out):
    write_marks(out, "Ann Sample,why,two,Clear")
    assert "line 2" in client.get("/token/course").json["problems"][0]
    assert give(client, comment="Other").status_code == 422
    give(client, points="2")
    assert marks_in(out) == [(ANN, "why", "2", "Clear")]


def test_lines_inside_an_unclosed_quotation_are_not_lost(client, out):
    write_marks(out, 'Ann Sample,why,1,"Clear', "Bob Mock,why,2,Fine")
    give(client, points="3")
    assert "Bob Mock,why,2,Fine" in (out / "marks.csv").read_text()


def test_a_locked_file_is_said_to_be(client, monkeypatch):
    def locked(*args):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(sheet, "write_whole", locked)
    response = give(client, points="1")
    assert response.status_code == 503
    assert "spreadsheet, close it" in response.json["error"]


def test_hidden_names_are_not_sent(client, out):
    names = [f"Sample{letter}" for letter in "abcdefghijkl"]
    note = Note("several uploads", "(Samplea-2.ipynb)", "in Samplea.ipynb")
    graded(out, [student(name, f"Skewed. By {name}", notes=[note]) for name in names])
    write_marks(out, "Sampleaa,why,1,")
    course = client.get("/token/course?anonymous")
    row = shown(client, "Samplea")
    answer = client.get(path(row) + "&anonymous")
    assert "Samplea" in client.get(path(row)).text
    assert "Sample" not in course.text + answer.text
    assert "line 2" in course.text and "several uploads" in answer.text
    hidden = [row["id"] for row in course.json["questions"][1]["rows"]]
    alphabetical = [shown(client, name)["id"] for name in names]
    assert hidden != alphabetical and set(hidden) == set(alphabetical)


def test_the_class_is_read_again_only_when_it_changes(client, out, monkeypatch):
    loads, load = [], desk.load_graded
    monkeypatch.setattr(desk, "load_graded", lambda out: loads.append(out) or load(out))
    give(client, points="1")
    assert len(loads) == 1
    graded(out, [student("Eve Late")])
    assert shown(client, "Eve Late")["due"]


def test_the_command_says_what_to_do_when_it_cannot_start(tmp_path, capsys):
    def complaint(*options):
        assert main(["mark", str(tmp_path), "--no-browser", *options]) == 2
        return capsys.readouterr().err

    assert "holds no results" in complaint()
    (tmp_path / "grades.csv").touch()
    assert "earlier bootlab" in complaint()
    graded(tmp_path, reference=replace(QUIZ, questions=QUIZ.automatic))
    assert f"marks.csv and run: {COMMAND}" in complaint()
    graded(tmp_path)
    assert "no port 65536" in complaint("--port", "65536")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "leave out --port" in complaint("--port", str(taken.getsockname()[1]))


def test_a_mark_from_the_page_reaches_the_grades(tmp_path, quiz_handout, quiz_reference_file):
    source, out = save(tmp_path / "in" / "ann.ipynb", solved(quiz_handout)).parent, tmp_path / "out"
    grade(quiz_reference_file, source, out)
    client = create_app(desk.Desk(out), "token", "").test_client()
    row = shown(client, "ann")
    assert client.get(path(row)).json["typed"] == "The wait of $23$ minutes."
    assert client.get(path(row, "histogram", "/0")).mimetype == "image/png"
    give(client, row, points="2.5")
    assert grade(quiz_reference_file, source, out)["ann"]["total"] == "7.5"
