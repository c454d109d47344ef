"""The least-squares rate, from a probability plot of the times between failures."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.rates.estimate import RateEstimate, poisson_limits
from relcore.records.fleet import Fleet, arrays_of, events_of_mode


@dataclass(frozen=True)
class LeastSquaresRate(RateEstimate):
    """`points` has the `time` of each failure, its median `rank` F, and `hazard`, which is -ln(1 - F)."""

    points: pd.DataFrame = field(repr=False, compare=False)


def lse_rate(fleet: Fleet, *, component: str | None = None, confidence_level: float = 0.95) -> LeastSquaresRate:
    """Regress the times on -ln(1 - F) through the origin: the slope is the MTTF. `component` picks a mode.

    F is (rank - 0.3) / (n + 0.4), with Johnson's ranks where times are censored.
    """
    require_confidence_level(confidence_level)
    if not isinstance(fleet, Fleet):
        raise RelcoreError(
            "Least squares needs the times between failures, which counts lack. Give a log or lifetimes."
        )
    time, rank = median_ranks(*times_between(fleet, component))
    if not time.any():
        raise RelcoreError("Least squares needs at least one failure. The upper limit of the MLE holds with none.")
    points = pd.DataFrame({"time": time, "rank": rank, "hazard": -np.log1p(-rank)})
    limits = regress(time, rank, confidence_level)
    return LeastSquaresRate(*limits, confidence_level, fleet.time_unit, fleet.cautions, points)


def times_between(fleet: Fleet, mode: str | None) -> tuple[Array, Array]:
    """In exposure: from each unit's entry or last failure to its next failure, and to the end of its watch."""
    data, chosen = arrays_of(fleet), events_of_mode(fleet, mode)
    lengths = data.size * (data.exit - data.entry)
    reached = pd.Series(lengths).groupby(data.unit).cumsum().to_numpy()
    window = data.window[chosen]
    unit, moment = data.unit[window], reached[window] - data.size[window] * (data.exit[window] - data.age[chosen])
    left = reached[lasts(data.unit)]
    left[unit[lasts(unit)]] -= moment[lasts(unit)]
    return (moment - np.where(firsts(unit), 0, np.roll(moment, 1))).clip(0), left[left > 0]


def median_ranks(failed: Array, censored: Array) -> tuple[Array, Array]:
    failed, size = np.sort(failed), len(failed) + len(censored)
    outlasted = np.searchsorted(np.sort(censored), failed * (1 - 1e-12))
    remaining = size - np.arange(len(failed)) - outlasted
    rank = (size + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return failed, (rank - 0.3) / (size + 0.4)


def regress(time: Array, rank: Array, confidence_level: float) -> tuple[float, float, float]:
    """The rate and its limits.

    The slope is a weighted mean of the spacings of the times, which are independent and exponential. So it is
    about as sure as a Poisson count of 1 / Σ weight² failures.
    """
    hazard = -np.log1p(-rank)
    rate = float(hazard @ hazard / (hazard @ time))
    weights = np.diff(hazard, prepend=0) * np.cumsum(hazard[::-1])[::-1] / (hazard @ hazard)
    worth = 1 / (weights @ weights)
    lower, upper = rate * poisson_limits(worth, confidence_level) / worth
    return rate, float(lower), float(upper)
