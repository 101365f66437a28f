import io
import os
import zipfile

import pytest

from bootlab.grading._classroom.uploads import unzipped, uploads_in
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save, zipped

LITTER = [
    "__MACOSX/._ann.ipynb",
    ".DS_Store",
    "Thumbs.db",
    ".ipynb_checkpoints/ann-checkpoint.ipynb",
]


def contents(source):
    with uploads_in(source) as uploads:
        return {"/".join(i.parts): i.read() for upload in uploads for i in unzipped(upload)}


def test_litter_is_ignored_and_accents_are_joined(tmp_path):
    files = dict.fromkeys([*LITTER, "Jose\u0301.ipynb"], b"x")
    for name, content in files.items():
        save(tmp_path / "pile" / name, content)
    assert contents(tmp_path / "pile") == {"José.ipynb": b"x"}
    assert contents(save(tmp_path / "pile.zip", zipped(files))) == {"José.ipynb": b"x"}


def test_a_zip_writes_nothing_anywhere(tmp_path):
    names = ["../up.ipynb", f"{tmp_path.as_posix()}/absolute.ipynb", "..\\back.ipynb"]
    archive = save(tmp_path / "in" / "pile.zip", zipped(dict.fromkeys(names, b"x")))
    assert len(contents(archive)) == 3
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [archive]


def test_a_zip_that_claims_too_much_is_refused_unread(tmp_path):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("ann.ipynb", b"x")
        archive.infolist()[0].file_size = 2_000_000_001
    with pytest.raises(GradingError, match="may unpack to 2 GB"):
        contents(save(tmp_path / "pile.zip", stream.getvalue()))


def test_one_large_or_damaged_file_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("bootlab.grading._classroom.uploads.MAX_FILE_BYTES", 100)
    content = zipped({"big": b"x" * 101, "bad": b"intact", "good": b"x"}, zipfile.ZIP_STORED)
    with uploads_in(save(tmp_path / "pile.zip", content.replace(b"intact", b"broken"))) as uploads:
        for upload, reason in zip(uploads, ["larger than", "damaged"], strict=False):
            with pytest.raises(GradingError, match=reason):
                upload.read()
        assert uploads[2].read() == b"x"


def test_a_student_s_own_zip_is_opened(tmp_path):
    inner = zipped({"work/hw1.ipynb": b"mine", "__MACOSX/._hw1.ipynb": b"", "data.csv": b""})
    assert contents(save(tmp_path / "p.zip", zipped({"ann.zip": inner}))) == {
        "work/hw1.ipynb": b"mine",
        "data.csv": b"",
    }


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_a_link_to_the_master_is_not_followed(tmp_path):
    (tmp_path / "pile").mkdir()
    (tmp_path / "pile/eve.ipynb").symlink_to(save(tmp_path / "master.ipynb", b"x"))
    with pytest.raises(GradingError, match="link"):
        contents(tmp_path / "pile")


def test_a_missing_or_broken_source_is_explained(tmp_path):
    with pytest.raises(GradingError, match="no file or folder"):
        contents(tmp_path / "absent")
    with pytest.raises(GradingError, match="not a whole zip"):
        contents(save(tmp_path / "pile.zip", zipped({"a": b"x"})[:20]))
