"""Named sets of costs, side by side."""

import math
from dataclasses import replace

from relcore.core.errors import RelcoreError
from relcore.policy.costs import has_downtime
from relcore.policy.scenarios import Scenario, ScenarioComparison, compare_scenarios
from relcore.sections.common.money import Money, source_of, where
from relcore.sections.pm_optimization import scenario_views as views
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization.advised.scenarios import side_by_side
from relcore.sections.section import Section, analysis
from relcore.study.advised import Advised, advises_replacement
from relcore.study.decision import Decision, decision_of
from relcore.study.study import Study


@analysis
def scenarios(study: Study) -> Section:
    if advises_replacement(study):
        return side_by_side(Advised(study))
    present = decision_of(study)
    decisions = {name: replace(present, terms=terms) for name, terms in views.named_terms(present).items()}
    comparison = _compare(present, decisions)
    cautions = views.left_out(decisions, comparison.refusals)
    compared = {name: decision for name, decision in decisions.items() if name not in comparison.refusals}
    level = present.levels[-1]
    return Section(
        question=topics.SCENARIOS,
        verdict=views.range_of_ages(present, comparison.ages[level.label], where(present, level)),
        details=views.aims_in_words(decisions),
        cautions=cautions,
        tables=[views.table({name: _column(decision, comparison, name) for name, decision in compared.items()})],
        method=[views.METHOD],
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


def _column(decision: Decision, comparison: ScenarioComparison, name: str) -> dict[str, float]:
    """One scenario's costs, its best ages, and what they mean for the fleet."""
    money = Money(decision)
    column = views.cost_rows(decision)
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
