"""Unit by unit: the planned age, when it falls due, and the risk of failing first."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.forecast import checked_ages
from relcore.policy.replacement import optimal_replacement
from relcore.policy.service import factors, frailty_posterior, last_date, term_columns, units_in_service
from relcore.records.fleet import Fleet
from relcore.records.units import DAYS_IN

FEW, AT_ONCE = 16, 500
CENTURY = 36_525  # days


def planned_ages(model: FailureModel, fleet: Fleet, costs: Costs, **options: Any) -> Array:
    """The best age of each unit in service, under its own conditions. `options` are those of `optimal_replacement`."""
    if model.draw_count:
        raise RelcoreError("Planned ages come from the fitted model, not from its draws.")
    units = units_in_service(model, fleet)
    values = term_columns(model, units)
    logs = np.log([factors(form, values, len(units)) for form in model.modes.values()]).T
    digits = 9 if len(np.unique(logs, axis=0)) <= AT_ONCE else 2  # Rates within 1% share an age.
    profiles, place = np.unique(logs.round(digits), axis=0, return_inverse=True)
    parts = np.array_split(profiles, len(profiles) if len(profiles) <= FEW else -(-len(profiles) // AT_ONCE))
    ages = [optimal_replacement(_as_draws(model, part), costs, {"own": 1}, **options).age for part in parts]
    return np.concatenate(ages)[place]


def due_list(model: FailureModel, fleet: Fleet, period: float, *, replace_at: ArrayLike = np.inf) -> pd.DataFrame:
    """Each asset in service, the likeliest to fail first. `chance` is that of any failure within `period`, if left.

    `due_in` is negative for a unit past its planned age. There is a `due_date` where the fleet has dates.
    """
    if not 0 < period < np.inf:
        raise RelcoreError("Give a period above 0.")
    units = units_in_service(model, fleet)
    age, values, log_safe, expected = units["age"].to_numpy(), term_columns(model, units), 0.0, 0.0
    with np.errstate(all="ignore"):
        for mode, form in model.modes.items():
            mean = units["size"].to_numpy() * factors(form, values, len(units))
            mean = np.atleast_2d(mean * (form.cumulative(age + period) - form.cumulative(age)))
            if posterior := frailty_posterior(model, fleet, mode, units.index.to_numpy()):
                new = (age == 0) & (model.frailty == "unit")
                shape, rate = (np.where(new, 1 / np.maximum(form.frailty_variance, 1e-12), part) for part in posterior)
                log_safe, expected = log_safe - shape * np.log1p(mean / rate), expected + mean * shape / rate
            else:
                log_safe, expected = log_safe - mean, expected + mean
    planned = checked_ages(replace_at, len(units))
    table = units[["asset", "age"]].assign(planned_age=planned, due_in=planned - age)
    if (today := last_date(fleet)) is not None:
        days = table["due_in"] * DAYS_IN[fleet.time_unit]
        table["due_date"] = (today + pd.to_timedelta(days.where(days.abs() < CENTURY), "D")).dt.round("D")
    table["chance"] = np.nan_to_num(-np.expm1(log_safe), nan=1).mean(axis=0)
    order = np.lexsort((-np.median(expected, axis=0), -table["chance"].round(12)))
    return table.iloc[order].reset_index(drop=True)


def _as_draws(model: FailureModel, log_factors: Array) -> FailureModel:
    """Each set of conditions passes for one draw of the model, so that all are solved at once."""
    ones, modes = np.ones((len(log_factors), 1)), {}
    for (name, form), logs in zip(model.modes.items(), log_factors.T, strict=True):
        modes[name] = replace(form._map(lambda value: value * ones), effects={"own": logs[:, None]}, centre={})
    return replace(model, modes=modes, covariates=())
