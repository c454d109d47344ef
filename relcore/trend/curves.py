"""Pictures of the failures that need no model."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from relcore.core.arrays import Array, blocks, firsts
from relcore.core.errors import require_confidence_level
from relcore.records.fleet import Fleet, arrays_of, events_of_mode
from relcore.records.systems import pooled_system

FEWEST_UNITS = 5  # Fewer units cannot show how much units differ, which the robust variance rests on.
MOST_AGES = 2000  # The robust variance takes a pass over all units for each age.


def mean_cumulative_function(
    fleet: Fleet, ages: ArrayLike | None = None, *, mode: str | None = None, confidence_level: float = 0.95
) -> pd.DataFrame:
    """Estimate the mean number of failures of one item up to each age, by Nelson's method.

    Each failure adds one over the number of items at risk at its age. The standard error is the robust one of
    Lawless and Nadeau (1995), and Poisson's with fewer than five units. Intervals are on the log scale; with the
    robust error they use Student's t, as for a mean of so many units.

    Parameters
    ----------
    fleet : Fleet
        The records.
    ages : array_like, optional
        In the fleet's unit of time. By default those of the failures, thinned to 2,000.
    mode : str, optional
        One failure mode. By default, all failures count.
    confidence_level : float
        The level of the intervals.

    Returns
    -------
    pandas.DataFrame
        The columns `age`, `mean`, `standard_error`, `lower` and `upper`.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 5)}).simulate(200, 10, rng=0)
    >>> rc.mean_cumulative_function(fleet, [5, 10])["mean"].round().tolist()
    [1.0, 4.0]
    """
    require_confidence_level(confidence_level)
    chosen = events_of_mode(fleet, mode)
    pooled = pooled_system(fleet, chosen)
    if ages is None:
        ages = thinned(np.unique(pooled.age), MOST_AGES)
    ages = np.atleast_1d(np.asarray(ages, float))
    steps = 1 / pooled.at_risk[pooled.stretch]
    failures_by_age = np.searchsorted(pooled.age, ages, "right")
    mean = _running_total(steps)[failures_by_age]

    if fleet.units >= FEWEST_UNITS:
        variance = _robust_variance(fleet, chosen, failure_ages=pooled.age, steps=steps, failures=failures_by_age)
        degrees_of_freedom = float(fleet.units - 1)
    else:
        variance = _running_total(steps**2)[failures_by_age]
        degrees_of_freedom = np.inf
    error = np.sqrt(variance)
    critical_value = stdtrit(degrees_of_freedom, (1 + confidence_level) / 2) * np.sqrt(1 + 1 / degrees_of_freedom)
    factor = np.exp(critical_value * error / np.where(mean > 0, mean, 1))
    return pd.DataFrame(
        {"age": ages, "mean": mean, "standard_error": error, "lower": mean / factor, "upper": mean * factor}
    )


def total_time_on_test(fleet: Fleet, *, mode: str | None = None) -> pd.DataFrame:
    """Give the points of the scaled total-time-on-test plot.

    Under a constant rate the shares of failures and of exposure are about equal. Under wear-out the exposure runs
    ahead.

    Parameters
    ----------
    fleet : Fleet
        The records.
    mode : str, optional
        One failure mode. By default, all failures count.

    Returns
    -------
    pandas.DataFrame
        For each failure its `age`, and the shares of all `failures` and of all `exposure` at or below that age.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 5)}).simulate(200, 10, rng=0)
    >>> points = rc.total_time_on_test(fleet)
    >>> bool(points["exposure"].mean() > points["failures"].mean())
    True
    """
    pooled = pooled_system(fleet, events_of_mode(fleet, mode))
    failures = len(pooled.age)
    return pd.DataFrame(
        {
            "age": pooled.age,
            "failures": np.arange(1, failures + 1) / max(failures, 1),
            "exposure": pooled.exposure_fractions if failures else np.zeros(0),
        }
    )


def thinned(values: Array, most: int) -> Array:
    """At most so many of the values, evenly spread, with the first and the last."""
    if len(values) <= most:
        return values
    return values[np.linspace(0, len(values) - 1, most).round().astype(int)]


def _running_total(terms: Array) -> Array:
    """Entry k is the sum of the first k terms."""
    return np.r_[0, np.cumsum(terms)]


def _robust_variance(fleet: Fleet, chosen: Array, *, failure_ages: Array, steps: Array, failures: Array) -> Array:
    """Σ over units of (Σ over failures so far of (own failures - own share of them) / items at risk)².

    `failure_ages` and `steps` describe the chosen failures, youngest first. There is a variance for each entry of
    `failures`, which says how many of them have happened so far.
    """
    data = arrays_of(fleet)
    window = data.window[chosen][np.argsort(data.age[chosen], kind="stable")]
    failed_unit = data.unit[window]
    first_windows = np.flatnonzero(firsts(data.unit))
    squared_steps = _running_total(steps**2)

    failures_at_entry = np.searchsorted(failure_ages, data.entry, "right")
    failures_at_exit = np.searchsorted(failure_ages, data.exit, "right")
    # A failure at the very entry of a window finds its unit at risk already.
    np.minimum.at(failures_at_entry, window, np.searchsorted(failure_ages, failure_ages, "left"))

    variance = np.empty(len(failures))
    observed = np.zeros(fleet.units)
    counted = 0
    youngest_first = np.argsort(failures, kind="stable")
    for block in blocks(len(failures), len(data.unit)):
        rows = youngest_first[block]
        reached = failures[rows, None].clip(failures_at_entry, failures_at_exit)
        expected_in_window = data.size * (squared_steps[reached] - squared_steps[failures_at_entry])
        expected_in_unit = np.add.reduceat(expected_in_window, first_windows, axis=1)
        for row, expected in zip(rows, expected_in_unit, strict=True):
            new = slice(counted, failures[row])
            np.add.at(observed, failed_unit[new], steps[new])
            counted = failures[row]
            variance[row] = ((observed - expected) ** 2).sum()
    return variance
