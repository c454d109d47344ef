"""What became of every row."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.cautions import Caution, Severity
from relcore.core.words import count, listing
from relcore.ingest.files.table import CELL_DIVIDER, Table
from relcore.ingest.values.column import Column

# A sentence names a few lines and quotes the start of a cell. `Account.set_aside` has the rest.
_MOST_LINES_NAMED = 4
_QUOTED_LENGTH = 60


@dataclass(frozen=True)
class _Entry:
    """Rows of the table that were set aside for one reason."""

    rows: Array
    reason: str
    column: Column | None
    chosen: bool
    code: str

    def reason_at(self, row: int) -> str:
        if self.column is None:
            return self.reason
        return f'"{self.column.text_at(row)[:_QUOTED_LENGTH]}" in {self.column.name} {self.reason}'


@dataclass
class Account:
    """What became of every row of a table: rows read = rows used + rows set aside.

    The readers make these, and `Reading.accounts` holds them. Blank rows, and the header with any titles above it,
    are not counted.

    Attributes
    ----------
    rows_read, rows_used : int
        How many rows the files hold, and how many of those went into the records.
    set_aside : pandas.DataFrame
        Each of the other rows, with its line and the reason.

    Examples
    --------
    >>> reading = rc.read(b"Repair time (hours)\\n2.5\\n4\\n-1\\n1.5\\n3\\n")
    >>> account = reading.accounts["records"]
    >>> print(account)
    5 rows read = 4 used + 1 set aside
    >>> account.set_aside["line"].tolist()
    [4]
    """

    _table: Table = field(repr=False)
    _entries: list[_Entry] = field(default_factory=list, repr=False)

    def __post_init__(self) -> None:
        self._used = np.ones(len(self._table), bool)
        for entry in self._entries:
            self._used[entry.rows] = False

    @property
    def rows_read(self) -> int:
        """The number of rows in the files."""
        return len(self._table) + len(self._table.rejected)

    @property
    def rows_used(self) -> int:
        """The number of rows that went into the records."""
        return int(self._used.sum())

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        """The rows that were not used, in the columns `file, line, reason, text`."""
        table = self._table
        listed = [(row.file, row.line, row.reason, row.text) for row in table.rejected]
        for entry in self._entries:
            cells_of_rows = table.frame(entry.rows).itertuples(index=False)
            for row, cells in zip(entry.rows, cells_of_rows, strict=True):
                file = table.names[table.origin[row]]
                listed.append((file, int(table.lines[row]), entry.reason_at(row), CELL_DIVIDER.join(cells)))
        frame = pd.DataFrame(listed, columns=["file", "line", "reason", "text"])
        return frame.sort_values(["file", "line"], ignore_index=True)

    def sentences(self, *, chosen: bool) -> list[str]:
        """A sentence for each reason to set rows aside, naming the first few lines.

        Parameters
        ----------
        chosen : bool
            True for the rows that a rule left out, such as totals. False for the rows with a fault.

        Returns
        -------
        list of str
            Each sentence about a fault is a `Caution`.
        """
        sentences = []
        for entry in self._entries:
            if entry.chosen == chosen:
                places = [self._table.place(row) for row in entry.rows[:_MOST_LINES_NAMED]]
                text = _sentence(places, rows=len(entry.rows), reason=entry.reason_at(entry.rows[0]))
                sentences.append(text if chosen else Caution(text, entry.code or "faulty_rows", Severity.WORTH_KNOWING))
        for reason, places in self._places_of_rejected_rows(chosen).items():
            text = _sentence(places[:_MOST_LINES_NAMED], rows=len(places), reason=reason)
            sentences.append(text if chosen else Caution(text, "malformed_rows", Severity.WORTH_KNOWING))
        return sentences

    def __str__(self) -> str:
        aside = self.rows_read - self.rows_used
        return f"{count(self.rows_read, 'row')} read = {self.rows_used:,} used + {aside:,} set aside"

    def _set_aside(
        self, rows: Array, reason: str, column: Column | None = None, *, chosen: bool = False, code: str = ""
    ) -> None:
        """Set aside those of `rows`, a mask or indices, that are still in use.

        With a `column`, the reason follows the text of the row's cell in it. `chosen` says that a rule left the
        rows out, and that they have no fault. `code` names the reason for programs: `rows_set_aside` counts by it,
        and it is the code of the caution about these rows.
        """
        indices = np.flatnonzero(rows) if rows.dtype == bool else np.sort(rows)
        indices = indices[self._used[indices]]
        if len(indices):
            self._used[indices] = False
            self._entries.append(_Entry(rows=indices, reason=reason, column=column, chosen=chosen, code=code))

    @property
    def _chosen(self) -> Array:
        """A mask of the rows that a rule left out, as against those with a fault."""
        chosen = np.zeros(len(self._used), bool)
        for entry in self._entries:
            chosen[entry.rows] = entry.chosen
        return chosen

    def _fork(self) -> "Account":
        """A copy in which more rows can be set aside, without changing this account."""
        return Account(self._table, list(self._entries))

    def _places_of_rejected_rows(self, chosen: bool) -> dict[str, list[str]]:
        """For each reason, where the rows stand that never reached the table."""
        places = defaultdict(list)
        for row in self._table.rejected:
            if row.chosen == chosen:
                places[row.reason].append(self._table.place_of_line(row.file, row.line))
        return places


def rows_set_aside(account: Account, code: str) -> int:
    """How many rows were set aside under this code."""
    return sum(len(entry.rows) for entry in account._entries if entry.code == code)


def rows_with_code(account: Account, *codes: str) -> Array:
    """True at the rows that were set aside under one of these codes."""
    marked = np.zeros(len(account._used), bool)
    for entry in account._entries:
        if entry.code in codes:
            marked[entry.rows] = True
    return marked


def first_fault(account: Account) -> str:
    """A sentence on one row that has a fault; empty if none has."""
    for entry in account._entries:
        if not entry.chosen:
            return _fault_at(account._table.place(entry.rows[0]), entry.reason_at(entry.rows[0]))
    rejected = account._places_of_rejected_rows(chosen=False)
    return next((_fault_at(places[0], reason) for reason, places in rejected.items()), "")


def faulty_share(account: Account, *, apart_from: Collection[str] = ()) -> float:
    """The share of the table's rows that were set aside for a fault, other than under these codes."""
    faults = [entry for entry in account._entries if not entry.chosen and entry.code not in apart_from]
    return sum(len(entry.rows) for entry in faults) / max(len(account._used), 1)


def _sentence(places: list[str], rows: int, reason: str) -> str:
    """`places` says where the first few of the `rows` stand."""
    first, *others = places
    lead = _fault_at(first, reason)
    if rows == 1:
        return f"{lead} The row was set aside."
    if rows > len(places):
        others.append(f"{rows - len(places):,} more")
    return f"{lead} It was set aside, like {listing(others)}."


def _fault_at(place: str, reason: str) -> str:
    # `str.capitalize` would put a file's name in lower case.
    return f"{place[0].upper()}{place[1:]}: {reason}."
