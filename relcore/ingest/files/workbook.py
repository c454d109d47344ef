"""Workbooks in (xlsx, xls, ods) and out (xlsx)."""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import number, quoted
from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.assembly import table_of_rows
from relcore.ingest.files.table import Table
from relcore.ingest.values.column import positions
from relcore.records.columns import MOST_CHOICES_LISTED

SHEET_ROWS = 1_000_000
"""A longer table is written to several sheets, since Excel's end at row 1,048,576."""

Sheet = list[list[Any]]
Sheets = dict[str, Sheet]

_ZIP_SIGNATURE = b"PK\x03\x04"  # xlsx and ods
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # xls

# Cells of an xlsx sheet that hold something, by their address. Column SG is the 501st, and DA the 105th.
_CELL_FROM_COLUMN_SG = rb'<c r="(?:[A-Z]{3}|[T-Z][A-Z]|S[G-Z])\d+"[^>/]*>'
_CELL_FROM_COLUMN_DA = rb'<c r="[D-S][A-Z]\d+"[^>/]*>'
_CELL_FROM_ROW_300_000 = rb'<c r="[A-Z]+(?:[3-9]\d{5}|\d{7,})"[^>/]*>'

_COLUMN_WIDTH = 18  # In characters: enough for a date with its time.
_WRITER_OPTIONS = {
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "default_date_format": "yyyy-mm-dd hh:mm",
    "in_memory": True,
    "nan_inf_to_errors": True,
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def open_workbook(name: str, data: bytes, wanted: Sequence[str] | None) -> tuple[Sheets, list[str]]:
    """The cells of the sheets wanted (by default, all that are not hidden), and the names of all sheets."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(_ZIP_SIGNATURE):
            _require_fits_in_memory(name, zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = _wanted_titles(name, book, wanted) if wanted else _visible_titles(book)
        sheets = {title: _cells_of(name, book.get_sheet_by_name(title)) for title in titles}
        return sheets, book.sheet_names
    except (RelcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust parser is no Exception.
        raise RelcoreError(
            f'"{name}" could not be opened as a workbook: it may be damaged, locked by a password, or another '
            "kind of file. Open it in a spreadsheet program and save it again as xlsx or CSV."
        ) from error


def _require_fits_in_memory(name: str, archive: zipfile.ZipFile) -> None:
    """The parser lays out every cell of a sheet's range, so a stray cell far away could exhaust the memory."""
    limits.require_unpacked_size(name, sum(entry.file_size for entry in archive.infolist()))
    for entry in archive.namelist():
        if entry.startswith("xl/worksheets/") and entry.endswith(".xml"):
            xml = archive.read(entry)
            if re.search(_CELL_FROM_COLUMN_SG, xml):
                raise limits.too_many_columns(name)
            if re.search(_CELL_FROM_COLUMN_DA, xml) and re.search(_CELL_FROM_ROW_300_000, xml):
                raise limits.too_large_unpacked(name)


def _visible_titles(book: Any) -> list[str]:
    from python_calamine import SheetVisibleEnum

    return [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]


def _wanted_titles(name: str, book: Any, wanted: Sequence[str]) -> list[str]:
    titles = [book.sheet_names[place] for place in positions(wanted, book.sheet_names) if place >= 0]
    if not titles:
        available = quoted(book.sheet_names, MOST_CHOICES_LISTED)
        raise RelcoreError(f'"{name}" has no sheet {quoted(wanted)}. It has {available}.')
    return titles


def _cells_of(name: str, sheet: Any) -> Sheet:
    limits.require_shape(name, rows=sheet.total_height, columns=sheet.total_width + 1)
    if not sheet.height:
        return []
    # Empty rows at the top stay, so that lines are numbered as the spreadsheet shows them.
    return sheet.to_python(skip_empty_area=False)


def workbook_tables(name: str, sheets: Sheets, choices: Choices) -> list[Table]:
    """A table for each sheet that holds anything."""
    filled = {title: rows for title, rows in sheets.items() if any(cell != "" for row in rows for cell in row)}
    if not filled:
        raise limits.empty_file(name)
    tables = []
    for title, rows in filled.items():
        label = f"{name}, sheet {title}" if len(filled) > 1 else name
        table = _sheet_table(label, rows, choices.header_line)
        tables.append(replace(table, forms=(f'workbook, sheet "{title}"',)))
    return tables


def _sheet_table(label: str, rows: Sheet, header_line: int | None) -> Table:
    texts = [[cell if isinstance(cell, str) else _as_text(cell) for cell in row] for row in rows]
    table = table_of_rows(label, texts, lines=range(1, len(rows) + 1), header_line=header_line)
    # A number that was entered as text may have any decimal mark.
    numbers_as_text = {cell.strip() for row in rows for cell in row if isinstance(cell, str) and cell[:1].isdigit()}
    for column in table.columns.values():
        column.typed = numbers_as_text.isdisjoint(column.texts.to_pylist())
    return table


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


def write_workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, or several for a long one. Text stays text, whatever it begins with."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, _WRITER_OPTIONS) as book:
        bold = book.add_format({"bold": True})
        for title, table in tables.items():
            first_rows = range(0, max(len(table), 1), SHEET_ROWS)
            for part, first_row in enumerate(first_rows, 1):
                sheet = book.add_worksheet(title if part == 1 else f"{title} {part}")
                _write_sheet(sheet, table.iloc[first_row : first_row + SHEET_ROWS], header_style=bold)
    return buffer.getvalue()


def _write_sheet(sheet: Any, table: pd.DataFrame, header_style: Any) -> None:
    sheet.add_write_handler(str, _write_text)
    sheet.add_write_handler(float, _write_float)
    sheet.write_row(0, 0, [str(header) for header in table.columns], header_style)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(table.columns), _COLUMN_WIDTH)
    cells = table.astype(object)
    cells = cells.where(cells.notna(), None)
    for line, row in enumerate(cells.itertuples(index=False), 1):
        sheet.write_row(line, 0, row)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    """Left to itself, the writer takes "{=...}" for a formula, whatever its options say."""
    return sheet.write_string(row, column, text, *style)


def _write_float(sheet: Any, row: int, column: int, value: float, *style: Any) -> Any:
    """A spreadsheet has no infinity, so that is written as a word."""
    if math.isfinite(value):
        return sheet.write_number(row, column, value, *style)
    return sheet.write_string(row, column, number(value), *style)
