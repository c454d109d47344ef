"""What the plan is worth to the whole fleet."""

import math
from dataclasses import dataclass

import pandas as pd

from relcore.analysis.mix import MOST_PROFILES
from relcore.analysis.savings import FleetSaving, fleet_saving
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.policy.fleet_plan import Ages, FleetPlan, fleet_cost_breakdown, fleet_horizon_cost, fleet_plan
from relcore.policy.outcomes import has_steady_cost
from relcore.policy.replacement import common_replacement, require_origin
from relcore.sections.charts.rows import stacked_bars
from relcore.sections.common.money import (
    SOUND_UNITS_LAST,
    Money,
    has_sound_units,
    model_cautions,
    source_of,
    wear_cautions,
)
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization.advised.fleet import whole_fleet
from relcore.sections.pm_optimization.plan_words import saving_figure
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.advised import Advised, advises_replacement
from relcore.study.decision import Decision, decision_of
from relcore.study.study import Study

METHOD = (
    "These are long-run averages for the units now in service, each replaced at the best age for its own "
    f"conditions. Of more than {MOST_PROFILES} sets of conditions, {MOST_PROFILES} spread evenly by risk stand "
    "for all. The forecast gives the years just ahead, with the cost of catching up."
)


@dataclass(frozen=True)
class _Baseline:
    """A policy that the plan saves on: its name within a sentence, its one age for all units, and the saving."""

    name: str
    age: float
    result: FleetSaving


@analysis
def budget(study: Study) -> Section:
    if advises_replacement(study):
        return whole_fleet(Advised(study))
    decision = decision_of(study)
    if not decision.mix:
        raise RelcoreError(topics.NO_FLEET)
    require_origin(decision.model)  # Before the costs are asked for, since they would not help.
    money = Money(decision)
    plan = fleet_plan(decision.model, decision.costs, decision.mix, **decision.options)

    details = []
    policies: dict[str, Ages] = {"The plan": plan.ages, "Run to failure": math.inf}
    if len(decision.mix) > 1 and min(plan.ages) < math.inf:
        common = common_replacement(decision.model, decision.costs, decision.mix, **decision.options)
        policies[f"One age for all ({money.age(common.age)})"] = common.age
        details.append(
            f"One age for all units would be {money.age(common.age)}, and would cost {money.rate(common.cost_rate)}."
        )
    if study.settings.current_interval:
        policies["Today's interval"] = study.settings.current_interval

    baselines = _baselines(decision, plan)
    verdict = _verdict(decision, plan, baselines)
    figures = [_cost_figure(decision, plan), *(saving_figure(each.name, each.result, money) for each in baselines)]
    if not has_steady_cost(plan.run_to_failure_rate):
        if plan.cost_rate:
            details.append(_comparison_over_horizon(decision, plan))
        else:
            # Failures die out, so a long-run cost of 0 would be true and of no use.
            verdict = f"{_running_to_failure_over_horizon(decision)}."
            figures = []

    if has_sound_units(decision):
        details.append(SOUND_UNITS_LAST)

    about_wear = wear_cautions(decision) if min(plan.ages) < math.inf else []
    spending = _spending(decision, policies)
    charts = []
    if len(spending):
        charts.append(stacked_bars("Where the money goes", spending, money.title("Cost of the fleet")))
    table = spending.assign(Total=spending.sum(axis=1)).rename_axis("Policy").reset_index()
    return Section(
        question=topics.WHOLE_FLEET,
        verdict=verdict,
        details=details,
        figures=figures,
        charts=charts,
        cautions=[*about_wear, *model_cautions(decision)],
        tables=[Table(title=money.title("The fleet's cost"), frame=table, folded=True)],
        method=[METHOD],
        code=_python(decision, baselines),
        source=source_of(decision),
        summary_figure=figures[-1] if figures else None,
    )


def _baselines(decision: Decision, plan: FleetPlan) -> list[_Baseline]:
    """Running to failure and today's interval, where they differ from the plan and have a steady cost."""
    candidates = {"running to failure": math.inf, "today's interval": decision.study.settings.current_interval}
    baselines = []
    for name, age in candidates.items():
        if not age or set(plan.ages) == {age}:
            continue
        saving = fleet_saving(
            decision.model,
            decision.costs,
            decision.mix,
            ages=plan.ages,
            against=age,
            formula=decision.terms.formula,
            draws=decision.draws,
        )
        if has_steady_cost(saving.baseline_rate):
            baselines.append(_Baseline(name, age, saving))
    return baselines


def _verdict(decision: Decision, plan: FleetPlan, baselines: list[_Baseline]) -> str:
    money = Money(decision)
    policy = "the plan" if min(plan.ages) < math.inf else "running to failure"
    cost = f"For {_fleet_size(decision)} {policy} costs about {money.rate(plan.cost_rate)}."
    if not baselines:
        return cost
    baseline = baselines[0]
    difference = money.amount(abs(baseline.result.saving) * money.factor)
    direction = "less" if baseline.result.saving > 0 else "more"
    return f"{cost} That is {difference} {direction} than {baseline.name}."


def _fleet_size(decision: Decision) -> str:
    return count(sum(units for _, units in decision.mix), "unit")


def _cost_figure(decision: Decision, plan: FleetPlan) -> Figure:
    money = Money(decision)
    cost = plan.cost_rate * money.factor
    return Figure(
        label=f"Cost per {money.period}",
        text=money.amount(cost),
        note=f"for {_fleet_size(decision)}, under the plan",
        value=cost,
        expression=f"{money.factor!r} * plan.cost_rate",
    )


def _comparison_over_horizon(decision: Decision, plan: FleetPlan) -> str:
    return (
        f"Running to failure has no steady cost to compare with. {_running_to_failure_over_horizon(decision)}, "
        f"and the plan {_cost_over_horizon(decision, plan.ages)}."
    )


def _running_to_failure_over_horizon(decision: Decision) -> str:
    horizon = Money(decision).age(decision.horizon)
    cost = _cost_over_horizon(decision, math.inf)
    return f"Over {horizon} from new, running {_fleet_size(decision)} to failure costs {cost}"


def _cost_over_horizon(decision: Decision, ages: Ages) -> str:
    cost = fleet_horizon_cost(decision.model, decision.costs, decision.mix, ages=ages, horizon=decision.horizon)
    return Money(decision).amount(cost)


def _spending(decision: Decision, policies: dict[str, Ages]) -> pd.DataFrame:
    """Money per period, with a row for each policy that has a steady cost and a column for each kind of work."""
    costs = decision.costs
    breakdowns = {
        name: fleet_cost_breakdown(decision.model, costs, decision.mix, ages=ages, formula=decision.terms.formula)
        for name, ages in policies.items()
    }
    table = pd.DataFrame(breakdowns).T
    steady = table.sum(axis=1).map(has_steady_cost)
    return (table[steady] * Money(decision).factor).rename(columns=str.capitalize)


def _python(decision: Decision, baselines: list[_Baseline]) -> str:
    lines = [decision.python, decision.mix_python, "plan = rc.fleet_plan(model, costs, mix, **options)"]
    if baselines:
        lines += [decision.draws_python, "savings = {}"]
    for baseline in baselines:
        against = "" if baseline.age == math.inf else f"against={baseline.age!r}, "
        arguments = f"ages=plan.ages, {against}formula=options['formula'], draws=draws"
        lines.append(f"savings[{baseline.name!r}] = rc.fleet_saving(\n    model, costs, mix, {arguments}\n)")
    return "\n".join(lines)
