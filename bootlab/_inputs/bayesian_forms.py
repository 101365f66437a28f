"""Checks on the two ways in which the Bayesian bootstrap can call a statistic."""

from collections.abc import Iterator
from contextlib import contextmanager

from bootlab._engine.arguments import check_choice, check_count, check_function, refuse_unused

MAX_RESAMPLE_SIZE = 10**7


def check_form(form: str, statistic: object, resample_size: int | None) -> None:
    """Refuse options that do not suit the form."""
    check_choice("form", form, ("weights", "rows"))
    check_function("statistic", statistic, "np.average")
    refuse_unused('with form="weights"', resample_size=resample_size is not None and form != "rows")
    if resample_size is not None:
        check_count("resample_size", resample_size, 1, MAX_RESAMPLE_SIZE)


@contextmanager
def expecting_weights() -> Iterator[None]:
    """Explain the error of a statistic that has no parameter for weights."""
    try:
        yield
    except TypeError as error:
        if "'weights'" not in str(error):
            raise
        raise TypeError(
            'With form="weights" the statistic is called as statistic(data, weights=w). '
            'Give it that parameter, as np.average has, or use form="rows" (chapter 15).'
        ) from error
