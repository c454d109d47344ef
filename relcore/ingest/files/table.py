"""A table of text cells that remembers where each row came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.files import limits
from relcore.ingest.values.column import Column, label_key
from relcore.ingest.values.numerals import matches

HEAD_ROWS = 60
_FIGURE = re.compile(
    r"[-+−(]?[$€£]? ?[.,]?\d[\d\s.,:/'+TZEe)-]*"
    r"|(\d{1,2}\W?)?[A-Za-z]{3,9}\W{0,2}(\d{1,2}\W+)?\d{4}\b.*"
)
_TOTALS = (
    r"(?i)^((grand |sub-? ?)?totals?|sum|summe|gesamt(summe|ergebnis)?|zwischensumme|suma|total general)"
    r"( ?:.*| \(.*|\s+\d+( \pL+)?| (rows|records))?$"
)

_SUBTOTALS = r"(?i)\S (sub-?)?(total|ergebnis|summe)$"

Rejected = tuple[str, int, str, str]
"""File, line, reason and text of a row that never became a record."""


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]
    """The files or sheets that it was read from."""
    columns: dict[str, Column]
    lines: Array
    origin: Array
    """For each row, its place in `names`."""
    forms: tuple[str, ...] = ()
    """How each was read, in words."""
    rejected: list[Rejected] = field(default_factory=list)
    point_is_decimal: bool = True
    """False where the separator hints at a locale in which 1.234 may be a whole number."""
    has_header: bool = True

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: object) -> Column | None:
        """The column of this name, in any case or padding."""
        loose = (column for header, column in self.columns.items() if label_key(header) == label_key(name))
        return self.columns.get(str(name)) or next(loose, None)

    def take(self, rows: Array) -> "Table":
        columns = {name: Column(name, c.cells.take(rows), typed=c.typed) for name, c in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows], origin=self.origin[rows])

    def frame(self, rows: Array) -> pd.DataFrame:
        return pd.DataFrame({name: column.cells.take(rows).to_pandas() for name, column in self.columns.items()})

    def place(self, row: int) -> str:
        """Such as "line 12", with the file's name where there are several."""
        return f"line {self.lines[row]}" + (f' of "{self.names[self.origin[row]]}"' if len(self.names) > 1 else "")


