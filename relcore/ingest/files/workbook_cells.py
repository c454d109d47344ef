"""The cells of one sheet as a table of text."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from relcore.ingest.files.assembly import header_and_first_data_row, table_of_rows
from relcore.ingest.files.header import is_blank
from relcore.ingest.files.table import Table

Sheet = list[list[Any]]
Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and the column of its first cell, and of its last, counted from 0."""

# A spreadsheet counts days from 1900 or from 1904, and takes 1900 for a leap year.
_LAST_EPOCH_YEAR = 1904
_AFTER_FALSE_LEAP_DAY = datetime(1900, 3, 1)


def sheet_table(label: str, rows: Sheet, merged: Sequence[Range], header_line: int | None) -> Table:
    """`merged` are the ranges of merged cells, whose value stands in the first cell alone."""
    rows = [row if row.count("") < len(row) else [] for row in rows]
    _restore_long_durations(rows)
    texts = [[cell if isinstance(cell, str) else _as_text(cell) for cell in row] for row in rows]
    if merged and not all(map(is_blank, texts)):
        _fill_merged(texts, merged, header_line)
    table = table_of_rows(label, texts, lines=range(1, len(rows) + 1), header_line=header_line)
    # A number that was entered as text may have any decimal mark.
    numbers_as_text = {cell.strip() for row in rows for cell in row if isinstance(cell, str) and cell[:1].isdigit()}
    for column in table.columns.values():
        column.typed = numbers_as_text.isdisjoint(column.texts.to_pylist())
    return table


def _fill_merged(rows: list[list[str]], merged: Sequence[Range], header_line: int | None) -> None:
    """A row with nothing of its own stays blank, and a title or a note that spans the table stays one cell."""
    merged = [((top, left), end) for (top, left), end in merged if top < len(rows) and left < len(rows[top])]
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if row:
                row[left] = row[left] or rows[top][left]

    _, first_data_row = header_and_first_data_row(rows, range(1, len(rows) + 1), header_line)
    for (top, left), (bottom, right) in merged:
        for row in rows[max(top, first_data_row) : bottom + 1]:
            if len(row) - row.count("") > 1:
                row[left : right + 1] = [cell or row[left] for cell in row[left : right + 1]]


def _restore_long_durations(rows: Sheet) -> None:
    """Formatted h:mm, a duration of a day or more arrives as a date in the spreadsheet's first years."""
    columns = {place for row in rows for place, cell in enumerate(row) if _is_early_date(cell)}
    for place in columns:
        cells = [row[place] for row in rows if row]
        days = {cell.toordinal() for cell in cells if isinstance(cell, date)}
        # Among true dates, or alone on one day, such a date stands for "none" or carries a time of day.
        has_times = any(isinstance(cell, time | timedelta) for cell in cells)
        has_hours = len(days) > 1 and any(isinstance(cell, datetime) for cell in cells)
        if date.fromordinal(max(days)).year <= _LAST_EPOCH_YEAR and (has_times or has_hours):
            from_1904 = date.fromordinal(min(days)).year == _LAST_EPOCH_YEAR
            for row in rows:
                if row and isinstance(row[place], date):
                    row[place] = _since_epoch(row[place], from_1904=from_1904)


def _is_early_date(cell: Any) -> bool:
    return isinstance(cell, date) and cell.year <= _LAST_EPOCH_YEAR


def _since_epoch(day: date, *, from_1904: bool) -> timedelta:
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    if from_1904:
        return moment - datetime(1904, 1, 1)
    return moment - datetime(1899, 12, 31 if moment < _AFTER_FALSE_LEAP_DAY else 30)


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        sign = "-" if cell.days < 0 else ""
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{sign}{hours}:{minutes:02}:{seconds:02}"
    if isinstance(cell, datetime):
        # A spreadsheet keeps times as fractions of a day, a hair off the second, so this rounds to the nearest.
        return str((cell + timedelta(seconds=0.5)).replace(microsecond=0))
    return str(cell)
