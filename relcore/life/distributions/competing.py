"""Two competing Weibulls: every unit is open to both, and fails by the first. It can make a bathtub."""

import numpy as np
from scipy.special import expit, logsumexp

from relcore.core.arrays import Array
from relcore.life.distributions.base import Curve, shape_of
from relcore.life.distributions.two_parts import (
    QUANTILES,
    TwoParts,
    part_through,
    parts_of,
    plain_cumulative,
    start_shape,
)
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.sample import Sample

SPLITS = (0.12, 0.35, 0.6, 0.8, 0.92)
"""Each start gives this share of the failures to a flat part, and the later ones to a steep part."""

MEAN_STEP = 0.1
MEAN_LOG_HAZARDS = np.arange(-18, 5, MEAN_STEP)
"""The mean is the integral of the age over ln H, which is smooth and all but 0 outside this range."""


class Competing(TwoParts):
    name = "competing"
    title = "two competing Weibulls"
    size = 4

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        first, second = (WEIBULL.cumulative(part, log_age) for part in parts_of(points))
        return Curve(
            first.value + second.value, lambda weights: np.hstack([first.gradient(weights), second.gradient(weights)])
        )

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        first, second = (WEIBULL.log_hazard(part, log_age) for part in parts_of(points))

        def gradient(weights: Array) -> Array:
            of_first = weights * expit(first.value - second.value)
            return np.hstack([first.gradient(of_first), second.gradient(weights - of_first)])

        return Curve(np.logaddexp(first.value, second.value), gradient)

    def share_of_first(self, points: Array, log_age: Array) -> Array:
        first, second = (WEIBULL.log_hazard(part, log_age).value for part in parts_of(points))
        return expit(first - second)

    def bracket(self, points: Array, cumulative: Array) -> tuple[Array, Array]:
        first, second = parts_of(points)
        low = np.minimum(WEIBULL.log_age_at(first, cumulative / 2), WEIBULL.log_age_at(second, cumulative / 2))
        high = np.minimum(WEIBULL.log_age_at(first, cumulative), WEIBULL.log_age_at(second, cumulative))
        return low, high

    def log_mean(self, points: Array) -> Array:
        hazards = np.exp(MEAN_LOG_HAZARDS)
        log_weights = MEAN_LOG_HAZARDS - hazards + np.log(MEAN_STEP)
        return logsumexp(self.log_age_at(points, hazards) + log_weights, axis=1, keepdims=True)

    def starts(self, sample: Sample, weibull: Array) -> Array:
        log_ages = sample.failure_log_ages(QUANTILES)
        starts = []
        for split in SPLITS:
            early, late = np.split(log_ages, [round(split * QUANTILES)])
            flat_shape = min(start_shape(early), 0.8 * shape_of(weibull).item())
            flat = part_through(flat_shape, early[-1], 0.7 * plain_cumulative(weibull, early[-1]))
            steep_shape = max(start_shape(late), 2 * flat_shape)
            steep = part_through(steep_shape, late[-1], plain_cumulative(weibull, late[-1]))
            starts.append([*flat, *steep])
        return np.array(starts)
