"""Repairs under one choice of terms, and the way from working parameters back to the user's."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from relcore.core.arrays import Array
from relcore.maintainability.layout import FRAILTY_ROOT, Layout
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.model import RepairModel
from relcore.maintainability.sample import Sample
from relcore.records.covariates import Covariate
from relcore.records.repairs import Repairs

FAR_FROM_ZERO = 3  # A covariate whose values lie more than this many of its ranges from 0 is centred.
MARGINS_IN_A_STEP = 50  # A threshold stays this fraction of a recording step below the shortest repair.
NEGLIGIBLE_ROOT = 1e-4  # The search cannot tell a smaller root of the frailty variance from 0.


@dataclass(frozen=True)
class Problem:
    """What is to be fitted, apart from the number of processes."""

    repairs: Repairs
    resolution: float
    columns: dict[Covariate, Array]
    """Each covariate that has an effect, with its columns of the design matrix."""
    strata: Covariate | None
    frailty: str | None
    threshold: bool

    @cached_property
    def terms(self) -> list[str]:
        return [term for covariate in self.columns for term in covariate.terms]

    @cached_property
    def centre(self) -> dict[str, float]:
        """The value at which the baseline holds, for each covariate where that is not 0.

        A power of a Weibull mixture is no Weibull mixture, so centring changes the model. It is done only where a
        baseline at 0 would be absurd.
        """
        centres = {}
        for covariate, design in self.columns.items():
            distance = max(covariate.lowest, -covariate.highest)
            if not covariate.levels and distance > FAR_FROM_ZERO * (covariate.highest - covariate.lowest):
                centres[covariate.name] = float(design.mean())
        return centres

    @cached_property
    def term_deviations(self) -> Array:
        """Each term's standard deviation, by which it is scaled for the search."""
        return np.concatenate([[], *(design.std(axis=0) for design in self.columns.values())])

    @cached_property
    def sample(self) -> Sample:
        table = self.repairs.table
        design = np.column_stack([np.empty((len(table), 0)), *self.columns.values()])
        design = (design - [self.centre.get(term, 0) for term in self.terms]) / self.term_deviations
        stratum = np.zeros(len(table), int)
        if self.strata:
            indicators = self.strata.columns(table[self.strata.name])
            stratum = (indicators @ np.arange(1, len(self.strata.levels))).astype(int)
        sample = Sample.of(self.repairs, resolution=self.resolution, design=design, stratum=stratum)
        if self.frailty != "shared":
            # The asset plays no part, and without it more rows merge.
            sample = replace(sample, asset=np.zeros_like(sample.asset))
        return sample.merged()

    @cached_property
    def threshold_limit(self) -> float:
        """How high a threshold may go: nearly to the shortest time, where the likelihood has no bound."""
        sample = self.sample
        if not self.threshold or sample.lower[sample.finished].min() == 0:
            return 0.0
        times = np.unique(np.r_[sample.lower, sample.start])
        shortest, *longer = times[times > 0]
        if self.resolution:
            margin = self.resolution / MARGINS_IN_A_STEP
        else:
            margin = (min(longer, default=np.inf) - shortest) / 2
        return float(shortest - min(shortest / 2, margin))

    def layout(self, components: int) -> Layout:
        return Layout(
            components=components,
            strata=len(self.strata.levels) if self.strata else 1,
            terms=len(self.terms),
            frailty=self.frailty,
            threshold_limit=self.threshold_limit,
        )

    def without(self, covariate: Covariate) -> Self:
        return replace(self, columns={other: design for other, design in self.columns.items() if other != covariate})

    def term_indices(self, covariate: Covariate) -> list[int]:
        """The covariate's columns in the design matrix."""
        return [self.terms.index(term) for term in covariate.terms]

    def effect_indices(self, covariate: Covariate, layout: Layout) -> list[int]:
        """Where the covariate's effects stand in a point."""
        return [layout.effects.start + index for index in self.term_indices(covariate)]

    def model(self, layout: Layout, point: Array) -> RepairModel:
        mixtures = layout.mixtures(point)
        baseline: WeibullMixture | dict[str, WeibullMixture] = mixtures[0]
        if self.strata:
            baseline = dict(zip(self.strata.levels, mixtures, strict=True))
        variance = 0.0
        if self.frailty and abs(point[FRAILTY_ROOT]) > NEGLIGIBLE_ROOT:
            variance = float(point[FRAILTY_ROOT] ** 2)
        effects = point[layout.effects] / self.term_deviations
        return RepairModel(
            baseline=baseline,
            effects=dict(zip(self.terms, effects.tolist(), strict=True)),
            frailty_variance=variance,
            frailty=self.frailty or "individual",
            strata=self.strata.name if self.strata else None,
            centre=self.centre,
            time_unit=self.repairs.time_unit,
            covariates=tuple(self.columns),
        )
