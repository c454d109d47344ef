"""Maximum likelihood for one failure mode."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from relcore.core.arrays import Array, blocks
from relcore.core.newton import Derivatives, Maxima, maximise
from relcore.nhpp.forms import Clock, Form
from relcore.nhpp.likelihood import Likelihood
from relcore.records.covariates import Covariate
from relcore.records.fleet import Fleet, arrays_of, events_of_mode

LEAST_CURVATURE = 1e-4  # Below this a working parameter is uncertain by ±100: it has no estimate.
LARGEST_VARIANCE = 1e3


class NoEstimate(Exception):
    """The fit has no finite optimum. `culprit` is the covariate that runs off, "frailty" or "form"."""

    def __init__(self, culprit: Covariate | str) -> None:
        self.culprit = culprit


class Problem:
    """One mode of a fleet under one model, and the way from working parameters back to the user's."""

    def __init__(
        self, fleet: Fleet, mode: str, form: type[Form], columns: dict[Covariate, Array], frailty: str | None
    ) -> None:
        data, self.chosen = arrays_of(fleet), events_of_mode(fleet, mode)
        self.fleet, self.mode, self.form, self.columns, self.frailty = fleet, mode, form, columns, frailty
        self.terms = [term for covariate in columns for term in covariate.terms]
        rows = np.flatnonzero(self.chosen)  # Several times quicker to index with than the mask.
        self.clock = Clock.of(data.age[rows], fleet.oldest_age, fleet.time_unit)
        self.design = np.column_stack([np.empty((len(data.unit), 0)), *columns.values()])
        self._mean = self.design[data.window[rows]].mean(axis=0)
        self._spread = self.design.std(axis=0)
        standard = (self.design - self._mean) / self._spread
        self.likelihood = Likelihood(data, self.chosen, form, self.clock, standard, frailty)
        self.ones = np.ones((1, self.likelihood.clusters))

    def starts(self) -> Array:
        """The form's starting bends, each with the level at which it expects the failures seen."""
        bends = np.array(self.form.starts, float)
        points = np.column_stack([np.zeros((len(bends), 1 + len(self.terms))), bends])
        with np.errstate(all="ignore"):
            points[:, 0] = np.log(self.chosen.sum() / self.likelihood.expected(points).sum(axis=1))
        return np.column_stack([points, np.full(len(points), 0.7)]) if self.frailty else points

    def objective(self, points: Array, rows: Array) -> Derivatives:
        return self.likelihood(points, self.ones.repeat(len(points), axis=0))

    def curve(self, points: Array, *, centred: bool = True) -> Form:
        """The form at working points. Centred, it is stated at the mean of each covariate that is far from 0."""
        effects = points[:, 1 : self.likelihood.linear.stop] / self._spread
        far = [c.name for c in self.columns if centred and not c.lowest <= 0 <= c.highest]
        centre = {term: float(mean) for term, mean in zip(self.terms, self._mean, strict=True) if term in far}
        level = points[:, 0] - effects @ np.where(np.isin(self.terms, far), 0, self._mean)
        return replace(
            self.form._working(level[:, None], points[:, self.likelihood.bends], self.clock),
            effects={term: effects[:, [i]] for i, term in enumerate(self.terms)},
            frailty_variance=points[:, -1:] ** 2 if self.frailty else 0.0,
            centre=centre,
        )

    @cached_property
    def names(self) -> list[str]:
        return [*self.form.parameters, *self.terms, *(["frailty_variance"] if self.frailty else [])]

    def estimates(self, points: Array) -> Array:
        """The parameters as reported, with covariates at 0: a row for each point, a column for each name."""
        curve = self.curve(points, centred=False)
        columns = [*(getattr(curve, name) for name in self.form.parameters), *curve.effects.values()]
        return np.column_stack([*columns, curve.frailty_variance] if self.frailty else columns)

    def best(self, maxima: Maxima) -> tuple[Array, float, Array]:
        """The highest maximum, as point, value and curvature, provided that nothing higher runs off."""
        values = np.nan_to_num(maxima.values, nan=-np.inf) + 1e-3 * maxima.verified
        index = int(values.argmax())
        point, information = maxima.points[index], -maxima.hessians[index]
        if not np.isfinite(information).all():
            raise NoEstimate("form")
        # At a variance of 0 the likelihood may be as flat as it likes: the boundary holds the estimate.
        inner = len(point) - (self.frailty is not None and abs(point[-1]) < 0.1)
        curvature, axes = np.linalg.eigh(information[:inner, :inner])
        if maxima.verified[index] and curvature[0] > LEAST_CURVATURE:
            return point, float(maxima.values[index]), information
        culprits: Sequence[Covariate | str] = [
            *(covariate for covariate in self.columns for _ in covariate.terms),
            *["form"] * len(self.form.starts[0]),
            "frailty",
        ]
        raise NoEstimate(culprits[int(np.abs(axes[1:, 0]).argmax())] if inner > 1 else "form")


