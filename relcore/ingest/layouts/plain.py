"""The steps shared by the layouts in which each row stands for itself: lifetimes, repair durations and counts."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.layouts.cancelled import set_aside_cancelled
from relcore.ingest.layouts.covariates import covariate_values, possible_covariates
from relcore.ingest.layouts.interpretation import BLANK, interpret
from relcore.ingest.layouts.meanings import (
    END,
    IGNORE,
    PLANNED,
    REPAIR,
    RESTORED,
    UNDECIDED,
    Meanings,
    is_ticked,
    kinds_by_file,
)
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name


def role_labels(sheet: Sheet, role: str) -> pd.Series:
    """Each row's label in the role's column. Rows without one are set aside."""
    column = sheet.roles[role]
    labels = pd.Series(column.labels).astype("str")
    if role == "component":  # It is often written once, above its sources.
        labels = labels.ffill()
    sheet.set_aside(labels.isna().to_numpy(), f"{column.name} is blank")
    return labels


def filter_rows(sheet: Sheet) -> None:
    """Set aside the rows that the user's filters leave out."""
    for name, labels in sheet.choices.keep.items():
        column = sheet.column(name, "keep")
        sheet.set_aside(~sheet.labelled(column, labels, "keep"), "is filtered out", column, chosen=True)


def row_meanings(sheet: Sheet, trace: Trace, *, marked_open: Array, failure: int = REPAIR) -> Meanings:
    """What each row means, as for `interpret`. Rows that are filtered out, cancelled or ignored are set aside."""
    filter_rows(sheet)
    set_aside_cancelled(sheet, trace)
    implied = np.where(marked_open, END, kinds_by_file(sheet))
    event = sheet.roles.get("event")
    if event and not is_ticked(event) and BLANK not in sheet.choices.meanings:
        sheet.set_aside((event.codes < 0) & (implied == UNDECIDED), f"{event.name} is blank")
    meanings = interpret(sheet, trace, implied, failure=failure)
    sheet.set_aside(np.isin(meanings.kind, (IGNORE, PLANNED, RESTORED)), "The record is to be left out", chosen=True)
    return meanings


def require_usable_rows(sheet: Sheet, trace: Trace) -> None:
    if not sheet.used.any():
        raise trace.refusal(f'No row of "{sheet.table.names[0]}" is usable.')


def covariate_table(sheet: Sheet, rows: Array, trace: Trace) -> pd.DataFrame:
    """The covariates of these rows: those that the user named, or else every column that could be one."""
    choices = sheet.choices
    for name in (*choices.group_levels, *choices.categorical):
        sheet.column(name, "a covariate")  # This refuses a name that no column has.
    if choices.covariates is None:
        columns = possible_covariates(sheet)
    else:
        columns = [sheet.column(name, "covariates") for name in choices.covariates]
    trace.covariates = [column.name for column in columns]
    values = {covariate_name(column.name): covariate_values(sheet, column).array[rows] for column in columns}
    return pd.DataFrame(values, index=range(len(rows)))
