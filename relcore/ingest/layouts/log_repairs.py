"""From an understood log to the repairs that its failures led to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, lasts
from relcore.core.errors import RelcoreError
from relcore.ingest.account import Account
from relcore.ingest.choices import ANY_LENGTH
from relcore.ingest.layouts.covariates import covariate_values, possible_covariates
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import rows_whose_label
from relcore.ingest.layouts.outages import failures_in_order
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.dates import DAY
from relcore.ingest.values.labels import says_finished
from relcore.ingest.values.vocabulary import header_score
from relcore.records.columns import covariate_name
from relcore.records.repairs import Repairs
from relcore.records.units import DAYS_IN, standard_unit

DEFAULT_DURATION_UNIT = "hours"
"""The unit of the durations that are worked out from dates."""


@dataclass(frozen=True)
class _Durations:
    """For each row of the log, how long its repair has lasted, and whether it is still open."""

    values: Array
    still_open: Array
    unit: str


def add_repair_times(log: Log) -> None:
    """Read when each row's repair finished, or how long it took."""
    sheet = log.sheet
    log.finish_unknown = np.zeros(len(log.time), bool)
    duration_was_chosen = bool(sheet.choices.duration) and not sheet.choices.finish
    if "finish" in sheet.roles and not duration_was_chosen:
        finish = sheet.times("finish", dated=log.dated)
        is_too_late = finish - log.time > _longest_repair(log)
        log.finish = np.where(is_too_late, np.nan, finish)
        log.finish_unknown = is_too_late | (np.isnan(finish) & _blank_means_unknown(sheet))
    elif "duration" in sheet.roles:
        log.duration = sheet.times("duration")
        unit = sheet.stated_unit(sheet.roles["duration"])
        # Without times of day, outages that merely share a date would seem to overlap.
        if log.dated and unit in DAYS_IN and (log.time % DAY > 0).any():
            log.duration_ticks = DAY * DAYS_IN[unit]
            log.finish = log.time + log.duration * log.duration_ticks


def closed_orders(sheet: Sheet) -> Array:
    """True at the rows whose status says that the work is done."""
    closed = np.zeros(len(sheet.table), bool)
    for column in sheet.table.columns.values():
        if column.kind == "text" and header_score(column.name, "status"):
            closed |= rows_whose_label(column, says_finished)
    return closed


def _blank_means_unknown(sheet: Sheet) -> Array | bool:
    if sheet.choices.blank_finish == "by_status":
        return closed_orders(sheet)
    return sheet.choices.blank_finish == "unknown"


def _longest_repair(log: Log) -> float:
    """In ticks."""
    longest = log.sheet.choices.longest_repair
    return np.inf if longest in (None, ANY_LENGTH) else log.given_length(longest, "longest_repair")


def repairs_of(log: Log, trace: Trace) -> Repairs | None:
    """The repairs, or None if no row gives one.

    They have an account of their own, since a failure whose repair cannot be read is still a failure.
    """
    account = log.sheet.account._fork()
    account._set_aside(~log.meanings.failures, "The record is no failure", chosen=True)
    if log.duration is not None:
        durations = _stated_durations(log, log.duration, account, trace=trace)
    else:
        assert log.finish is not None
        durations = _durations_until_finish(log, log.finish, account)

    trace.accounts["repairs"] = account
    rows = np.flatnonzero(account._used)
    if not len(rows):
        return None
    table = pd.DataFrame(
        {
            "duration": durations.values[rows],
            "censored": durations.still_open[rows],
            "asset": log.assets.names[log.asset[rows]],
        }
    )
    if not trace.in_outline:
        table = _with_all_covariates(table, log, rows)
    return Repairs(table, time_unit=durations.unit, cautions=trace.cautions_of("repairs", "register"))


def _stated_durations(log: Log, duration: Array, account: Account, *, trace: Trace) -> _Durations:
    column = log.sheet.roles["duration"]
    unit, factor = log.sheet.unit(column, log.sheet.choices.duration_unit, trace.assumptions)
    account._set_aside(np.isnan(duration), "is no duration", column)
    account._set_aside(duration < 0, "is a negative duration", column)
    return _Durations(duration * factor, column.marked_open, unit)


def _durations_until_finish(log: Log, finish: Array, account: Account) -> _Durations:
    """A repair with no finish is still open, and has lasted until the freeze or else the last record."""
    sheet = log.sheet
    column = sheet.roles["finish"]
    default_unit = DEFAULT_DURATION_UNIT if log.dated else log.time_unit
    unit = standard_unit(sheet.choices.duration_unit or default_unit)
    unit_length = log.in_time_units(unit)
    if unit_length is None:
        raise RelcoreError(f'Times in {log.time_unit} cannot give durations in "{unit}". Choose another duration_unit.')
    ticks_per_unit = np.round(unit_length / log.per_tick, 6)  # Rounding keeps whole hours whole.

    # The cells are read again, since merging has changed `finish`.
    unreadable = np.isnan(sheet.times("finish", dated=log.dated)) & column.has_value
    account._set_aside(unreadable, "cannot be read", column)
    still_open = np.isnan(finish)
    unknown = still_open & log.finish_unknown
    account._set_aside(unknown, "It is not known when the repair ended", chosen=True)
    failures = failures_in_order(log)
    never_closed = failures[still_open[failures] & ~lasts(log.asset[failures])]
    account._set_aside(never_closed, f"{column.name} is blank, though the asset failed again later")

    freeze = log.given_time(sheet.choices.freeze, "freeze")
    if freeze is None:
        freeze = log.last_time()
    duration = (np.where(still_open, freeze, finish) - log.time) / ticks_per_unit
    account._set_aside(still_open & (duration < 0), "The repair began after the freeze", code="after_freeze")
    too_long = still_open & (freeze - log.time > _longest_repair(log))
    account._set_aside(too_long, f"{column.name} is blank, though the longest repair would be over", chosen=True)
    account._set_aside(duration < 0, "lies before the start", column)
    return _Durations(duration, still_open, unit)


def _with_all_covariates(table: pd.DataFrame, log: Log, rows: Array) -> pd.DataFrame:
    """The repairs of these rows, with the mode, the log's spare columns and the register's."""
    if len(np.unique(log.meanings.mode[rows])) > 1:
        column = log.sheet.roles.get("mode") or log.sheet.roles.get("event")
        modes, _ = log.meanings.named(rows)
        table[covariate_name(column.name if column else "mode")] = modes.astype("str")

    table = _with_covariates(table, log.sheet, rows)
    register = log.assets.register
    if register:
        row_numbers = np.arange(len(register.table), dtype=float)
        row_of_asset = np.nan_to_num(log.assets.first(register, row_numbers), nan=-1).astype(int)
        table = _with_covariates(table, register, row_of_asset[log.asset[rows]])
    return table


def _with_covariates(table: pd.DataFrame, sheet: Sheet, rows: Array) -> pd.DataFrame:
    """Add those that the table lacks. `rows` holds each repair's row in the sheet, or -1."""
    covariates = {covariate_name(column.name): covariate_values(sheet, column) for column in _covariate_columns(sheet)}
    new = {
        name: values.reindex(rows).reset_index(drop=True) for name, values in covariates.items() if name not in table
    }
    return pd.concat([table, pd.DataFrame(new, index=table.index)], axis=1)


def _covariate_columns(sheet: Sheet) -> list[Column]:
    if sheet.choices.covariates is None:
        return possible_covariates(sheet)
    named = [sheet.table.find(name) for name in sheet.choices.covariates]
    return [column for column in named if column]
