"""The layouts in which each row stands for itself: lifetimes, repair durations and counts."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.checks.signs import counts_doubts
from relcore.ingest.files import limits
from relcore.ingest.layouts.meanings import (
    END,
    IGNORE,
    REPAIR,
    REPLACEMENT,
    Meanings,
    interpret,
    is_ticked,
    set_aside_cancelled,
)
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs


def read_lifetimes(sheet: Sheet, reading: Reading) -> Fleet:
    """A row is a unit's life. Where an asset's rows take up at the age that the last left off, they are one."""
    time = sheet.require("time")
    exit_ = sheet.values("time")
    entry = np.nan_to_num(sheet.values("start", needed=False)) if "start" in sheet.roles else np.zeros(len(exit_))
    quantity = sheet.values("quantity") if "quantity" in sheet.roles else np.ones(len(exit_))
    sheet.set_aside(exit_ <= 0, "is not an age above 0", time)
    sheet.set_aside((entry < 0) | (entry >= exit_), "is not an age from 0 up to the exit", sheet.roles.get("start"))
    sheet.set_aside((quantity < 1) | (quantity % 1 > 0), "is not a whole number from 1 up", sheet.roles.get("quantity"))
    asset = _labels(sheet, "asset") if "asset" in sheet.roles else None
    rows = np.flatnonzero(sheet.used)
    if asset is not None:
        rows = rows[np.lexsort((entry[rows], pd.factorize(asset)[0][rows]))]
    continues = np.zeros(len(rows), bool) if asset is None else ~firsts(pd.factorize(asset)[0][rows])
    continues &= entry[rows] >= np.roll(exit_[rows], 1)
    recurrent = bool(continues.any()) and "quantity" not in sheet.roles
    meanings = _meanings(sheet, reading, time.marked_open, REPAIR if recurrent else REPLACEMENT)
    continues &= recurrent & (np.roll(meanings.kind[rows], 1) != REPLACEMENT)
    life = np.cumsum(~continues)[sheet.used[rows]]
    rows = _some_rows(sheet, reading, rows[sheet.used[rows]])

    limits.require_shape(sheet.table.names[0], int(quantity[rows].sum()))
    if not recurrent:
        rows = rows.repeat(quantity[rows].astype(int))
        life = np.arange(len(rows)) + 1
    unit, factor = sheet.unit(time, sheet.choices.time_unit, reading.assumptions)
    windows = pd.DataFrame({"unit": life, "entry": entry[rows] * factor, "exit": exit_[rows] * factor})
    if asset is not None:
        windows["asset"] = asset.array[rows]
        if windows["asset"][lasts(life)].is_unique:
            windows["unit"] = windows["asset"]
    failed = meanings.failures[rows]
    modes, replacing = meanings.named(rows[failed])
    events = pd.DataFrame({"unit": windows["unit"].array[failed], "age": windows["exit"].array[failed], "mode": modes})
    windows = windows.join(_covariates(sheet, reading, rows))
    return Fleet(windows, events, time_unit=unit, replacing_modes=replacing, cautions=reading.cautions)


def read_durations(sheet: Sheet, reading: Reading) -> Repairs:
    column = sheet.require("duration")
    duration = sheet.values("duration")
    sheet.set_aside(duration < 0, "is a negative duration", column)
    meanings = _meanings(sheet, reading, column.marked_open, REPAIR)
    if "event" not in sheet.roles:
        trace_of(reading).labels = []
    labels = {role: _labels(sheet, role) for role in ("asset", "repair") if role in sheet.roles}
    if "repair" in labels:
        broken = labels["repair"].isin(labels["repair"][~sheet.used]).to_numpy()
        sheet.set_aside(broken, "lost another of its rows", sheet.roles["repair"])
        reading.assumptions.append("The rows of one repair are its stretches, in order, each with its own duration.")
    rows = _some_rows(sheet, reading, np.flatnonzero(sheet.used))
    unit, factor = sheet.unit(column, sheet.choices.duration_unit or sheet.choices.time_unit, reading.assumptions)
    table = pd.DataFrame({"duration": duration[rows] * factor, "censored": meanings.kind[rows] == END})
    table = table.assign(**{role: values.array[rows] for role, values in labels.items()})
    return Repairs(table.join(_covariates(sheet, reading, rows)), time_unit=unit, cautions=reading.cautions)


def read_totals(sheet: Sheet, reading: Reading) -> Counts:
    failures, exposure = sheet.values("failures"), sheet.values("exposure")
    sheet.set_aside((failures < 0) | (failures % 1 > 0), "is not a whole number from 0 up", sheet.roles["failures"])
    sheet.set_aside(exposure <= 0, "is not above 0", sheet.roles["exposure"])
    labels = {role: _labels(sheet, role) for role in ("component", "source") if role in sheet.roles}
    labels.setdefault("source", pd.Series(np.arange(len(failures)) + 1).astype("str"))
    _filter(sheet)
    rows = _some_rows(sheet, reading, np.flatnonzero(sheet.used))
    unit, factor = sheet.unit(sheet.roles["exposure"], sheet.choices.time_unit, reading.assumptions)
    table = pd.DataFrame(labels | {"failures": failures, "exposure": exposure * factor}).iloc[rows]
    table = table.reset_index(drop=True).join(_covariates(sheet, reading, rows))
    trace_of(reading).cautions += counts_doubts(sheet, table)
    if trace_of(reading).covariates:
        reading.assumptions.append(
            f"The rates take no account of {quoted(trace_of(reading).covariates)}. To get a rate for each value of a column, "
            "make it the component."
        )
    if table.duplicated(list(labels)).any():
        table = table.groupby(list(labels), as_index=False, sort=False)[["failures", "exposure"]].sum()
        reading.assumptions.append("Rows of the same source were added up.")
    return Counts(table, time_unit=unit, cautions=reading.cautions)


def _labels(sheet: Sheet, role: str) -> pd.Series:
    column = sheet.roles[role]
    labels = pd.Series(column.labels).astype("str")
    if role == "component":  # often written once, above its sources
        labels = labels.ffill()
    sheet.set_aside(labels.isna().to_numpy(), f"{column.name} is blank")
    return labels


def _filter(sheet: Sheet) -> None:
    for name, values in sheet.choices.keep.items():
        column = sheet.column(name, "keep")
        sheet.set_aside(~sheet.labelled(column, values, "keep"), "is filtered out", column, chosen=True)


def _meanings(sheet: Sheet, reading: Reading, marked_open: Array, failure: int) -> Meanings:
    _filter(sheet)
    set_aside_cancelled(sheet, reading)
    if (event := sheet.roles.get("event")) and not is_ticked(event):
        sheet.set_aside((event.codes < 0) & ~marked_open, f"{event.name} is blank")
    meanings = interpret(sheet, reading, np.where(marked_open, END, -1), failure)
    sheet.set_aside(meanings.kind == IGNORE, "The record is to be left out", chosen=True)
    return meanings


def _some_rows(sheet: Sheet, reading: Reading, rows: Array) -> Array:
    if not len(rows):
        raise RelcoreError(f'No row of "{sheet.table.names[0]}" is usable. {" ".join(reading.cautions[:2])}')
    return rows


def _covariates(sheet: Sheet, reading: Reading, rows: Array) -> pd.DataFrame:
    for name in (*sheet.choices.group_levels, *sheet.choices.categorical):
        sheet.column(name, "a covariate")
    told = sheet.choices.covariates
    spare = [column for column in sheet.spare_columns() if sheet.could_be_covariate(column)]
    columns = spare if told is None else [sheet.column(name, "covariates") for name in told]
    trace_of(reading).covariates = [column.name for column in columns]
    values = {covariate_name(column.name): sheet.covariate(column).array[rows] for column in columns}
    return pd.DataFrame(values, index=range(len(rows)))
