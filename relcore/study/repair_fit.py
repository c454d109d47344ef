"""A study's repair model, fitted once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from relcore.core.words import rounded
from relcore.maintainability.fit import fit_maintainability
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.units import DAYS_IN
from relcore.study.cache import SEED, Result
from relcore.study.conditions import EVENTS_PER_TERM, chosen_conditions, references, usable_covariates
from relcore.study.study import Study

MOST_DEFAULT_TERMS = 10


class RepairFit:
    """`options` are the arguments of `fit_maintainability`."""

    def __init__(self, study: Study, **options: Any) -> None:
        self.study, self.options = study, options
        self.fit: MaintainabilityFit = self.remember("fit", lambda: fit_maintainability(study.repairs, **options))
        self.model, self.unit = self.fit.model, study.repairs.time_unit

    def remember(self, key: object, compute: Callable[[], Result]) -> Result:
        return self.study.remember(repr(("repairs", sorted(self.options.items()), key)), compute)

    def varied(self, **options: Any) -> "RepairFit":
        """With the terms that this fit ended up with, and these changes."""
        kept = {"covariates": [c.name for c in self.fit._problem.columns], "components": self.fit.components}
        return RepairFit(self.study, **(self.options | kept | {"select": False} | options))

    @property
    def deadline(self) -> float:
        return self.study.settings.repairs.deadline or rounded(self.model.quantile(0.75, self.fit.mix))

    @property
    def longest(self) -> float:
        return float(self.fit.repairs.per_repair["duration"].max())

    @property
    def has_mean(self) -> bool:
        """Whether the data rule out a frailty so large that the mean is infinite."""
        shapes = [shape for mixture in self.model._baselines.values() for shape in mixture.shapes]
        return not self.fit.frailty or self.fit._variance_interval(0.95)[1] < min(shapes)

    def conditions(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Two sets to compare. By default the usual conditions, and those with the weightiest covariate changed."""
        settings, table, covariates = self.study.settings.repairs, self.fit.repairs.table, self.fit.covariates
        usual = chosen_conditions(table, covariates, {})
        others = [
            {c.name: value}
            for c in covariates
            for value in c.levels or table[c.name].astype(float).quantile([0.05, 0.95], interpolation="nearest")
        ]
        middle = self.model.median(usual)
        change = max(others, key=lambda at: abs(np.log(self.model.median(usual | at) / middle)), default={})
        given = settings.first_conditions, change | settings.second_conditions
        return chosen_conditions(table, covariates, given[0]), chosen_conditions(table, covariates, given[1])

    @property
    def python(self) -> str:
        arguments = "".join(f", {name}={value!r}" for name, value in self.options.items())
        return f"{self.study.python('repairs')}\nfit = rc.fit_maintainability(repairs{arguments})\nmodel = fit.model"


def repair_covariates(study: Study) -> tuple[str, ...]:
    repairs, told = study.repairs, study.settings.repairs.covariates
    if told is not None:
        return tuple(name for name in told if name in repairs.covariates)
    events = min(int((~repairs.per_repair["censored"]).sum()), MOST_DEFAULT_TERMS * EVENTS_PER_TERM)
    return study.remember("repair covariates", lambda: usable_covariates(repairs.table, repairs.covariates, events))


def repair_fit(study: Study) -> RepairFit:
    settings, names, repairs = study.settings.repairs, repair_covariates(study), study.repairs
    options = {
        "components": 1 if settings.threshold else settings.components,
        "covariates": list(names),
        "reference": references(repairs.table, names, settings.reference),
        "strata": settings.strata if settings.strata in repairs.covariates else None,
    } | settings.model_dump(include={"frailty", "threshold", "select"})
    given = {name: value for name, value in options.items() if value}
    return RepairFit(study, **given, resolution=settings.resolution, rng=SEED)


def repair_hours(study: Study, modes: list[str]) -> dict[str, float]:
    """Each mode's mean downtime, where the study has repair times. An endless mean stops at the longest seen."""
    fitted = repair_fit(study)
    fit, hours = fitted.fit, {}
    for mode in modes:
        own = {c.name: mode for c in fit.covariates if mode in c.levels}
        mix = fit.mix.assign(**own)
        mean = fit.mttr(mix, within=np.inf if fitted.has_mean else fitted.longest)
        hours[mode] = rounded(24 * DAYS_IN[fitted.unit] * mean, 3)
    return hours
