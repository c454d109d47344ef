"""Named sets of costs, side by side."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import listing
from relcore.policy.outcomes import downtime_rate
from relcore.sections.common.money import Money, source_of
from relcore.sections.section import Section, Table, analysis
from relcore.study.decision import Decision, decision_of, work_name
from relcore.study.study import Study

QUESTION = "How do the scenarios compare?"
PRESENT = "As entered now"


@analysis
def scenarios(study: Study) -> Section:
    present = decision_of(study)
    if not study.settings.scenarios:
        raise RelcoreError("No scenario is saved yet. Name the present costs to keep them, then change them.")
    money, columns, cautions = Money(present), {}, []
    decisions = {PRESENT: present} | {
        name + " (saved)" * (name == PRESENT): replace(present, terms=terms)
        for name, terms in study.settings.scenarios.items()
    }
    for name, decision in decisions.items():
        try:
            columns[name] = _column(decision, money)
        except RelcoreError as refusal:
            cautions.append(f"{name}: {refusal}")
    if not columns:
        raise RelcoreError(cautions[0])
    table, level = pd.DataFrame(columns), present.levels[-1]
    ages = table.loc[_age_row(present, level.label, money)]
    unentered = [name for name, decision in decisions.items() if decision.unentered]
    available = [name for name, decision in decisions.items() if decision.terms.aim != "cost"]
    return Section(
        QUESTION,
        f"The best age{f' where {level.label}' * (len(present.levels) > 1)} runs from {money.age(ages.min())} "
        f"({ages.idxmin()}) to {money.age(ages.max())} ({ages.idxmax()})."
        if ages.min() < ages.max()
        else f"Every scenario gives the same best age: {money.age(ages.min())}.",
        [f"The aim is the highest availability in {listing(available)}, and otherwise the least cost."]
        * bool(available),
        cautions=cautions + [f"Some costs are placeholders in {listing(unentered)}."] * bool(unentered),
        tables=[Table("Scenarios", table.reset_index(names="Quantity", allow_duplicates=True))],
        method=["A scenario holds the costs, the downtimes, the aim and the cap. All share the present failure model."],
        source=source_of(present),
    )


def _age_row(decision: Decision, label: str, money: Money) -> str:
    return f"Best age ({money.unit})" + f": {label}" * (len(decision.levels) > 1)


def _column(decision: Decision, money: Money) -> dict[str, float]:
    modes, terms = list(decision.model.modes), decision.terms
    totals = decision.costs._total(decision.model, modes)
    column = {
        f"Cost of {work_name(mode)}, with downtime": cost for mode, cost in zip([None, *modes], totals, strict=True)
    }
    if terms.max_failure_chance is not None:
        column["Cap on the chance of failing first (%)"] = 100 * terms.max_failure_chance
    column |= {_age_row(decision, level.label, money): decision.plan(level.at).age for level in decision.levels}
    plans = [(units * money.factor, decision.plan(at)) for at, units in decision.mix]
    planned, never = (
        sum(n * getattr(plan, rate) for n, plan in plans) for rate in ("cost_rate", "run_to_failure_rate")
    )
    column[money.title("The fleet's cost")] = planned
    if 0 < never < np.inf:
        column[money.title("Its saving on running to failure")] = never - planned
    if decision.costs._hours(decision.model, modes).any():
        column[f"Its hours down per {money.period}"] = sum(
            n * downtime_rate(decision.model, decision.costs, plan.age, at, terms.formula)
            for (n, plan), (at, _) in zip(plans, decision.mix, strict=True)
        )
    return column
