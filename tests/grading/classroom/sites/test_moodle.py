import csv
import io

import pytest

from tests.grading.classroom.sites.importers import moodle_files, moodle_grades

# The participant's word, then the headings. The translations are made up to the same shape.
LANGUAGES = [
    "Participant |Identifier|Full name|Status|Group|Grade|Maximum Grade|Last modified (grade)",
    "Teilnehmer/in|ID|Vollständiger Name|Status|Gruppe|Bewertung|Bestwertung|Geändert (Bewertung)",
    "Participante |Identificador|Nombre completo|Estado|Grupo|Calificación|Máxima|Cambio (nota)",
    "参加者 |識別子|氏名|ステータス|グループ|評点|最大評点|最終更新日時 (評定)",
    "Участник |Идентификатор|Полное имя|Статус|Группа|Оценка|Максимум|Изменение (оценка)",
    "مشارك |المعرف|الاسم الكامل|الحالة|المجموعة|الدرجة|الدرجة القصوى|آخر تعديل (الدرجة)",
    "Osallistuja |Tunniste|Koko nimi|Tila|Ryhmä|Arvosana|Maksimi|Muokattu (arvosana)",
]
ENGLISH = ("Identifier", "Participant ", "Grade", "Last modified (grade)")


def worksheet(language=LANGUAGES[0], limit="20.00", delimiter=",", grade="", modified="-"):
    word, *header = language.split("|")
    rows = [
        [*header, "Feedback"],
        [f"{word}11", "Ann Li", "Sent", "Red", grade, limit, modified, '- see "me",\n  soon '],
        [f"{word}12", "Ann Li", "Sent", "Blue", "", limit, "-", "=1"],
        [f"{word}13", "राम शर्मा", "Sent", "Red", "", limit, "-", ""],
    ]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def cells(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def folder(name):
    return f"{name}_assignsubmission_file/hw1.ipynb"


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_worksheet_goes_back_whole_in_any_language(send, language):
    word, identifier, *_, grade, _, modified = language.split("|")
    files = {folder("Ann Li_12"): 17.5, folder("राम शर्मा_13"): 0, folder("Ann Li_11"): None}
    marks, feedback, _ = send(worksheet(language, "20,00", ";"), files)
    assert moodle_grades(marks, (identifier, word, grade, modified), 20) == {12: 17.5, 13: 0}
    expected = cells(worksheet(language, "20,00"))
    expected[2][4], expected[3][4] = "17,5", "0"
    assert cells(marks.decode("utf-8-sig")) == expected
    assert moodle_files(feedback) == {12: f"Ann Li ({word}12)", 13: f"राम शर्मा ({word}13)"}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_group_s_number_is_not_a_participant_s(send, language):
    word, identifier, *_, grade, _, modified = language.split("|")
    marks, feedback, _ = send(worksheet(language), {folder("Red_12"): 8})
    assert moodle_grades(marks, (identifier, word, grade, modified), 20) == {11: 8, 13: 8}
    assert moodle_files(feedback) == {11: f"Ann Li ({word}11)", 13: f"राम शर्मा ({word}13)"}


@pytest.mark.parametrize("roster", ["", worksheet(), "Name\nBo Ng\n"])
@pytest.mark.parametrize("name", ["Team Green_12", "Team Bo Ng_12"])
def test_an_unknown_group_s_feedback_goes_to_nobody(send, roster, name):
    _, feedback, advice = send(roster, {folder(name): 8})
    assert not moodle_files(feedback)
    assert name[:5] in advice or "Bo Ng" in advice


def test_anonymous_marking(send):
    text = (
        "ID,Status,Bewertung,Bestwertung,Geändert (Bewertung)\n"
        "Teilnehmer/in11,Abgegeben,,20,-\nTeilnehmer/in12,Offen,,20,-\n"
    )
    marks, feedback, _ = send(text, {folder("Teilnehmerin_12"): 8})
    words = ("ID", "Teilnehmer/in", "Bewertung", "Geändert (Bewertung)")
    assert moodle_grades(marks, words, 20) == {12: 8}
    assert moodle_files(feedback) == {12: "Teilnehmer/in12"}


def test_marks_are_scaled_and_kept_within_the_range_that_moodle_takes(send):
    files = {folder("Ann Li_11"): 17.5, folder("Ann Li_12"): 21, folder("राम शर्मा_13"): -1}
    marks, _, advice = send(worksheet(limit="100.00"), files)
    assert moodle_grades(marks, ENGLISH, 100) == {11: 87.5, 12: 100, 13: 0}
    assert "out of 100, not 20" in advice
    assert "Ann Li (Participant 12) (105)" in advice


@pytest.mark.parametrize(
    ("scale", "expected"), [(["Fail", "Pass"], {}), (["0", "10", "20"], {11: "10"})]
)
def test_a_scale_takes_only_its_own_items(send, scale, expected):
    files = {folder("Ann Li_11"): 10, folder("Ann Li_12"): 11}
    marks, _, advice = send(worksheet(limit="\n".join(scale)), files)
    assert moodle_grades(marks, ENGLISH, scale=scale) == expected
    assert f"no place for {2 - len(expected)} of the totals" in advice


def test_an_appeal_is_named_and_goes_back_once_the_cell_is_emptied(send):
    files, when = {folder("Ann Li_11"): 15}, "Monday, 12 January 2026, 10:11 AM"
    marks, _, advice = send(worksheet(grade="12.00", modified=when), files)
    assert moodle_grades(marks, ENGLISH, 20) == {11: 12}
    assert "Ann Li (Participant 11) has 12.00, not 15" in advice
    marks, _, advice = send(worksheet(modified=when), files)
    assert moodle_grades(marks, ENGLISH, 20) == {11: 15}
    assert "modified more recently" in advice


def test_another_assignment_s_worksheet_is_not_filled(send):
    marks, feedback, advice = send(worksheet(), {folder("राम शर्मा_47"): 8})
    assert b"Maximum Grade" not in marks
    assert list(moodle_files(feedback)) == [47]
    assert "this assignment's grading worksheet" in advice


def test_without_the_worksheet_the_zip_still_goes_back(send):
    _, feedback, advice = send("", {"Ann_Li_11_assignsubmission_file_hw_1.ipynb": 8})
    assert moodle_files(feedback) == {11: "Ann_Li (11)"}
    assert "give as --roster the grading worksheet" in advice
