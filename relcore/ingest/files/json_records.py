"""Records in JSON or JSON lines, as web services and open-data portals export them."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from relcore.core.errors import RelcoreError
from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.assembly import table_of_columns
from relcore.ingest.files.encoding import decode, opening_bytes
from relcore.ingest.files.table import Table

_BEGINS_AS_JSON = re.compile(rb'\s*(\[\s*)?\{\s*"[^\n]*"\s*:')
_ASIDE = r"(?m)^[ \t]*(```|//).*$"
"""A line of comment, or the fence around JSON that was copied from a chat. No JSON begins a line so."""

_SPACE = re.compile(r"\s*")
_WRAPPERS = ("properties", "attributes", "fields", "_source")
"""GeoJSON, ArcGIS and others keep a record's own fields under one of these keys."""

Record = dict[str, Any]


class _Number(str):
    """A number as the file writes it, so that a long serial number loses no digits."""


def is_json(data: bytes) -> bool:
    return _BEGINS_AS_JSON.match(re.sub(_ASIDE.encode(), b"", opening_bytes(data))) is not None


def read_json(name: str, data: bytes, choices: Choices) -> list[Table]:
    """A table for each list of records. Its rows are numbered as in the CSV that it would be."""
    text, encoding = decode(name, data, choices.encoding)
    try:
        documents = list(_documents(re.sub(_ASIDE, "", text.lstrip("\ufeff"))))
        lists = dict(_lists_of_records(documents if len(documents) > 1 else documents[0], title=""))
        tables = [
            _table(f"{name}, sheet {title}" if len(lists) > 1 else name, records) for title, records in lists.items()
        ]
    except json.JSONDecodeError as error:
        message = f'"{name}" is no valid JSON on line {error.lineno} ({error.msg}). Export it again, or as CSV.'
        raise RelcoreError(message) from error
    except RecursionError as error:
        raise RelcoreError(f'"{name}" is nested too deeply to be a table. Export it as CSV.') from error
    if not any(table.columns for table in tables):
        raise RelcoreError(f'"{name}" is JSON, but holds no list of records. Export the table as CSV.')
    return [
        replace(table, forms=(f"{encoding} text, JSON",), text_forms=({"encoding": ""},))
        for table in tables
        if table.columns
    ]


def _documents(text: str) -> Iterator[Any]:
    """One for a plain file, and one for each line of JSON lines."""
    decoder = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=lambda _: None, strict=False)
    text = text.rstrip()
    end = 0
    while end < len(text):
        space = _SPACE.match(text, end)
        document, end = decoder.raw_decode(text, space.end() if space else end)
        yield document


def _lists_of_records(value: Any, title: str) -> Iterator[tuple[str, list[Record]]]:
    if isinstance(value, list):
        if value and all(isinstance(member, dict) for member in value):
            yield title, value
    elif isinstance(value, dict):
        if records := _rows_under_names(value) or _columns_as_rows(value):
            yield title, records
            return
        # Beside the records of a service, "fields" and "schema" only describe them.
        for key in [key for key in value if key not in ("fields", "schema")]:
            yield from _lists_of_records(value[key], f"{title}.{key}".lstrip("."))


def _rows_under_names(document: Record) -> list[Record]:
    """Rows as lists under "data", with their names under "columns", as pandas and Socrata write them."""
    described = document
    for key in ("meta", "view"):
        if isinstance(described.get(key), dict):
            described = described[key]
    columns = described.get("columns")
    rows = document.get("data") or document.get("rows")
    if not (isinstance(columns, list) and isinstance(rows, list) and all(isinstance(row, list) for row in rows)):
        return []
    names = [str(column.get("name") if isinstance(column, dict) else column) for column in columns]
    return [dict(zip(names, row, strict=False)) for row in rows]


def _columns_as_rows(document: Record) -> list[Record]:
    """A list of cells for each column, or its cells by the number of their row; or a record under each key."""
    members = list(document.values())
    if all(isinstance(member, dict) and _is_flat(member.values()) for member in members):
        if not all(key.isdigit() for member in members for key in member):
            return [{"key": key} | record for key, record in document.items()] if len(members) > 1 else []
        rows = dict.fromkeys(key for member in members for key in member)
        return [{name: cells.get(row) for name, cells in document.items()} for row in rows]
    if all(isinstance(member, list) and _is_flat(member) for member in members) and len(set(map(len, members))) == 1:
        return [dict(zip(document, cells, strict=True)) for cells in zip(*members, strict=True)]
    return []


def _is_flat(cells: Any) -> bool:
    return not any(isinstance(cell, dict | list) for cell in cells)


def _table(name: str, records: list[Record]) -> Table:
    limits.require_shape(name, rows=len(records))
    rows = [dict(_fields(record, prefix="")) for record in records]
    header = list(dict.fromkeys(key for row in rows for key in row))
    limits.require_cells(name, rows=len(rows), columns=len(header), filled=sum(map(len, rows)))
    cells = [pa.array([_as_text(row.get(key)) for row in rows], pa.string()) for key in header]
    table = table_of_columns(name, header, cells, lines=np.arange(len(rows)) + 2)
    has_text = {key for row in rows for key, cell in row.items() if cell and not isinstance(cell, _Number)}
    for title, column in table.columns.items():
        column.typed = title in header and title not in has_text
    return table


def _fields(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    """A field within another is named by both, as in "asset.name"."""
    for key, value in record.items():
        if not isinstance(value, dict):
            yield _as_text(prefix + key), value
        elif key in _WRAPPERS:
            yield from _fields(value, prefix)
        elif key != "geometry":
            yield from _fields(value, f"{prefix}{key}.")


def _as_text(cell: Any) -> str:
    if isinstance(cell, list):
        return ", ".join(map(_as_text, cell))
    # JSON can spell half of a surrogate pair, which is no character.
    return "" if cell is None else str(cell).encode(errors="replace").decode()
