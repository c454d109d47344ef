"""95% limits for what a group would lose in the long run, from what it lost in one period."""

import numpy as np
from scipy.special import gammaincinv

from relcore.core.arrays import Array
from relcore.core.thresholds import CONFIDENCE

TAIL = (1 - CONFIDENCE) / 2

BORROWED_REPAIRS = 20
"""A group's own spread of downtimes is weighed against that of all, as if that rested on so many of its repairs."""

LEAST_FEW_SPREAD = 1.0
"""That borrowed spread is at least an exponential distribution's: a few like durations do not show that all are."""


def count_limits(counts: Array) -> tuple[Array, Array]:
    """The exact limits of a Poisson mean (Garwood 1936)."""
    return np.where(counts > 0, _quantile(counts, TAIL), 0), _quantile(counts + 1, 1 - TAIL)


def sum_limits(total: Array, squares: Array, largest: Array) -> tuple[Array, Array]:
    """For amounts that come at random: the gamma interval of Fay and Feuer (1997).

    Its upper limit allows for one more amount of the `largest` size, which is what a long tail keeps in store.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        lower = _quantile(total**2 / squares, TAIL) * squares / total
        raised = total + largest
        raised_squares = squares + largest**2
        upper = _quantile(raised**2 / raised_squares, 1 - TAIL) * raised_squares / raised
    return np.where(total > 0, lower, total), np.where(total >= 0, upper, np.nan)


def mean_limits(total: Array, squares: Array, counts: Array, *, common_spread: float) -> tuple[Array, Array]:
    """For the mean of durations, taken to be gamma-distributed. A spread is a squared coefficient of variation."""
    with np.errstate(divide="ignore", invalid="ignore"):
        own = np.maximum(counts * squares / total**2 - 1, 0)
        borrowed = np.fmax(common_spread, LEAST_FEW_SPREAD)
        spread = np.maximum(own, (counts * own + BORROWED_REPAIRS * borrowed) / (counts + BORROWED_REPAIRS))
        shape = counts / spread
        scaled = total / spread
        return scaled / _quantile(shape, 1 - TAIL), scaled / _quantile(shape, TAIL)


def _quantile(shapes: Array, share: float) -> Array:
    distinct, places = np.unique(shapes, return_inverse=True)  # Among thousands of assets, most counts are alike.
    return gammaincinv(distinct, share)[places]
