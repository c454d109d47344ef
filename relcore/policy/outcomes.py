"""What replacing at a given age brings: cost, downtime and risk. An infinite age is running to failure."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.cycle import cycle_of, priced
from relcore.records.covariates import Conditions
from relcore.records.units import DAYS_IN, standard_unit


def cost_rate(
    model: FailureModel, costs: Costs, age: ArrayLike, at: Conditions | None = None, formula: str = "exact"
) -> Any:
    """The long-run cost per unit of age, downtime included. `age` may be an array."""
    return _rate(model, costs._total(model, cycle_of(model, at, formula).modes), age, at, formula)


def downtime_rate(
    model: FailureModel, costs: Costs, age: ArrayLike, at: Conditions | None = None, formula: str = "exact"
) -> Any:
    """The long-run hours of downtime per unit of age."""
    return _rate(model, costs._hours(model, cycle_of(model, at, formula).modes), age, at, formula)


def availability(
    model: FailureModel,
    costs: Costs,
    age: ArrayLike,
    at: Conditions | None = None,
    *,
    hours_per_age: float | None = None,
) -> Any:
    """Uptime over uptime plus downtime; a unit does not age while it is down.

    `hours_per_age` is needed where ages are not in a unit of time.
    """
    days = DAYS_IN.get(standard_unit(model.time_unit))
    if not (hours := hours_per_age or 24 * (days or 0)) > 0:
        raise RelcoreError(f"Ages in {model.time_unit} cannot be set against hours of downtime. Give hours_per_age.")
    return hours / (hours + downtime_rate(model, costs, age, at))


def cost_breakdown(
    model: FailureModel, costs: Costs, age: float, at: Conditions | None = None, formula: str = "exact"
) -> pd.Series:
    """The cost rate in four parts: "planned", "corrective", "repair" and "downtime"."""
    modes = cycle_of(model, at, formula).modes
    direct, kind = costs._direct(model, modes), np.array([0, *(2 - (m in model.replacing_modes) for m in modes)])
    parts = {name: direct * (kind == i) for i, name in enumerate(("planned", "corrective", "repair"))}
    parts["downtime"] = costs.downtime_per_hour * costs._hours(model, modes)
    return pd.Series({name: _rate(model, amounts, age, at, formula) for name, amounts in parts.items()})


def horizon_cost(model: FailureModel, costs: Costs, age: float, horizon: float, at: Conditions | None = None) -> Any:
    """The expected cost of one position from new up to `horizon`. It is finite even where the long-run rate is not."""
    if not (0 < horizon < np.inf and age > 0):
        raise RelcoreError("Give a finite horizon and a replacement age, both above 0.")
    with np.errstate(all="ignore"):
        cycle = cycle_of(model, at)
        total = priced(costs._total(model, cycle.modes), cycle.within(age, horizon))
    return total if model.draw_count else float(total[0])


def failure_chance(model: FailureModel, age: float, at: Conditions | None = None) -> Any:
    """The chance that a failure replaces the unit before `age`; where no mode replaces, of any failure by then."""
    return 1 - (model.survival if model.replacing_modes else model.reliability)(min(age, 1e150), at)


def _rate(model: FailureModel, amounts: Array, age: ArrayLike, at: Conditions | None, formula: str) -> Any:
    ages = np.asarray(age, float)
    if not (ages > 0).all():
        raise RelcoreError("A replacement age is missing or not above 0. Give ages above 0.")
    with np.errstate(all="ignore"):
        rates = priced(amounts, cycle_of(model, at, formula).at(ages.reshape(1, -1)))
    rates = rates.reshape((*([model.draw_count] if model.draw_count else []), *ages.shape))
    return rates if rates.ndim else float(rates)
