"""A defective fraction: that share of the units has Weibull lives, and the rest never fail."""

import numpy as np
from scipy.special import log_expit

from relcore.core.arrays import Array
from relcore.life.distributions.base import AT_BOUNDARY, WEIBULL_SPREAD, Curve, Extension, point_of
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.sample import Sample

START_FRACTIONS = (0.5, 0.95)
"""Beside the share that has failed so far, which is where the fraction lies if the failures have stopped."""


class Defective(Extension):
    """The fraction is 1 / cosh²(w), so that a fraction of 1 is a maximum like any other, at w = 0."""

    name = "defective"
    title = "Weibull with a defective fraction"
    size = 3

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        plain = WEIBULL.cumulative(points, log_age)
        fraction = _fraction(points)
        failed = -fraction * np.expm1(-plain.value)
        late = -np.logaddexp(np.log(np.tanh(points[:, 2:]) ** 2), np.log(fraction) - plain.value)
        value = np.where(failed < 0.5, -np.log1p(-failed), late)

        def gradient(weights: Array) -> Array:
            defective = np.exp(_log_defective_among_survivors(points, plain.value))
            by_log_fraction = (weights * np.expm1(value)).sum(axis=-1)
            return np.column_stack([plain.gradient(weights * defective), -2 * np.tanh(points[:, 2]) * by_log_fraction])

        return Curve(value, gradient)

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        plain = WEIBULL.log_hazard(points, log_age)
        plain_cumulative = WEIBULL.cumulative(points, log_age)

        def gradient(weights: Array) -> Array:
            """The hazard is the density over the survival, so its logarithm is ln(fraction) + ln h - H, plus ours."""
            result = self.cumulative(points, log_age).gradient(weights)
            result[:, :2] += plain.gradient(weights) - plain_cumulative.gradient(weights)
            result[:, 2] -= 2 * np.tanh(points[:, 2]) * weights.sum(axis=-1)
            return result

        return Curve(plain.value + _log_defective_among_survivors(points, plain_cumulative.value), gradient)

    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        failed_of_defective = np.minimum(-np.expm1(-cumulative) / _fraction(points), 1)
        return WEIBULL.log_age_at(points, np.where(points[:, 2:] == 0, cumulative, -np.log1p(-failed_of_defective)))

    def log_mean(self, points: Array) -> Array:
        return np.where(np.abs(points[:, 2:]) > AT_BOUNDARY, np.inf, WEIBULL.log_mean(points))

    def landmarks(self, points: Array) -> Array:
        return WEIBULL.landmarks(points)

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {**WEIBULL.estimates(points, reference), "fraction": _fraction(points)}

    def plain_estimates(self, shape: float, scale: float) -> dict[str, float]:
        return {"shape": shape, "scale": scale, "fraction": 1.0}

    def starts(self, sample: Sample, weibull: Array) -> Array:
        log_ages = sample.failure_log_ages(20)
        of_failures = point_of(WEIBULL_SPREAD / max(log_ages.std(), 1e-3), np.quantile(log_ages, 0.63))
        halfway, nearly_all = START_FRACTIONS
        failed = min(sample.failures / sample.count.sum(), nearly_all)
        fractions = np.array([failed, max(halfway, failed), nearly_all])
        return np.column_stack([[of_failures, (of_failures + weibull) / 2, weibull], np.arccosh(fractions**-0.5)])


def _fraction(points: Array) -> Array:
    return np.cosh(points[:, 2:]) ** -2


def _log_defective_among_survivors(points: Array, plain_cumulative: Array) -> Array:
    log_odds = -np.log(np.sinh(points[:, 2:]) ** 2)
    return np.where(points[:, 2:] == 0, 0, log_expit(log_odds - plain_cumulative))
