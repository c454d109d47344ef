"""Saved plans, side by side."""

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.sections.common.money import Money
from relcore.sections.section import Figure, Section, Table
from relcore.sections.site_plan import charts
from relcore.sections.site_plan.common import action_of, actions_in, name_of, payback_in_words, site_analysis
from relcore.study.site_plan import Planned, as_python

PRESENT = "As entered now"


@site_analysis
def plan_scenarios(planned: Planned) -> Section:
    saved = planned.study.settings.plan_scenarios
    if not saved:
        raise RelcoreError("No plan is saved as a scenario yet.")
    plans = {name: Planned(planned.study, scenario) for name, scenario in saved.items()}
    if planned.scenario not in saved.values():
        plans[f"{PRESENT} (not saved)" if PRESENT in plans else PRESENT] = planned
    money = Money(planned)
    savings = pd.Series({name: own.plan.saving for name, own in plans.items()})
    best = savings.idxmax()
    differing = _differing(plans, money)
    verdict = (
        f"“{best}” saves most: about {money.amount(savings[best])} a year, for an outlay of "
        f"{money.amount(plans[best].plan.outlay)}."
    )
    if len(plans) == 1:
        verdict = f"Only “{best}” is saved. Change the budget or a cost, to see both side by side."
    tables = [_totals(plans, money)]
    if len(differing):
        tables.append(Table("Where the plans differ", differing))
    return Section(
        question="How do the saved plans compare?",
        verdict=verdict,
        details=[f"They differ in {count(len(differing), 'group')} of parts. Each is priced at its own costs."],
        figures=[
            Figure(
                label="Largest saving a year",
                text=money.amount(savings[best]),
                note=best,
                value=float(savings[best]),
                expression="max(each.saving for each in plans.values())",
            )
        ],
        charts=[charts.scenario_savings(savings, money)],
        tables=tables,
        code=f"{planned.python}\nplans = {{\n{''.join(_python(name, own) for name, own in plans.items())}}}",
    )


def _python(name: str, planned: Planned) -> str:
    terms, limits = (
        ", ".join(f"{argument}={as_python(value)}" for argument, value in given.items())
        for given in (vars(planned.terms), planned.limits)
    )
    return f"    {name!r}: plan.priced({terms}).within({limits}),\n"


def _totals(plans: dict[str, Planned], money: Money) -> Table:
    rows = [
        {
            "Scenario": name,
            money.heading("Saving a year"): own.plan.saving,
            "Lower": own.plan.saving_interval[0],
            "Upper": own.plan.saving_interval[1],
            money.heading("Outlay"): own.plan.outlay,
            "Pays back": payback_in_words(own.plan.payback),
            "Actions": len(actions_in(own.plan.table)),
            money.heading("Budget"): own.plan.budget,
            "Planned job (% of a failure)": 100 * (own.terms.planned_cost_share or 0) or None,
            money.heading("An hour down"): own.terms.downtime_per_hour or None,
            "Interest (%)": 100 * own.terms.interest or None,
        }
        for name, own in plans.items()
    ]
    return Table("The scenarios", pd.DataFrame(rows).dropna(axis="columns", how="all"))


def _differing(plans: dict[str, Planned], money: Money) -> pd.DataFrame:
    def in_words(row: pd.Series) -> str:
        action = action_of(row["action"], row["code"])
        return f"{action}: {money.age(row['age'])}" if row["action"] == "replace" else action

    table = pd.DataFrame({f"“{name}”": own.plan.table.apply(in_words, axis="columns") for name, own in plans.items()})
    table = table[table.nunique(axis="columns") > 1]
    return table.set_axis([name_of(key) for key in table.index]).rename_axis("Group").reset_index()
