"""The extension that Erto and Lepore propose for their S-shaped form."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import AgeScale, Parameter, bounded_exp
from relcore.nhpp.forms.s_shaped import SCurve


@dataclass(frozen=True)
class SShapedFree(SCurve):
    """The S-shaped form with a free scale, for any unit of age, as Erto and Lepore (2017) propose.

    It expects b (e^s - 1) / ((a + b)(b + a e^s)) failures, where s = (age / scale)^exponent.

    Parameters
    ----------
    a, b : float
        The curve levels off at b / (a (a + b)) failures, and is steepest in s where s = ln(b / a).
    scale : float
        The age at which s is 1.
    exponent : float
        The power of age in s. The published form has 1/3.
    effects : mapping, optional
        The logarithm of each term's rate ratio, keyed as "load" for a number or "duty[acid]" for a level.
    frailty_variance : float, default 0
        The variance of a gamma frailty with mean 1.
    centre : mapping, optional
        The value of each term at which the baseline is stated. It is 0 where none is given.

    Examples
    --------
    >>> round(float(rc.SShapedFree(a=0.2347, b=815.7, scale=1, exponent=1 / 3).cumulative(1000.0)), 2)
    3.68
    """

    scale: Parameter
    exponent: Parameter

    name = "s_shaped_free"
    title = "free S-shaped"
    formula = r"\Lambda(t) = \frac{b\,(e^s - 1)}{(a + b)(b + a e^s)}, \quad s = (t / \text{scale})^{\text{exponent}}"
    parameters: ClassVar = {"a": "", "b": "", "scale": "{ages}", "exponent": ""}
    starts = ((0.0, 2.0, -1.0), (0.0, 1.0, 0.0), (2.0, 1.0, -0.5), (0.0, 0.0, 0.5))

    @property
    def _scale_and_exponent(self) -> tuple[Parameter, Parameter]:
        return self.scale, self.exponent

    @classmethod
    def _from_working(cls, intercept: Array, shapes: Array, ages: AgeScale) -> Self:
        midpoint_shift, log_typical_s, log_exponent = np.hsplit(shapes, 3)
        exponent = bounded_exp(log_exponent)
        scale = bounded_exp(np.log(ages.typical) - log_typical_s / exponent)
        oldest_s = bounded_exp(log_typical_s + exponent * np.log(ages.oldest / ages.typical))
        a, b = cls._a_and_b(intercept, np.exp(log_typical_s) + midpoint_shift, oldest_s)
        return cls(a=a, b=b, scale=scale, exponent=exponent)
