"""The lognormal: ln(t / median) / sigma is standard normal. Its hazard rises and then falls."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from relcore.core.arrays import Array
from relcore.life.distributions.base import log_scale_of, shape_of
from relcore.life.distributions.location_scale import LocationScale


class Lognormal(LocationScale):
    name = "lognormal"
    title = "lognormal"
    can_hold_shape = False

    def standard_cumulative(self, z: Array) -> Array:
        return -log_ndtr(-z)

    def standard_hazard(self, z: Array, cumulative: Array) -> Array:
        return np.exp(_log_density(z) + cumulative)

    def standard_log_hazard(self, z: Array) -> tuple[Array, Array]:
        value = _log_density(z) + self.standard_cumulative(z)
        return value, np.exp(value) - z

    def standard_at(self, cumulative: Array) -> Array:
        return -ndtri_exp(-cumulative)

    def log_mean(self, points: Array) -> Array:
        return log_scale_of(points) + 0.5 / shape_of(points) ** 2

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {"median": reference * np.exp(log_scale_of(points)), "sigma": 1 / shape_of(points)}


def _log_density(z: Array) -> Array:
    return -(z**2 + np.log(2 * np.pi)) / 2
