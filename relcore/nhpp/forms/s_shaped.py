"""The S-shaped mean function of Erto and Lepore (2017)."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy.special import expit, log_expit, xlogy

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.forms.base import Clock, Form, Parameter, bounded_exp
from relcore.records.units import DAYS_IN, standard_unit


@dataclass(frozen=True)
class SCurve(Form):
    """b (e^s - 1) / ((a + b)(b + a e^s)) with s = (age / scale)^exponent, written so that e^s never overflows."""

    a: Parameter
    b: Parameter

    @property
    def _stretch(self) -> tuple[Parameter, Parameter]:
        """Scale and exponent."""
        raise NotImplementedError

    @property
    def _middle(self) -> Parameter:
        return np.log(self.b) - np.log(self.a)

    def cumulative(self, age: Array) -> Array:
        scale, exponent = self._stretch
        s = (age / scale) ** exponent
        return expit(s - self._middle) * expit(self._middle) * -np.expm1(-s) / self.a

    def log_intensity(self, age: Array) -> Array:
        scale, exponent = self._stretch
        past = (age / scale) ** exponent - self._middle
        pace = np.log(exponent) - exponent * np.log(scale) + xlogy(exponent - 1, age)
        return log_expit(past) + log_expit(-past) + pace - np.log(self.a)

    def age_at(self, cumulative: Array) -> Array:
        scale, exponent = self._stretch
        share = self.a * cumulative
        with np.errstate(divide="ignore"):
            s = np.log1p(share / expit(-self._middle) / np.maximum(expit(self._middle) - share, 0))
        return scale * s ** (1 / exponent)

    @staticmethod
    def _a_and_b(level: Array, middle: Array, oldest_s: Array | float) -> tuple[Array, Array]:
        """Such that e^level failures are expected by the oldest age."""
        log_a = log_expit(oldest_s - middle) + log_expit(middle) + np.log(-np.expm1(-oldest_s)) - level
        return bounded_exp(log_a), bounded_exp(log_a + middle)


@dataclass(frozen=True)
class SShaped(SCurve):
    """The published form: s is the cube root of the age in days. `time_unit` is that of the ages given."""

    time_unit: str = "days"

    name = "s_shaped"
    title = "S-shaped"
    formula = r"\Lambda(t) = \frac{b\,(e^s - 1)}{(a + b)(b + a e^s)}, \quad s = (t \text{ in days})^{1/3}"
    parameters: ClassVar = {"a": "", "b": ""}
    starts = ((0.0,), (-3.0,), (3.0,))

    def __post_init__(self) -> None:
        super().__post_init__()
        _one_day(self.time_unit)

    @property
    def _stretch(self) -> tuple[Parameter, Parameter]:
        return _one_day(self.time_unit), 1 / 3

    @classmethod
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        typical_s, oldest_s = np.cbrt(np.array([clock.typical, clock.oldest]) / _one_day(clock.time_unit))
        return cls(*cls._a_and_b(level, typical_s + bends, oldest_s), clock.time_unit)


def _one_day(time_unit: str) -> float:
    if standard_unit(time_unit) not in DAYS_IN:
        raise RelcoreError(
            f'The S-shaped form needs ages in a unit of time, and these are in "{time_unit}". '
            'Name the unit, or use the form with a free scale ("s_shaped_free").'
        )
    return 1 / DAYS_IN[standard_unit(time_unit)]
