"""What lives can say with no distribution at all: binomial bounds on the share that fails by an age."""

from typing import Literal

import numpy as np
from scipy.special import betaincinv

from relcore.core.arrays import Array
from relcore.life.sample import Sample


def failed_share_bounds(sample: Sample, ages: Array, confidence_level: float) -> tuple[Array, Array]:
    """Clopper and Pearson's bounds among the units seen from new, with every doubt counted against the bound."""
    new = sample.take(sample.entry == 0)
    tail = (1 - confidence_level) / 2
    failed = _count_up_to(new.upper, new.count, ages, side="right")
    most_alive = new.count.sum() - failed
    lower = np.where(failed > 0, betaincinv(failed, most_alive + 1, tail), 0)

    # An exact failure was alive up to just before its age.
    last_alive = np.where(new.exact, np.nextafter(new.lower, 0), new.lower)
    alive = new.count.sum() - _count_up_to(last_alive, new.count, ages, side="left")
    most_failed = _count_up_to(last_alive, new.count * new.failed, ages, side="left")
    upper = np.where(alive > 0, betaincinv(most_failed + 1, alive, 1 - tail), 1)
    return lower, upper


def quantile_bounds(sample: Sample, shares: Array, confidence_level: float) -> tuple[Array, Array]:
    """The last age by which surely less than each share has failed, and the first by which surely more has."""
    ages = np.concatenate([sample.lower, np.nextafter(sample.lower[sample.exact], 0), sample.upper[sample.failed]])
    ages = np.unique(ages)
    least, most = failed_share_bounds(sample, ages, confidence_level)
    wanted = shares[..., None]
    return np.where(most < wanted, ages, 0).max(axis=-1), np.where(least > wanted, ages, np.inf).min(axis=-1)


def _count_up_to(values: Array, counts: Array, ages: Array, *, side: Literal["left", "right"]) -> Array:
    order = np.argsort(values)
    place = np.searchsorted(values[order], ages, side=side)
    return np.append(0, counts[order].cumsum())[place]
