"""Tables in HTML, or in the XML of Excel 2003, which maintenance systems often export under the name .xls."""

import re
from dataclasses import replace
from html.parser import HTMLParser

from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.assembly import table_of_rows
from relcore.ingest.files.encoding import decode, opening_bytes
from relcore.ingest.files.table import Table

_BEGINS_WITH_TAG = re.compile(rb"\s*<(\?xml|!doctype|html|table|meta|head|body|div|style)", re.IGNORECASE)
_ROW_TAGS = ("tr", "row")
_CELL_TAGS = ("td", "th", "cell")


def is_markup(data: bytes) -> bool:
    return _BEGINS_WITH_TAG.match(opening_bytes(data)) is not None


def read_markup(name: str, data: bytes, choices: Choices) -> list[Table]:
    """A table for each that has a header and a row. Its rows are numbered as a spreadsheet would show them."""
    text, encoding = decode(name, data, choices.encoding)
    parser = _TableParser(name)
    parser.feed(text)
    filled = [rows for rows in parser.tables if sum(any(row) for row in rows) > 1]
    tables = []
    for number, rows in enumerate(filled, 1):
        label = f"{name}, sheet {number}" if len(filled) > 1 else name
        table = table_of_rows(label, rows, lines=range(1, len(rows) + 1), header_line=choices.header_line)
        tables.append(
            replace(table, forms=(f"{encoding} text, a table in HTML or XML",), text_forms=({"encoding": ""},))
        )
    return tables


class _TableParser(HTMLParser):
    """Gathers the text of every cell. Nothing in the file is run or fetched."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.tables: list[list[list[str]]] = []
        self._open_tables: list[list[list[str]]] = []
        self._cell: list[str] | None = None
        self._covered = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("table", *_ROW_TAGS, *_CELL_TAGS):
            self._close_cell()
        if tag == "table":
            self.tables.append([])
            self._open_tables.append(self.tables[-1])
        elif tag in _ROW_TAGS and self._open_tables:
            self._open_tables[-1].append([])
            limits.require_shape(self.name, rows=len(self._open_tables[-1]))
        elif tag in _CELL_TAGS and self._open_tables and self._open_tables[-1]:
            self._open_cell({name: int(value) for name, value in attrs if value and value.isdecimal()})
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("table", *_ROW_TAGS, *_CELL_TAGS):
            self._close_cell()
        if tag == "table" and self._open_tables:
            self._open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)

    def _open_cell(self, numbers: dict[str, int]) -> None:
        """A cell may skip to a column of its own choosing, and may cover the next ones."""
        row = self._open_tables[-1][-1]
        skipped = max(numbers.get("ss:index", 0) - 1 - len(row), 0)
        self._covered = max(numbers.get("colspan", 1) - 1, numbers.get("ss:mergeacross", 0))
        limits.require_shape(self.name, columns=len(row) + skipped + self._covered)
        row.extend("" for _ in range(skipped))
        self._cell = []

    def _close_cell(self) -> None:
        if self._cell is not None:
            row = self._open_tables[-1][-1]
            row.append(" ".join("".join(self._cell).split()))
            row.extend("" for _ in range(self._covered))
        self._cell = None
