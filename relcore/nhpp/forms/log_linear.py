"""The log-linear (Cox-Lewis) intensity."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy.special import exprel

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import AgeScale, Form, Parameter, bounded_exp

GROWTH_STEP = 3  # A working shape of 1 is a rate that grows e^3 = 20 times over the ages seen: clear wear-out.


@dataclass(frozen=True)
class LogLinear(Form):
    """The log-linear (Cox-Lewis) process, whose intensity is rate · exp(growth · age).

    Parameters
    ----------
    rate : float
        Failures per unit of age, when new.
    growth : float
        The relative change of the rate, per unit of age. Above 0 is wear-out.
    effects : mapping, optional
        The logarithm of each term's rate ratio, keyed as "load" for a number or "duty[acid]" for a level.
    frailty_variance : float, default 0
        The variance of a gamma frailty with mean 1.
    centre : mapping, optional
        The value of each term at which the baseline is stated. It is 0 where none is given.

    Examples
    --------
    >>> round(float(rc.LogLinear(0.5, 0.1).cumulative(10.0)), 2)
    8.59
    """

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
        age_without_growth = cumulative / self.rate
        # A falling rate never expects more than rate / -growth failures. At -1 the age becomes infinite.
        relative_rise = np.maximum(self.growth * age_without_growth, -1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return age_without_growth * np.where(relative_rise == 0, 1, np.log1p(relative_rise) / relative_rise)

    @classmethod
    def _from_working(cls, intercept: Array, shapes: Array, ages: AgeScale) -> Self:
        growth = GROWTH_STEP * shapes / ages.oldest
        return cls(bounded_exp(intercept - growth * ages.typical) / ages.oldest, growth)
