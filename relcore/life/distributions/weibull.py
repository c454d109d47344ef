"""The Weibull: S(t) = exp(-(t / scale)^shape)."""

from typing import ClassVar

import numpy as np
from scipy.special import gammaln

from relcore.core.arrays import Array
from relcore.life.distributions.base import log_scale_of, shape_of
from relcore.life.distributions.location_scale import LocationScale

LARGEST_SLOPE = 1e200
"""A mixture weighs a part that has died out by 0, which must not meet an overflow."""


class Weibull(LocationScale):
    name: ClassVar[str] = "weibull"
    title: ClassVar[str] = "Weibull"

    def standard_cumulative(self, z: Array) -> Array:
        return np.exp(z)

    def standard_hazard(self, z: Array, cumulative: Array) -> Array:
        return np.minimum(cumulative, LARGEST_SLOPE)

    def standard_log_hazard(self, z: Array) -> tuple[Array, float]:
        return z, 1.0

    def standard_at(self, cumulative: Array) -> Array:
        return np.log(cumulative)

    def log_mean(self, points: Array) -> Array:
        return log_scale_of(points) + gammaln(1 + 1 / shape_of(points))


WEIBULL = Weibull()
