"""A focus and its orders in words."""

import pandas as pd

from relcore.analysis.focus.records import FocusedRecords
from relcore.core.words import count, listing
from relcore.ingest.choices import FAILING
from relcore.study.study import Study

RENEWALS = {
    None: "Work it out",
    "stated": "Those that their words or costs mark",
    "all": "Every order on the part",
    "none": "None: count every corrective order as a failure",
}

WORK = {"planned": "Planned", "preventive": "Planned", "ignore": "Left out"} | dict.fromkeys(FAILING, "Corrective")

HEADINGS = {
    "date": "Date",
    "age": "Age",
    "asset": "Asset",
    "description": "Description",
    "work": "Work",
    "renews": "Renews",
    "cost": "Cost",
    "downtime": "Hours down",
    "part": "Part",
    "position": "Position",
    "mode": "Mode",
    "line": "Line",
    "file": "File",
}


def orders_in_words(records: FocusedRecords) -> str:
    """Such as "seal on Pump: 212 orders. They make 90 failures that renewed it, and 30 planned renewals."."""
    practice = records.practice
    renewed = "the part" if records.focus.part else "the unit"
    kinds = [
        (practice.failures, f"{count(practice.failures, 'failure')} that renewed {renewed}"),
        (practice.planned_renewals, count(practice.planned_renewals, "planned renewal")),
        (practice.repairs, count(practice.repairs, "repair")),
        (practice.other_planned.jobs, f"{count(practice.other_planned.jobs, 'planned job')} that renewed nothing"),
    ]
    found = listing(words for jobs, words in kinds if jobs) or "no work within the observation period"
    return f"The focus is on {records.focus}, with {count(len(records.orders), 'order')}: {found}."


def all_orders_count(study: Study) -> str:
    """For a page that counts every corrective order on the part in focus, where the pages about lives count fewer."""
    if not _has_lives_of_part(study):
        return ""
    practice = study.focused_records.practice
    if not practice.repairs:
        return ""
    return (
        f"Every corrective order on {study.focus.part} counts as a failure here, repairs and accessories included. "
        f"The pages about its life count only those that renewed it, of which there are {practice.failures:,}."
    )


def only_lives_count(study: Study) -> str:
    """For a page about the lives of the part in focus, where the losses count more."""
    if not _has_lives_of_part(study):
        return ""
    counted = len(study.fleet.events)
    practice = study.focused_records.practice
    corrective = practice.failures + practice.repairs
    if counted >= corrective:
        return ""
    return (
        f"This counts {counted:,} of the {corrective:,} corrective orders on {study.focus.part}: those that bear on a "
        "life whose start is on record. The losses and “Did the change work?” count them all, so their MTBF is shorter."
    )


def _has_lives_of_part(study: Study) -> bool:
    return bool(study.focus.part and study.records.fleet and study.fleet.replacing_modes)


def shown_orders(orders: pd.DataFrame) -> pd.DataFrame:
    """The renewals first, and then the dearest. A column that says nothing is left out."""
    table = orders.assign(work=orders["meaning"].map(WORK))
    table = table.sort_values(["renews", "cost"], ascending=False, kind="stable")[list(HEADINGS)]
    dates = table["date"].dropna()
    if len(dates) and (dates == dates.dt.normalize()).all():
        table["date"] = table["date"].dt.date
    idle = [name for name in ("part", "mode", "file") if table[name].nunique() < 2]
    if not table["renews"].any():
        idle.append("renews")
    return table.drop(columns=idle).dropna(axis="columns", how="all").rename(columns=HEADINGS)
