"""Lifetimes given by two dates: when a unit went in, and when it came out."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from relcore.core.errors import QuestionError, RelcoreError
from relcore.ingest.detection.roles import Guesser
from relcore.ingest.detection.scores import age_score, asset_score, event_score
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.labels import meaning_of, says_failed
from relcore.ingest.values.vocabulary import header_score

MANY_SINGLE_FAILURES = 8


def are_lives(sheet: Sheet, dates: list[Column]) -> bool:
    """Whether a table with these dates, besides any of installation, has a row for each life and is no log."""
    columns = sheet.spare_columns()
    if len(dates) > 1 or not any(header_score(c.name, "installed") and sheet.is_dated(c) for c in columns):
        return False
    if header_score(dates[0].name, "removed"):
        return True
    asset = sheet.table.find(sheet.choices.asset) or max(columns, key=asset_score)
    named = bool(sheet.choices.asset or asset_score(asset))
    if named and len(asset.labels.categories) < len(asset.cells):
        return False
    for column in columns:
        labels = column.sample.labels.categories if event_score(column, False) else []
        if any(map(says_failed, labels)) and any(meaning_of(label) == "end" for label in labels):
            return True
    if named and dates[0].has_value.sum() >= MANY_SINGLE_FAILURES:
        answers = {"it was repaired, and ran on": "log", "its life ended": "lifetimes"}
        raise QuestionError(f'No asset has two rows. What became of one at its "{dates[0].name}"?', "layout", answers)
    return False


def by_dates(sheet: Sheet) -> bool:
    if "time" in sheet.roles:
        return sheet.is_dated(sheet.roles["time"])
    columns = list(sheet.table.columns.values())
    return sum(map(sheet.is_dated, columns)) > 1 and not any(c.kind == "number" and age_score(c) for c in columns)


def as_watches(sheet: Sheet) -> None:
    """Gives the roles of a log in which each unit is watched from its installation to its date, if it has one."""
    guesser, roles = Guesser(sheet), sheet.roles
    guesser.give("installed", guesser.free("date"))
    guesser.give("time", guesser.free("date"), "removed")
    guesser.give("time", guesser.free("date"), lambda column: 1)
    if "installed" not in roles:
        raise RelcoreError("Lifetimes by date need each unit's date of installation. Name its column (installed=...).")
    guesser.give("quantity", guesser.free("number"), ask=False)
    for role in ("start", "quantity"):
        if roles.get(role, roles["installed"]) is not roles["installed"]:
            raise RelcoreError(f'Lifetimes by date have no use for "{roles[role].name}". Remove it, or give ages.')
    guesser.labels_of_lives()
    if "asset" not in roles:
        roles["asset"] = Column("row", pa.array(np.arange(len(sheet.table)) + 1).cast(pa.string()))
    roles["start"], roles["end"] = roles["installed"], sheet.require("time")
    sheet.choices = replace(sheet.choices, start_is="watch")
