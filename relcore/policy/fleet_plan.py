"""Replacement plans and their costs, added up over the units of a fleet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.policy.costs import Costs
from relcore.policy.outcomes import cost_breakdown, downtime_rate, horizon_cost
from relcore.policy.process import FailureProcess
from relcore.policy.replacement import Mix, optimal_replacement
from relcore.records.covariates import Conditions

Ages = float | Sequence[float]
"""One age of planned replacement for a whole mix, or one for each of its entries."""


@dataclass(frozen=True)
class FleetPlan(NotebookDisplay):
    """Every unit replaced at the best age for its own conditions. The rates are those of the whole fleet.

    Attributes
    ----------
    ages : tuple of float
        The best age for each entry of the mix, in the model's unit.
    cost_rate : float
        The long-run cost per unit of age under the plan.
    run_to_failure_rate : float
        The same with no planned replacement. It may be 0 or infinite.
    downtime_rate : float
        The long-run hours of downtime per unit of age under the plan.
    cautions : tuple of Caution
        Those of the separate plans.
    """

    ages: tuple[float, ...]
    cost_rate: float
    run_to_failure_rate: float
    downtime_rate: float
    cautions: tuple[Caution, ...] = ()


@dataclass(frozen=True)
class UnitGroup:
    """Units that share their conditions and their age of planned replacement."""

    at: Conditions
    units: float
    age: float


def fleet_plan(
    model: FailureProcess,
    costs: Costs,
    mix: Mix,
    formula: str = "exact",
    *,
    aim: str = "cost",
    max_failure_chance: float | None = None,
) -> FleetPlan:
    """The best age for each set of conditions in a fleet, and the fleet's long-run cost and downtime.

    Parameters
    ----------
    model : FailureModel
        How units fail.
    costs : Costs
        The cost and the downtime of each kind of work.
    mix : sequence of (mapping, float)
        Each set of conditions with its number of units, such as `conditions_in_service` gives.
    formula, aim, max_failure_chance
        As for `optimal_replacement`.

    Returns
    -------
    FleetPlan
        For one age that serves all the conditions, see `common_replacement`.

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.PowerLaw(2, 10, effects={"Load": np.log(4)})})
    >>> plan = rc.fleet_plan(model, rc.Costs(1, repair=1), [({"Load": 0}, 10), ({"Load": 1}, 5)])
    >>> [round(age, 1) for age in plan.ages], round(plan.cost_rate, 1)
    ([10.0, 5.0], 4.0)
    """
    require_single_model(model)
    ages = []
    cautions: list[Caution] = []
    cost = 0.0
    run_to_failure_cost = 0.0
    downtime = 0.0
    for at, units in mix:
        plan = optimal_replacement(model, costs, at, formula=formula, aim=aim, max_failure_chance=max_failure_chance)
        ages.append(plan.age)
        cautions.extend(plan.cautions)
        cost += units * plan.cost_rate
        run_to_failure_cost += units * plan.run_to_failure_rate
        downtime += units * downtime_rate(model, costs, plan.age, at=at, formula=formula)
    return FleetPlan(
        ages=tuple(ages),
        cost_rate=cost,
        run_to_failure_rate=run_to_failure_cost,
        downtime_rate=downtime,
        cautions=as_cautions(cautions),
    )


def fleet_cost_breakdown(
    model: FailureProcess, costs: Costs, mix: Mix, *, ages: Ages, formula: str = "exact"
) -> pd.Series:
    """A fleet's long-run cost per unit of age, split by what the money is spent on.

    Parameters
    ----------
    model : FailureModel
        How units fail.
    costs : Costs
        The cost and the downtime of each kind of work.
    mix : sequence of (mapping, float)
        Each set of conditions with its number of units, such as `conditions_in_service` gives.
    ages : float or sequence of float
        The age of planned replacement, in the model's unit: one for all, or one for each entry of `mix`.
    formula : {"exact", "published"}
        As for `optimal_replacement`.

    Returns
    -------
    pandas.Series
        The parts of `cost_breakdown`, summed over the units.

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.PowerLaw(2, 10)})
    >>> rc.fleet_cost_breakdown(model, rc.Costs(1, repair=1), [({}, 10)], ages=5).round(2).to_dict()
    {'planned': 2.0, 'corrective': 0.0, 'repair': 0.5, 'downtime': 0.0}
    """
    require_single_model(model)
    return sum(
        group.units * cost_breakdown(model, costs, group.age, at=group.at, formula=formula)
        for group in unit_groups(mix, ages)
    )


def fleet_horizon_cost(model: FailureProcess, costs: Costs, mix: Mix, *, ages: Ages, horizon: float) -> float:
    """The expected cost of a fleet from new up to a horizon: `horizon_cost`, summed over the units.

    Parameters
    ----------
    model : FailureModel
        How units fail.
    costs : Costs
        The cost and the downtime of each kind of work.
    mix : sequence of (mapping, float)
        Each set of conditions with its number of units, such as `conditions_in_service` gives.
    ages : float or sequence of float
        The age of planned replacement, in the model's unit: one for all, or one for each entry of `mix`.
    horizon : float
        How far to count, in the model's unit.

    Returns
    -------
    float
        The cost, downtime included.

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.PowerLaw(2, 10)})
    >>> round(rc.fleet_horizon_cost(model, rc.Costs(5, repair=1), [({}, 10)], ages=np.inf, horizon=30))
    90
    """
    require_single_model(model)
    return sum(
        group.units * horizon_cost(model, costs, group.age, horizon=horizon, at=group.at)
        for group in unit_groups(mix, ages)
    )


def unit_groups(mix: Mix, ages: Ages) -> list[UnitGroup]:
    """The entries of a mix, each with its age."""
    if not mix:
        raise RelcoreError("The mix is empty. Give at least one set of conditions, with its number of units.")
    if np.shape(ages) not in ((), (len(mix),)):
        raise RelcoreError(f"Give one age for all, or one for each of the {len(mix)} entries of the mix.")
    each_age = np.broadcast_to(ages, len(mix)).tolist()
    return [UnitGroup(at, units, age) for (at, units), age in zip(mix, each_age, strict=True)]


def require_single_model(model: FailureProcess) -> None:
    if model.draw_count:
        raise RelcoreError("A fleet's total takes a single model, such as fit.model, and not bootstrap draws.")
