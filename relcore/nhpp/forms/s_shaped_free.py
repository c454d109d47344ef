"""The extension that Erto and Lepore propose for their S-shaped form."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import Clock, Parameter, bounded_exp
from relcore.nhpp.forms.s_shaped import SCurve


@dataclass(frozen=True)
class SShapedFree(SCurve):
    """The S-shaped form with s = (age / scale)^exponent, for any unit of age."""

    scale: Parameter
    exponent: Parameter

    name = "s_shaped_free"
    title = "free S-shaped"
    formula = r"\Lambda(t) = \frac{b\,(e^s - 1)}{(a + b)(b + a e^s)}, \quad s = (t / \text{scale})^{\text{exponent}}"
    parameters: ClassVar = {"a": "", "b": "", "scale": "{ages}", "exponent": ""}
    starts = ((0.0, 2.0, -1.0), (0.0, 1.0, 0.0), (2.0, 1.0, -0.5), (0.0, 0.0, 0.5))

    @property
    def _stretch(self) -> tuple[Parameter, Parameter]:
        return self.scale, self.exponent

    @classmethod
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        shift, log_typical_s, log_exponent = bends.T[..., None]
        exponent = bounded_exp(log_exponent)
        scale = bounded_exp(np.log(clock.typical) - log_typical_s / exponent)
        oldest_s = bounded_exp(log_typical_s + exponent * np.log(clock.oldest / clock.typical))
        return cls(*cls._a_and_b(level, np.exp(log_typical_s) + shift, oldest_s), scale, exponent)
