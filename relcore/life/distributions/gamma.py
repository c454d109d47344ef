"""The gamma, whose density is proportional to t^(shape - 1) exp(-t / scale). Its working scale is its mean."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln

from relcore.core.arrays import Array
from relcore.life.distributions.base import Curve, Simple, log_scale_of, shape_of
from relcore.life.sample import Sample

STEP = 1e-4
"""The incomplete gamma function has no simple derivative by its shape, so gradients are central differences."""

LEAST_SURVIVAL = 1e-280
"""Below this the survival is about to underflow, and the first terms of its asymptotic series take over."""


class Gamma(Simple):
    name = "gamma"
    title = "gamma"

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        return _curve(_cumulative, points, log_age)

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        return _curve(_log_hazard, points, log_age)

    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        shape = shape_of(points)
        early = gammaincinv(shape, -np.expm1(-cumulative))
        late = gammainccinv(shape, np.exp(-cumulative))
        return np.log(np.where(cumulative < 1, early, late) / shape) + log_scale_of(points)

    def log_mean(self, points: Array) -> Array:
        return log_scale_of(points)

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        shape = shape_of(points)
        return {"shape": shape, "scale": reference * np.exp(log_scale_of(points)) / shape}

    def start(self, sample: Sample, shape: float | None) -> Array:
        """A held shape is the gamma's own, and says little of the Weibull that lies nearest."""
        return super().start(sample, None if shape is None else 1)


def _cumulative(points: Array, log_age: Array) -> Array:
    shape = shape_of(points)
    z = shape * np.exp(log_age - log_scale_of(points))
    survival = gammaincc(shape, z)
    far_out = z - (shape - 1) * np.log(z) + gammaln(shape) + np.log1p((1 - shape) / z)
    late = np.where((survival > LEAST_SURVIVAL) | (z == np.inf), -np.log(survival), far_out)
    return np.where(survival > 0.5, -np.log1p(-gammainc(shape, z)), late)


def _log_hazard(points: Array, log_age: Array) -> Array:
    shape = shape_of(points)
    log_z = np.log(shape) + log_age - log_scale_of(points)
    return shape * log_z - np.exp(log_z) - gammaln(shape) + _cumulative(points, log_age)


def _curve(function: Callable[[Array, Array], Array], points: Array, log_age: Array) -> Curve:
    def gradient(weights: Array) -> Array:
        changes = [function(points + shift, log_age) - function(points - shift, log_age) for shift in STEP * np.eye(2)]
        return (np.array(changes) * weights).sum(axis=-1).T / (2 * STEP)

    return Curve(function(points, log_age), gradient)
