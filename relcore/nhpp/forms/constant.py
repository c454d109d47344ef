"""A failure rate that does not change with age."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import AgeScale, Form, Parameter, bounded_exp


@dataclass(frozen=True)
class ConstantRate(Form):
    """The homogeneous Poisson process, which expects rate · age failures.

    Parameters
    ----------
    rate : float
        Failures per unit of age.
    effects : mapping, optional
        The logarithm of each term's rate ratio, keyed as "load" for a number or "duty[acid]" for a level.
    frailty_variance : float, default 0
        The variance of a gamma frailty with mean 1.
    centre : mapping, optional
        The value of each term at which the baseline is stated. It is 0 where none is given.

    Examples
    --------
    >>> rc.ConstantRate(0.5).cumulative(10.0)
    5.0
    """

    rate: Parameter

    name = "constant"
    title = "constant rate"
    formula = r"\Lambda(t) = \text{rate} \cdot t"
    parameters: ClassVar = {"rate": "per {age}"}
    starts = ((),)

    def cumulative(self, age: Array) -> Array:
        return self.rate * age

    def log_intensity(self, age: Array) -> Array:
        return np.log(self.rate) + np.zeros_like(age, float)

    def age_at(self, cumulative: Array) -> Array:
        return cumulative / self.rate

    @classmethod
    def _from_working(cls, intercept: Array, shapes: Array, ages: AgeScale) -> Self:
        return cls(bounded_exp(intercept) / ages.typical)
