"""One column or row of failure times for each system, turned into a log."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from relcore.core.arrays import Array
from relcore.core.cautions import Severity
from relcore.core.errors import QuestionError
from relcore.ingest.detection.layout import is_index, without_remarks
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.header_units import unit_in
from relcore.ingest.values.vocabulary import header_score

RISES_THAT_SHOW_AGES = 6
"""Gaps would hardly rise this many times without once falling."""


def as_log(sheet: Sheet, trace: Trace, *, by_rows: bool) -> Sheet:
    """A log with a row for each filled cell, which keeps the line that it came from.

    `by_rows` says that each system has a row, named in the first column unless `asset` is "". Otherwise each has
    a column.
    """
    table = sheet.table
    ends = sheet.told("end") if by_rows else None
    columns = without_remarks([column for column in table.columns.values() if column is not ends])
    if by_rows and sheet.choices.asset == "":
        columns.insert(0, Column("system", pa.array([f"line {line}" for line in table.lines])))
    time_columns = columns[1:] if by_rows or is_index(sheet, columns[0]) else columns
    filled = np.array([column.codes >= 0 for column in time_columns]).reshape(len(time_columns), len(table))
    kept = _cells_to_keep(filled, by_rows=by_rows)
    place, row = np.nonzero(kept)

    headers = [column.name for column in time_columns]
    system = Column("system", columns[0].cells.take(row) if by_rows else pa.array(headers).take(place))
    cells = pa.concat_arrays([column.cells.cast(pa.string()) for column in time_columns])
    typed = all(column.typed for column in time_columns)
    time = Column(_time_header(headers), cells.take(np.flatnonzero(kept)), typed=typed)
    long_columns = {system.name: system, time.name: time}
    if ends:
        long_columns[ends.name] = Column(ends.name, ends.cells.take(row), typed=ends.typed)
    long_table = replace(table, columns=long_columns, lines=table.lines[row], origin=table.origin[row])
    log = Sheet(long_table, sheet.choices)
    log.roles = {"asset": system, "time": time}
    trace.assume(
        "Each cell is one record, and is counted as a row. A figure with a + ends the observation.", "cells_as_rows"
    )

    if log.choices.gaps is None:
        log.choices = replace(log.choices, gaps=_are_gaps(log, headers))
    if log.choices.gaps:
        _note_blank_gaps(filled, table.lines, trace, by_rows=by_rows)
    return log


def _cells_to_keep(filled: Array, *, by_rows: bool) -> Array:
    """The filled cells, by column and row. A system with none keeps its first blank, to show that it exists."""
    kept = filled.copy()
    if by_rows:
        kept[:1, ~filled.any(axis=0)] = True
    else:
        kept[~filled.any(axis=1), :1] = True
    return kept


def _time_header(headers: list[str]) -> str:
    """The header of the log's times, which states their unit if all the columns agree on one."""
    units = {unit_in(header) for header in headers}
    unit = units.pop() if len(units) == 1 else None
    return f"time ({unit})" if unit else "time"


def _are_gaps(log: Sheet, headers: list[str]) -> bool:
    """Whether the figures are gaps between failures, as against ages. It asks, unless they show which."""
    if log.is_dated(log.roles["time"]):
        return False
    if all(header_score(header, "gap") for header in headers):
        return True
    steps = pd.Series(log.times("time")).groupby(log.roles["asset"].labels.codes).diff().dropna()
    if len(steps) >= RISES_THAT_SHOW_AGES and (steps >= 0).all():
        return False
    answers = {"ages at failure": False, "gaps between one failure and the next": True}
    raise QuestionError("What are the figures?", "gaps", answers)


def _note_blank_gaps(filled: Array, lines: Array, trace: Trace, *, by_rows: bool) -> None:
    blank_before_figure = np.diff(filled.astype(int), axis=0 if by_rows else 1) > 0
    _, rows = np.nonzero(blank_before_figure)
    if len(rows):
        trace.caution(
            f"Line {lines[rows[0]]}: a gap is blank. If one is missing, all later ages are too low.",
            "blank_gap",
            Severity.CHANGES_ANSWER,
        )
