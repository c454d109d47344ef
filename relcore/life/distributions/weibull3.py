"""The three-parameter Weibull: no unit fails before a threshold, and the Weibull counts age from there."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relcore.core.arrays import Array
from relcore.life.distributions.base import Curve, Extension, log_scale_of, point_of, shape_of
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.sample import Sample

START_SHARES = (0.1, 0.6, 0.93)
"""The thresholds to start from, as shares of the earliest failure."""

LEAST_START_SHAPE = 1.3
"""Below a shape of 1 the likelihood rises without bound towards the earliest failure, so the search starts above."""


@dataclass(frozen=True)
class Weibull3(Extension):
    """The threshold is `earliest` · tanh²(w), so that a threshold of 0 is a maximum like any other, at w = 0."""

    name = "weibull3"
    title = "three-parameter Weibull"
    size = 3

    earliest: float = 1.0
    """The age by which the first failure had come, over the reference age."""

    def for_sample(self, sample: Sample) -> Self:
        return replace(self, earliest=sample.upper.min() / sample.reference)

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        started, since = self._since_threshold(points, log_age)
        plain = WEIBULL.cumulative(points, np.log(since))

        def gradient(weights: Array) -> Array:
            weights = weights * started
            by_threshold = -weights * shape_of(points) * plain.value / since
            return self._joined(points, plain.gradient(weights), by_threshold)

        return Curve(np.where(started, plain.value, 0), gradient)

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        started, since = self._since_threshold(points, log_age)
        plain = WEIBULL.log_hazard(points, np.log(since))
        return Curve(
            np.where(started, plain.value + log_age - np.log(since), -np.inf),
            lambda weights: self._joined(points, plain.gradient(weights), weights * (1 - shape_of(points)) / since),
        )

    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        return np.logaddexp(np.log(self._threshold(points)), WEIBULL.log_age_at(points, cumulative))

    def log_mean(self, points: Array) -> Array:
        return np.logaddexp(np.log(self._threshold(points)), WEIBULL.log_mean(points))

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {**WEIBULL.estimates(points, reference), "threshold": reference * self._threshold(points)}

    def plain_estimates(self, shape: float, scale: float) -> dict[str, float]:
        return {"shape": shape, "scale": scale, "threshold": 0.0}

    def starts(self, sample: Sample, weibull: Array) -> Array:
        scale = np.exp(log_scale_of(weibull).item())
        starts = []
        for share in START_SHARES:
            left = max(1 - share * self.earliest / scale, 1 - share)
            shape = max(shape_of(weibull).item() * left, LEAST_START_SHAPE)
            starts.append([*point_of(shape, np.log(scale * left)), np.arctanh(np.sqrt(share))])
        return np.array(starts)

    def _threshold(self, points: Array) -> Array:
        return self.earliest * np.tanh(points[:, 2:]) ** 2

    def _since_threshold(self, points: Array, log_age: Array) -> tuple[Array, Array]:
        """Whether each age lies beyond the threshold, and how far. Where it does not, 1 stands in."""
        since = np.exp(log_age) - self._threshold(points)
        return since > 0, np.where(since > 0, since, 1)

    def _joined(self, points: Array, plain: Array, by_threshold: Array) -> Array:
        w = points[:, 2]
        return np.column_stack([plain, by_threshold.sum(axis=-1) * 2 * self.earliest * np.tanh(w) / np.cosh(w) ** 2])
