"""The quantities of a fitted distribution, and their bounds, in the user's unit of age."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import require_confidence_level
from relcore.life.curves import LifeCurve
from relcore.life.solution import Answer, Outcome, Solution
from relcore.life.without_shape import failed_share_bounds, quantile_bounds

Bounds = tuple[Array, Array]

NO_THRESHOLD = 1e-3
"""A threshold's lower bound below this share of its upper one is 0, but for the precision of the search."""


@dataclass(frozen=True)
class Answers:
    """The estimates are those of `point`, which a rank regression moves off the solution's maximum."""

    solution: Solution
    point: Array

    @np.errstate(all="ignore")
    def estimates(self) -> dict[str, float]:
        values = self.solution.distribution.estimates(self.point[None], self.solution.sample.reference)
        estimates = {name: value.item() for name, value in values.items()}
        if self.solution.likelihood.shape is not None and "shape" in estimates:
            estimates["shape"] = self.solution.likelihood.shape
        return estimates

    def parameter_bounds(self, confidence_level: float) -> dict[str, tuple[float, float]]:
        names = list(self.estimates())
        lower, upper = self.solution.log_bounds(self._log_parameter, np.arange(len(names)), confidence_level)
        bounds = {name: (float(low), float(high)) for name, low, high in zip(names, lower, upper, strict=True)}
        if "threshold" in bounds and bounds["threshold"][0] < NO_THRESHOLD * bounds["threshold"][1]:
            bounds["threshold"] = (0.0, bounds["threshold"][1])
        return bounds

    def quantile(self, share: Array) -> Array:
        return np.exp(self._at_estimate(self._log_quantile, share))

    def quantile_bounds(self, share: Array, confidence_level: float) -> Bounds:
        if self.solution.outcome is Outcome.NO_ESTIMATE:
            require_confidence_level(confidence_level)
            return quantile_bounds(self.solution.sample, share, confidence_level)
        return self.solution.log_bounds(self._log_quantile, share, confidence_level)

    def reliability(self, age: Array) -> Array:
        return np.exp(-self._at_estimate(self._cumulative, age))

    def reliability_bounds(self, age: Array, confidence_level: float) -> Bounds:
        if self.solution.outcome is Outcome.NO_ESTIMATE:
            require_confidence_level(confidence_level)
            least, most = failed_share_bounds(self.solution.sample, age, confidence_level)
            return 1 - most, 1 - least
        least, most = self.solution.bounds(self._cumulative, age, confidence_level)
        return np.exp(-most), np.exp(-least)

    def hazard(self, age: Array) -> Array:
        return self._at_estimate(self._hazard, age)

    def hazard_bounds(self, age: Array, confidence_level: float) -> Bounds:
        return self.solution.bounds(self._hazard, age, confidence_level)

    @np.errstate(all="ignore")
    def mean(self) -> float:
        return float(np.exp(self._at_estimate(self._log_mean, np.zeros(()))))

    def mean_bounds(self, confidence_level: float) -> Bounds:
        lower, upper = self.solution.log_bounds(self._log_mean, 0, confidence_level)
        return np.where(lower < np.inf, lower, np.nan), np.where(lower < np.inf, upper, np.nan)

    def chance_within(self, age: Array, period: float) -> Array:
        """That a unit of this age fails within the period."""
        return -np.expm1(-self._at_estimate(partial(self._hazard_within, period), age))

    def chance_bounds(self, age: Array, period: float, confidence_level: float) -> Bounds:
        least, most = self.solution.bounds(partial(self._hazard_within, period), age, confidence_level)
        return -np.expm1(-least), -np.expm1(-most)

    def life_left(self, age: Array, share: float) -> Array:
        """The time within which this share of the units of this age fails."""
        return np.exp(self._at_estimate(partial(self._log_life_left, share), age))

    def life_left_bounds(self, age: Array, share: float, confidence_level: float) -> Bounds:
        return self.solution.log_bounds(partial(self._log_life_left, share), age, confidence_level)

    @np.errstate(all="ignore")
    def _at_estimate(self, answer: Answer, arguments: Array) -> Array:
        if self.solution.outcome is Outcome.NO_ESTIMATE:
            return np.full(arguments.shape, np.nan)
        return answer(self.point[None], arguments.reshape(1, -1)).reshape(arguments.shape)

    def _curve(self, points: Array) -> LifeCurve:
        return LifeCurve(self.solution.distribution, points, self.solution.sample.reference)

    def _log_quantile(self, points: Array, share: Array) -> Array:
        return self.solution.distribution.log_age_at(points, -np.log1p(-share)) + np.log(self.solution.sample.reference)

    def _cumulative(self, points: Array, age: Array) -> Array:
        return self._curve(points).cumulative(age)

    def _hazard(self, points: Array, age: Array) -> Array:
        return np.exp(self._curve(points).log_intensity(age))

    def _hazard_within(self, period: float, points: Array, age: Array) -> Array:
        return self._cumulative(points, age + period) - self._cumulative(points, age)

    def _log_life_left(self, share: float, points: Array, age: Array) -> Array:
        curve = self._curve(points)
        return np.log((curve.age_at(curve.cumulative(age) - np.log1p(-share)) - age).clip(0))

    def _log_mean(self, points: Array, _: Array) -> Array:
        return self.solution.distribution.log_mean(points) + np.log(self.solution.sample.reference)

    def _log_parameter(self, points: Array, which: Array) -> Array:
        values = self.solution.distribution.estimates(points, self.solution.sample.reference)
        return np.log(np.take_along_axis(np.hstack(list(values.values())), which, axis=1))
