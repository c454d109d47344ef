"""Which assets to look at first."""

import numpy as np
import pandas as pd

from relcore.core.words import count, listing, percent
from relcore.policy.due import due_list, likeliest_to_fail
from relcore.sections.common.money import basis_in_words
from relcore.sections.forecast.policies import forecast_cautions
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.outlook import Outlook
from relcore.study.study import Study

QUESTION = "Which assets come first?"

MOST_NAMED = 3
"""As many assets as fit under a figure."""


@analysis
def due(study: Study) -> Section:
    outlook = Outlook.of(study)
    table = due_list(outlook.fitted.draws, outlook.fleet, outlook.period, replace_at=outlook.ages)
    likeliest = likeliest_to_fail(table)
    return Section(
        question=QUESTION,
        verdict=_verdict(outlook, table, likeliest),
        details=_details(outlook, table, likeliest),
        figures=_figures(table, likeliest),
        cautions=forecast_cautions(outlook),
        tables=[_table(outlook, table)],
        method=[
            "The chance is that of a failure of any mode if the unit is left as it is, averaged over the draws of the "
            "model. With a frailty, each unit's own record counts too."
        ],
        code=f"{outlook.python}\ndue = rc.due_list(draws, fleet, {outlook.period!r}, replace_at=ages)",
    )


def _verdict(outlook: Outlook, table: pd.DataFrame, likeliest: pd.DataFrame) -> str:
    worst = table.iloc[0]
    risk = f"{percent(worst['chance'])} in the next {outlook.span(1)}"
    if len(likeliest) == 1:
        return f"Asset “{table['asset'].iloc[0]}” is the likeliest to fail: a chance of {risk}."
    if len(likeliest) < len(table):
        assets = count(len(likeliest), "asset")
        return f"{assets} are about equally the likeliest to fail, each with a chance of {risk}."
    return f"No asset stands out. Each has about the same chance of failing: {risk}."


def _details(outlook: Outlook, table: pd.DataFrame, likeliest: pd.DataFrame) -> list[str]:
    details = []
    if _has_plan(table):
        overdue = int((table["due_in"] <= 0).sum())
        coming = int(table["due_in"].between(0, outlook.period, inclusive="right").sum())
        details.append(
            f"Already past the planned age: {count(overdue, 'asset')}. Due in the next {outlook.span(1)}: "
            f"{coming:,} more."
        )
    by_age = outlook.decision.fitted
    if len(likeliest) > 1 and by_age and not by_age.fit.frailty:
        details.append("To rank assets by their own records too, add a frailty to the model.")
    return [*details, basis_in_words(outlook.decision)]


def _figures(table: pd.DataFrame, likeliest: pd.DataFrame) -> list[Figure]:
    highest = table["chance"].iloc[0]
    typical = table["chance"].median()
    return [
        Figure(
            label="Highest chance of failing",
            text=percent(highest),
            note=listing(likeliest["asset"], MOST_NAMED),
            value=highest,
            expression="due['chance'].max()",
        ),
        Figure(
            label="Chance for a typical asset",
            text=percent(typical),
            note="the median",
            value=typical,
            expression="due['chance'].median()",
        ),
    ]


def _table(outlook: Outlook, table: pd.DataFrame) -> Table:
    unit = outlook.fleet.time_unit
    decision = outlook.decision
    frame = pd.DataFrame({"Asset": table["asset"], f"Age ({unit})": table["age"]})
    if _has_plan(table):
        frame[f"Planned age ({unit})"] = table["planned_age"]
        frame[f"Due in ({unit})"] = table["due_in"]
        if outlook.today is not None:
            frame["Due date"] = table["due_date"]
        elif decision.needs_usage and decision.ages_per_year:
            frame["Due in (years of use)"] = table["due_in"] / decision.ages_per_year
    frame[f"Chance of failing in the next {outlook.span(1)} (%)"] = 100 * table["chance"]
    return Table(title="The due list, worst first", frame=frame)


def _has_plan(table: pd.DataFrame) -> bool:
    return bool(np.isfinite(table["planned_age"]).any())
