"""At what ages the parts are renewed by plan today."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import bdtr, bdtrc

from relcore.core.arrays import Array, firsts, lasts
from relcore.policy.service import birth_days
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.units import DAYS_IN

FEWEST_FOR_A_PRACTICE = 5
"""Fewer planned renewals are odd jobs, and no practice that could be stretched or stopped."""

RECENT = 1 / 3
PRACTICE_CHANGED = 0.001
"""Today is that last share of the records, if its planned renewals differ in number from the earlier at this level."""

MOST_AGES = 16
"""So many stand for all the ages at which planned renewals came."""

SAME_DAY = 0.5


@dataclass(frozen=True, eq=False)
class Policy:
    """The `shares` of the new parts are due for renewal at these `ages`, unless they fail first. Infinity is never."""

    ages: Array
    shares: Array

    @classmethod
    def at(cls, age: float) -> Self:
        return cls(np.array([age]), np.ones(1))

    @property
    def age(self) -> float:
        """The median, among the parts that are ever due."""
        due = np.isfinite(self.ages)
        if not due.any():
            return np.inf
        return float(np.quantile(self.ages[due], 0.5, weights=self.shares[due], method="inverted_cdf"))

    @property
    def plans(self) -> bool:
        return bool(np.isfinite(self.ages).any())


NO_PLAN = Policy.at(np.inf)


def policy_today(fleet: Fleet, windows: Array, *, clock: str) -> Policy:
    """Kaplan and Meier's estimate of the age at planned renewal, in the marked windows. A failure censors it.

    It serves for work by age, by the calendar and at odd times alike.
    """
    window, began, entry, end, is_planned = _stretches(fleet, clock)
    kept = windows[window]
    since = _since_change(fleet, window[kept], entry[kept], end[kept], is_planned=is_planned[kept])
    entry = np.maximum(entry, since[window])
    kept &= end > entry
    entry = (entry - began)[kept]
    end = (end - began)[kept]
    if is_planned[kept].sum() < FEWEST_FOR_A_PRACTICE:
        return NO_PLAN

    ages, renewed = np.unique(end[is_planned[kept]], return_counts=True)
    at_risk = np.searchsorted(np.sort(entry), ages) - np.searchsorted(np.sort(end), ages)
    due_by = 1 - np.cumprod(1 - renewed / at_risk)
    middles = due_by[-1] * (np.arange(MOST_AGES) + 0.5) / MOST_AGES
    shares = np.append(np.full(MOST_AGES, due_by[-1] / MOST_AGES), 1 - due_by[-1])
    return Policy(np.append(ages[np.searchsorted(due_by, middles)], np.inf), shares)


def _stretches(fleet: Fleet, clock: str) -> tuple[Array, Array, Array, Array, Array]:
    """Each one's window, the age at which its clock began, its two ends, and whether a planned renewal ends it."""
    data = arrays_of(fleet)
    is_planned = _ends_by_plan(fleet)
    window = np.arange(len(data.exit))
    if clock != "any":
        return window, np.zeros(len(window)), data.entry, data.exit, is_planned
    window = np.concatenate([data.window, window])
    order = np.argsort(window, kind="stable")
    window = window[order]
    end = np.concatenate([data.age, data.exit])[order]
    opens = firsts(window)
    began = np.where(opens, 0, np.roll(end, 1))
    return window, began, np.where(opens, data.entry[window], began), end, is_planned[window] & lasts(window)


def _ends_by_plan(fleet: Fleet) -> Array:
    """Marks the windows that end with no failure, and are followed at once by a new unit in the same place."""
    data = arrays_of(fleet)
    is_followed = lasts(data.unit) & ~lasts(data.asset) & (np.roll(data.entry, -1) == 0)
    is_followed[data.window[data.replaces]] = False
    born = birth_days(fleet)
    if born is not None:
        is_followed &= np.abs(np.roll(born, -1) - born - data.exit * DAYS_IN[fleet.time_unit]) < SAME_DAY
    return is_followed


def _since_change(fleet: Fleet, window: Array, entry: Array, end: Array, *, is_planned: Array) -> Array:
    """For each window of the fleet, the age from which it shows today's practice: 0, unless that has changed."""
    born = birth_days(fleet)
    if born is None or not is_planned.any():
        return np.zeros(len(arrays_of(fleet).exit))
    born = born / DAYS_IN[fleet.time_unit]
    starts = born[window] + entry
    stops = born[window] + end
    cut = stops.max() - RECENT * (stops.max() - starts.min())
    share = (stops - starts.clip(cut)).clip(0).sum() / (stops - starts).sum()
    recent = int((stops[is_planned] > cut).sum())
    total = int(is_planned.sum())
    if min(bdtr(recent, total, share), bdtrc(recent - 1, total, share)) < PRACTICE_CHANGED / 2:
        return cut - born
    return np.zeros(len(born))