def find_header(rows: Sequence[Sequence[str]], lines: Sequence[int], told: int | None) -> tuple[int, bool]:
    """Among the first rows: where the table begins, and whether it begins with a header."""
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    used = [i for i, cells in enumerate(filled) if cells]
    if told is not None:
        if told and told not in lines:
            raise RelcoreError(f"header_line is {told}, and no row begins there. Give 0 if there is no header.")
        return (lines.index(told), True) if told else (used[0], False)
    figures = [sum(bool(_FIGURE.fullmatch(cell)) for cell in cells) for cells in filled]
    widest = sorted(len(filled[i]) for i in used)[len(used) * 3 // 4]
    full = [i for i in used if len(filled[i]) > widest / 2]
    # Titles may hold a date, so the data begin with a run of rows that hold figures and are about full.
    runs = (i for n, i in enumerate(full) if all(figures[j] and len(filled[j]) >= widest - 1 for j in full[n : n + 3]))
    data = next(runs, len(rows))
    if worded := [i for i in full if i < data and not figures[i]]:
        followed = [i + 1 < len(rows) and bool(filled[i + 1]) for i in range(len(rows))]
        return max(worded, key=lambda i: (len(filled[i]), followed[i], i if widest == 1 else -i)), True
    first, rest = full[0], full[1:4]
    like_data = any(_pattern(rows[first]) == _pattern(rows[i]) for i in rest) or not rest
    return first, not (like_data and (first == used[0] or any(not _FIGURE.fullmatch(c) for c in filled[first])))


def _pattern(row: Sequence[str]) -> list[bool]:
    return [bool(_FIGURE.fullmatch(cell.strip())) for cell in row[:3]]


def table_of_rows(name: str, rows: Sequence[Sequence[str]], lines: Sequence[int], header_line: int | None) -> Table:
    """From rows of any length. A row with more cells than the table has columns is set aside."""
    if not any(cell.strip() for row in rows for cell in row):
        raise RelcoreError(f'"{name}" is empty. Choose a file with a header and at least one row.')
    skipped = next(i for i, row in enumerate(rows) if any(cell.strip() for cell in row))
    head = slice(skipped, skipped + HEAD_ROWS + (header_line or 0))
    start, headed = find_header(rows[head], list(lines[head]), header_line)
    header = list(rows[skipped + start]) if headed else []
    rows, lines = rows[skipped + start + headed :], lines[skipped + start + headed :]
    width = len(header) or max(map(len, rows))
    limits.require_shape(name, len(rows), width)
    rejected = [
        (name, line, f"The row has {len(row)} cells where the header has {width}", " | ".join(row))
        for row, line in zip(rows, lines, strict=True)
        if len(row) > width and any(cell.strip() for cell in row[width:])
    ]
    kept = np.flatnonzero(~np.isin(lines, [line for _, line, _, _ in rejected]))
    rows = [rows[i] for i in kept.tolist()]
    cells = [pa.array([row[j] if j < len(row) else "" for row in rows], pa.string()) for j in range(width)]
    table = table_of_columns(name, header, cells, np.array(lines, int)[kept])
    return replace(table, rejected=table.rejected + rejected)


def table_of_columns(name: str, header: Sequence[str], cells: Sequence[pa.Array], lines: Array) -> Table:
    """Names the columns, and takes out blank rows, totals and repeated headers."""
    columns: dict[str, Column] = {}
    for number, values in enumerate(cells):
        title = " ".join(header[number].replace("\ufeff", "").split()) if header else ""
        if title or matches(values, r"\S").any():
            title = base = title or f"column {number + 1}"
            while title in columns:
                title = f"{base} ({number + 1})" if title == base else title + "'"
            columns[title] = Column(title, values)
    table = Table((name,), columns, lines, np.zeros(len(lines), int), has_header=bool(header))

    blank, totals, echoes = np.ones(len(lines), bool), np.zeros(len(lines), bool), np.zeros(len(lines), int)
    for number, column in enumerate(columns.values()):
        if number > 2 and not blank.any():
            break
        totals |= blank & column.spread(matches(column.texts, _TOTALS) | _subtotals(column.texts), False)
        echoes += column.spread(matches(column.texts, f"(?i)^\ufeff?\\Q{column.name}\\E$"), False) * (number < 3)
        blank &= column.codes < 0
    if len(columns) == 1:  # here "NA" is a row with a missing value, and must be accounted for
        blank = ~matches(next(iter(columns.values())).cells, r"\S")
    repeats = (echoes >= min(len(columns), 2)) & bool(header) & (not any(map(_FIGURE.fullmatch, columns)))
    for reason, found in (("A row of totals", totals), ("The header, repeated", repeats)):
        for row in np.flatnonzero(found).tolist():
            table.rejected.append((name, int(lines[row]), reason, " | ".join(c.text_at(row) for c in columns.values())))
    dropped = blank | totals | repeats
    return table.take(np.flatnonzero(~dropped)) if dropped.any() else table


def _subtotals(texts: pa.Array) -> Array:
    """Such as "North Total", where other rows say "North"."""
    found = matches(texts, _SUBTOTALS)
    if found.any():
        return found & pc.is_in(pc.replace_substring_regex(texts, r" \S+$", ""), texts).to_numpy(zero_copy_only=False)
    return found


def stacked(tables: Sequence[Table]) -> Table:
    """One table from several with the same columns, in any order. A column that one lacks is blank there."""
    if len(tables) == 1:
        return tables[0]
    limits.require_shape(quoted(table.names[0] for table in tables).strip('"'), sum(map(len, tables)))
    columns = {}
    for name in {label_key(name): name for table in tables[::-1] for name in table.columns}.values():
        found = [table.find(name) or Column(name, pa.repeat("", len(table)), typed=True) for table in tables]
        cells = pa.concat_arrays([column.cells.cast(pa.string()) for column in found])
        columns[name] = Column(name, cells, typed=all(column.typed for column in found))
    return Table(
        tuple(table.names[0] for table in tables),
        columns,
        np.concatenate([table.lines for table in tables]),
        np.repeat(np.arange(len(tables)), [len(table) for table in tables]),
        tuple(form for table in tables for form in table.forms),
        [row for table in tables for row in table.rejected],
        all(table.point_is_decimal for table in tables),
    )
