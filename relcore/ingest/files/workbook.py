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
from relcore.ingest.files.table import Table, table_of_rows
from relcore.ingest.values.column import positions

SHEET_ROWS = 1_000_000
Sheets = dict[str, list[list[Any]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def open_workbook(name: str, data: bytes, wanted: Sequence[str] | None) -> tuple[Sheets, list[str]]:
    """The cells of the sheets wanted (by default, all that are not hidden), and the names of all sheets."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            _require_modest(name, zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        if wanted:
            names = [book.sheet_names[i] for i in positions(wanted, book.sheet_names) if i >= 0]
            if not names:
                raise RelcoreError(f'"{name}" has no sheet {quoted(wanted)}. It has {quoted(book.sheet_names, 20)}.')
        cells = {}
        for title in names:
            sheet = book.get_sheet_by_name(title)
            limits.require_shape(name, sheet.total_height, sheet.total_width + 1)
            cells[title] = sheet.to_python(skip_empty_area=False) if sheet.height else []
        return cells, book.sheet_names
    except (RelcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust parser is no Exception.
        raise RelcoreError(
            f'"{name}" could not be opened as a workbook: it may be damaged, locked by a password, or another '
            "kind of file. Open it in a spreadsheet program and save it again as xlsx or CSV."
        ) from error


def workbook_tables(name: str, sheets: Sheets, choices: Choices) -> list[Table]:
    tables = []
    filled = {title: rows for title, rows in sheets.items() if any(cell != "" for row in rows for cell in row)}
    for title, rows in (filled or {"": []}).items():
        label = f"{name}, sheet {title}" if len(filled) > 1 else name
        texts = [[cell if isinstance(cell, str) else _text(cell) for cell in row] for row in rows]
        table = table_of_rows(label, texts, range(1, len(rows) + 1), choices.header_line)
        written = {cell.strip() for row in rows for cell in row if isinstance(cell, str) and cell[:1].isdigit()}
        for column in table.columns.values():
            column.typed = written.isdisjoint(column.texts.to_pylist())
        tables.append(replace(table, forms=(f'workbook, sheet "{title}"',)))
    return tables


def write_workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, or several for a long one. Text stays text, whatever it begins with."""
    import xlsxwriter

    buffer = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "yyyy-mm-dd hh:mm"}
    with xlsxwriter.Workbook(buffer, options | {"in_memory": True, "nan_inf_to_errors": True}) as book:
        bold = book.add_format({"bold": True})
        for title, table in tables.items():
            for part, first in enumerate(range(0, max(len(table), 1), SHEET_ROWS)):
                sheet = book.add_worksheet(f"{title} {part + 1}" if part else title)
                sheet.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
                sheet.add_write_handler(float, _write_float)
                sheet.write_row(0, 0, [str(header) for header in table.columns], bold)
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(table.columns), 18)
                rows = table.iloc[first : first + SHEET_ROWS].astype(object)
                for line, row in enumerate(rows.where(rows.notna(), None).itertuples(index=False), 1):
                    sheet.write_row(line, 0, row)
    return buffer.getvalue()


def _write_float(sheet: Any, row: int, column: int, value: float, *style: Any) -> Any:
    """A spreadsheet has no infinity."""
    return (sheet.write_number if math.isfinite(value) else sheet.write_string)(
        row, column, value if math.isfinite(value) else number(value), *style
    )


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime):  # A spreadsheet keeps days as fractions, a hair off the second.
        return str((cell + timedelta(seconds=0.5)).replace(microsecond=0))
    return str(cell)


def _require_modest(name: str, archive: zipfile.ZipFile) -> None:
    """The parser lays out every cell of a sheet's range, so a stray cell far away could exhaust the memory."""
    limits.require_unpacked_size(name, sum(entry.file_size for entry in archive.infolist()))
    for entry in archive.namelist():
        if entry.startswith("xl/worksheets/") and entry.endswith(".xml"):
            xml = archive.read(entry)
            if re.search(rb'<c r="(?:[A-Z]{3}|[T-Z][A-Z]|S[G-Z])\d+"[^>/]*>', xml):
                limits.require_shape(name, columns=limits.COLUMNS + 1)
            wide = re.search(rb'<c r="[D-S][A-Z]\d+"[^>/]*>', xml)
            if wide and re.search(rb'<c r="[A-Z]+(?:[3-9]\d{5}|\d{7,})"[^>/]*>', xml):
                limits.require_unpacked_size(name, limits.UNPACKED_BYTES + 1)
