"""The distributions that are straight lines on a probability paper: z = shape · ln(age / scale)."""

from abc import abstractmethod

import numpy as np

from relcore.core.arrays import Array
from relcore.life.distributions.base import Curve, Simple, log_scale_of, shape_of


class LocationScale(Simple):
    """A distribution of this kind gives only its standard form, in z."""

    @abstractmethod
    def standard_cumulative(self, z: Array) -> Array:
        """The cumulative hazard."""

    @abstractmethod
    def standard_hazard(self, z: Array, cumulative: Array) -> Array:
        """Its slope."""

    @abstractmethod
    def standard_log_hazard(self, z: Array) -> tuple[Array, Array | float]:
        """The logarithm of that slope, and the slope of that logarithm."""

    @abstractmethod
    def standard_at(self, cumulative: Array) -> Array:
        """The z at which the cumulative hazard has this value."""

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        z = _standardised(points, log_age)
        value = self.standard_cumulative(z)
        return Curve(value, lambda weights: _gradient(points, log_age, weights * self.standard_hazard(z, value)))

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        value, slope = self.standard_log_hazard(_standardised(points, log_age))

        def gradient(weights: Array) -> Array:
            result = _gradient(points, log_age, weights * slope)
            result[:, 0] += weights.sum(axis=-1)
            return result

        return Curve(value + points[:, :1], gradient)

    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        return log_scale_of(points) + self.standard_at(cumulative) / shape_of(points)

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {"shape": shape_of(points), "scale": reference * np.exp(log_scale_of(points))}


def _standardised(points: Array, log_age: Array) -> Array:
    shape = shape_of(points)
    z = shape * log_age
    z -= points[:, 1:2] * (1 + shape)
    return z


def _gradient(points: Array, log_age: Array, by_z: Array) -> Array:
    """From the derivatives by z at each age to those by the two working parameters."""
    shape = np.exp(points[:, 0])
    total = by_z.sum(axis=-1)
    moment = by_z @ log_age if log_age.ndim == 1 else (by_z * log_age).sum(axis=-1)
    result = np.empty((len(points), 2))
    result[:, 0] = shape * (moment - points[:, 1] * total)
    result[:, 1] = -(1 + shape) * total
    return result
