"""Repairs as the likelihood needs them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.records.repairs import Repairs, repair_codes

COARSE_STEP = 0.04  # in log time: the spread of the narrowest process allowed
COARSE_ROWS = 1500


@dataclass(frozen=True)
class Sample:
    """Each repair ended between `lower` and `upper`: exactly where they are equal, and not yet where `upper` is ∞.

    A repair has one or more stretches, each with its own covariates, and counts `weight` times.
    """

    lower: Array
    upper: Array
    weight: Array
    stratum: Array
    asset: Array
    owner: Array
    start: Array
    design: Array
    """The last three have a row for each stretch: its repair, when it began, and its covariates."""

    @classmethod
    def of(cls, repairs: Repairs, resolution: float, design: Array, stratum: Array) -> Self:
        """Without a resolution, a duration of 0 is shorter than the shortest other."""
        table, owner = repairs.table, repair_codes(repairs)
        duration, last = repairs.per_repair["duration"].to_numpy(), lasts(owner)
        start = table["duration"].groupby(owner).cumsum().to_numpy() - table["duration"].to_numpy()
        lower, upper = np.maximum(duration - resolution / 2, 0), duration + resolution / 2
        upper[upper == 0] = duration[duration > 0].min(initial=np.inf)
        upper[table["censored"].to_numpy()[last]] = np.inf
        asset = pd.factorize(table["asset"][last])[0] if "asset" in table else np.zeros(len(lower), int)
        return cls(lower, upper, np.ones(len(lower)), stratum[last], asset, owner, start, design)

    @cached_property
    def finished(self) -> Array:
        return np.isfinite(self.upper)

    @cached_property
    def middle(self) -> Array:
        return np.where(self.finished, (self.lower + self.upper) / 2, self.lower)

    @cached_property
    def events(self) -> float:
        return float(self.weight @ self.finished)

    def merged(self) -> Self:
        """Equal repairs as one row with a weight."""
        if len(self.owner) > len(self.lower):
            return self
        columns = np.column_stack([self.lower, self.upper, self.stratum, self.asset, self.design])
        order = np.lexsort(columns.T[::-1])
        new = np.any([firsts(column) for column in columns[order].T], axis=0)
        return self._take(order[new], np.bincount(np.cumsum(new) - 1, self.weight[order]))

    def coarse(self) -> Self:
        """A stand-in with few distinct times and few rows, on which to look for the maxima."""
        if len(self.lower) <= 300:
            return self
        sample = self
        if len(self.owner) == len(self.lower):
            with np.errstate(divide="ignore", invalid="ignore"):
                moved = np.exp(np.round(np.log(self.middle) / COARSE_STEP) * COARSE_STEP)
            narrow = ~self.finished | (self.upper - self.lower < COARSE_STEP * self.lower)
            upper = np.where(narrow & self.finished, moved, self.upper)
            sample = replace(self, lower=np.where(narrow, moved, self.lower), upper=upper).merged()
        if len(sample.lower) <= COARSE_ROWS:
            return sample
        order = np.lexsort((sample.lower, sample.finished, sample.stratum))
        total = np.cumsum(sample.weight[order])
        picks = np.searchsorted(total, (np.arange(COARSE_ROWS) + 0.5) * total[-1] / COARSE_ROWS)
        rows, times = np.unique(order[picks], return_counts=True)
        return sample._take(rows, times.astype(float))

    def split_at(self, time: float) -> tuple[Self, Array]:
        """With no stretch running across `time`; and which stretches lie after it."""
        stop = np.where(lasts(self.owner), self.upper[self.owner], np.roll(self.start, -1))
        stop = np.where(np.isinf(stop), self.lower[self.owner], stop)
        rows = np.repeat(np.arange(len(stop)), 1 + ((self.start < time) & (time < stop)))
        start = np.where(firsts(rows), self.start[rows], time)
        return replace(self, owner=self.owner[rows], start=start, design=self.design[rows]), start >= time

    def _take(self, rows: Array, weight: Array) -> Self:
        place = np.full(len(self.lower), -1)
        place[rows] = np.arange(len(rows))
        stretches = np.argsort(place[self.owner], kind="stable")[(place[self.owner] < 0).sum() :]
        repairs = self.lower[rows], self.upper[rows], weight, self.stratum[rows], self.asset[rows]
        return type(self)(*repairs, place[self.owner[stretches]], self.start[stretches], self.design[stretches])
