"""One failure model under several sets of costs and aims."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import pandas as pd

from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.policy.costs import Costs
from relcore.policy.fleet_plan import FleetPlan, fleet_plan, require_single_model
from relcore.policy.outcomes import has_steady_cost
from relcore.policy.process import FailureProcess
from relcore.policy.replacement import Mix, optimal_replacement
from relcore.records.covariates import Conditions

FLEET_COLUMNS = ["cost_rate", "run_to_failure_rate", "saving", "downtime_rate"]


@dataclass(frozen=True)
class Scenario:
    """What a replacement decision is judged by.

    Parameters
    ----------
    costs : Costs
        The cost and the downtime of each kind of work.
    formula, aim, max_failure_chance
        As for `optimal_replacement`.
    """

    costs: Costs
    _: KW_ONLY
    formula: str = "exact"
    aim: str = "cost"
    max_failure_chance: float | None = None


@dataclass(frozen=True)
class ScenarioComparison(NotebookDisplay):
    """The decision under each scenario. Both tables have a row for each scenario that could be worked out.

    Attributes
    ----------
    ages : pandas.DataFrame
        The best age, with a column for each of the conditions asked for.
    fleet : pandas.DataFrame
        The `cost_rate`, `run_to_failure_rate` and `downtime_rate` of `fleet_plan`, and the `saving` per unit of
        age on running to failure. The saving is NaN where running to failure has no steady cost.
    refusals : dict of str
        For each scenario that is left out, the reason.
    """

    ages: pd.DataFrame
    fleet: pd.DataFrame
    refusals: dict[str, str]

    def as_table(self) -> pd.DataFrame:
        """The best ages and the fleet's figures side by side, and the reason for each scenario left out.

        Returns
        -------
        pandas.DataFrame
            A row for each scenario.
        """
        tables = [self.ages.add_prefix("age: "), self.fleet]
        if self.refusals:
            tables.append(pd.Series(self.refusals, name="refusal"))
        return pd.concat(tables, axis=1)


def compare_scenarios(
    model: FailureProcess,
    scenarios: Mapping[str, Scenario],
    mix: Mix,
    *,
    conditions: Mapping[str, Conditions] | None = None,
) -> ScenarioComparison:
    """The best ages and the fleet's cost under each of several scenarios.

    Parameters
    ----------
    model : FailureModel
        How units fail.
    scenarios : mapping of str to Scenario
        The scenarios, by name.
    mix : sequence of (mapping, float)
        Each set of conditions with its number of units, such as `conditions_in_service` gives.
    conditions : mapping of str to mapping, optional
        The conditions to give the best age for, by label. By default they are those of `mix`, labelled "0", "1"
        and so on.

    Returns
    -------
    ScenarioComparison
        A scenario that cannot be worked out is listed in its `refusals`, and does not stop the others.

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.PowerLaw(2, 10)})
    >>> scenarios = {"now": rc.Scenario(rc.Costs(4, repair=1)), "cheap": rc.Scenario(rc.Costs(1, repair=1))}
    >>> comparison = rc.compare_scenarios(model, scenarios, [({}, 10)], conditions={"all": {}})
    >>> comparison.ages["all"].round().to_dict()
    {'now': 20.0, 'cheap': 10.0}
    """
    require_single_model(model)
    if conditions is None:
        conditions = {str(position): at for position, (at, _) in enumerate(mix)}
    ages = {}
    fleet = {}
    refusals = {}
    for name, scenario in scenarios.items():
        options = _options_of(scenario)
        try:
            plans = [optimal_replacement(model, scenario.costs, at, **options) for at in conditions.values()]
            whole_fleet = fleet_plan(model, scenario.costs, mix, **options)
        except RelcoreError as refusal:
            refusals[name] = str(refusal)
            continue
        ages[name] = [plan.age for plan in plans]
        fleet[name] = _fleet_row(whole_fleet)
    return ScenarioComparison(
        ages=pd.DataFrame(list(ages.values()), index=list(ages), columns=list(conditions)),
        fleet=pd.DataFrame(list(fleet.values()), index=list(fleet), columns=FLEET_COLUMNS),
        refusals=refusals,
    )


def _options_of(scenario: Scenario) -> dict[str, Any]:
    return {"formula": scenario.formula, "aim": scenario.aim, "max_failure_chance": scenario.max_failure_chance}


def _fleet_row(plan: FleetPlan) -> dict[str, float]:
    baseline = plan.run_to_failure_rate
    return {
        "cost_rate": plan.cost_rate,
        "run_to_failure_rate": baseline,
        "saving": baseline - plan.cost_rate if has_steady_cost(baseline) else math.nan,
        "downtime_rate": plan.downtime_rate,
    }
