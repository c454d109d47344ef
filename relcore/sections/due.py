"""Which assets to look at first."""

import pandas as pd

from relcore.policy.due import due_list
from relcore.sections.money import placeholder_cautions
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.outlook import Outlook
from relcore.study.study import Study
from relcore.words import count, percent

QUESTION = "Which assets come first?"


@analysis
def due(study: Study) -> Section:
    outlook = Outlook(study)
    table, unit, soon = (
        due_list(outlook.fitted.draws, study.fleet, outlook.period, replace_at=outlook.ages),
        study.fleet.time_unit,
        outlook.span(1),
    )
    overdue, coming = int((table["due_in"] <= 0).sum()), int(table["due_in"].between(0, outlook.period, "right").sum())
    worst, planned = table.iloc[0], bool((table["planned_age"] < float("inf")).any())
    shown = pd.DataFrame({"Asset": table["asset"], f"Age ({unit})": table["age"]})
    if planned:
        shown[f"Planned age ({unit})"], shown[f"Due in ({unit})"] = table["planned_age"], table["due_in"]
        if outlook.today is not None:
            shown["Due date"] = table["due_date"]
        elif outlook.decision.needs_usage and (usage := outlook.decision.ages_per_year):
            shown["Due in (years of use)"] = table["due_in"] / usage
    shown[f"Chance of failing in the next {soon} (%)"] = 100 * table["chance"]
    return Section(
        QUESTION,
        f"{worst['asset']} is the likeliest to fail: {percent(worst['chance'])} in the next {soon}.",
        [f"Already past the planned age: {count(overdue, 'asset')}. Due in the next {soon}: {coming:,} more."]
        * planned,
        [
            Figure(
                "Highest chance of failing",
                percent(worst["chance"]),
                str(worst["asset"]),
                worst["chance"],
                "due['chance'].max()",
            ),
            Figure(
                "Chance for a typical asset",
                percent(table["chance"].median()),
                "the median",
                table["chance"].median(),
                "due['chance'].median()",
            ),
        ],
        cautions=placeholder_cautions(outlook.decision) * outlook.planned,
        tables=[Table("The due list, worst first", shown)],
        method=[
            "The chance is that of a failure of any mode if the unit is left as it is, averaged over the draws of the "
            "model. With a frailty, each unit's own record counts too."
        ],
        code=f"{outlook.python}\ndue = rc.due_list(draws, fleet, {outlook.period!r}, replace_at=ages)",
    )
