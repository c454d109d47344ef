"""The words and the table that set scenarios side by side."""

from collections.abc import Mapping

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import listing
from relcore.sections.common.money import Money
from relcore.sections.section import Table
from relcore.study.prices import Prices, work_name
from relcore.study.settings import Terms

PRESENT = "As entered now"
METHOD = "A scenario holds the costs, the downtimes, the aim and the cap. All share the present failure model."


def named_terms(present: Prices) -> dict[str, Terms]:
    """The present terms, and then the saved ones."""
    study = present.study
    saved = {name: study.set(terms=terms).terms for name, terms in study.settings.scenarios.items()}
    if not saved:
        raise RelcoreError("No scenario is saved yet. Name the present costs to keep them, then change them.")
    named = {PRESENT: present.terms}
    for name, terms in saved.items():
        named[f"{name} (saved)" if name == PRESENT else name] = terms
    return named


def left_out(scenarios: Mapping[str, Prices], refusals: Mapping[str, str]) -> list[Caution]:
    """A caution for each scenario that cannot be worked out. If none can, the first is the refusal of the whole."""
    cautions = [
        Caution(f"{name}: {refusals[name]}", "scenario_left_out", Severity.WORTH_KNOWING)
        for name in scenarios
        if name in refusals
    ]
    if len(cautions) == len(scenarios):
        raise RelcoreError(str(cautions[0]))
    return cautions


def range_of_ages(present: Prices, ages: pd.Series, whose: str) -> str:
    """`ages` is by scenario, and `whose` a clause that says for which units."""
    money = Money(present)
    if ages.min() == ages.max():
        return f"Every scenario gives the same best age: {money.age(ages.min())}."
    return (
        f"The best age{whose} runs from {money.age(ages.min())} ({ages.idxmin()}) "
        f"to {money.age(ages.max())} ({ages.idxmax()})."
    )


def aims_in_words(scenarios: Mapping[str, Prices]) -> list[str]:
    names = [name for name, prices in scenarios.items() if not prices.by_cost]
    if not names:
        return []
    return [f"The aim is the highest availability in {listing(names)}, and otherwise the least cost."]


def cost_rows(prices: Prices) -> dict[str, float]:
    terms = prices.terms
    work = {None: (prices.costs.preventive, terms.preventive_hours)}
    failures = {mode: (terms.failure_costs[mode], terms.failure_hours.get(mode, 0)) for mode in prices.replaces}
    rows = {}
    for mode, (cost, hours) in [*work.items(), *failures.items()]:
        heading = Money(prices).heading(f"Cost of {work_name(mode)}, with downtime")
        rows[heading] = cost + terms.downtime_per_hour * hours
    if terms.max_failure_chance is not None:
        rows["Cap on the chance of failing first (%)"] = 100 * terms.max_failure_chance
    return rows


def table(columns: dict[str, dict[str, float]]) -> Table:
    return Table(title="Scenarios", frame=pd.DataFrame(columns).reset_index(names="Quantity", allow_duplicates=True))
