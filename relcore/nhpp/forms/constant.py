"""A failure rate that does not change with age."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import Clock, Form, Parameter, bounded_exp


@dataclass(frozen=True)
class ConstantRate(Form):
    """The homogeneous Poisson process: `rate` failures per unit of age."""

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
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        return cls(bounded_exp(level) / clock.typical)
