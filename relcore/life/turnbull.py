"""The distribution of lives with no formula assumed: Turnbull's estimate, which for exact lives is Kaplan-Meier's."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from relcore.core.arrays import Array, keys
from relcore.life.sample import Sample, merged

MOST_ROUNDS = 5000
SETTLED = 1e-8
"""The iteration ends when no survival moves by more. Overlapping intervals can take thousands of rounds."""

NO_FAILURES = 1e-3
"""A cell with fewer expected failures than this is one that the iteration is emptying."""


@dataclass(frozen=True)
class Cells:
    """The stretches of age (start, end] that hold the failures, in order. An exact age is a cell of no width."""

    start: Array
    end: Array
    failures: Array
    """Expected, where intervals overlap."""
    at_risk: Array
    hazard: Array
    """The chance of failing within each cell, for a unit that reaches it."""

    @cached_property
    def survival(self) -> Array:
        """At the end of each cell, among the units that reached the earliest age observed."""
        return np.cumprod(1 - self.hazard)

    def cuts(self, bands: int) -> Array:
        """Ages between cells that part the failures into at most so many bands of about equal size."""
        so_far = self.failures.cumsum()[:-1]
        if not len(so_far):
            return so_far
        wanted = self.failures.sum() * np.arange(1, bands) / bands
        cell = np.unique(np.abs(so_far[:, None] - wanted).argmin(axis=0))
        return np.sqrt(self.end[cell]) * np.sqrt(self.start[cell + 1])


@lru_cache(maxsize=1)  # A comparison asks once for each distribution.
@np.errstate(all="ignore")
def turnbull(sample: Sample) -> Cells:
    """Each round spreads every failure over the cells of its interval, and divides by the units then at risk."""
    lower = np.where(sample.exact, np.nextafter(sample.lower, 0), sample.lower)
    start, end = _innermost(lower, np.concatenate([sample.upper[sample.failed], sample.entry]))
    size = len(end)
    first_cell = np.searchsorted(end, lower, side="right")
    spans, counts = merged(
        keys(first_cell, np.searchsorted(end, sample.upper, side="right"))[sample.failed], sample.count[sample.failed]
    )
    first = spans.real.astype(int)
    beyond = spans.imag.astype(int)

    def running_total(cell: Array, amounts: Array) -> Array:
        return np.bincount(cell, amounts, minlength=size + 1).cumsum()[:size]

    entered = running_total(np.searchsorted(end, sample.entry, side="right"), sample.count)
    present = entered - running_total(first_cell, sample.count * ~sample.failed)
    more_will_enter = entered < entered[-1:]
    hazard = np.full(size, 1 / (size + 1))
    survival = np.append(1, np.cumprod(1 - hazard))
    for _ in range(MOST_ROUNDS):
        per_chance = counts / (survival[first] - survival[beyond])
        failures = survival[:-1] * hazard * (running_total(first, per_chance) - running_total(beyond, per_chance))
        if not sample.has_intervals:
            failures = np.bincount(first, counts, minlength=size)
        at_risk = present - (failures.cumsum() - failures)
        # If all of the first few to be observed fail, the estimate would end at 0 before the others have entered.
        ends_early = more_will_enter & (at_risk - failures < NO_FAILURES)
        hazard = np.nan_to_num(failures / (at_risk + ends_early)).clip(0, 1)
        previous = survival
        survival = np.append(1, np.cumprod(1 - hazard))
        if np.abs(survival - previous).max() < SETTLED:
            break
    kept = failures > NO_FAILURES
    start = np.where(np.nextafter(start, np.inf) == end, end, start)
    return Cells(start=start[kept], end=end[kept], failures=failures[kept], at_risk=at_risk[kept], hazard=hazard[kept])


def _innermost(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Each start that an end follows at once, with that end. At equal ages the end comes first."""
    ends = np.unique(ends)
    ages = np.concatenate([ends, np.unique(starts)])
    order = np.argsort(ages, kind="stable")
    is_end = order < len(ends)
    cell = np.flatnonzero(~is_end[:-1] & is_end[1:])
    return ages[order][cell], ages[order][cell + 1]
