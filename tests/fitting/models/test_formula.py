import pickle

import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from bootlab._fitting.models.formula import Formula


@pytest.mark.parametrize(
    "terms", ["a + half", "bs(a, df=4)", "cr(a, df=3)", "center(a) + standardize(b)"]
)
def test_a_formula_reaches_a_worker_with_what_it_has_learnt(frame, terms):
    model = smf.ols(f"y ~ {terms}", frame)
    arrived = pickle.loads(pickle.dumps(Formula(model)))
    assert_allclose(arrived.design(frame.head(5)), model.exog[:5])
