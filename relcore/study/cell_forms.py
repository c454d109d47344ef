"""Ways of writing cells that were misread in the days of format 1, and that no choice reads in the old way."""

from collections.abc import Iterator
from datetime import date

from relcore.ingest.files.opening import open_files
from relcore.ingest.files.workbook import Workbook
from relcore.ingest.reading import trace_of
from relcore.ingest.values.numerals import matches
from relcore.study.study import Study

LAST_EPOCH_YEAR = 1904
"""A workbook gives a duration of over a day as a date in this year or before."""

_SEVERAL_UNITS = r"(?i)\d ?[a-df-z]+\.?,? ?\+?\d|^pt?\d"
"""As in "1 h 30 min" or "PT2H". The e of an exponent is no unit."""


def once_misread(study: Study) -> Iterator[str]:
    """Those that the study's files have, in words."""
    trace = trace_of(study.reading)
    columns = [column for sheet in trace.sheets for column in sheet.roles.values()]
    if any(column.errors.any() for column in columns):
        yield "error cells such as #N/A"
    if any(column.kind == "number" and matches(column.sample.texts, _SEVERAL_UNITS).any() for column in columns):
        yield "durations in several units"
    if any("aligned with tabs" in form for sheet in trace.sheets for form in sheet.table.forms):
        yield "columns that are lined up with tabs"
    if not trace.sheet_names or not trace.sheets or not len(trace.sheets[0].table):
        return

    files, _ = open_files([file for file in study.files if file.name != study.register], trace.choices)
    books = [file for file in files if isinstance(file, Workbook)]
    first_line = trace.sheets[0].table.lines.min()
    ranges = [each for book in books for merged in book.merged.values() for each in merged]
    if any(bottom > top and bottom >= first_line for (top, _), (bottom, _) in ranges):
        yield "merged cells"
    cells = (cell for book in books for rows in book.sheets.values() for row in rows for cell in row)
    has_durations = any(matches(column.sample.texts, r"^\d+:\d\d").any() for column in columns)
    if has_durations and any(isinstance(cell, date) and cell.year <= LAST_EPOCH_YEAR for cell in cells):
        yield "durations of over 24 hours"
