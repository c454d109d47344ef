"""From rows or columns of cells to a table, without the rows that hold no record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.files import limits
from relcore.ingest.files.header import (
    HEAD_ROWS,
    Row,
    find_start,
    first_filled_row,
    is_blank,
    is_figure,
    is_ragged,
    rows_searched,
)
from relcore.ingest.files.table import CELL_DIVIDER, RejectedRow, Table
from relcore.ingest.values.column import BYTE_ORDER_MARK, Column
from relcore.ingest.values.numerals import matches

_TOTAL = (
    r"(?i)^((grand |sub-? ?)?totals?|sum|summe|gesamt(summe|ergebnis)?|zwischensumme|suma|total general)"
    r"( ?:.*| \(.*|\s+\d+( \pL+)?| (rows|records))?$"
)
_SUBTOTAL = r"(?i)\S (sub-?)?(total|ergebnis|summe)$"
_TOTAL_WORD = r"(?i)total|sum|gesamt|ergebnis"  # Far quicker to look for than the two above.
_LAST_WORD = r" \S+$"

# A row repeats the header if two of its first three cells do. One could be chance, and more columns cost time.
_HEADER_CELLS_COMPARED = 3
_HEADER_CELLS_NEEDED = 2
_LEAST_FIGURE_SHARE = 0.9  # A series of figures may hold a typing error or a remark.


def table_of_rows(name: str, rows: Sequence[Row], lines: Sequence[int], header_line: int | None) -> Table:
    """From rows of any length, numbered by `lines`. One with more cells than the header is set aside,
    unless that is the way of the table.
    """
    if all(is_blank(row) for row in rows):
        raise limits.empty_file(name)
    header, first_data_row = header_and_first_data_row(rows, lines, header_line)
    rows = rows[first_data_row:]
    lines = lines[first_data_row:]
    header = _run_on(header, rows)
    width = len(header) or max(map(len, rows))
    limits.require_shape(name, rows=len(rows), columns=width)

    kept_rows = []
    kept_lines = []
    too_long = []
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and not is_blank(row[width:]):
            reason = f"The row has {len(row)} cells where the header has {width}"
            too_long.append(RejectedRow(file=name, line=line, reason=reason, text=CELL_DIVIDER.join(row)))
        else:
            kept_rows.append(row)
            kept_lines.append(line)
    cells = [_cells_at(kept_rows, index) for index in range(width)]
    table = table_of_columns(name, header, cells, lines=np.array(kept_lines, int))
    return replace(table, rejected=table.rejected + too_long)


def table_of_columns(name: str, header: Row, cells: Sequence[pa.Array], lines: Array) -> Table:
    """Names the columns, and takes out blank rows, totals and repeated headers. `header` may be empty."""
    table = Table(
        names=(name,),
        columns=_named_columns(header, cells),
        lines=lines,
        origin=np.zeros(len(lines), int),
        has_header=bool(header),
    )
    blank, totals = _blank_and_total_rows(table)
    repeats = _repeated_headers(table)
    rejected = _left_out(table, totals, "A row of totals") + _left_out(table, repeats, "The header, repeated")
    table = replace(table, rejected=rejected)
    dropped = blank | totals | repeats
    return table.take(np.flatnonzero(~dropped)) if dropped.any() else table


def header_and_first_data_row(rows: Sequence[Row], lines: Sequence[int], header_line: int | None) -> tuple[Row, int]:
    """The header is empty if there is none. Some row must be filled."""
    top = first_filled_row(rows)
    head = slice(top, top + rows_searched(header_line))
    start = find_start(rows[head], lines[head], header_line)
    first_row = top + start.row
    if start.is_header:
        return rows[first_row], first_row + 1
    return [], first_row


def _run_on(header: Row, rows: Sequence[Row]) -> Row:
    """Where most rows run on with figures past the last title, their columns share it: "Times 1", "Times 2", ..."""
    titled = _filled_length(header)
    if not titled:
        return header
    longer = [row for row in rows if len(row) > titled and not is_blank(row[titled:])]
    lengths = [_filled_length(row) for row in longer]
    if not is_ragged(lengths) or 2 * len(longer) <= sum(not is_blank(row) for row in rows):
        return header
    cells = [cell.strip() for row in longer[:HEAD_ROWS] for cell in row[titled - 1 :] if cell.strip()]
    if sum(map(is_figure, cells)) < _LEAST_FIGURE_SHARE * len(cells):
        return header
    *first_titles, last_title = header[:titled]
    return [*first_titles, *(f"{last_title} {place + 1}" for place in range(max(lengths) - len(first_titles)))]


def _filled_length(row: Row) -> int:
    """Its length without the blank cells at its end."""
    return max((place + 1 for place, cell in enumerate(row) if cell.strip()), default=0)


def _cells_at(rows: Sequence[Row], index: int) -> pa.Array:
    return pa.array([row[index] if index < len(row) else "" for row in rows], pa.string())


def _named_columns(header: Row, cells: Sequence[pa.Array]) -> dict[str, Column]:
    """Each column under a name of its own. One with neither a title nor a value is dropped."""
    columns: dict[str, Column] = {}
    for index, values in enumerate(cells):
        title = " ".join(header[index].replace(BYTE_ORDER_MARK, "").split()) if header else ""
        if not title and not matches(values, r"\S").any():
            continue
        title = title or f"column {index + 1}"
        if title in columns:
            title = f"{title} ({index + 1})"
        while title in columns:
            title += "'"
        columns[title] = Column(title, values)
    return columns


def _blank_and_total_rows(table: Table) -> tuple[Array, Array]:
    """Two masks. A row is one of totals if its first filled cell says so."""
    blank_so_far = np.ones(len(table), bool)
    totals = np.zeros(len(table), bool)
    for column in table.columns.values():
        if not blank_so_far.any():
            break
        if matches(column.texts, _TOTAL_WORD).any():
            says_total = matches(column.texts, _TOTAL) | _says_subtotal(column.texts)
            totals |= blank_so_far & column.spread(says_total, False)
        blank_so_far &= column.codes < 0
    if len(table.columns) == 1:
        # In a single column "NA" is a record with a missing value, which must be accounted for.
        (column,) = table.columns.values()
        return ~matches(column.cells, r"\S"), totals
    return blank_so_far, totals


def _says_subtotal(texts: pa.Array) -> Array:
    """Such as "North Total", where other rows say "North"."""
    ends_in_total = matches(texts, _SUBTOTAL)
    if not ends_in_total.any():
        return ends_in_total
    group_names = pc.replace_substring_regex(texts, _LAST_WORD, "")
    return ends_in_total & pc.is_in(group_names, texts).to_numpy(zero_copy_only=False)


def _repeated_headers(table: Table) -> Array:
    """A mask of the rows that repeat the header, as each page of a printed report does."""
    # Data may well equal a header that is a number.
    if not table.has_header or any(is_figure(title) for title in table.columns):
        return np.zeros(len(table), bool)
    equal_cells = np.zeros(len(table), np.int8)
    for column in list(table.columns.values())[:_HEADER_CELLS_COMPARED]:
        own_title = rf"(?i)^{BYTE_ORDER_MARK}?\Q{column.name}\E$"
        equal_cells += column.spread(matches(column.texts, own_title), False)
    return equal_cells >= min(len(table.columns), _HEADER_CELLS_NEEDED)


def _left_out(table: Table, mask: Array, reason: str) -> list[RejectedRow]:
    return [
        RejectedRow(
            file=table.names[0],
            line=int(table.lines[row]),
            reason=reason,
            text=CELL_DIVIDER.join(column.text_at(row) for column in table.columns.values()),
            chosen=True,
        )
        for row in np.flatnonzero(mask).tolist()
    ]
