"""How a column writes its figures: their unit, their decimal mark, and the order of day and month."""

from collections.abc import Iterable

import pyarrow as pa

from relcore.core.errors import QuestionError
from relcore.ingest.files.table import Table
from relcore.ingest.values.column import Column
from relcore.ingest.values.dates import ORDERS
from relcore.ingest.values.header_units import unit_in, unit_named
from relcore.ingest.values.numerals import decimal_votes, parse_numbers, written_units

CLEAR_MAJORITY = 10
"""A decimal mark that is this many times as common as the other is the file's own; the other is a slip."""


def units_written(column: Column, table: Table) -> list[str]:
    """The units that follow the column's figures, or stand beneath its header or in a column to its right."""
    units = written_units(column.texts, unit_in(column.name))
    if len(column.cells) and (beneath := unit_named(column.text_at(0).strip("()[]"))):
        units.append(beneath)
    columns = list(table.columns.values())
    if column in columns[:-1]:
        units += _units_listed(columns[columns.index(column) + 1])
    return sorted(set(units))


def _units_listed(column: Column) -> list[str]:
    """The units that the column names, if it is a column of units."""
    if column.kind != "text":
        return []
    labels = list(column.sample.labels.categories.str.lower())
    units = [unit for label in labels if (unit := unit_named(label))]
    # Single letters other than "h" are more often codes than units.
    one_is_clear = any(len(label) > 1 or label == "h" for label in labels)
    return units if len(units) == len(labels) and one_is_clear else []


def guess_decimal_mark(column: Column, table: Table) -> str:
    """The mark is sought in a sample, then in the whole column, then in the other columns. Failing that, it asks."""
    points, commas, ambiguous = decimal_votes(column.sample.texts)
    if ambiguous and points == commas:
        points, commas, _ = decimal_votes(column.texts)
    if ambiguous and points == commas:
        points, commas = _votes_of_table(table)

    only_one_mark = bool(points) != bool(commas)
    settled = only_one_mark or max(points, commas) > CLEAR_MAJORITY * min(points, commas)
    if settled or not ambiguous:
        return "," if commas > points else "."
    if "." in ambiguous and table.point_is_decimal:
        return "."
    answers = {f"{parse_numbers(pa.array([ambiguous]), mark)[0]:.12g}": mark for mark in ".,"}
    raise QuestionError(f'Which number is "{ambiguous}" in {column.name}?', "decimal", answers)


def _votes_of_table(table: Table) -> tuple[int, int]:
    """How many sampled figures of all the columns show a decimal point, and how many a decimal comma."""
    all_points = 0
    all_commas = 0
    for column in table.columns.values():
        if column.kind == "number":
            points, commas, _ = decimal_votes(column.sample.texts)
            all_points += points
            all_commas += commas
    return all_points, all_commas


def guess_date_order(column: Column, tables: Iterable[Table]) -> str | None:
    """The order that the column's dates allow, or else the one that the other dates of `tables` agree on.

    It is None where the order makes no difference.
    """
    orders, example = column.dates.possible_orders()
    if len(orders) <= 1:
        return orders[0] if orders else None
    clear = _clear_date_orders(tables)
    if len(clear) == 1 and clear <= set(orders):
        return clear.pop()
    answers = {ORDERS[order]: order for order in sorted(orders)}
    raise QuestionError(f'How is "{example}" in {column.name} written?', "date_order", answers)


def _clear_date_orders(tables: Iterable[Table]) -> set[str]:
    """The orders of the columns whose dates can be read in only one way."""
    clear = set()
    for table in tables:
        for column in table.columns.values():
            if column.kind == "date":
                orders, _ = column.dates.possible_orders()
                if len(orders) == 1:
                    clear.add(orders[0])
    return clear