@dataclass(frozen=True)
class ModeFit:
    """The optimum of a Problem, in working parameters."""

    problem: Problem
    point: Array
    log_likelihood: float
    covariance: Array

    @cached_property
    def curve(self) -> Form:
        return self.problem.curve(self.point[None])._map(lambda value: float(np.asarray(value).item()))

    def replicates(self, weights: Array) -> Array:
        """The optimum under each row of weights; NaN where it has none."""
        likelihood, start = self.problem.likelihood, self.point.copy()
        if likelihood.frail:
            start[-1] = max(start[-1], 0.3)  # 0 is a stationary point under any weights
        result = np.empty((len(weights), len(start)))
        for block in blocks(len(weights), likelihood.row_size):
            result[block] = _weighted_maxima(likelihood, start, weights[block])
        if likelihood.frail:
            result[:, -1] = np.abs(result[:, -1])
        return result

    def profile(self, variance: float) -> float:
        """The highest log-likelihood at this frailty variance."""

        def objective(points: Array, rows: Array) -> Derivatives:
            value, gradient, hessian = self.problem.objective(np.c_[points, [variance**0.5]], rows)
            return value, gradient[:, :-1], hessian[:, :-1, :-1]

        return float(maximise(objective, self.point[None, :-1], tolerance=1e-5).values[0])

    def variance_interval(self, confidence_level: float) -> tuple[float, float]:
        """The frailty variances that a likelihood-ratio test does not reject."""
        floor = self.log_likelihood - ndtri((1 + confidence_level) / 2) ** 2 / 2

        def excess(root: float) -> float:
            return self.profile(root**2) - floor

        root, far = self.point[-1], self.point[-1] + 0.5
        while far**2 < LARGEST_VARIANCE and excess(far) > 0:
            far *= 2
        lower = 0.0 if excess(0) >= 0 else brentq(excess, 0, root, xtol=1e-5) ** 2
        return lower, brentq(excess, root, far, xtol=1e-5) ** 2 if far**2 < LARGEST_VARIANCE else np.inf


def maximum_likelihood(problem: Problem) -> ModeFit:
    point, value, information = problem.best(maximise(problem.objective, problem.starts()))
    if not problem.frailty:
        return ModeFit(problem, point, value, np.linalg.inv(information))
    flip = np.r_[np.ones(len(point) - 1), np.copysign(1, point[-1])]
    point = np.r_[point[:-1], abs(point[-1]) * (abs(point[-1]) > 1e-6)]
    fit = ModeFit(problem, point, value, np.linalg.inv(information * np.outer(flip, flip)))
    if fit.covariance[-1, -1] < point[-1] ** 2:
        return fit
    # Near 0 the curvature says little about the variance, so its spread is read from the profile.
    upper = min(fit.variance_interval(0.95)[1], LARGEST_VARIANCE)
    covariance = np.diag(np.r_[point[:-1] * 0, ((upper**0.5 - point[-1]) / ndtri(0.975)) ** 2])
    covariance[:-1, :-1] = np.linalg.inv(information[:-1, :-1])
    return replace(fit, covariance=covariance)


def _weighted_maxima(likelihood: Likelihood, start: Array, weights: Array) -> Array:
    # The last step is still taken, so the error left is about the square of this tolerance.
    maxima = maximise(
        lambda points, rows: likelihood(points, weights[rows]),
        np.tile(start, (len(weights), 1)),
        tolerance=1e-3,
        steps=40,
    )
    return np.where(maxima.verified[:, None], maxima.points, np.nan)
