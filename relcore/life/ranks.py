"""Plotting positions of exact failures, and the least-squares line through them."""

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.life.distributions.base import point_of
from relcore.life.distributions.location_scale import LocationScale
from relcore.life.sample import Sample
from relcore.life.solution import Outcome, Solution
from relcore.life.turnbull import turnbull

REGRESSIONS = ("rank_regression", "rank_regression_y")

MOST_REGRESSED = 1_000_000
"""More failures than this are thinned evenly, which bounds the memory and changes no digit that matters."""


def median_ranks(sample: Sample, most: int) -> tuple[Array, Array]:
    """The ages of at most so many failures, evenly spaced in rank, and Benard's position of Johnson's rank for each.

    Each failure among r units at risk takes 1 / (r + 1) of the ranks that are left. That is Johnson's rule, in a
    form that also holds under late entry.
    """
    cells = turnbull(sample)
    which = np.linspace(1, sample.failures, int(min(sample.failures, most))).round()
    so_far = cells.failures.cumsum()
    cell = np.searchsorted(so_far, which)
    within_cell = which - (so_far - cells.failures)[cell]
    left_before = np.append(1, np.cumprod(1 - cells.failures / (cells.at_risk + 1)))
    left = left_before[cell] * (1 - within_cell / (cells.at_risk[cell] + 1))
    units = sample.count.sum()
    return cells.end[cell], ((units + 1) * (1 - left) - 0.3) / (units + 0.4)


def rank_regression(solution: Solution, method: str) -> Array:
    """The working parameters of the line. Where the likelihood finds no estimate, there is none here either."""
    sample = solution.sample
    distribution = solution.distribution
    if not isinstance(distribution, LocationScale) or solution.outcome is Outcome.PLAIN_WEIBULL:
        raise RelcoreError(
            "Rank regression needs a distribution that is a straight line on its paper. Choose the Weibull, the "
            "exponential, the lognormal or the log-logistic, or use maximum likelihood."
        )
    if sample.has_intervals or sample.entry.any():
        raise RelcoreError("Rank regression needs exact failures of units observed from new. Use maximum likelihood.")
    if solution.outcome is not Outcome.VERIFIED:
        return solution.point
    ages, positions = median_ranks(sample, MOST_REGRESSED)
    log_ages = sample.log_ages(ages)
    heights = distribution.standard_at(-np.log1p(-positions))
    shape = solution.likelihood.shape
    if shape is None:
        (of_ages, together), (_, of_heights) = np.cov(log_ages, heights)
        shape = of_heights / together if method == "rank_regression" else together / of_ages
    return point_of(shape, log_ages.mean() - heights.mean() / shape)
