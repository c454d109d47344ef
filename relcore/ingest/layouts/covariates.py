"""Which columns serve as covariates, and their values as numbers or labels."""

from collections.abc import Mapping, Sequence

import pandas as pd

from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.numerals import matches
from relcore.records.covariates import MOST_LEVELS

EXACT_INTEGERS = 2**53
"""From here on, a float no longer holds every whole number."""


def possible_covariates(sheet: Sheet) -> list[Column]:
    """The spare columns that hold numbers or a few labels, or whose labels the user has grouped."""
    return [column for column in sheet.spare_columns() if _could_be_covariate(sheet, column)]


def _could_be_covariate(sheet: Sheet, column: Column) -> bool:
    # A column without a name, in a table that has a header, is a row index that was saved with it.
    is_row_index = column.name.startswith("column ") and sheet.table.has_header
    if is_row_index or sheet.is_dated(column):
        return False
    if column.kind == "number" or len(column.sample.labels.categories) <= MOST_LEVELS:
        return True
    return any(sheet.table.find(name) is column for name in sheet.choices.group_levels)


def covariate_values(sheet: Sheet, column: Column) -> pd.Series:
    """Each row's number or label, which is missing where the cell is blank."""
    groups = _level_groups(sheet, column)
    told_categorical = any(sheet.table.find(name) is column for name in sheet.choices.categorical)
    are_codes = matches(column.sample.texts, r"^0\d+$").any()  # No quantity is written with a leading zero.
    if column.kind == "number" and not (groups or told_categorical or are_codes):
        numbers = pd.Series(sheet.numbers(column))
        are_whole = (numbers % 1 == 0).all() and (numbers.abs() < EXACT_INTEGERS).all()
        return numbers.astype(int) if are_whole else numbers

    labels = pd.Series(column.labels.categories.array.take(column.labels.codes, allow_fill=True), dtype="str")
    for group, levels in groups.items():
        labels = labels.mask(sheet.labelled(column, levels, "group_levels"), group)
    return labels


def _level_groups(sheet: Sheet, column: Column) -> Mapping[str, Sequence[str]]:
    for name, groups in sheet.choices.group_levels.items():
        if sheet.table.find(name) is column:
            return groups
    return {}
