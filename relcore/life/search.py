"""The search for a distribution's maximum, and the check that it is one."""

from dataclasses import replace

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import Maxima, maximise
from relcore.life.distributions.base import Distribution, Extension, Simple
from relcore.life.distributions.exponential import Exponential
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.likelihood import Likelihood
from relcore.life.sample import Sample
from relcore.life.solution import Outcome, Solution

LEAST_CURVATURE = 1e-4
"""A maximum flatter than this has a standard error of over 100 in a logarithm, and is a ridge but for rounding."""

SCOUTING_ROWS = 200
"""The many starts of an extension are followed on so many failures and survivors, and only the best on all."""

STEPS_IN_A_ROUND = 12
ROUNDS = 4
"""After each round of steps, the searches that have run into a spike or lost a part are given up."""

FINALISTS = 3
SAME_VALUE = 1e-6
"""Log-likelihoods this close are those of one maximum."""


@np.errstate(all="ignore")
def solve(distribution: Distribution, sample: Sample, shape: float | None = None) -> Solution:
    if isinstance(distribution, Exponential):
        shape = 1.0
    if isinstance(distribution, Extension):
        return extend(distribution, solve(WEIBULL, sample, shape))
    assert isinstance(distribution, Simple)
    likelihood = Likelihood(distribution, sample, reference=sample.reference, shape=shape)
    if shape is not None and not sample.failures and (sample.lower > sample.entry).any():
        endless = likelihood.completed(np.array([[np.inf]]))[0]
        return replace(_unsolved(distribution, sample, likelihood), point=endless, value=0, outcome=Outcome.NO_FAILURES)
    if not sample.failures or (shape is None and not shows_a_shape(sample)):
        return _unsolved(distribution, sample, likelihood)
    maxima = maximise(likelihood.derivatives, likelihood.free(distribution.start(sample, shape)))
    if not _is_peak(maxima)[0]:
        return _unsolved(distribution, sample, likelihood)
    return Solution(
        distribution=distribution,
        sample=sample,
        likelihood=likelihood,
        point=likelihood.completed(maxima.points)[0],
        value=float(maxima.values[0]),
        hessian=maxima.hessians[0],
        outcome=Outcome.VERIFIED,
    )


@np.errstate(all="ignore")
def extend(extension: Extension, weibull: Solution) -> Solution:
    """The highest proper maximum that the starts lead to. Without one, the plain Weibull stands in."""
    sample = weibull.sample
    extension = extension.for_sample(sample)
    likelihood = Likelihood(extension, sample, reference=sample.reference, shape=weibull.likelihood.shape)
    if weibull.outcome is not Outcome.VERIFIED:
        return _unsolved(extension, sample, likelihood)
    stand_in = replace(weibull, outcome=Outcome.PLAIN_WEIBULL)
    starts = likelihood.free(extension.starts(sample, weibull.point))
    if starts.shape[1] > sample.distinct_ages:
        return stand_in
    if len(sample.count) > 2 * SCOUTING_ROWS:
        few = sample.thinned(SCOUTING_ROWS)
        scout = Likelihood(extension, few, reference=sample.reference, shape=likelihood.shape)
        scouted = _peaks(scout, extension, sample, starts)[:FINALISTS]
        starts = scouted if len(scouted) else starts[:1]
    peaks = _peaks(likelihood, extension, sample, starts)
    if not len(peaks):
        return stand_in
    point = extension.tidied(likelihood.completed(peaks)[0])
    values, _, hessians = likelihood.derivatives(likelihood.free(point[None]))
    if values[0] < weibull.value - SAME_VALUE:
        return stand_in
    return replace(
        weibull, distribution=extension, likelihood=likelihood, point=point, value=float(values[0]), hessian=hessians[0]
    )


def shows_a_shape(sample: Sample) -> bool:
    """False if all failures share one age or one interval, or if all lives could have ended at the same age."""
    lower = sample.lower[sample.failed]
    upper = sample.upper[sample.failed]
    return bool((np.ptp(lower) > 0 or np.ptp(upper) > 0) and sample.lower.max() > upper.min())


def _peaks(likelihood: Likelihood, extension: Extension, sample: Sample, starts: Array) -> Array:
    """The distinct proper maxima that the starts lead to, the highest first."""
    found: dict[int, Array] = {}
    for _ in range(ROUNDS):
        maxima = maximise(likelihood.derivatives, starts, steps=STEPS_IN_A_ROUND)
        proper = extension.is_proper(likelihood.completed(maxima.points), sample) & np.isfinite(maxima.values)
        for row in np.flatnonzero(proper & _is_peak(maxima)):
            found[round(maxima.values[row] / SAME_VALUE)] = maxima.points[row]
        starts = maxima.points[proper & ~maxima.verified]
        if not len(starts):
            break
    return np.array([found[value] for value in sorted(found, reverse=True)])


def _is_peak(maxima: Maxima) -> Array:
    is_peak = maxima.verified.copy()
    is_peak[is_peak] = np.linalg.eigvalsh(-maxima.hessians[is_peak])[:, 0] > LEAST_CURVATURE
    return is_peak


def _unsolved(distribution: Distribution, sample: Sample, likelihood: Likelihood) -> Solution:
    free = np.full((1, len(likelihood.free(np.zeros(distribution.size)))), np.nan)
    return Solution(
        distribution=distribution,
        sample=sample,
        likelihood=likelihood,
        point=likelihood.completed(free)[0],
        value=np.nan,
        hessian=free.T @ free,
        outcome=Outcome.NO_ESTIMATE,
    )
