"""The log-logistic: S(t) = 1 / (1 + (t / scale)^shape). Its mean exists only for a shape above 1."""

import numpy as np
from scipy.special import expit, log_expit

from relcore.core.arrays import Array
from relcore.life.distributions.base import log_scale_of, shape_of
from relcore.life.distributions.location_scale import LocationScale


class LogLogistic(LocationScale):
    name = "loglogistic"
    title = "log-logistic"

    def standard_cumulative(self, z: Array) -> Array:
        return -log_expit(-z)

    def standard_hazard(self, z: Array, cumulative: Array) -> Array:
        return expit(z)

    def standard_log_hazard(self, z: Array) -> tuple[Array, Array]:
        return log_expit(z), expit(-z)

    def standard_at(self, cumulative: Array) -> Array:
        return cumulative + np.log(-np.expm1(-cumulative))

    def log_mean(self, points: Array) -> Array:
        shape = shape_of(points)
        return np.where(shape > 1, log_scale_of(points) - np.log(np.sinc(1 / shape)), np.inf)
