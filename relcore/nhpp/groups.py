"""A separate fit for each group of units, and curves for the values between groups."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.nhpp.fit import ESTIMATORS, NHPPFit, fit_nhpp, require_failures
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet


@dataclass(frozen=True)
class GroupFits(NotebookDisplay):
    """`fits` holds each group that could be fitted. `cautions` name those that could not, and why."""

    by: str
    fits: dict[Any, NHPPFit]
    cautions: tuple[str, ...]

    @property
    def estimates(self) -> pd.Series:
        """Indexed by group, mode and parameter."""
        return pd.concat({group: fit.estimates for group, fit in self.fits.items()}, names=["group"])

    def as_table(self) -> pd.DataFrame:
        return self.estimates.unstack(sort=False)

    def interpolate(self, value: float, ages: ArrayLike) -> pd.DataFrame:
        """`intensity` and `expected_failures` at each age, linear in `value` between the neighbouring groups."""
        if not all(isinstance(group, Real) for group in self.fits):
            raise RelcoreError(f'"{self.by}" is not a number, so nothing lies between its groups.')
        known = sorted(self.fits)
        if not known[0] <= value <= known[-1]:
            raise RelcoreError(
                f"{self.by} {value:g} lies outside the groups fitted. Give a value from {known[0]:g} to {known[-1]:g}."
            )
        ages = np.atleast_1d(np.asarray(ages, float))
        weights = {group: np.interp(value, known, np.equal(known, group)) for group in known}
        models = [(weight, self.fits[group].model) for group, weight in weights.items() if weight]
        return pd.DataFrame(
            {
                "age": ages,
                "intensity": sum(weight * model.intensity(ages) for weight, model in models),
                "expected_failures": sum(weight * model.expected_failures(ages) for weight, model in models),
            }
        )


def fit_groups(
    fleet: Fleet,
    by: str,
    form: str | Mapping[str, str] = "power_law",
    method: str = "mle",
    *,
    late_entry: str = "exact",
    most: int | None = None,
) -> GroupFits:
    """`fit_nhpp` on each value of `by`: "unit", "asset" or a covariate. `most` is as in `Fleet.groups`."""
    require_one_of("method", method, ESTIMATORS)
    require_failures(fleet)
    fits, cautions = {}, list(fleet.cautions)
    for label, group in fleet.groups(by, most=most).items():
        lead = f"{by} {level_name(label)}: "
        if not group.modes:
            cautions.append(f"{lead}No failure occurred, so there is no curve.")
            continue
        own = form if isinstance(form, str) else {mode: form[mode] for mode in group.modes if mode in form}
        fits[label] = fit = fit_nhpp(group, own, method=method, late_entry=late_entry)
        cautions += [lead + caution for caution in fit.cautions if caution not in fleet.cautions]
    return GroupFits(by, fits, tuple(cautions))
