import io

import pytest

from bootlab._spelling import spell_out


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("θ̂ ≈ x̄", "theta-hat ~ x-bar"),
        ("0 ≤ λ ≠ Σ", "0 <= lambda != Sigma"),
        ("β₀ ± 10⁴", "beta_0 +/- 10^4"),
        ("bad\udce9name", "bad\\udce9name"),
    ],
)
def test_an_instructors_formula_can_be_read_in_ascii(text, shown):
    pipe = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    spell_out(pipe, io.StringIO(), None)
    pipe.write(text)
    assert pipe.buffer.getvalue().decode() == shown
