"""The least-squares rate, from a probability plot of the times between failures."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.core.cautions import as_cautions
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.rates.estimate import RateEstimate, poisson_limits
from relcore.records.fleet import Fleet, arrays_of, events_of_mode

TIE_TOLERANCE = 1e-12  # A censored time that equals a failure's but for rounding counts as having outlasted it.


class Times(NamedTuple):
    """The times that ended in a failure, and those that were cut short."""

    failed: Array
    censored: Array


class RateLimits(NamedTuple):
    rate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class LeastSquaresRate(RateEstimate):
    """A constant failure rate from a probability plot. `lse_rate` makes it.

    Attributes
    ----------
    rate : float
        Failures per unit of exposure: one over the slope of the plot.
    lower, upper : float
        The limits of the rate.
    confidence_level : float
        The level of those limits.
    time_unit : str
        The unit of exposure.
    cautions : tuple of Caution
        What limits the trust in this estimate.
    points : pandas.DataFrame
        The `time` of each failure, its median `rank` F, and `hazard`, which is -ln(1 - F).
    """

    points: pd.DataFrame = field(repr=False, compare=False)


def lse_rate(fleet: Fleet, *, component: str | None = None, confidence_level: float = 0.95) -> LeastSquaresRate:
    """Estimate a rate by least squares on a probability plot, as in Leoni and others (2021).

    The times between failures are regressed on -ln(1 - F) through the origin, and the slope is the MTTF.
    F is Benard's median rank (rank - 0.3) / (n + 0.4), with Johnson's ranks where times are censored.

    Parameters
    ----------
    fleet : Fleet
        Records with at least one failure. Counts do not serve, since they hold no times.
    component : str, optional
        One mode of the fleet. By default, all failures count.
    confidence_level : float
        The level of the interval.

    Returns
    -------
    LeastSquaresRate
        In failures per unit of exposure.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.ConstantRate(0.5)}).simulate(20, 10, rng=0)
    >>> lse = rc.lse_rate(fleet)
    >>> lse.lower < 0.5 < lse.upper
    True
    """
    require_confidence_level(confidence_level)
    if not isinstance(fleet, Fleet):
        raise RelcoreError(
            "Least squares needs the times between failures, which counts lack. Give a log or lifetimes."
        )
    time, rank = median_ranks(times_between(fleet, component))
    if not time.any():
        raise RelcoreError("Least squares needs at least one failure. The upper limit of the MLE holds with none.")
    line = regress(time, rank, confidence_level)
    return LeastSquaresRate(
        rate=line.rate,
        lower=line.lower,
        upper=line.upper,
        confidence_level=confidence_level,
        time_unit=fleet.time_unit,
        cautions=as_cautions(fleet.cautions),
        points=pd.DataFrame({"time": time, "rank": rank, "hazard": -np.log1p(-rank)}),
    )


def times_between(fleet: Fleet, mode: str | None) -> Times:
    """In exposure: from each unit's entry or last failure to its next failure, or to the end of its observation."""
    data = arrays_of(fleet)
    chosen = events_of_mode(fleet, mode)
    window_exposure = data.size * (data.exit - data.entry)
    exposure_at_exit = pd.Series(window_exposure).groupby(data.unit).cumsum().to_numpy()

    window = data.window[chosen]
    unit = data.unit[window]
    exposure_at_failure = exposure_at_exit[window] - data.size[window] * (data.exit[window] - data.age[chosen])

    after_last_failure = exposure_at_exit[lasts(data.unit)]
    is_last = lasts(unit)
    after_last_failure[unit[is_last]] -= exposure_at_failure[is_last]
    return Times(
        failed=gaps_within(unit, exposure_at_failure).clip(0),
        censored=after_last_failure[after_last_failure > 0],
    )


def gaps_within(group: Array, moments: Array) -> Array:
    """The time to each moment from the one before it in its group, or from 0. Both arrays are sorted."""
    previous = np.where(firsts(group), 0, np.roll(moments, 1))
    return moments - previous


def median_ranks(times: Times) -> tuple[Array, Array]:
    """The failure times in rising order, and Benard's median rank of each, from Johnson's adjusted ranks."""
    failed = np.sort(times.failed)
    size = len(failed) + len(times.censored)
    censored_before = np.searchsorted(np.sort(times.censored), failed * (1 - TIE_TOLERANCE))
    at_risk = size - np.arange(len(failed)) - censored_before
    rank = (size + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return failed, (rank - 0.3) / (size + 0.4)


def regress(time: Array, rank: Array, confidence_level: float) -> RateLimits:
    """The slope is a weighted mean of the spacings of the times, which are independent and exponential.

    So it is about as sure as a Poisson count of 1 / Σ weight² failures, which gives the limits.
    """
    hazard = -np.log1p(-rank)
    rate = float(hazard @ hazard / (hazard @ time))
    hazards_from_here_on = np.flip(np.cumsum(np.flip(hazard)))
    weights = np.diff(hazard, prepend=0) * hazards_from_here_on / (hazard @ hazard)
    effective_failures = 1 / (weights @ weights)
    lower, upper = rate * poisson_limits(np.array(effective_failures), confidence_level) / effective_failures
    return RateLimits(rate, float(lower), float(upper))
