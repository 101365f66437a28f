"""A regression's coefficients on its resamples, and the schemes that suit it."""

from functools import cached_property
from typing import Any

import numpy as np
import statsmodels.api as sm

from bootlab._engine.arguments import as_floats
from bootlab._engine.failures import warn
from bootlab._engine.layout import Layout
from bootlab._engine.types import Floats
from bootlab._fitting import schemes
from bootlab._fitting.design import LEVERAGE_ONE
from bootlab._fitting.fast.least_squares import COVARIANCES, LeastSquares
from bootlab._fitting.fast.logistic import Logistic
from bootlab._fitting.models.families import response_sampler
from bootlab._fitting.models.regression import NO_RESIDUAL, Regression
from bootlab._fitting.refitting import Fast, Refits
from bootlab._fitting.schemes import Noise, Resample, Responses, Scheme
from bootlab._inputs.statistic import on_data


class Coefficients:
    """Joins a regression to the fast path that suits it."""

    def __init__(self, regression: Regression) -> None:
        self.regression = regression

    def refits(self, with_se: bool = False) -> Refits:
        """Return how to refit the coefficients, followed by their standard errors if asked."""
        n, p = self.regression.X.shape

        def plain(resample: Resample, rng: object) -> Floats:
            result = self.regression.refit(resample, with_se)
            return np.concatenate([result.params, result.bse] if with_se else [result.params])

        # Sandwich standard errors hold p numbers for each row of each resample.
        rows = n * p if with_se and self.regression.cov != "nonrobust" else n
        return Refits(plain, lambda scheme: self._fast(scheme, with_se), p * (1 + with_se), rows, p)

    def standard_errors(self, fit: Any) -> Floats:
        """Return the fit's own standard errors, if they are defined."""
        if (
            self.regression.divides_by_leverage
            and self._least_squares.leverage.max() > LEVERAGE_ONE
        ):
            raise ValueError(f"The fit has {NO_RESIDUAL}. {NO_RESIDUAL.remedy}")
        return on_data(lambda: as_floats(fit.bse), "The fit's standard error")[1]

    def scheme(
        self, method: str, layout: Layout, residuals: str = "raw", wild_weights: str = "rademacher"
    ) -> Scheme:
        """Return the scheme of this name, or refuse one that does not suit the model."""
        r = self.regression
        if method in ("case", "bayesian"):
            return schemes.Cases(layout) if method == "case" else schemes.Dirichlet(layout)
        if method == "parametric" and not r.is_least_squares:
            self._check_weights()
            return Responses(layout, response_sampler(r))
        self.check_additive(f"The {method} bootstrap")
        if method == "wild":
            return schemes.wild(layout, r.fitted, self._residuals(residuals), wild_weights)
        spread = self.spread()
        if method == "parametric":
            return schemes.gaussian(layout, r.fitted, np.sqrt(r.dispersion) * spread)
        return schemes.residual(layout, r.fitted, self._residuals(residuals, False), spread)

    def check_additive(self, what: str) -> None:
        """Refuse a model whose response is not its mean plus an error."""
        r = self.regression
        if r.is_least_squares:
            return
        family = type(r.family).__name__
        if family in ("Binomial", "Poisson", "NegativeBinomial"):
            name = "logistic" if r.is_logistic else "binary" if family == "Binomial" else "count"
            problem = f"needs a continuous response, and this is a {name} fit"
        else:
            problem = f"needs a least-squares fit, with errors added to it, not a {family} GLM"
        raise ValueError(f'{what} {problem}. Use method="case" or method="parametric" (chapter 9).')

    def spread(self) -> Floats:
        """Return each row's error standard deviation, relative to the others."""
        self._check_weights()
        return as_floats(self.regression.weights**-0.5)

    def _check_weights(self) -> None:
        if not self.regression.weights.all():
            raise ValueError(
                "A row of weight zero has infinite variance, so no new response can be drawn "
                'for it. Remove those rows, or use method="case".'
            )

    def _residuals(self, kind: str, stay_in_place: bool = True) -> Floats:
        residuals = self.regression.y - self.regression.fitted
        if kind == "raw" and not stay_in_place:
            return residuals
        leverage = self._least_squares.leverage
        if pinned := int((leverage > LEVERAGE_ONE).sum()):
            problem = f"{pinned} row(s) have leverage one, so the fit passes through them"
            remedy = "Merge rare factor levels, or use the residual scheme with raw residuals."
            if kind == "leverage":
                raise ValueError(f"{problem}, and their adjusted residuals are 0/0. {remedy}")
            warn(f"{problem}. They get no noise, and some standard errors are too small. {remedy}")
        return residuals if kind == "raw" else residuals / np.sqrt(1 - leverage)

    def _fast(self, scheme: Scheme, with_se: bool) -> Fast | None:
        r = self.regression
        if r.is_least_squares and not isinstance(scheme, Responses):
            if not with_se:
                return self._least_squares.refitter(scheme)
            if r.kind is not sm.GLM and r.cov in COVARIANCES:
                return self._least_squares.refitter(scheme, r.cov)
        classical = r.cov == "nonrobust" and not r.options.get("scale")
        if r.is_logistic and not isinstance(scheme, Noise) and (classical or not with_se):
            return self._logistic.refitter(scheme, with_se)
        return None

    @cached_property
    def _least_squares(self) -> LeastSquares:
        r = self.regression
        return LeastSquares(r.X, r.y, r.weights, r.offset, r.params)

    @cached_property
    def _logistic(self) -> Logistic:
        r = self.regression
        return Logistic(r.X, r.y, r.weights, r.offset, r.params)
