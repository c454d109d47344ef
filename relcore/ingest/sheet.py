"""A table being read: its columns as numbers, dates and labels, with every unreadable cell accounted for."""

from collections.abc import Iterable
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.core.errors import QuestionError, RelcoreError
from relcore.core.words import quoted
from relcore.ingest.account import Account
from relcore.ingest.choices import ROLES, Choices, Moment
from relcore.ingest.files.table import Table
from relcore.ingest.values.column import Column, positions
from relcore.ingest.values.dates import DAY, ORDERS, DateTexts, from_serials, parse_times_of_day, with_colons
from relcore.ingest.values.header_units import hours_dot_minutes, multiple_in, unit_in
from relcore.ingest.values.numerals import decimal_votes, matches, parse_numbers, written_units
from relcore.ingest.values.vocabulary import header_score
from relcore.records.covariates import MOST_LEVELS
from relcore.records.units import DAYS_IN, UNIT_NAMED, UNSTATED, standard_unit


class Sheet:
    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.account = Account(table)
        self.roles: dict[str, Column] = {}
        self.peers: list[Sheet] = [self]
        """The tables whose way of writing numbers and dates can settle a doubt about this one's."""
        self.conventions: dict[str, None] = {}

    @property
    def used(self) -> Array:
        return self.account._used

    def set_aside(self, rows: Array, reason: str, column: Column | None = None, *, chosen: bool = False) -> None:
        self.account._set_aside(rows, reason, column, chosen=chosen)

    def spare_columns(self) -> list[Column]:
        return [c for c in self.table.columns.values() if c not in self.roles.values() and c.kind != "empty"]

    def column(self, name: object, option: str) -> Column:
        if column := self.table.find(name):
            return column
        known = quoted((header for sheet in self.peers for header in sheet.table.columns), 30)
        raise RelcoreError(f'There is no column "{name}" for {option}. The columns are {known}.')

    def require(self, role: str) -> Column:
        if role not in self.roles:
            raise RelcoreError(
                f'No column of "{self.table.names[0]}" seems to hold the {ROLES[role].lower()}. Its columns are '
                f"{quoted(self.table.columns, 30)}. Name the right one ({role}=...), or add it to the file. "
                "If this is a register of assets, give it together with their log."
            )
        return self.roles[role]

    def is_dated(self, column: Column) -> bool:
        """Dates, or a spreadsheet's day numbers under a header that speaks of a date."""
        if column.kind != "number":
            return column.kind == "date"
        named = any(word in column.name.lower() for word in ("date", "datum", "fecha", "timestamp"))
        return bool(named or (header_score(column.name, "installed") and not unit_in(column.name))) and holds_serials(
            column
        )

    def numbers(self, column: Column) -> Array:
        if len(units := self._written_units(column)) > 1:
            raise RelcoreError(f'"{column.name}" mixes {quoted(units)}. Write all its values in one unit.')
        values = parse_numbers(column.texts, self._decimal(column))
        if hours_dot_minutes(column.name) and column.kind == "number":
            minutes = np.round(100 * (values % 1), 6)
            values = np.where(minutes < 60, values // 1 + minutes / 60, np.nan)
        return column.spread(values)

    def dates(self, column: Column, clock: Column | None = None) -> Array:
        """Seconds since 1970."""
        if holds_years(column):
            self.conventions["a year alone taken as its 1 July"] = None
            return column.spread(DateTexts(pc.binary_join_element_wise(column.texts, "07-01", "-")).seconds("ymd"))
        if column.dates.has_months:
            self.conventions["a month alone taken as its 15th"] = None
        seconds = column.dates.seconds(self._date_order(column))
        if np.isnan(seconds).any():
            mark = "," if matches(column.texts, r"^\d+,\d+$").any() else "."
            seconds = np.where(np.isnan(seconds), from_serials(parse_numbers(column.texts, mark)), seconds)
        if clock is None:
            return column.spread(seconds)
        within = parse_times_of_day(with_colons(clock.texts))
        if clock.kind == "number":  # a spreadsheet's fraction of a day
            fraction = parse_numbers(clock.texts, self._decimal(clock))
            within = np.where(np.isnan(within) & (fraction >= 0) & (fraction < 1), np.round(fraction * DAY), within)
        self.set_aside(np.isnan(clock.spread(within, 0)), "is not a time of day", clock)
        return column.spread(seconds) + clock.spread(within, 0)

    def times(self, role: str, *, dated: bool = False) -> Array:
        """The role's numbers or dates; NaN where there is none."""
        column = self.require(role)
        if dated and role == "finish" and column.kind == "clock":  # on the day of the start, or past its midnight
            seconds = self.dates(self.roles["time"]) // DAY * DAY + column.spread(parse_times_of_day(column.texts))
            return seconds + DAY * (seconds < self.times("time", dated=True))
        clock = self.roles.get({"time": "time_of_day", "finish": "finish_time_of_day"}.get(role, ""))
        return self.dates(column, clock) if dated else self.numbers(column)

    def values(self, role: str, *, dated: bool = False, needed: Array | bool = True) -> Array:
        """The role's numbers or dates. Sets aside each row whose cell is unreadable, or blank and needed."""
        column, values = self.require(role), self.times(role, dated=dated)
        if (missing := np.isnan(values)).any():
            self.set_aside(missing & column.has_value, f"is not a {'date' if dated else 'number'}", column)
            self.set_aside(missing & needed, f"{column.name} is blank")
        return values

    def unit(self, column: Column, told: str | None, notes: list[str]) -> tuple[str, float]:
        """The unit to work in, and the factor that takes the column's values to it."""
        written = self._written_units(column)
        clocks = ["hours"] if matches(column.sample.texts, r"^\d+:\d\d").any() else []
        named = next(iter([*written, *filter(None, [unit_in(column.name)]), *clocks]), None)
        unit = standard_unit(told) if told else named or UNSTATED
        if (factor := multiple_in(column.name)) != 1:
            notes.append(f'The figures of "{column.name}" were multiplied by {factor:,.0f}.')
        if named != unit and named in DAYS_IN and unit in DAYS_IN:
            notes.append(f'"{column.name}" was converted from {named} to {unit}.')
            factor *= DAYS_IN[named] / DAYS_IN[unit]
        return unit, factor

    def moment(self, value: Moment, option: str) -> float:
        """A date that the user gave, as seconds since 1970."""
        if isinstance(value, date | np.datetime64):
            return float(pd.Timestamp(value).timestamp())
        texts = DateTexts(pa.array([str(value).strip()]))
        orders, _ = texts.possible_orders()
        seconds = texts.seconds(self.choices.date_order or (orders or ["dmy"])[0])[0]
        if np.isnan(seconds) or (len(orders) > 1 and not self.choices.date_order):
            raise RelcoreError(f'{option} is "{value}", which is no clear date. Write it like 2020-01-31.')
        return float(seconds)

    def labelled(self, column: Column, labels: Iterable[str], option: str) -> Array:
        """Which rows have one of these labels."""
        labels = list(labels)
        found = positions(labels, column.labels.categories)
        if (found < 0).all():
            known = quoted(column.labels.categories, 20)
            raise RelcoreError(f'{option} names {quoted(labels)}, and "{column.name}" holds only {known}.')
        return np.isin(column.labels.codes, found[found >= 0])

    def covariate(self, column: Column) -> pd.Series:
        """Numbers or labels, missing where the cell is blank."""
        choices = self.choices
        groups = next((g for name, g in choices.group_levels.items() if self.table.find(name) is column), {})
        as_text = groups or any(self.table.find(name) is column for name in choices.categorical)
        codes = matches(column.sample.texts, r"^0\d+$").any()
        if column.kind == "number" and not as_text and not codes:
            values = pd.Series(self.numbers(column))
            return values.astype(int) if (values % 1 == 0).all() and (values.abs() < 2**53).all() else values
        values = pd.Series(column.labels.categories.array.take(column.labels.codes, allow_fill=True), dtype="str")
        for group, levels in groups.items():
            values = values.mask(self.labelled(column, levels, "group_levels"), group)
        return values

    def could_be_covariate(self, column: Column) -> bool:
        few = len(column.sample.labels.categories) <= MOST_LEVELS
        grouped = any(self.table.find(name) is column for name in self.choices.group_levels)
        named = column.name.startswith("column ") and self.table.has_header  # a row index, saved with the table
        return not self.is_dated(column) and not named and (column.kind == "number" or few or grouped)

    def set_aside_shifted_rows(self) -> None:
        """A stray separator pushes a row's cells along: a column of figures then holds its neighbour's label."""
        columns = list(self.table.columns.values())
        for left, right in pairwise(columns):
            for column, neighbour in ((right, left), (left, right)):
                if column.kind == "number" and neighbour.kind == "text":
                    odd = ~matches(column.texts, r"^[^\pL]*$")
                    if odd.any():
                        usual = np.bincount(neighbour.codes + 1, minlength=len(neighbour.texts) + 1)[1:] >= 3
                        odd &= pc.is_in(column.texts, neighbour.texts.filter(usual)).to_numpy(zero_copy_only=False)
                        reason = f"belongs in {neighbour.name}, so the row's cells have shifted"
                        self.set_aside(column.spread(odd, False) & column.has_value, reason, column)

    def _written_units(self, column: Column) -> list[str]:
        """Those after its figures, or in a column of units beside it."""
        units, columns = written_units(column.sample.texts), list(self.table.columns.values())
        for beside in columns[columns.index(column) + 1 :][:1] if column in columns else ():
            labels = beside.sample.labels.categories.str.lower() if beside.kind == "text" else []
            if all(label in UNIT_NAMED for label in labels) and any(len(label) > 1 or label == "h" for label in labels):
                units += list(labels)
        return sorted(set(map(standard_unit, units)))

    def _decimal(self, column: Column) -> str:
        if column.typed or self.choices.decimal:
            return "." if column.typed else str(self.choices.decimal)
        point, comma, either = decimal_votes(column.sample.texts)
        if either and point == comma:
            point, comma, _ = decimal_votes(column.texts)
        if either and point == comma:
            votes = [decimal_votes(c.sample.texts)[:2] for c in self.table.columns.values() if c.kind == "number"]
            point, comma = np.sum([(0, 0), *votes], axis=0)
        if either and bool(point) == bool(comma) and max(point, comma) <= 10 * min(point, comma):
            if "." in either and self.table.point_is_decimal:
                return "."
            readings = {mark: parse_numbers(pa.array([either]), mark)[0] for mark in ".,"}
            answers = {f"{value:.12g}": mark for mark, value in readings.items()}
            raise QuestionError(f'Which number is "{either}" in {column.name}?', "decimal", answers)
        if comma > point:
            self.conventions["decimal commas"] = None
        return "," if comma > point else "."

    def _date_order(self, column: Column) -> str:
        if self.choices.date_order:
            return self.choices.date_order
        orders, example = column.dates.possible_orders()
        if len(orders) > 1:
            others = [c for sheet in self.peers for c in sheet.table.columns.values() if c.kind == "date"]
            settled = {found[0] for c in others if len(found := c.dates.possible_orders()[0]) == 1}
            if len(settled) != 1 or not settled <= set(orders):
                answers = {ORDERS[order]: order for order in sorted(orders)}
                raise QuestionError(f'How is "{example}" in {column.name} written?', "date_order", answers)
            orders = list(settled)
        if orders:
            self.conventions[f"dates with the {ORDERS[orders[0]]}"] = None
        return orders[0] if orders else "dmy"


def holds_years(column: Column) -> bool:
    return column.kind == "number" and bool(matches(column.sample.texts, r"^(19|20)\d\d$").mean() > 0.8)


def holds_serials(column: Column) -> bool:
    serials = [from_serials(parse_numbers(column.sample.texts, mark)) for mark in ".,"]
    return bool(np.isnan(serials).all(axis=0).mean() < 0.2)
