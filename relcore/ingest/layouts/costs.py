"""The cost of each order, in one currency."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.cautions import Severity
from relcore.core.words import count, listing, quoted
from relcore.ingest.detection.overlays import holds_costs
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.money import currency_in_header, currency_of_each, standard_currency

MOST_LINES_NAMED = 12
"""A caution names so many of the cells that are no money, and counts the rest."""
QUOTED_LENGTH = 30
MOST_CURRENCIES = 20
"""A column with more labels than this is not looked at as one of currencies."""


def row_costs(sheet: Sheet) -> Array:
    """Each row's cost, with credits negative; NaN where it has none."""
    if not sheet.costs:
        return np.full(len(sheet.table), np.nan)
    rates = rates_in_force(sheet)
    amounts = np.array([_amounts(sheet, column, rates) for column in sheet.costs])
    return np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))


def currencies(sheet: Sheet, column: Column) -> pd.Series:
    """The currency of each row's amount: by its cell, or a column of currencies, or the header. It may be blank."""
    names = pd.Series(index=range(len(sheet.table)), dtype="str")
    if column.currencies:
        names = pd.Series(currency_of_each(column.texts).take(column.codes, allow_fill=True))
    if beside := _currency_column(sheet):
        labels = pd.array([standard_currency(label) for label in beside.labels.categories], dtype="str")
        names = names.fillna(pd.Series(labels.take(beside.labels.codes, allow_fill=True)))
    if in_header := currency_in_header(column.name):
        names = names.fillna(in_header)
    return names.where(~np.isnan(column.money))


def amounts_by_currency(sheet: Sheet) -> pd.DataFrame:
    """The `rows` and the `total` of each currency that is stated, the commonest first."""
    tables = [
        pd.DataFrame({"currency": currencies(sheet, column), "amount": column.money})
        for column in sheet.costs
        if column.currencies or currency_in_header(column.name) or _currency_column(sheet)
    ]
    if not tables:
        return pd.DataFrame(columns=["rows", "total"])
    amounts = pd.concat(tables).groupby("currency")["amount"].agg(rows="size", total="sum")
    return amounts.sort_values("rows", ascending=False, kind="stable")


def rates_in_force(sheet: Sheet) -> dict[str, float]:
    """The user's. Without them, amounts in several currencies cannot be added, so only the commonest counts."""
    if sheet.choices.exchange_rates:
        return {standard_currency(name) or name: rate for name, rate in sheet.choices.exchange_rates.items()}
    stated = amounts_by_currency(sheet).index
    if len(stated) < 2 or set(stated) == {"$", "USD"}:
        return {}
    return {stated[0]: 1.0}


def note_costs(sheet: Sheet, trace: Trace) -> None:
    """Say how the costs were read, where that is not plain."""
    if len(sheet.costs) > 1:
        trace.assume(f"An order's cost is the sum of {quoted(column.name for column in sheet.costs)}.", "costs_added")
    if trace.in_outline:
        return
    others = [column.name for column in sheet.spare_columns() if column not in sheet.costs and holds_costs(column)]
    if others and len(sheet.costs) == 1 and sheet.choices.cost is None:
        text = f'"{sheet.costs[0].name}" is taken for the whole cost of an order, and {quoted(others)} left out.'
        trace.assume(text, "costs_left_out")
    for column in sheet.costs:
        unreadable = np.flatnonzero(np.isnan(column.money) & column.has_value)
        if len(unreadable):
            text = f'"{column.name}" is no amount of money in {_rows_in_words(sheet, column, unreadable)}.'
            trace.caution(f"{text} Those orders count, without that cost.", "unreadable_costs", Severity.WORTH_KNOWING)
    if sheet.choices.exchange_rates:
        _note_rates(sheet, trace)


def _note_rates(sheet: Sheet, trace: Trace) -> None:
    rates = rates_in_force(sheet)
    stated = amounts_by_currency(sheet)
    converted = [f"{name} by {rate:,g}" for name, rate in rates.items() if rate != 1 and name in stated.index]
    if converted:
        trace.assume(f"Amounts were multiplied: those in {listing(converted)}.", "costs_converted")
    left_out = stated[~stated.index.isin(rates)]
    if len(left_out):
        trace.caution(
            f"{count(left_out['rows'].sum(), 'amount')} in {listing(left_out.index)} had no rate of exchange. "
            "Those orders count, without that cost.",
            "currency_left_out",
            Severity.WORTH_KNOWING,
        )


def _rows_in_words(sheet: Sheet, column: Column, rows: Array) -> str:
    cells = [f'{sheet.table.place(row)} ("{column.text_at(row)[:QUOTED_LENGTH]}")' for row in rows[:MOST_LINES_NAMED]]
    if len(rows) > len(cells):
        cells.append(f"{len(rows) - len(cells):,} more")
    return f"{count(len(rows), 'row')}: {listing(cells, MOST_LINES_NAMED)}"


def _amounts(sheet: Sheet, column: Column, rates: dict[str, float]) -> Array:
    """An amount that states no currency stays as it is."""
    if not rates:
        return column.money
    names = currencies(sheet, column)
    return column.money * np.where(names.isna(), 1, names.map(rates).astype(float))


def _currency_column(sheet: Sheet) -> Column | None:
    for column in sheet.table.columns.values():
        labels = column.sample.texts
        if column.kind == "text" and len(labels) <= MOST_CURRENCIES and all(map(standard_currency, labels.to_pylist())):
            return column
    return None
