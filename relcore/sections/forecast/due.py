"""Which assets to look at first."""

import pandas as pd

from relcore.core.words import count, listing, percent
from relcore.policy.due import due_list
from relcore.sections.common.money import placeholder_cautions
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.outlook import Outlook
from relcore.study.study import Study

QUESTION = "Which assets come first?"
TIED = 0.995  # of the highest chance


@analysis
def due(study: Study) -> Section:
    outlook = Outlook.of(study)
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
    tied, risk = (
        table["asset"][table["chance"] >= TIED * worst["chance"]],
        f"{percent(worst['chance'])} in the next {soon}",
    )
    details = [
        f"Already past the planned age: {count(overdue, 'asset')}. Due in the next {soon}: {coming:,} more."
    ] * planned
    if len(tied) == 1:
        verdict = f"Asset “{worst['asset']}” is the likeliest to fail: {risk}."
    elif len(tied) < len(table):
        verdict = f"{count(len(tied), 'asset')} are about equally the likeliest to fail: {risk}."
    else:
        verdict = f"No asset stands out. Each has about the same chance of failing: {risk}."
    if len(tied) > 1 and not outlook.fitted.fit.frailty:
        details.append("To rank assets by their own records too, add a frailty under “What drives failures”.")
    return Section(
        QUESTION,
        verdict,
        details,
        [
            Figure(
                "Highest chance of failing",
                percent(worst["chance"]),
                listing(tied, 3),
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
