"""The log-linear (Cox-Lewis) intensity."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy.special import exprel

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import Clock, Form, Parameter, bounded_exp


@dataclass(frozen=True)
class LogLinear(Form):
    """An intensity of rate · exp(growth · age). Both are per unit of age."""

    rate: Parameter
    growth: Parameter

    name = "log_linear"
    title = "log-linear"
    formula = r"\Lambda(t) = \text{rate} \cdot (e^{\text{growth} \cdot t} - 1) / \text{growth}"
    parameters: ClassVar = {"rate": "per {age}", "growth": "per {age}"}
    signed = ("growth",)
    starts = ((0.0,),)

    def cumulative(self, age: Array) -> Array:
        return self.rate * (age * exprel(self.growth * age))

    def log_intensity(self, age: Array) -> Array:
        return np.log(self.rate) + self.growth * age

    def age_at(self, cumulative: Array) -> Array:
        steady = cumulative / self.rate
        bend = np.maximum(self.growth * steady, -1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return steady * np.where(bend == 0, 1, np.log1p(bend) / bend)

    @classmethod
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        growth = 3 * bends / clock.oldest
        return cls(bounded_exp(level - growth * clock.typical) / clock.oldest, growth)
