"""Signs that a table means something other than it was taken to mean. Each yields a caution that names a remedy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import firsts, sort_order
from relcore.core.words import count, quoted
from relcore.ingest.layouts.log import Log
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.dates import DAY
from relcore.ingest.values.labels import sounds_planned
from relcore.ingest.values.numerals import matches, parse_numbers
from relcore.ingest.values.vocabulary import header_score


def log_doubts(log: Log) -> Iterator[str]:
    for check in (
        _counted_rows,
        _shared_orders,
        _alike_assets,
        _two_sites,
        _meter_resets,
        _swapped_dates,
        _unread_dates,
    ):
        yield from check(log)
    names = log.sheet.table.names
    failing = np.bincount(log.sheet.table.origin[log.failures], minlength=len(names))
    planned = [name for name, n in zip(names, failing, strict=True) if n and sounds_planned(name)]
    if 0 < len(planned) < len(names):
        yield f"The rows of {quoted(planned)} count as failures, yet sound like planned work. If so, leave them out."


def counts_doubts(sheet: Sheet, table: pd.DataFrame) -> Iterator[str]:
    """`table` holds the rows that are used, before any are added up."""
    failures, exposure = sheet.roles["failures"], sheet.roles["exposure"]
    if header_score(failures.name, "per"):
        yield f'"{failures.name}" is taken as a number of failures, yet sounds like a rate. If so, give the numbers.'
    running = [column.name for column in (failures, exposure) if header_score(column.name, "cumulative")]
    if running and table.duplicated([name for name in ("component", "source") if name in table]).any():
        yield f"The rows of {quoted(running)} were added up, yet sound like running totals. If so, keep only the last."
    for column in _spare(sheet, "items"):
        if column.kind == "number" and not header_score(exposure.name, "cumulative"):
            yield (
                f'"{exposure.name}" is taken as the exposure of all "{column.name}" together. If it is that of each, '
                "multiply the two in the file."
            )
    figures = table[["failures", "exposure"]].to_numpy()
    if len(table) > 2 and (whole := np.isclose(2 * figures, figures.sum(axis=0), rtol=1e-4, atol=0).all(axis=1)).any():
        yield f"{quoted(table['source'][whole])} equals all other rows together. If it is their total, filter it out."


def _spare(sheet: Sheet, kind: str) -> list[Column]:
    return [column for column in sheet.spare_columns() if header_score(column.name, kind) > 2]


def _counted_rows(log: Log) -> Iterator[str]:
    for column in _spare(log.sheet, "failures"):
        if column.kind == "number" and (column.spread(parse_numbers(column.texts, "."), 1)[log.failures] != 1).any():
            yield (
                f'Each row counts as one failure, whatever "{column.name}" says. If that is their number, give each '
                "failure a row, or add a column of exposure to read the file as counts."
            )


def _shared_orders(log: Log) -> Iterator[str]:
    for column in _spare(log.sheet, "order"):
        rows = log.failures & (column.codes >= 0)
        again = pd.Series(log.asset[rows].astype(np.int64) * len(column.texts) + column.codes[rows]).duplicated().sum()
        if again and again > log.duplicates and log.sheet.choices.merge_within is None:
            yield (
                f'An asset has the same "{column.name}" again in {count(again, "row")}, and each counts as a failure. '
                "If they are steps of one order, treat orders within a set time as one (merge_within)."
            )


def _alike_assets(log: Log) -> Iterator[str]:
    names = log.assets.names[log.assets.kept]
    bare = pc.replace_substring_regex(pa.array(names), r"(^|\pL)[-_ ./]*0*(\d)", r"\1\2")
    bare = pd.Index(pc.utf8_lower(bare).to_pandas())
    if not bare.is_unique:
        yield (
            f"{quoted(names[bare == bare[bare.duplicated()][0]])} count as different assets, yet look alike. "
            "If such names mean one asset, spell them the same in the file."
        )


def _two_sites(log: Log) -> Iterator[str]:
    for column in _spare(log.sheet, "site"):
        if "asset" in log.sheet.roles and not log.assets.steady(log.sheet, column):
            yield (
                f'An asset appears under more than one "{column.name}", and counts as one. If sites reuse the names of '
                "assets, filter on one site, or put the site into the name."
            )


def _meter_resets(log: Log) -> Iterator[str]:
    sheet = log.sheet
    dates = [column for column in sheet.spare_columns() if column.kind == "date"]
    if log.dated or not dates or sheet.choices.gaps or len(orders := dates[0].dates.possible_orders()[0]) > 1:
        return
    day = dates[0].spread(dates[0].dates.seconds((orders or ["dmy"])[0]))
    rows = log.in_order[~np.isnan(day[log.in_order])]
    rows = rows[sort_order(log.asset[rows], day[rows])]
    falls = rows[~firsts(log.asset[rows]) & (np.diff(log.time[rows], prepend=0) < 0)]
    if len(falls):
        yield (
            f'"{sheet.roles["time"].name}" falls as "{dates[0].name}" rises, on {sheet.table.place(falls[0])}. The '
            "rows were put in order of age. If a meter was reset or the unit replaced, give running totals in the file."
        )


def _swapped_dates(log: Log) -> Iterator[str]:
    """A spreadsheet in the wrong locale converts just the dates whose day could be a month, and swaps the two."""
    column = log.sheet.roles["time"].sample
    converted, left = matches(column.texts, r"^\d{4}-"), matches(column.texts, r"^\d\d?[./-]\d\d?[./-]\d")
    if log.dated and converted.sum() >= 3 and left.any():
        seconds = np.fmax(column.dates.seconds("dmy"), column.dates.seconds("mdy"))
        day = pd.to_datetime(seconds // DAY, unit="D").day
        if not (day[converted] > 12).any() and not (day[left] <= 12).any():
            yield (
                f'In "{column.name}" the dates up to the 12th of a month are stored as dates, and the others as text. '
                "A spreadsheet has probably swapped their days and months: export the file again."
            )


def _unread_dates(log: Log) -> Iterator[str]:
    for register in list(log.assets.of_row)[1:]:
        for column in register.spare_columns():
            if column.kind == "date" and "end" not in register.roles and (column.codes < 0).any():
                yield f'"{column.name}" in the register is not used. If assets left then, make it the end of watch.'
