import json

import pytest

from bootlab.grading._answers.reference import load
from bootlab.grading._notebooks.files import GradingError
from tests.grading.helpers import save


def test_a_reference_survives_another_editor(reference, reference_file, tmp_path):
    text = reference_file.read_text(encoding="utf-8").replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16"):
        assert load(save(tmp_path / "copy.json", text.encode(encoding))) == reference


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"bootlab_reference": 3}, "format 3.*Upgrade"),
        ({"bootlab_reference": None}, "not a reference file"),
        ({"questions": [{"name": "se"}]}, "damaged"),
    ],
)
def test_an_unusable_reference_is_explained(reference_file, tmp_path, change, said):
    with pytest.raises(GradingError, match=said):
        load(save(tmp_path / "copy.json", json.loads(reference_file.read_bytes()) | change))
