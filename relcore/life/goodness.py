"""An absolute test of fit for any distribution and any censoring.

The ages are cut into bands with about equal numbers of failures, and the hazard in each band but the first is
multiplied by a free factor. If the distribution is right, twice the gain in log-likelihood is χ².
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives, Maxima, maximise
from relcore.life.distributions.base import Curve, Distribution, Extension
from relcore.life.likelihood import Likelihood
from relcore.life.solution import Outcome, Solution
from relcore.life.turnbull import turnbull

FAILURES_IN_A_BAND = 6
MOST_BANDS = 6
"""Smaller bands would spoil the χ², and more would spread a real departure thinly."""

STEPS = 25
TOLERANCE = 1e-4
"""A p-value needs less precision than an estimate."""


@dataclass(frozen=True)
class _Banded:
    """The log factors follow the distribution's own working parameters."""

    distribution: Distribution
    log_cuts: Array

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        own, log_factors = np.split(points, [self.distribution.size], axis=1)
        at_ages = self.distribution.cumulative(own, log_age)
        at_cuts = self.distribution.cumulative(own, self.log_cuts)
        # Past each cut, the hazard gathered since that cut counts by the change of factor there.
        factors = np.exp(log_factors)
        changes = np.diff(factors, axis=1, prepend=1)
        past = (log_age > self.log_cuts[:, None]).astype(float)
        factor_at_age = 1 + changes @ past

        def gradient(weights: Array) -> Array:
            weight_past = weights @ past.T
            by_own = at_ages.gradient(weights * factor_at_age) - at_cuts.gradient(changes * weight_past)
            by_change = (weights * at_ages.value) @ past.T - at_cuts.value * weight_past
            return np.hstack([by_own, -np.diff(by_change, axis=1, append=0) * factors])

        return Curve(factor_at_age * at_ages.value - (changes * at_cuts.value) @ past, gradient)

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        own, log_factors = np.split(points, [self.distribution.size], axis=1)
        plain = self.distribution.log_hazard(own, log_age)
        in_band = np.searchsorted(self.log_cuts, log_age) == np.arange(1, len(self.log_cuts) + 1)[:, None]
        return Curve(
            plain.value + log_factors @ in_band,
            lambda weights: np.hstack([plain.gradient(weights), np.tile(in_band @ weights, (len(points), 1))]),
        )


@np.errstate(all="ignore")
def fit_pvalue(solution: Solution) -> float:
    """NaN where the failures fill fewer than two bands, or the parameters use up all that the inspections can tell."""
    sample = solution.sample
    bands = int(min(sample.failures // FAILURES_IN_A_BAND, MOST_BANDS))
    if solution.outcome not in (Outcome.VERIFIED, Outcome.PLAIN_WEIBULL) or bands < 2:
        return np.nan
    cuts = turnbull(sample).cuts(bands)
    freedom = min(len(cuts), sample.distinct_ages - solution.free_parameters)
    if freedom < 1:
        return np.nan
    banded = _Banded(solution.distribution, sample.log_ages(cuts))
    likelihood = Likelihood(banded, sample, reference=sample.reference, shape=solution.likelihood.shape)
    start = likelihood.free(np.append(solution.point, np.zeros(len(cuts))))
    best = maximise(likelihood.derivatives, start[None], tolerance=TOLERANCE, steps=STEPS)
    if isinstance(solution.distribution, Extension) and not best.verified[0]:
        # It may have run up a spike, which is no sign of misfit. With the factors alone free, the test errs safely.
        best = _factors_alone(likelihood, likelihood.free(solution.point), len(cuts))
    return float(chdtrc(freedom, 2 * max(best.values[0] - solution.value, 0)))


def _factors_alone(likelihood: Likelihood, own: Array, factors: int) -> Maxima:
    def objective(log_factors: Array, _: Array) -> Derivatives:
        values, gradients, hessians = likelihood.derivatives(np.append(own, log_factors)[None])
        return values, gradients[:, -factors:], hessians[:, -factors:, -factors:]

    return maximise(objective, np.zeros((1, factors)), tolerance=TOLERANCE, steps=STEPS)
