"""One mode's failure rate under given conditions, with its frailty averaged or held fixed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, gammainccinv, gammaincinv

from relcore.core.arrays import Array
from relcore.nhpp.forms.base import Form, Parameter

LEAST_VARIANCE = 1e-12
"""Stands in for a frailty variance of 0, which the gamma formulas would divide by."""

_LEAST_QUANTILE_VARIANCE = 1e-8
"""The same for gamma quantiles, which lose their accuracy sooner."""

_LEAST_FRAILTY = 1e-100
"""Keeps the logarithm of the sturdiest asset's frailty finite."""

_ENDLESS_AGE = 1e150
"""So old that a curve which levels off has done so, yet finite when squared."""

_NODES_PER_MODE = (1, 25, 15, 9)
"""By the number of modes with a frailty. The grid is their product, so each gets fewer as they grow."""

_TANH_SINH_REACH = 2.7
"""The outermost nodes then lie at the quantiles 1e-10 and 1 - 1e-10."""

_SOBOL_BITS = 10
"""With too many modes for a grid, 1,024 Sobol points take its place."""


@dataclass(frozen=True)
class Hazard:
    """One mode under fixed conditions. With a variance, the rate among the survivors of a gamma frailty."""

    form: Form
    log_factor: Parameter
    variance: Parameter = 0.0

    def cumulative(self, age: Array) -> Array:
        plain = np.exp(self.log_factor) * self.form.cumulative(age)
        if not np.any(self.variance):
            return plain
        variance = np.maximum(self.variance, LEAST_VARIANCE)
        return np.log1p(variance * plain) / variance

    def log_intensity(self, age: Array) -> Array:
        plain = self.log_factor + self.form.log_intensity(age)
        if not np.any(self.variance):
            return plain
        return plain - self.variance * self.cumulative(age)

    @property
    def typical_age(self) -> Array:
        """Where one failure is expected, or half of all that ever will be."""
        half = self.form.cumulative(np.array(_ENDLESS_AGE)) / 2
        return self.form.age_at(np.minimum(np.exp(-self.log_factor), half))

    def at_frailty_quantile(self, logit: Array) -> "Hazard":
        """The rate of an asset whose frailty lies at this quantile. As a logit, both tails keep their precision."""
        shape = 1 / np.maximum(self.variance, _LEAST_QUANTILE_VARIANCE)
        quantile = np.where(logit < 0, gammaincinv(shape, expit(logit)), gammainccinv(shape, expit(-logit)))
        frailty = np.maximum(quantile / shape, _LEAST_FRAILTY)
        return replace(self, log_factor=self.log_factor + np.log(frailty), variance=0)


def rate_factors(form: Form, values: Mapping[str, Array], units: int) -> Array:
    """How the covariates multiply each unit's rate. `values` has a column of the units for each term."""
    return np.exp(form._log_factor(values) + np.zeros(units))


def frailty_nodes(modes: int) -> tuple[Array, Array]:
    """Quantiles (as logits, one row for each mode) and weights that average over independent frailties."""
    if modes >= len(_NODES_PER_MODE):
        return _sobol_nodes(modes)
    nodes = _NODES_PER_MODE[modes]
    steps = np.linspace(-_TANH_SINH_REACH, _TANH_SINH_REACH, nodes)
    logits = np.pi * np.sinh(steps)
    weights = np.cosh(steps) * expit(logits) * expit(-logits)
    grid = np.indices(np.full(modes, nodes).tolist()).reshape(modes, nodes**modes)
    return logits[grid], (weights / weights.sum())[grid].prod(axis=0)


def _sobol_nodes(modes: int) -> tuple[Array, Array]:
    from scipy.stats import qmc

    points = 2**_SOBOL_BITS
    half_step = 0.5 / points  # Moves the first point off 0, whose logit is infinite.
    shares = qmc.Sobol(modes, scramble=False).random_base2(_SOBOL_BITS).T + half_step
    return np.log(shares / (1 - shares)), np.full(points, 1 / points)
