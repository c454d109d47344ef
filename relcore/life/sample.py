"""Lives as the estimators need them: plain arrays, with equal rows merged."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, keys
from relcore.records.lifetimes import Lifetimes, columns_of


@dataclass(frozen=True, eq=False)
class Sample:
    """The columns of a `Lifetimes`, for the rows whose count is above 0."""

    lower: Array
    upper: Array
    count: Array
    entry: Array

    @classmethod
    def of(cls, lives: Lifetimes) -> "Sample":
        lower, upper, count, entry = columns_of(lives)
        # A unit that came under observation alive did not fail before that.
        return cls(lower=np.maximum(lower, entry), upper=upper, count=count, entry=entry).take(count > 0)

    @classmethod
    def pooled(cls, samples: Sequence["Sample"]) -> "Sample":
        return cls(*np.hstack([[each.lower, each.upper, each.count, each.entry] for each in samples]))

    def take(self, rows: Array) -> "Sample":
        return Sample(lower=self.lower[rows], upper=self.upper[rows], count=self.count[rows], entry=self.entry[rows])

    @cached_property
    def failed(self) -> Array:
        return self.upper < np.inf

    @cached_property
    def exact(self) -> Array:
        return self.upper == self.lower

    @cached_property
    def failures(self) -> float:
        return float(self.count @ self.failed)

    @cached_property
    def has_intervals(self) -> bool:
        return bool((self.failed & ~self.exact).any())

    @cached_property
    def rough_ages(self) -> Array:
        """The age at which each life ended or was last seen, with a failure in the middle of its interval."""
        return np.where(self.failed, (self.lower + self.upper) / 2, self.lower)

    @cached_property
    def oldest_age(self) -> float:
        return float(np.where(self.failed, self.upper, self.lower).max())

    @cached_property
    def reference(self) -> float:
        """The geometric mean of the ages at failure. Estimators measure ages in it, so the time unit drops out."""
        if not self.failures:
            return self.oldest_age or 1.0
        return float(np.exp(self.count[self.failed] @ np.log(self.rough_ages[self.failed]) / self.failures))

    @cached_property
    def distinct_ages(self) -> float:
        """How many points of a survival curve inspections can fix. Exact ages set no such limit."""
        if self.exact.any():
            return np.inf
        ages = np.union1d(self.lower, self.upper[self.failed])
        return float(np.count_nonzero(ages > self.entry.min()))

    def log_ages(self, ages: Array) -> Array:
        return np.log(ages / self.reference)

    def failure_log_ages(self, points: int) -> Array:
        """Evenly spaced quantiles of the log ages at failure. The failures of an interval are spread over it."""
        failed = self.take(self.failed)
        spans, count = merged(keys(failed.upper, failed.lower), failed.count)
        order = np.argsort(spans)
        spans = spans[order]
        count = count[order]
        rank = (np.arange(points) + 0.5) / points * self.failures
        row = np.searchsorted(count.cumsum(), rank)
        share_to_come = (count.cumsum()[row] - rank) / count[row]
        return np.sort(self.log_ages(spans.real[row] - share_to_come * (spans.real - spans.imag)[row]))

    def thinned(self, rows: int) -> "Sample":
        """At most so many failures and so many survivors, evenly spaced in age and weighted to stand for all."""
        return Sample.pooled([self.take(kind)._evenly_spaced(rows) for kind in (self.failed, ~self.failed)])

    def _evenly_spaced(self, rows: int) -> "Sample":
        if len(self.count) <= rows:
            return self
        order = np.lexsort((self.entry, self.lower, self.rough_ages))
        each = self.count.sum() / rows
        kept = self.take(order[np.searchsorted(self.count[order].cumsum(), (np.arange(rows) + 0.5) * each)])
        return Sample(lower=kept.lower, upper=kept.upper, count=np.full(rows, each), entry=kept.entry)


def merged(values: Array, counts: Array) -> tuple[Array, Array]:
    """The distinct values, each with its total count."""
    place, distinct = pd.factorize(values)
    return distinct, np.bincount(place, weights=counts, minlength=len(distinct))
