"""What became of every row."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.words import count, listing
from relcore.ingest.files.table import Table
from relcore.ingest.values.column import Column


@dataclass(frozen=True)
class _Entry:
    rows: Array
    reason: str
    column: Column | None
    chosen: bool


@dataclass
class Account:
    """Rows read = rows used + rows set aside. `set_aside` gives each of those its line and reason."""

    _table: Table = field(repr=False)
    _entries: list[_Entry] = field(default_factory=list, repr=False)

    def __post_init__(self) -> None:
        self._used = np.ones(len(self._table), bool)
        for entry in self._entries:
            self._used[entry.rows] = False

    @property
    def rows_read(self) -> int:
        return len(self._table) + len(self._table.rejected)

    @property
    def rows_used(self) -> int:
        return int(self._used.sum())

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        """Columns `file, line, reason, text`."""
        table, rows = self._table, list(self._table.rejected)
        for entry in self._entries:
            cells = table.frame(entry.rows).itertuples(index=False)
            rows += [
                (table.names[table.origin[row]], int(table.lines[row]), self._reason(entry, row), " | ".join(texts))
                for row, texts in zip(entry.rows, cells, strict=True)
            ]
        frame = pd.DataFrame(rows, columns=["file", "line", "reason", "text"])
        return frame.sort_values(["file", "line"], ignore_index=True)

    def __str__(self) -> str:
        aside = self.rows_read - self.rows_used
        return f"{count(self.rows_read, 'row')} read = {self.rows_used:,} used + {aside:,} set aside"

    def _set_aside(self, rows: Array, reason: str, column: Column | None = None, *, chosen: bool = False) -> None:
        """`rows` is a mask or a list. With a column, the reason follows the cell's text. `chosen`: by a rule."""
        rows = np.flatnonzero(rows & self._used) if rows.dtype == bool else rows[self._used[rows]]
        if len(rows):
            self._used[rows] = False
            self._entries.append(_Entry(np.sort(rows), reason, column, chosen))

    @property
    def _chosen(self) -> Array:
        """The rows that a rule left out, as against those with a fault."""
        chosen = np.zeros(len(self._used), bool)
        for entry in self._entries:
            chosen[entry.rows] = entry.chosen
        return chosen

    def _fork(self) -> "Account":
        return Account(self._table, list(self._entries))

    def _reason(self, entry: _Entry, row: int) -> str:
        if entry.column is None:
            return entry.reason
        return f'"{entry.column.text_at(row)[:60]}" in {entry.column.name} {entry.reason}'

    def sentences(self, *, chosen: bool) -> list[str]:
        """A sentence for each reason: of the rows that a rule left out, or of those with a fault."""
        table, sentences = self._table, []
        for entry in self._entries:
            if entry.chosen == chosen:
                places = [table.place(row) for row in entry.rows[:4]]
                sentences.append(_sentence(places, len(entry.rows), self._reason(entry, entry.rows[0])))
        reasons: dict[str, list[str]] = {}
        for name, line, reason, _ in table.rejected:
            if (reason in ("A row of totals", "The header, repeated")) == chosen:
                reasons.setdefault(reason, []).append(f"line {line}" + (f' of "{name}"' * (len(table.names) > 1)))
        return sentences + [_sentence(places[:4], len(places), reason) for reason, places in reasons.items()]


def _sentence(places: list[str], rows: int, reason: str) -> str:
    lead = f"{places[0][0].upper()}{places[0][1:]}: {reason}."
    if rows == 1:
        return f"{lead} The row was set aside."
    others = places[1:] + ([f"{rows - len(places):,} more"] if rows > len(places) else [])
    return f"{lead} It was set aside, like {listing(others)}."
