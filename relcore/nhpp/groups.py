"""A separate fit for each group of units, and curves for the values between groups."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Seed
from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.nhpp.effort import affordable_replicates
from relcore.nhpp.fit import ESTIMATORS, NHPPFit, fit_nhpp, require_failures
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet

GROUP_REPLICATES = 500  # Every group is resampled, so each gets fewer replicates than a single fit does.


@dataclass(frozen=True)
class GroupFits(NotebookDisplay):
    """A fit for each group of units, as `fit_groups` returns them.

    Attributes
    ----------
    by : str
        What the groups are values of.
    fits : dict
        The NHPPFit of each group that could be fitted, by its value.
    cautions : tuple of Caution
        Those of the fleet and of each fit. They also name the groups that could not be fitted.
    """

    by: str
    fits: dict[Any, NHPPFit]
    cautions: tuple[Caution, ...]

    @property
    def estimates(self) -> pd.Series:
        """The parameters, indexed by group, mode and parameter."""
        return pd.concat({group: fit.estimates for group, fit in self.fits.items()}, names=["group"])

    @property
    def common_age(self) -> float:
        """The oldest age that every group has reached, at which they can be compared without extrapolation."""
        return min(fit.fleet.oldest_age for fit in self.fits.values())

    def expected_failures(self, age: float) -> pd.Series:
        """The failures that one item of each group is expected to have had by an age.

        Parameters
        ----------
        age : float
            In the fleet's unit, such as `common_age`.

        Returns
        -------
        Series
            Indexed by group.
        """
        return pd.Series({group: fit.model.expected_failures(age) for group, fit in self.fits.items()})

    def as_table(self) -> pd.DataFrame:
        """The estimates as a notebook shows them.

        Returns
        -------
        DataFrame
            A row for each group and mode, and a column for each parameter.
        """
        return self.estimates.unstack(sort=False)

    def interpolate(self, value: float, ages: ArrayLike) -> pd.DataFrame:
        """The curves for a value between two groups: the mean of theirs, weighted linearly.

        Parameters
        ----------
        value : float
            A value of `by`, within the range of the groups.
        ages : array_like
            In the fleet's unit.

        Returns
        -------
        DataFrame
            `age`, `intensity` and `expected_failures`.
        """
        if not all(isinstance(group, Real) for group in self.fits):
            raise RelcoreError(f'"{self.by}" is not a number, so nothing lies between its groups.')
        known = sorted(self.fits)
        if not known[0] <= value <= known[-1]:
            raise RelcoreError(
                f"{self.by} {value:g} lies outside the groups fitted. Give a value from {known[0]:g} to {known[-1]:g}."
            )
        ages = np.atleast_1d(np.asarray(ages, float))
        intensity = np.zeros(ages.shape)
        expected = np.zeros(ages.shape)
        for group in known:
            # The weight is 1 at the group's own value, and falls to 0 at its neighbours'.
            weight = np.interp(value, known, np.equal(known, group))
            if weight:
                model = self.fits[group].model
                intensity += weight * model.intensity(ages)
                expected += weight * model.expected_failures(ages)
        return pd.DataFrame({"age": ages, "intensity": intensity, "expected_failures": expected})


def fit_groups(
    fleet: Fleet,
    by: str,
    form: str | Mapping[str, str] = "power_law",
    method: str = "mle",
    *,
    late_entry: str = "exact",
    most: int | None = None,
) -> GroupFits:
    """Fit each group of units on its own, as Erto and Lepore (2017) do for each diameter of valve.

    Parameters
    ----------
    fleet : Fleet
        The observation periods and failures.
    by : str
        "unit", "asset" or a covariate.
    form, method, late_entry
        As in `fit_nhpp`.
    most : int, optional
        Keeps only so many groups: those with the most failures.

    Returns
    -------
    GroupFits
        A fit for each group that has a failure.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> groups = rc.fit_groups(fleet, "Duty")
    >>> groups.expected_failures(20).round(1).to_dict()
    {'critical': 2.1, 'normal': 1.4}
    """
    require_one_of("method", method, ESTIMATORS)
    require_failures(fleet)
    fits = {}
    cautions: list[str] = list(fleet.cautions)
    for label, group in fleet.groups(by, most=most).items():
        lead = f"{by} {level_name(label)}: "
        if not group.modes:
            text = f"{lead}No failure occurred, so there is no curve."
            cautions.append(Caution(text, "group_without_failures", Severity.WORTH_KNOWING))
            continue
        fit = fit_nhpp(group, _forms_for(group, form), method=method, late_entry=late_entry)
        fits[label] = fit
        for caution in fit.cautions:
            if caution not in fleet.cautions:
                cautions.append(Caution(lead + caution, caution.code, caution.severity))
    return GroupFits(by, fits, as_cautions(cautions))


def group_intervals(groups: GroupFits, rng: Seed) -> dict[Any, pd.DataFrame]:
    """The bootstrap intervals of each group's parameters."""
    return {
        group: fit.bootstrap(min(affordable_replicates(fit), GROUP_REPLICATES), rng=rng).intervals
        for group, fit in groups.fits.items()
    }


def _forms_for(group: Fleet, form: str | Mapping[str, str]) -> str | dict[str, str]:
    """A group may lack some of the fleet's modes, and a fit refuses a form for a mode that it lacks."""
    if isinstance(form, str):
        return form
    return {mode: form[mode] for mode in group.modes if mode in form}
