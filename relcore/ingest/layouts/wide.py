"""One column or row of failure times for each system, turned into a log."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from relcore.core.errors import QuestionError
from relcore.ingest.detection.layout import is_index, without_remarks
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.header_units import unit_in
from relcore.ingest.values.vocabulary import header_score


def as_log(sheet: Sheet, reading: Reading) -> Sheet:
    """A row for each filled cell, on the line that it came from. A system with none keeps one blank row."""
    table, choices = sheet.table, sheet.choices
    columns = without_remarks(list(table.columns.values()))
    by_rows = reading.layout == "rows"
    series = columns[1:] if by_rows or is_index(sheet, columns[0]) else columns
    row, place = np.tile(np.arange(len(table)), len(series)), np.repeat(np.arange(len(series)), len(table))
    filled = np.array([column.codes >= 0 for column in series])
    empty = (filled.sum(axis=0)[row] + place if by_rows else filled.sum(axis=1)[place] + row) == 0
    kept = np.flatnonzero(filled.ravel() | empty)
    row, place = row[kept], place[kept]
    names = columns[0].cells.take(row) if by_rows else pa.array([column.name for column in series]).take(place)
    units = {unit_in(column.name) for column in series}
    title = f"time ({unit})" if len(units) == 1 and (unit := units.pop()) else "time"
    cells = pa.concat_arrays([column.cells.cast(pa.string()) for column in series]).take(kept)
    system, time = Column("system", names), Column(title, cells, typed=all(column.typed for column in series))
    log = Sheet(
        replace(table, columns={"system": system, title: time}, lines=table.lines[row], origin=table.origin[row]),
        choices,
    )
    log.roles = {"asset": system, "time": time}
    reading.assumptions.append("Each cell is one record, and is counted as a row. A figure with a + ends the watch.")
    if choices.gaps is None:
        log.choices = replace(choices, gaps=_are_gaps(log, [column.name for column in series]))
    holes = np.diff(filled.astype(int), axis=0 if by_rows else 1) > 0
    if log.choices.gaps and len(lines := table.lines[np.nonzero(holes)[1]]):
        trace_of(reading).cautions.append(
            f"Line {lines[0]}: a gap is blank. If one is missing, all later ages are too low."
        )
    return log


def _are_gaps(log: Sheet, headers: list[str]) -> bool:
    if log.is_dated(log.roles["time"]) or all(header_score(header, "gap") for header in headers):
        return not log.is_dated(log.roles["time"])
    steps = pd.Series(log.times("time")).groupby(log.roles["asset"].labels.codes).diff().dropna()
    if len(steps) >= 6 and (steps >= 0).all():  # gaps would hardly rise so steadily
        return False
    answers = {"ages at failure": False, "gaps between one failure and the next": True}
    raise QuestionError("What are the figures?", "gaps", answers)
