"""Priors on the gamma population of the sources' rates, as log densities of ln α and of ln(α/β), the log mean."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError

NINETY = float(ndtri(0.95))


@dataclass(frozen=True)
class HandbookPrior:
    """The mean rate lies within a `factor` of `rate`, nine times in ten: a handbook's error factor.

    The mean is lognormal, and the sources' coefficient of variation α^(-1/2) is Exponential(1).
    """

    rate: float
    factor: float

    def __post_init__(self) -> None:
        if not (0 < self.rate < math.inf and 1 < self.factor < math.inf):
            raise RelcoreError("Give the handbook's rate above 0, and a factor above 1, such as 5.")

    def _terms(self, log_alpha: Array, log_mean: Array) -> tuple[Array, Array, Array]:
        """The log density, and its first two derivatives by the log mean."""
        precision, off = (NINETY / math.log(self.factor)) ** 2, log_mean - math.log(self.rate)
        return -log_alpha / 2 - np.exp(-log_alpha / 2) - precision * off**2 / 2, -precision * off, -precision + 0 * off


@dataclass(frozen=True)
class GammaHyperprior:
    """Independent gamma priors on α and on β, each as (shape, rate). β is in the unit of exposure."""

    alpha: tuple[float, float]
    beta: tuple[float, float]

    def __post_init__(self) -> None:
        if not all(len(pair) == 2 and all(0 < value < math.inf for value in pair) for pair in (self.alpha, self.beta)):
            raise RelcoreError("Give alpha and beta each as (shape, rate), with both numbers above 0.")

    def _terms(self, log_alpha: Array, log_mean: Array) -> tuple[Array, Array, Array]:
        log_beta = log_alpha - log_mean
        pull = self.beta[1] * np.exp(log_beta.clip(max=600))
        value = self.alpha[0] * log_alpha - self.alpha[1] * np.exp(log_alpha) + self.beta[0] * log_beta - pull
        return value, pull - self.beta[0], -pull


Prior = HandbookPrior | GammaHyperprior


def default_prior(failures: float, exposure: float) -> HandbookPrior:
    """Free of units, and proper with no failures: the log mean is Normal(ln((failures + ½) / exposure), 2²)."""
    return HandbookPrior((failures + 0.5) / exposure, math.exp(2 * NINETY))
