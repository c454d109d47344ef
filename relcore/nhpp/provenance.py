"""How a model was fitted, so that it can be fitted again with simpler curves."""

from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.nhpp.forms import ConstantRate
from relcore.records.covariates import Covariate
from relcore.records.fleet import Fleet


@dataclass(frozen=True)
class _Resampling:
    replicates: int
    interval: str
    generator: np.random.Generator
    """As it stood before the bootstrap drew from it."""


@dataclass(frozen=True, eq=False)
class Provenance:
    """The records and the choices behind a fitted model, or behind its draws.

    `fit` is `fit_nhpp`, which is handed in because its module builds on this one.
    """

    fit: Callable[..., Any]
    fleet: Fleet
    forms: Mapping[str, str]
    covariates: tuple[Covariate, ...]
    frailty: str | None
    method: str
    resampling: _Resampling | None = None
    rows: Array | None = None
    """The bootstrap's draws that were kept, unless all were."""

    def resampled(self, replicates: int, generator: np.random.Generator, interval: str) -> Self:
        """That of the draws of a bootstrap which is about to start with this generator."""
        return replace(self, resampling=_Resampling(replicates, interval, deepcopy(generator)))

    def of_draws(self, rows: Array) -> Self:
        return replace(self, rows=rows if self.rows is None else self.rows[rows])

    def with_constant_rates(self, modes: Collection[str]) -> Any:
        """The model or the draws that the same steps give when these modes have a constant rate."""
        fit = self.fit(
            self.fleet,
            form={**self.forms, **dict.fromkeys(modes, ConstantRate.name)},
            covariates=[covariate.name for covariate in self.covariates],
            frailty=self.frailty,
            method=self.method,
            reference={covariate.name: covariate.levels[0] for covariate in self.covariates if covariate.levels},
        )
        if self.resampling is None:
            return fit.model
        generator = deepcopy(self.resampling.generator)
        draws = fit.bootstrap(self.resampling.replicates, rng=generator, interval=self.resampling.interval).draws
        if self.rows is None:
            return draws
        return draws.take_draws(self.rows % draws.draw_count)  # More of the replicates may fail this time.
