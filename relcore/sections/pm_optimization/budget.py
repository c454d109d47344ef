"""What the plan is worth to the whole fleet."""

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import chance, count, percent, span
from relcore.nhpp.bootstrap import limits
from relcore.policy.outcomes import cost_breakdown, cost_rate, horizon_cost
from relcore.policy.replacement import common_replacement
from relcore.sections.charts.rows import stacked_bars
from relcore.sections.common.money import Money, source_of
from relcore.sections.pm_optimization.plan_views import comparison_horizon
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.decision import MOST_PROFILES, Decision, decision_of
from relcore.study.study import Study

QUESTION = "What is that worth to the whole fleet?"
PLAN, NEVER, TODAY = "The plan", "Run to failure", "Today's interval"


@analysis
def budget(study: Study) -> Section:
    decision = decision_of(study)
    mix, money, today = decision.mix, Money(decision), study.settings.current_interval
    if not mix:
        raise RelcoreError("No unit is in service at the end of these records, so there is no fleet to add up.")
    policies = {PLAN: [decision.plan(at).age for at, _ in mix], NEVER: [np.inf] * len(mix)}
    details = []
    if len(mix) > 1 and min(policies[PLAN]) < np.inf:
        common = common_replacement(decision.model, decision.costs, mix, **decision.options)
        policies[f"One age for all ({money.age(common.age)})"] = [common.age] * len(mix)
        details.append(
            f"One age for all units would be {money.age(common.age)}, and would cost {money.rate(common.cost_rate)}."
        )
    if today:
        policies[TODAY] = [today] * len(mix)
    parts = pd.DataFrame({name: _breakdown(decision, ages) for name, ages in policies.items()}).T
    totals, fleet = parts.sum(axis=1), count(sum(units for _, units in mix), "unit")
    planned = "sum(n * rc.optimal_replacement(model, costs, at, **options).cost_rate for at, n in mix)"
    figures = [
        Figure(
            f"Cost per {money.period}",
            money.amount(totals[PLAN] * money.factor),
            f"for {fleet}, under the plan",
            totals[PLAN] * money.factor,
            f"{money.factor!r} * {planned}",
        )
    ]
    rivals = [
        name
        for name in (NEVER, TODAY)
        if name in totals and 0 < totals[name] < np.inf and policies[name] != policies[PLAN]
    ]
    figures += [_saving(decision, name, policies, totals, planned) for name in rivals]
    verdict = f"For {fleet} the plan costs {money.rate(totals[PLAN])}."
    if rivals:
        saving, other = (
            totals[rivals[0]] - totals[PLAN],
            "running to failure" if rivals[0] == NEVER else "today's interval",
        )
        verdict += (
            f" That is {money.amount(abs(saving) * money.factor, 2)} {'less' if saving > 0 else 'more'} than {other}."
        )
    if not 0 < totals[NEVER] < np.inf:
        horizon = comparison_horizon(decision)
        costs = [
            sum(
                n * horizon_cost(decision.model, decision.costs, age, horizon, at)
                for (at, n), age in zip(mix, policies[name], strict=True)
            )
            for name in (NEVER, PLAN)
        ]
        over = f"Over {money.age(horizon, 3)} from new, running {fleet} to failure costs {money.amount(costs[0])}"
        if totals[PLAN]:
            details.append(
                f"Running to failure has no steady cost to compare with. {over}, and the plan {money.amount(costs[1])}."
            )
        else:
            verdict, figures = f"{over}.", []
    shown = (parts[(totals > 0) & (totals < np.inf)] * money.factor).rename(columns=str.capitalize)
    return Section(
        QUESTION,
        verdict,
        details,
        figures,
        [stacked_bars("Where the money goes", shown, money.title("Cost of the fleet"))] if len(shown) else [],
        [],
        [
            Table(
                money.title("The fleet's cost"),
                shown.assign(Total=shown.sum(axis=1)).rename_axis("Policy").reset_index(),
                folded=True,
            )
        ],
        [
            "These are long-run averages for the units now in service, each replaced at the best age for its own "
            f"conditions. Of more than {MOST_PROFILES} sets of conditions, {MOST_PROFILES} spread evenly by risk stand "
            "for all. The forecast gives the years just ahead, with the cost of catching up."
        ],
        code=f"{decision.python}\nmix = {mix}",
        source=source_of(decision),
    )


def _breakdown(decision: Decision, ages: list[float]) -> pd.Series:
    model, costs, formula = decision.model, decision.costs, decision.terms.formula
    return sum(
        n * cost_breakdown(model, costs, age, at, formula) for (at, n), age in zip(decision.mix, ages, strict=True)
    )


def _saving(
    decision: Decision, rival: str, policies: dict[str, list[float]], totals: pd.Series, planned: str
) -> Figure:
    money, formula, age = Money(decision), decision.terms.formula, policies[rival][0]
    saving = (totals[rival] - totals[PLAN]) * money.factor
    note = percent(1 - totals[PLAN] / totals[rival]) + " of its cost."
    if fitted := decision.fitted:
        rates = [
            n * cost_rate(fitted.draws, decision.costs, [age, own], at, formula)
            for (at, n), own in zip(decision.mix, policies[PLAN], strict=True)
        ]
        with np.errstate(invalid="ignore"):
            savings = money.factor * np.nansum([rate[:, 0] - rate[:, 1] for rate in rates], axis=0)
        note += f" 95%: {span(*limits(savings))}. Chance of a saving: {chance((savings > 0).mean())}."
    other = f"sum(n * rc.cost_rate(model, costs, float({str(age)!r}), at, {formula!r}) for at, n in mix)"
    label = f"Saving per {money.period} on {'running to failure' if rival == NEVER else rival.lower()}"
    return Figure(label, money.amount(saving, 2), note, saving, f"{money.factor!r} * ({other} - {planned})")
