"""Signs that a table of counts means something other than it was taken to mean. Each caution names a remedy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.words import quoted
from relcore.ingest.checks.headers import spare_columns_about
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.vocabulary import header_score

TOTAL_TOLERANCE = 1e-4
"""A row of totals may differ from the true sum by this share, since its figures are rounded."""


def totals_cautions(sheet: Sheet, table: pd.DataFrame) -> Iterator[Caution]:
    """`table` holds the rows that are used, before any are added up."""
    yield from _rates_as_counts(sheet)
    yield from _running_totals(sheet, table)
    yield from _exposure_of_each(sheet)
    yield from _row_of_totals(table)


def _rates_as_counts(sheet: Sheet) -> Iterator[Caution]:
    name = sheet.roles["failures"].name
    if header_score(name, "per"):
        yield Caution(
            f'"{name}" is taken as a number of failures, yet sounds like a rate. If so, give the numbers.',
            "counts_sound_like_rates",
            Severity.CHANGES_ANSWER,
        )


def _running_totals(sheet: Sheet, table: pd.DataFrame) -> Iterator[Caution]:
    names = [sheet.roles[role].name for role in ("failures", "exposure")]
    running = [name for name in names if header_score(name, "cumulative")]
    labels = [label for label in ("component", "source") if label in table]
    if running and table.duplicated(labels).any():
        yield Caution(
            f"The rows of {quoted(running)} were added up, yet sound like running totals. If so, keep only the last.",
            "running_totals",
            Severity.CHANGES_ANSWER,
        )


def _exposure_of_each(sheet: Sheet) -> Iterator[Caution]:
    exposure = sheet.roles["exposure"]
    for column in spare_columns_about(sheet, "items"):
        if column.kind == "number" and not header_score(exposure.name, "cumulative"):
            yield Caution(
                f'"{exposure.name}" is taken as the exposure of all "{column.name}" together. If it is that of each, '
                "multiply the two in the file.",
                "exposure_of_each",
                Severity.CHANGES_ANSWER,
            )


def _row_of_totals(table: pd.DataFrame) -> Iterator[Caution]:
    if len(table) <= 2:  # Two equal rows would each pass for the total of the other.
        return
    figures = table[["failures", "exposure"]].to_numpy()
    is_half_of_sum = np.isclose(2 * figures, figures.sum(axis=0), rtol=TOTAL_TOLERANCE, atol=0).all(axis=1)
    if is_half_of_sum.any():
        sources = quoted(table["source"][is_half_of_sum])
        yield Caution(
            f"{sources} equals all other rows together. If it is their total, filter it out.",
            "row_equals_total",
            Severity.CHANGES_ANSWER,
        )
