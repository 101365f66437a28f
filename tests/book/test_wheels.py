"""The wheel that the site publishes."""

import shutil
import zipfile

from bootlab._book import course, wheels
from tools.notebooks import ROOT


def test_it_holds_the_course_but_no_page_that_the_contents_leave_out(tmp_path, monkeypatch):
    source, shipped = tmp_path / "course", course.files(ROOT)
    for name in shipped:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, source / name)
    for name in "homework/hw8.ipynb", "19-draft.ipynb", "exam-notes.md":
        (source / "book" / name).write_text("not yet")
    monkeypatch.setattr(course, "source", lambda: source)
    prefix = f"bootlab/_book/{course.PACKED}/"
    with zipfile.ZipFile(wheels.repack("bootlab", tmp_path)) as wheel:
        packed = {name.removeprefix(prefix) for name in wheel.namelist() if prefix in name}
    assert packed == {name.as_posix() for name in shipped}
