"""A table of text cells that remembers where each row came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from relcore.core.arrays import Array
from relcore.core.words import quoted
from relcore.ingest.files import limits
from relcore.ingest.values.column import Column, label_key

CELL_DIVIDER = " | "
"""What stands between the cells, where a row is shown to the user as one text."""


@dataclass(frozen=True)
class RejectedRow:
    """A row of a file that never became a row of the table."""

    file: str
    line: int
    reason: str
    text: str
    chosen: bool = False
    """True where a rule left it out, as with a row of totals. False where it has a fault."""


@dataclass(frozen=True)
class Table:
    """Columns of text from one or more files or sheets."""

    names: tuple[str, ...]
    """The files or sheets that it was read from."""
    columns: dict[str, Column]
    lines: Array
    """For each row, its line in its file."""
    origin: Array
    """For each row, the place of its file in `names`."""
    forms: tuple[str, ...] = ()
    """How each file was read, in words."""
    rejected: list[RejectedRow] = field(default_factory=list)
    point_is_decimal: bool = True
    """False where the separator hints at a locale in which 1.234 may be a whole number."""
    has_header: bool = True
    text_forms: tuple[dict[str, str], ...] = ()
    """For each file of text, its `encoding` and `separator`; "" for one that no choice can state."""

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: object) -> Column | None:
        """The column of this name, in any case or padding. An exact match comes first."""
        if str(name) in self.columns:
            return self.columns[str(name)]
        for header, column in self.columns.items():
            if label_key(header) == label_key(name):
                return column
        return None

    def take(self, rows: Array) -> "Table":
        """Only the rows at these indices."""
        columns = {
            name: Column(name, column.cells.take(rows), typed=column.typed) for name, column in self.columns.items()
        }
        return replace(self, columns=columns, lines=self.lines[rows], origin=self.origin[rows])

    def frame(self, rows: Array) -> pd.DataFrame:
        """The text of the rows at these indices."""
        return pd.DataFrame({name: column.cells.take(rows).to_pandas() for name, column in self.columns.items()})

    def place(self, row: int) -> str:
        """Where the row at this index stands in its file, in words."""
        return self.place_of_line(self.names[self.origin[row]], self.lines[row])

    def place_of_line(self, file: str, line: int) -> str:
        """Such as "line 12", with the file's name where there are several."""
        if len(self.names) > 1:
            return f'line {line} of "{file}"'
        return f"line {line}"


def stacked(tables: Sequence[Table]) -> Table:
    """One table from several with the same columns, in any order. A column that one lacks is blank there."""
    if len(tables) == 1:
        return tables[0]
    names = tuple(table.names[0] for table in tables)
    lengths = [len(table) for table in tables]
    # The refusal puts the outermost quotation marks back.
    limits.require_shape(quoted(names).strip('"'), rows=sum(lengths))
    # The tables are gone through backwards so that the first table's spelling of a header wins.
    headers = {label_key(header): header for table in reversed(tables) for header in table.columns}
    return Table(
        names=names,
        columns={header: _stacked_column(tables, header) for header in headers.values()},
        lines=np.concatenate([table.lines for table in tables]),
        origin=np.repeat(np.arange(len(tables)), lengths),
        forms=tuple(form for table in tables for form in table.forms),
        text_forms=tuple(form for table in tables for form in table.text_forms),
        rejected=[row for table in tables for row in table.rejected],
        point_is_decimal=all(table.point_is_decimal for table in tables),
    )


def _stacked_column(tables: Sequence[Table], header: str) -> Column:
    parts = [table.find(header) or Column(header, pa.repeat("", len(table)), typed=True) for table in tables]
    cells = pa.concat_arrays([part.cells.cast(pa.string()) for part in parts])
    return Column(header, cells, typed=all(part.typed for part in parts))
