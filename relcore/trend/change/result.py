"""The rate of failures before and after a change."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, ndtri

from relcore.core.arrays import Array, Seed
from relcore.core.cautions import Caution
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.records.fleet import Fleet
from relcore.trend.change.cautions import change_cautions
from relcore.trend.change.history import History, given_moment, has_dates, history_of
from relcore.trend.change.ratio import Comparison, compare_at
from relcore.trend.change.search import search

NO_CLEAR_CHANGE = "no clear change"

FEWEST_FOR_SHAPE = 3
"""Fewer failures on a side give its Crow-AMSAA line no slope worth drawing."""


@dataclass(frozen=True)
class BeforeAfter(NotebookDisplay):
    """What `before_after` found. All intervals are 95% ones, and allow for the search if there was one.

    Attributes
    ----------
    at : pandas.Timestamp or float
        The date of the change, or the age.
    at_interval : tuple or None
        If it was searched for, the earliest and the latest that the failures allow.
    rate_ratio : float
        The rate after over the rate before.
    interval : tuple of float
        That of `rate_ratio`.
    pvalue : float
        The two-sided chance of so large a difference with no change.
    finding : str
        At 5%: "better", "worse" or "no clear change".
    failures_avoided : float
        The failures that the old rate would have given since, less those that came. It is negative if more came.
    avoided_interval : tuple of float
        That of `failures_avoided`.
    cost : float
        That of one failure. It is NaN if none was given.
    scatter : float
        The variance that the intervals allow for, as a multiple of Poisson's.
    table : pandas.DataFrame
        The rows "before" and "after", with `failures`, `exposure` in the fleet's unit, the `rate` with its `lower` and
        `upper` limits, and the Crow-AMSAA `shape` of that side alone.
    curve : pandas.DataFrame
        The Crow-AMSAA plot. A row for each failure (`is_failure`), and for the change and the end, has its `time`,
        whether it is `after` the change, the `exposure` and the `failures` so far, and those `expected`: by the power
        law before the change, and at the old average rate after it.
    cautions : tuple of Caution
        What else could explain the difference.
    """

    at: Any
    at_interval: tuple[Any, Any] | None
    rate_ratio: float
    interval: tuple[float, float]
    pvalue: float
    finding: str
    failures_avoided: float
    avoided_interval: tuple[float, float]
    cost: float
    scatter: float
    table: pd.DataFrame = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    cautions: tuple[Caution, ...] = field(repr=False)

    @property
    def money_avoided(self) -> float:
        """The failures avoided, at the cost of one. It is NaN if no cost was given."""
        return self.failures_avoided * self.cost

    @property
    def money_interval(self) -> tuple[float, float]:
        """That of `money_avoided`, with the cost of a failure taken as known."""
        lower, upper = self.avoided_interval
        return lower * self.cost, upper * self.cost


def before_after(
    fleet: Fleet,
    at: Any = None,
    *,
    mode: str | None = None,
    cost: float | Mapping[str, float] | None = None,
    rng: Seed = None,
) -> BeforeAfter:
    """Compare the rate of failures after a change with that before it.

    With no change, and given their total, the failures after a known date are binomial in the exposures. The interval
    is the mid-p one, widened where the assets, or stretches of time, scatter more than chance would make them.

    A date that was picked from a plot is no known date. Leave `at` out instead: the date that fits best is then
    searched for, and the test and the intervals allow for the search, by simulating it on records with no change.

    Parameters
    ----------
    fleet : Fleet
        The records. They need no installation dates.
    at : str, date or float, optional
        The date of the change, or as a number the age at it. A failure on that date comes after the change.
    mode : str, optional
        One failure mode. By default, all failures count.
    cost : float or mapping, optional
        That of one failure, or of one in each mode. Modes are weighed as they occurred before the change.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random draws of a search.

    Returns
    -------
    BeforeAfter

    Examples
    --------
    >>> windows = pd.DataFrame({"unit": ["P1"], "entry": [0], "exit": [48]})
    >>> events = pd.DataFrame({"unit": "P1", "age": [*range(1, 24), 30, 36, 42]})
    >>> change = rc.before_after(rc.Fleet(windows, events, time_unit="months"), 24, cost=500)
    >>> round(change.rate_ratio, 2), change.finding, round(change.money_avoided)
    (0.13, 'better', 10000)
    """
    if not isinstance(fleet, Fleet):
        raise RelcoreError("before_after takes a Fleet. Give it the fleet of a reading.")
    moment, dated = (np.nan, has_dates(fleet)) if at is None else given_moment(fleet, at)
    history = history_of(fleet, mode, dated=dated)
    if not len(history.time):
        raise RelcoreError("No failure is on record, before or after. There is nothing to compare.")
    found = search(history, rng) if at is None else None
    moment = found.best if found else moment
    _require_both_sides(history, moment)

    comparison = compare_at(history, moment)
    significance = found.significance if found else SIGNIFICANCE
    pvalue = found.allowed_for(comparison.pvalue()) if found else comparison.pvalue()
    interval = comparison.limits(significance)
    before, after = comparison.failures / comparison.exposures
    direction = "better" if after < before else "worse"
    table = _sides(history, comparison, significance)
    avoided = float((before - after) * comparison.exposures[1])
    return BeforeAfter(
        at=history.stated(moment),
        at_interval=tuple(map(history.stated, found.likely_moments(comparison.factor))) if found else None,
        rate_ratio=float(after / before) if before else np.inf,
        interval=interval,
        pvalue=pvalue,
        finding=direction if pvalue < SIGNIFICANCE else NO_CLEAR_CHANGE,
        failures_avoided=avoided,
        avoided_interval=_avoided_interval(comparison, avoided, interval, significance),
        cost=_cost_of_one(fleet, mode, cost, dated=dated, moment=moment),
        scatter=comparison.factor,
        table=table,
        curve=_curve(history, moment, table),
        cautions=(*fleet.cautions, *change_cautions(history, moment, comparison, is_clear=pvalue < SIGNIFICANCE)),
    )


def _require_both_sides(history: History, moment: float) -> None:
    first = history.start.min()
    last = history.stop.max()
    if not first < moment < last:
        raise RelcoreError(
            f"The records run from {history.spoken(first)} to {history.spoken(last)}, so they have nothing on one "
            f"side of {history.spoken(moment)}. Give a {'date' if history.dated else 'later or earlier age'} "
            "within them."
        )


def _sides(history: History, comparison: Comparison, significance: float) -> pd.DataFrame:
    failures = comparison.failures
    exposures = comparison.exposures
    effective = failures / comparison.factor
    scale = comparison.factor / exposures
    reached = history.exposure_before(history.time)
    shares = (reached[: failures[0]] / exposures[0], (reached[failures[0] :] - exposures[0]) / exposures[1])
    columns = {
        "failures": failures,
        "exposure": exposures,
        "rate": failures / exposures,
        "lower": np.where(failures > 0, gammaincinv(effective, significance / 2), 0) * scale,
        "upper": gammaincinv(effective + 1, 1 - significance / 2) * scale,
        "shape": [_shape(side) for side in shares],
    }
    return pd.DataFrame(columns, index=["before", "after"])


def _shape(shares: Array) -> float:
    """Crow's estimate, from the share of its side's exposure that precedes each failure."""
    inside = shares[(shares > 0) & (shares < 1)]
    return float(len(inside) / -np.log(inside).sum()) if len(inside) >= FEWEST_FOR_SHAPE else np.nan


def _avoided_interval(
    comparison: Comparison, avoided: float, ratios: tuple[float, float], significance: float
) -> tuple[float, float]:
    """Each limit of the ratio gives one of the failures avoided, which the doubt about their total then widens."""
    total = comparison.failures.sum()
    before, after = comparison.exposures
    share_before = before / (before + np.array(ratios[::-1]) * after)
    limits = total * (share_before * after / before - (1 - share_before))
    doubt = -ndtri(significance / 2) * np.sqrt(comparison.factor / total)
    below, above = np.hypot(limits - avoided, doubt * limits)
    return float(avoided - below), float(avoided + above)


def _cost_of_one(
    fleet: Fleet, mode: str | None, cost: float | Mapping[str, float] | None, *, dated: bool, moment: float
) -> float:
    if cost is None:
        return np.nan
    modes = [mode] if mode else fleet.modes
    costs = np.array([cost.get(name, np.nan) for name in modes] if isinstance(cost, Mapping) else [cost], float)
    if not (np.isfinite(costs) & (costs >= 0)).all():
        raise RelcoreError("The cost of a failure must be a number from 0 up. Give one for all, or one for each mode.")
    if len(costs) == 1:
        return float(costs[0])
    counts = [(history_of(fleet, name, dated=dated).time < moment).sum() for name in modes]
    return float(np.average(costs, weights=counts if any(counts) else None))


def _curve(history: History, moment: float, sides: pd.DataFrame) -> pd.DataFrame:
    before = sides.loc["before"]
    earlier = int(before["failures"])
    total = len(history.time)
    time = np.concatenate([history.time[:earlier], [moment], history.time[earlier:], [history.stop.max()]])
    failures = np.concatenate([np.arange(1, earlier + 1), np.arange(earlier, total + 1), [total]])
    exposure = history.exposure_before(time)
    is_after = np.arange(len(time)) >= earlier
    shape = np.where(is_after | np.isnan(before["shape"]), 1, before["shape"])
    expected = earlier * (exposure / before["exposure"]) ** shape
    columns = {
        "time": history.stated(time),
        "after": is_after,
        "is_failure": np.diff(failures, prepend=0) > 0,
        "exposure": exposure,
        "failures": failures,
        "expected": expected,
    }
    return pd.DataFrame(columns)
