"""Repairs under one choice of terms, and the way from working parameters back to the user's."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from relcore.core.arrays import Array
from relcore.maintainability.likelihood import Layout
from relcore.maintainability.model import RepairModel
from relcore.maintainability.sample import Sample
from relcore.records.covariates import Covariate
from relcore.records.repairs import Repairs

FAR = 3  # A covariate whose values lie more than this many of its ranges from 0 is centred.


@dataclass(frozen=True)
class Problem:
    repairs: Repairs
    resolution: float
    columns: dict[Covariate, Array]
    strata: Covariate | None
    frailty: str | None
    threshold: bool

    @cached_property
    def terms(self) -> list[str]:
        return [term for covariate in self.columns for term in covariate.terms]

    @cached_property
    def centre(self) -> dict[str, float]:
        """A power of a Weibull mixture is no Weibull mixture, so the baseline stays at 0 unless that is absurd."""
        return {
            c.name: float(design.mean())
            for c, design in self.columns.items()
            if not c.levels and max(c.lowest, -c.highest) > FAR * (c.highest - c.lowest)
        }

    @cached_property
    def spread(self) -> Array:
        return np.concatenate([[], *(design.std(axis=0) for design in self.columns.values())])

    @cached_property
    def sample(self) -> Sample:
        table = self.repairs.table
        design = np.column_stack([np.empty((len(table), 0)), *self.columns.values()])
        design = (design - [self.centre.get(term, 0) for term in self.terms]) / self.spread
        stratum = np.zeros(len(table), int)
        if strata := self.strata:
            stratum = (strata.columns(table[strata.name]) @ np.arange(1, len(strata.levels))).astype(int)
        sample = Sample.of(self.repairs, self.resolution, design, stratum)
        return (sample if self.frailty == "shared" else replace(sample, asset=0 * sample.asset)).merged()

    @cached_property
    def room(self) -> float:
        """How high a threshold may go: nearly to the shortest time, where the likelihood has no bound."""
        sample = self.sample
        times = np.unique(np.r_[sample.lower, sample.start[sample.start > 0]])
        if not self.threshold or not sample.lower[sample.finished].min():
            return 0.0
        shortest, *longer = times[times > 0]
        return float(shortest - min(shortest / 2, self.resolution / 50 or (min(longer, default=np.inf) - shortest) / 2))

    def layout(self, components: int) -> Layout:
        strata = len(self.strata.levels) if self.strata else 1
        return Layout(components, strata, len(self.terms), self.frailty, self.room)

    def without(self, covariate: Covariate) -> Self:
        return replace(self, columns={c: design for c, design in self.columns.items() if c != covariate})

    def places(self, covariate: Covariate, layout: Layout) -> list[int]:
        return [layout.effects.start + self.terms.index(term) for term in covariate.terms]

    def model(self, layout: Layout, point: Array) -> RepairModel:
        mixtures = layout.mixtures(point)
        return RepairModel(
            dict(zip(self.strata.levels, mixtures, strict=True)) if self.strata else mixtures[0],
            dict(zip(self.terms, (point[layout.effects] / self.spread).tolist(), strict=True)),
            float(point[-1] ** 2) * (abs(point[-1]) > 1e-4) if self.frailty else 0.0,
            frailty=self.frailty or "individual",
            strata=self.strata.name if self.strata else None,
            centre=self.centre,
            time_unit=self.repairs.time_unit,
            covariates=tuple(self.columns),
        )
