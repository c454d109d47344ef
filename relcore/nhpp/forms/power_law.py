"""The power law (Crow-AMSAA), whose first failure is Weibull."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy.special import xlogy

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives
from relcore.nhpp.forms.base import Clock, Form, Parameter, bounded_exp


@dataclass(frozen=True)
class PowerLaw(Form):
    """(age / scale)^shape expected failures. A shape above 1 is wear-out; the scale is an age."""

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
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        # The level is the intensity at the typical age of failure, which is uncorrelated with the shape.
        shape = bounded_exp(bends)
        return cls(shape, bounded_exp(np.log(clock.typical) + (bends - level) / shape))

    @classmethod
    def _cumulative_terms(cls, ages: Array, clock: Clock) -> Callable[[Array], Derivatives]:
        logs = np.log(ages / clock.typical)

        def terms(bends: Array) -> Derivatives:
            power = np.exp(bends) * logs
            value = np.exp(power - bends)
            slope = value * (power - 1)
            return value, slope[:, None], (slope * power + value)[:, None, None]

        return terms

    @classmethod
    def _failure_terms(cls, ages: Array, cluster: Array, clock: Clock) -> Callable[[Array, Array], Derivatives]:
        logs, offsets = np.bincount(cluster, np.log(ages / clock.typical)), np.bincount(cluster, np.log(ages))

        def terms(bends: Array, weights: Array) -> Derivatives:
            weights = weights[:, : len(logs)]
            power = np.exp(bends[:, 0]) * (weights @ logs)
            return power - weights @ offsets, power[:, None], power[:, None, None]

        return terms
