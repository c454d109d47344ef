"""Orders that belong to one failure, and the repairs that a log's failures led to."""

import re

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts, sort_order
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.ingest.account import Account
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import REPLACEMENT
from relcore.ingest.layouts.observation import given_time
from relcore.ingest.reading import Reading
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name
from relcore.records.repairs import Repairs
from relcore.records.units import DAYS_IN, UNSTATED, standard_unit

DURATION_UNIT = "hours"


def merge_orders(log: Log, reading: Reading) -> None:
    """Outages of one asset that overlap are one, and so are orders within `merge_within` of a failure."""
    if log.finish is not None:
        rows = _failures_in_order(log)
        reach = pd.Series(np.fmax(log.finish[rows], log.time[rows])).groupby(log.asset[rows]).cummax().to_numpy()
        joins = ~firsts(log.asset[rows]) & (log.time[rows] < np.roll(reach, 1))
        if joins.any():
            _merge(log, rows, joins, "It overlaps an earlier outage of its asset, and was merged with it")
            reading.assumptions.append(
                f"{count(joins.sum(), 'outage')} overlapped an earlier one and became part of it."
            )
    if (within := log.sheet.choices.merge_within) is not None:
        rows, reach = _failures_in_order(log), _span(within, log)
        time = log.time[rows]
        joins = ~firsts(log.asset[rows]) & (np.diff(time, prepend=0) <= reach)
        since = time.copy()
        for i in np.flatnonzero(joins):  # measured from the first order, so that a busy year is not one failure
            joins[i] = time[i] - since[i - 1] <= reach
            since[i] = since[i - 1] if joins[i] else time[i]
        _merge(log, rows, joins, f"It lies within {within} of an earlier failure, and counts as that one")


def repairs_of(log: Log, reading: Reading) -> tuple[Repairs | None, Account]:
    """A repair with no finish is still open, and has lasted until the freeze date or the last record."""
    sheet, choices, account = log.sheet, log.sheet.choices, log.sheet.account._fork()
    account._set_aside(~log.meanings.failures, "The record is no failure", chosen=True)
    censored = np.zeros(len(log.time), bool)
    if log.duration is None:
        assert log.finish is not None
        column = sheet.roles["finish"]
        unit = standard_unit(choices.duration_unit or (DURATION_UNIT if log.dated else log.time_unit))
        if unit != log.time_unit and not (unit in DAYS_IN and log.time_unit in DAYS_IN):
            raise RelcoreError(
                f'Times in {log.time_unit} cannot give durations in "{unit}". Choose another duration_unit.'
            )
        ticks = 1 / log.per_tick if unit == log.time_unit else DAYS_IN[unit] / DAYS_IN[log.time_unit] / log.per_tick
        censored = np.isnan(log.finish)
        account._set_aside(
            np.isnan(sheet.times("finish", dated=log.dated)) & column.has_value, "cannot be read", column
        )
        rows = _failures_in_order(log)
        stale = rows[censored[rows] & ~lasts(log.asset[rows])]
        account._set_aside(stale, f"{column.name} is blank, though the asset failed again later")
        now = given_time(log, choices.freeze, "freeze")
        now = np.nanmax(np.fmax(log.time, log.finish)[log.on_record]) if now is None else now
        duration = (np.where(censored, now, log.finish) - log.time) / np.round(ticks, 6)
        account._set_aside(censored & (duration < 0), "The repair began after the freeze")
        account._set_aside(duration < 0, "lies before the start", column)
    else:
        column = sheet.roles["duration"]
        unit, factor = sheet.unit(column, choices.duration_unit, reading.assumptions)
        duration, censored = log.duration * factor, column.marked_open
        account._set_aside(np.isnan(duration), "is no duration", column)
        account._set_aside(duration < 0, "is a negative duration", column)
    rows = np.flatnonzero(account._used)
    if not len(rows):
        return None, account
    table = pd.DataFrame(
        {"duration": duration[rows], "censored": censored[rows], "asset": log.assets.names[log.asset[rows]]}
    )
    if len(np.unique(log.meanings.mode[rows])) > 1:
        typed = sheet.roles.get("mode") or sheet.roles.get("event")
        table[covariate_name(typed.name if typed else "mode")] = log.meanings.named(rows)[0].astype("str")
    for each, asset in log.assets.of_row.items():
        own = (
            rows
            if each is sheet
            else np.nan_to_num(log.assets.first(each, np.arange(len(asset)) * 1.0), nan=-1)[log.asset[rows]]
        )
        for name, values in _covariates(each).items():
            table[name] = table.get(name, values.reindex(own.astype(int)).reset_index(drop=True))
    return Repairs(table, time_unit=unit), account


def _covariates(sheet: Sheet) -> dict[str, pd.Series]:
    told = sheet.choices.covariates
    spare = [column for column in sheet.spare_columns() if sheet.could_be_covariate(column)]
    columns = spare if told is None else list(filter(None, map(sheet.table.find, told)))
    return {covariate_name(column.name): sheet.covariate(column) for column in columns}


def _failures_in_order(log: Log) -> Array:
    rows = np.flatnonzero(log.failures)
    rows = rows[np.argsort(log.meanings.mode[rows], kind="stable")]
    if log.finish is not None:  # of outages that begin together, the longest holds the others
        rows = rows[np.argsort(-log.finish[rows], kind="stable")]
    return rows[sort_order(log.asset[rows], log.time[rows])]


def _merge(log: Log, rows: Array, joins: Array, reason: str) -> None:
    """The first of each run stands for it. It takes the last finish, and the mode of a replacement in the run."""
    if not joins.any():
        return
    heads, meanings = np.flatnonzero(~joins), log.meanings
    head = rows[heads][np.cumsum(~joins) - 1]
    replaces = meanings.kind[rows] == REPLACEMENT
    meanings.kind[head[replaces]] = REPLACEMENT
    meanings.mode = meanings.mode.copy()
    meanings.mode[head[replaces]] = meanings.mode[rows[replaces]]
    if log.finish is not None:
        log.finish[rows[heads]] = np.maximum.reduceat(log.finish[rows], heads)
    if log.duration is not None:
        merged = np.unique(head[joins])
        total = np.bincount(head, log.duration[rows])[merged]
        whole = total if log.finish is None else (log.finish - log.time)[merged] / log.duration_ticks
        log.duration[merged] = whole
    log.sheet.set_aside(rows[joins], reason, chosen=True)


def _span(within: str | float, log: Log) -> float:
    """A number is in the fleet's unit of age; a text such as "2 days" names its own."""
    found = re.fullmatch(r"\s*(\d+\.?\d*(?:e-?\d+)?)\s*(.*)", str(within))
    unit = standard_unit(found[2]) or log.time_unit if found else UNSTATED
    if not found or (unit != log.time_unit and not (unit in DAYS_IN and log.time_unit in DAYS_IN)):
        raise RelcoreError(f'merge_within is "{within}". Give a number of {log.time_unit}, or a time such as "2 days".')
    factor = 1 if unit == log.time_unit else DAYS_IN[unit] / DAYS_IN[log.time_unit]
    return float(found[1]) * factor / log.per_tick * (1 + 1e-12)
