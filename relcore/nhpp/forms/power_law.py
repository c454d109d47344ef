"""The power law (Crow-AMSAA), whose first failure is Weibull."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Self

import numpy as np
from scipy.special import xlogy

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives
from relcore.nhpp.forms.base import AgeScale, CumulativeTerms, FailureTerms, Form, Parameter, bounded_exp


@dataclass(frozen=True)
class PowerLaw(Form):
    """The power-law (Crow-AMSAA) process, which expects (age / scale)^shape failures.

    Parameters
    ----------
    shape : float
        Above 1 the rate rises with age, and below 1 it falls.
    scale : float
        The age by which one failure is expected.
    effects : mapping, optional
        The logarithm of each term's rate ratio, keyed as "load" for a number or "duty[acid]" for a level.
    frailty_variance : float, default 0
        The variance of a gamma frailty with mean 1.
    centre : mapping, optional
        The value of each term at which the baseline is stated. It is 0 where none is given.

    Examples
    --------
    >>> rc.PowerLaw(shape=2, scale=5).cumulative(10.0)
    4.0
    """

    shape: Parameter
    scale: Parameter

    name = "power_law"
    title = "power law"
    formula = r"\Lambda(t) = (t / \text{scale})^{\text{shape}}"
    parameters: ClassVar = {"shape": "", "scale": "{ages}"}
    starts = ((0.0,),)

    def cumulative(self, age: Array) -> Array:
        return (age / self.scale) ** self.shape

    def log_intensity(self, age: Array) -> Array:
        return np.log(self.shape) - self.shape * np.log(self.scale) + xlogy(self.shape - 1, age)

    def age_at(self, cumulative: Array) -> Array:
        return self.scale * cumulative ** (1 / self.shape)

    @classmethod
    def _from_working(cls, intercept: Array, shapes: Array, ages: AgeScale) -> Self:
        # The intercept sets the intensity at the typical age of failure, which is uncorrelated with the shape.
        # The working shape parameter is the logarithm of the shape.
        shape = bounded_exp(shapes)
        return cls(shape, bounded_exp(np.log(ages.typical) + (shapes - intercept) / shape))

    @classmethod
    def _cumulative_terms(cls, ages: Array, scale: AgeScale) -> CumulativeTerms:
        return partial(_cumulative_terms, log_relative_ages=np.log(ages / scale.typical))

    @classmethod
    def _failure_terms(cls, ages: Array, cluster: Array, scale: AgeScale) -> FailureTerms:
        return partial(
            _failure_terms,
            log_relative_ages=np.bincount(cluster, np.log(ages / scale.typical)),
            log_ages=np.bincount(cluster, np.log(ages)),
        )


def _cumulative_terms(log_shape: Array, *, log_relative_ages: Array) -> Derivatives:
    power = np.exp(log_shape) * log_relative_ages
    value = np.exp(power - log_shape)
    slope = value * (power - 1)
    curvature = slope * power + value
    return value, slope[:, None], curvature[:, None, None]


def _failure_terms(log_shape: Array, weights: Array, *, log_relative_ages: Array, log_ages: Array) -> Derivatives:
    """The logarithms are summed over each cluster's failures, so the work does not grow with their number."""
    weights = weights[:, : len(log_ages)]  # The sums stop at the last cluster that has a failure.
    power = np.exp(log_shape[:, 0]) * (weights @ log_relative_ages)
    return power - weights @ log_ages, power[:, None], power[:, None, None]
