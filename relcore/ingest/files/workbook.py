"""Workbooks in (xlsx, xls, ods) and out (xlsx)."""

import io
import math
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from relcore.core.characters import legal
from relcore.core.errors import RelcoreError
from relcore.core.words import number, quoted
from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.archives import ZIP_SIGNATURE
from relcore.ingest.files.table import Table
from relcore.ingest.files.workbook_cells import Range, Sheet, sheet_table
from relcore.ingest.files.workbook_parts import ods_merged, ready_to_parse, require_fits, xls_errors
from relcore.ingest.values.column import positions
from relcore.records.columns import MOST_CHOICES_LISTED

SHEET_ROWS = 1_000_000
"""A longer table is written to several sheets, since Excel's end at row 1,048,576."""

Sheets = dict[str, Sheet]

_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # xls

_COLUMN_WIDTH = 18  # In characters: enough for a date with its time.
_WRITER_OPTIONS = {
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "default_date_format": "yyyy-mm-dd hh:mm",
    "in_memory": True,
    "nan_inf_to_errors": True,
}


@dataclass(frozen=True)
class Workbook:
    """The sheets that were read, by their titles."""

    name: str
    titles: list[str]
    """Those of all its sheets."""
    hidden: list[str]
    """The sheets that were passed over for being hidden. There are none where the user chose the sheets."""
    sheets: Sheets = field(default_factory=dict)
    merged: dict[str, list[Range]] = field(default_factory=dict)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_SIGNATURE, _OLE_SIGNATURE))


def open_workbook(name: str, data: bytes, wanted: Sequence[str] | None) -> Workbook:
    """The sheets wanted; by default, all that are not hidden. The limits count for these alone."""
    try:
        return _open(name, data, wanted)
    except (RelcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust parser is no Exception.
        raise RelcoreError(
            f'"{name}" could not be opened as a workbook: it may be damaged, locked by a password, or another '
            "kind of file. Open it in a spreadsheet program and save it again as xlsx or CSV."
        ) from error


def _open(name: str, data: bytes, wanted: Sequence[str] | None) -> Workbook:
    from python_calamine import CalamineWorkbook

    is_zip = data.startswith(ZIP_SIGNATURE)
    if is_zip:
        require_fits(name, zipfile.ZipFile(io.BytesIO(data)))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = _wanted_titles(name, book, wanted) if wanted else _visible_titles(book)
    if is_zip and (ready := ready_to_parse(name, data, titles)) is not data:
        book = CalamineWorkbook.from_filelike(io.BytesIO(ready))

    hidden = [] if wanted else [title for title in book.sheet_names if title not in titles]
    workbook = Workbook(name=name, titles=book.sheet_names, hidden=hidden)
    merged_in_ods = ods_merged(data) if is_zip else {}
    for title in titles:
        sheet = book.get_sheet_by_name(title)
        workbook.sheets[title] = _cells_of(f"{name}, sheet {title}", sheet)
        if workbook.sheets[title]:
            workbook.merged[title] = sheet.merged_cell_ranges or merged_in_ods.get(title, [])
        if not is_zip:
            _put_errors(workbook.sheets[title], xls_errors(data, book.sheet_names.index(title)))
    return workbook


def _put_errors(rows: Sheet, errors: Iterable[tuple[int, int, str]]) -> None:
    for row, column, text in errors:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = rows[row][column] or text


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
    if not sheet.height:
        return []
    limits.require_cells(name, rows=sheet.total_height + 1, columns=sheet.total_width + 1)
    # Empty rows at the top stay, so that lines are numbered as the spreadsheet shows them.
    return sheet.to_python(skip_empty_area=False)


def workbook_tables(workbook: Workbook, choices: Choices) -> list[Table]:
    """A table for each sheet that holds anything."""
    filled = {title: rows for title, rows in workbook.sheets.items() if any(row.count("") < len(row) for row in rows)}
    if not filled and workbook.hidden:
        hidden = quoted(workbook.hidden, MOST_CHOICES_LISTED)
        raise RelcoreError(f'"{workbook.name}" is empty but for what is hidden: {hidden}. Choose that under sheets.')
    if not filled:
        raise limits.empty_file(workbook.name)
    tables = []
    for title, rows in filled.items():
        label = f"{workbook.name}, sheet {title}" if len(filled) > 1 else workbook.name
        table = sheet_table(label, rows, workbook.merged[title], choices.header_line)
        tables.append(replace(table, forms=(f'workbook, sheet "{title}"',)))
    return tables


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
    return sheet.write_string(row, column, legal(text), *style)


def _write_float(sheet: Any, row: int, column: int, value: float, *style: Any) -> Any:
    """A spreadsheet has no infinity, so that is written as a word."""
    if math.isfinite(value):
        return sheet.write_number(row, column, value, *style)
    return sheet.write_string(row, column, number(value), *style)
