"""The advice under named sets of costs."""

import math

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.sections.common import advice_views
from relcore.sections.pm_optimization import scenario_views as views
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization.advised.words import Classes
from relcore.sections.section import Section
from relcore.study.advised import Advised

MOST_CLASSES_LISTED = 12


def side_by_side(present: Advised) -> Section:
    compared = {}
    refusals = {}
    named = {name: Advised(present.study, terms) for name, terms in views.named_terms(present).items()}
    for name, advised in named.items():
        try:
            compared[name] = Classes(advised)
        except RelcoreError as refusal:
            refusals[name] = str(refusal)
    cautions = views.left_out(named, refusals)

    lead = next(iter(compared.values()))
    ages = pd.Series({name: classes.plans[lead.first].age for name, classes in compared.items()})
    return Section(
        question=topics.SCENARIOS,
        verdict=views.range_of_ages(present, ages, lead.where(lead.first)),
        details=views.aims_in_words(named),
        cautions=[*cautions, *lead.cautions],
        tables=[views.table({name: _column(classes, lead) for name, classes in compared.items()})],
        method=[advice_views.METHOD, views.METHOD],
        code=_python(compared),
    )


def _column(classes: Classes, lead: Classes) -> dict[str, float]:
    """One scenario's costs, its advised ages, and what they mean for the fleet."""
    money = classes.money
    column = views.cost_rows(classes.advised)
    for label in list(lead.plans)[:MOST_CLASSES_LISTED]:
        whose = f": {classes.name(label)}" if classes.assessment.columns else ""
        column[f"Best age ({money.unit}){whose}"] = classes.plans[label].age

    fleet = classes.advice.fleet_saving()
    column[money.title("The fleet's cost")] = money.factor * fleet.cost_rate
    if not math.isnan(fleet.share):
        column[money.title("Its saving on running to failure")] = money.factor * fleet.saving
    units = classes.advice.units
    hours = sum(units[label] * plan.downtime_rate(plan.age) for label, plan in classes.plans.items())
    if hours:
        column[f"Its hours down per {money.period}"] = money.factor * hours
    return column


def _python(compared: dict[str, Classes]) -> str:
    lines = [next(iter(compared.values())).advised.python, "scenarios = {"]
    for name, classes in compared.items():
        aim = "".join(f", {option}={value!r}" for option, value in classes.advised.aim.items())
        lines.append(f"    {name!r}: advice.priced(rc.{classes.advised.costs!r}{aim}),")
    return "\n".join([*lines, "}", "for name, each in scenarios.items():", "    print(name, each.table)"])
