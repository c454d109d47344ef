"""What a life distribution must provide.

A distribution holds no values. Its methods take `points`, with a row of working parameters for each of many
candidates or draws, and answer with a row for each. Ages are logarithms of the age over the sample's reference age.
Call them with NumPy's floating-point warnings off: far ages overflow, harmlessly.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.life.sample import Sample

LANDMARK_HAZARDS = np.exp([-14, -11, -8, -6, -4, -3, -2, -1, 0, 0.7, 1.4, 2, 2.5, 3, 3.5])
"""Between two of these cumulative hazards a density is smooth enough for one panel of a quadrature."""

AT_BOUNDARY = 1e-4
"""A threshold's or a fraction's working parameter below this is 0, and leaves the plain Weibull."""


class Curve(NamedTuple):
    """A function of age, with its derivatives on demand."""

    value: Array
    gradient: Callable[[Array], Array]
    """From a weight for each age, the gradient of the weighted sum, with a row for each point."""


class Distribution(ABC):
    """A family of life distributions. Where it has one shape, the first working parameter is its logarithm."""

    name: ClassVar[str]
    title: ClassVar[str]
    size: ClassVar[int] = 2
    """The number of working parameters."""
    can_hold_shape: ClassVar[bool] = True

    @abstractmethod
    def cumulative(self, points: Array, log_age: Array) -> Curve:
        """The cumulative hazard H, which is minus the logarithm of the survival."""

    @abstractmethod
    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        """The logarithm of dH / d ln(age)."""

    @abstractmethod
    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        """Where H reaches these values. It is infinite where H never does."""

    @abstractmethod
    def log_mean(self, points: Array) -> Array:
        """The logarithm of the mean life, as a column."""

    @abstractmethod
    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        """The parameters as users know them, each as a column."""

    def landmarks(self, points: Array) -> Array:
        """Log ages between which the density changes gently."""
        return self.log_age_at(points, LANDMARK_HAZARDS)

    def for_sample(self, sample: Sample) -> Self:
        """The family as it is fitted to these lives."""
        return self


class Simple(Distribution):
    """A shape and a scale. The likelihood has one maximum at most.

    The second working parameter is ln(scale) · shape / (1 + shape). For a steep curve that is the log scale, and for
    a flat one the log hazard at the reference age, each of which the data then fix best.
    """

    def start(self, sample: Sample, shape: float | None) -> Array:
        """A rough Weibull: its shape from the spread of the failures, and the best scale for that shape."""
        log_ages = sample.log_ages(sample.rough_ages)
        if shape is None:
            spread = np.sqrt(sample.count[sample.failed] @ log_ages[sample.failed] ** 2 / sample.failures)
            # Units that have run far beyond the failures rule out a steep curve.
            shape = 1 / max(spread / WEIBULL_SPREAD, log_ages.max() / 4, 1e-6)
        oldest = log_ages.max()
        lived = np.exp(shape * (log_ages - oldest))
        if sample.entry.any():
            lived -= np.exp(shape * (sample.log_ages(sample.entry) - oldest))
        return point_of(shape, oldest + np.log(sample.count @ lived / sample.failures) / shape)[None]


class Extension(Distribution):
    """A Weibull with something added. Its likelihood may have several maxima, or no bound."""

    @abstractmethod
    def starts(self, sample: Sample, weibull: Array) -> Array:
        """Points from which to search, given the point of the plain Weibull."""

    @abstractmethod
    def plain_estimates(self, shape: float, scale: float) -> dict[str, float]:
        """The estimates at which nothing is added to this Weibull."""

    def is_proper(self, points: Array, sample: Sample) -> Array:
        """False for the points that only fit an accident of the sample."""
        return np.ones(len(points), bool)

    def tidied(self, point: Array) -> Array:
        """The usual one of the points that describe the same distribution."""
        return np.append(point[:-1], abs(point[-1]) if abs(point[-1]) > AT_BOUNDARY else 0)


WEIBULL_SPREAD = np.pi / np.sqrt(6)
"""The standard deviation of the log lives of a Weibull of shape 1."""


def point_of(shape: float, log_scale: float) -> Array:
    return np.array([np.log(shape), log_scale * shape / (1 + shape)])


def shape_of(points: Array) -> Array:
    return np.exp(points[..., :1])


def log_scale_of(points: Array) -> Array:
    return points[..., 1:2] * (1 + np.exp(-points[..., :1]))
