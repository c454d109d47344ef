"""Named sets of costs, side by side."""

import math
from dataclasses import replace

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import listing
from relcore.policy.costs import has_downtime, total_costs
from relcore.policy.scenarios import Scenario, ScenarioComparison, compare_scenarios
from relcore.sections.common.money import Money, source_of, where
from relcore.sections.section import Section, Table, analysis
from relcore.study.decision import Decision, decision_of, work_name
from relcore.study.study import Study

QUESTION = "How do the scenarios compare?"
PRESENT = "As entered now"
METHOD = "A scenario holds the costs, the downtimes, the aim and the cap. All share the present failure model."


@analysis
def scenarios(study: Study) -> Section:
    present = decision_of(study)
    if not study.settings.scenarios:
        raise RelcoreError("No scenario is saved yet. Name the present costs to keep them, then change them.")
    decisions = {PRESENT: present}
    for name, terms in study.settings.scenarios.items():
        label = f"{name} (saved)" if name == PRESENT else name
        decisions[label] = replace(present, terms=terms)

    comparison = _compare(present, decisions)
    cautions = [
        Caution(f"{name}: {comparison.refusals[name]}", "scenario_left_out", Severity.WORTH_KNOWING)
        for name in decisions
        if name in comparison.refusals
    ]
    compared = {name: decision for name, decision in decisions.items() if name not in comparison.refusals}
    if not compared:
        raise RelcoreError(str(cautions[0]))

    columns = {name: _column(decision, comparison, name) for name, decision in compared.items()}
    table = pd.DataFrame(columns).reset_index(names="Quantity", allow_duplicates=True)
    return Section(
        question=QUESTION,
        verdict=_verdict(present, comparison),
        details=_aims_in_words(decisions),
        cautions=cautions,
        tables=[Table(title="Scenarios", frame=table)],
        method=[METHOD],
        code=_python(present, compared),
        source=source_of(present),
    )


def _compare(present: Decision, decisions: dict[str, Decision]) -> ScenarioComparison:
    """The comparison, whose refusals include the scenarios with costs that are missing or cannot be used."""
    priced = {}
    refusals = {}
    for name, decision in decisions.items():
        try:
            priced[name] = Scenario(decision.costs, **decision.options)
        except RelcoreError as refusal:
            refusals[name] = str(refusal)
    conditions = {level.label: level.at for level in present.levels}
    comparison = compare_scenarios(present.model, priced, present.mix, conditions=conditions)
    return replace(comparison, refusals=refusals | comparison.refusals)


def _verdict(present: Decision, comparison: ScenarioComparison) -> str:
    """The range of the best age, for the last of the levels."""
    money = Money(present)
    level = present.levels[-1]
    ages = comparison.ages[level.label]
    if ages.min() == ages.max():
        return f"Every scenario gives the same best age: {money.age(ages.min())}."
    return (
        f"The best age{where(present, level)} runs from {money.age(ages.min())} ({ages.idxmin()}) "
        f"to {money.age(ages.max())} ({ages.idxmax()})."
    )


def _aims_in_words(decisions: dict[str, Decision]) -> list[str]:
    names = [name for name, decision in decisions.items() if not decision.by_cost]
    if not names:
        return []
    return [f"The aim is the highest availability in {listing(names)}, and otherwise the least cost."]


def _column(decision: Decision, comparison: ScenarioComparison, name: str) -> dict[str, float]:
    """One scenario's costs, its best ages, and what they mean for the fleet."""
    money = Money(decision)
    modes = list(decision.model.modes)
    column = {}
    for mode, cost in zip([None, *modes], total_costs(decision.costs, decision.model, modes), strict=True):
        column[money.heading(f"Cost of {work_name(mode)}, with downtime")] = cost
    if decision.terms.max_failure_chance is not None:
        column["Cap on the chance of failing first (%)"] = 100 * decision.terms.max_failure_chance

    for label, age in comparison.ages.loc[name].items():
        whose = f": {label}" if len(decision.levels) > 1 else ""
        column[f"Best age ({money.unit}){whose}"] = age

    fleet = money.factor * comparison.fleet.loc[name]
    column[money.title("The fleet's cost")] = fleet["cost_rate"]
    if not math.isnan(fleet["saving"]):
        column[money.title("Its saving on running to failure")] = fleet["saving"]
    if has_downtime(decision.costs, decision.model):
        column[f"Its hours down per {money.period}"] = fleet["downtime_rate"]
    return column


def _python(present: Decision, compared: dict[str, Decision]) -> str:
    lines = [present.model_python, present.mix_python, "scenarios = {"]
    for name, decision in compared.items():
        options = ", ".join(f"{option}={value!r}" for option, value in decision.options.items())
        lines.append(f"    {name!r}: rc.Scenario(rc.{decision.costs!r}, {options}),")
    conditions = {level.label: level.at for level in present.levels}
    lines += [
        "}",
        f"comparison = rc.compare_scenarios(model, scenarios, mix, conditions={conditions})",
        "print(comparison.as_table())",
    ]
    return "\n".join(lines)
