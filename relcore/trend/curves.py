"""Pictures of the failures that need no model."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from relcore.core.arrays import Array, blocks, firsts
from relcore.core.errors import require_confidence_level
from relcore.records.fleet import Fleet, arrays_of, events_of_mode
from relcore.records.systems import pooled_system

FEWEST_UNITS = 5
MOST_AGES = 2000


def mean_cumulative_function(
    fleet: Fleet, ages: ArrayLike | None = None, *, mode: str | None = None, confidence_level: float = 0.95
) -> pd.DataFrame:
    """Nelson's mean failures per item up to each age: columns `age, mean, standard_error, lower, upper`.

    The standard error is the robust one of Lawless and Nadeau, and Poisson's with fewer than five units.
    Intervals are on the log scale; with the robust error they use Student's t, as for a mean of so many units.
    By default the ages are those of the failures, thinned to 2,000.
    """
    require_confidence_level(confidence_level)
    chosen = events_of_mode(fleet, mode)
    pooled = pooled_system(fleet, chosen)
    step = 1 / pooled.at_risk[pooled.stretch]
    ages = thinned(np.unique(pooled.age), MOST_AGES) if ages is None else np.atleast_1d(np.asarray(ages, float))
    passed = np.searchsorted(pooled.age, ages, "right")
    mean, poisson = (np.r_[0, np.cumsum(terms)] for terms in (step, step**2))
    variance, free = poisson[passed], np.inf
    if fleet.units >= FEWEST_UNITS:
        variance = _robust_variance(fleet, chosen, pooled.age, step, poisson, passed)
        free = fleet.units - 1
    mean, error = mean[passed], np.sqrt(variance)
    errors = stdtrit(free, (1 + confidence_level) / 2) * np.sqrt(1 + 1 / free)
    reach = np.exp(errors * error / np.where(mean > 0, mean, 1))
    return pd.DataFrame(
        {"age": ages, "mean": mean, "standard_error": error, "lower": mean / reach, "upper": mean * reach}
    )


def total_time_on_test(fleet: Fleet, *, mode: str | None = None) -> pd.DataFrame:
    """At each failure, the share of all `failures` and of all `exposure` that lies at or below its age.

    Under a constant rate the two are about equal. Under wear-out the exposure runs ahead.
    """
    pooled = pooled_system(fleet, events_of_mode(fleet, mode))
    n = len(pooled.age)
    exposure = pooled.exposure_fractions if n else np.zeros(0)
    return pd.DataFrame({"age": pooled.age, "failures": np.arange(1, n + 1) / max(n, 1), "exposure": exposure})


def thinned(values: Array, most: int) -> Array:
    """At most so many of the values, evenly spread, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, most).round().astype(int)] if len(values) > most else values


def _robust_variance(fleet: Fleet, chosen: Array, ages: Array, step: Array, poisson: Array, passed: Array) -> Array:
    """Σ over units of (Σ over failures so far of (own failures - own share of them) / items at risk)²."""
    data = arrays_of(fleet)
    entered, left = (np.searchsorted(ages, edge, "right") for edge in (data.entry, data.exit))
    order = np.argsort(data.age[chosen], kind="stable")
    window = data.window[chosen][order]
    # A failure at the very entry of a window finds its unit at risk already.
    np.minimum.at(entered, window, np.searchsorted(ages, ages, "left"))
    owner, starts = data.unit[window], np.flatnonzero(firsts(data.unit))
    variance, own, done = np.empty(len(passed)), np.zeros(fleet.units), 0
    by_age = np.argsort(passed, kind="stable")
    for block in blocks(len(passed), len(data.unit)):
        counts = passed[by_age[block]]
        share = data.size * (poisson[counts[:, None].clip(entered, left)] - poisson[entered])
        for index, count, expected in zip(by_age[block], counts, np.add.reduceat(share, starts, axis=1), strict=True):
            np.add.at(own, owner[done:count], step[done:count])
            done, variance[index] = count, ((own - expected) ** 2).sum()
    return variance
