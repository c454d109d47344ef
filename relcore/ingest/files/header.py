"""Where a table begins, below any titles and notes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from relcore.core.errors import RelcoreError
from relcore.ingest.values.money import has_currency
from relcore.ingest.values.quantities import is_quantity

HEAD_ROWS = 60
"""The header is looked for in this many rows: more than any report's title block takes."""

_FIGURE = re.compile(
    r"[-+−(]?[$€£]? ?[.,]?\d[\d\s.,:/'+TZEe)-]*"  # a number, or a date or time in digits
    r"|(\d{1,2}\W?)?[A-Za-z]{3,9}\W{0,2}(\d{1,2}\W+)?\d{4}\b.*"  # a date that names its month
)
# The upper quartile of the rows' widths is moved neither by short titles nor by a stray long row.
_WIDTH_QUANTILE = 0.75
# A title may hold a date, so it takes this many rows with figures, one after another, to mark the data.
_DATA_RUN = 3
# Later cells are often optional, so rows are compared by their first few.
_COMPARED_CELLS = 3
_REMEMBERED_CELLS = 4096  # The first rows are looked at several times, and repeat themselves.

Row = Sequence[str]


@dataclass(frozen=True)
class Start:
    """The index of a table's first row, and whether that row is a header."""

    row: int
    is_header: bool


@lru_cache(_REMEMBERED_CELLS)
def is_figure(text: str) -> bool:
    """Whether it looks like a number, an amount or a date, which the name of a column seldom does."""
    return _FIGURE.fullmatch(unicodedata.normalize("NFKC", text)) is not None or is_amount(text)


def is_amount(text: str) -> bool:
    """Whether it is a figure with a unit or a currency."""
    return re.search(r"\d", text) is not None and (is_quantity(text) or has_currency(text))


def is_ragged(widths: Sequence[int]) -> bool:
    """Whether rows of these widths are series of any length. A stray separator or an optional cell makes only two."""
    return len(set(widths)) > 2


def rows_searched(header_line: int | None) -> int:
    """How many of a file's first rows `find_start` needs."""
    return HEAD_ROWS + (header_line or 0)


def find_start(rows: Sequence[Row], lines: Sequence[int], header_line: int | None) -> Start:
    """`lines` numbers the rows. `header_line` is the user's choice: 0 for no header, or None to guess."""
    if header_line is None:
        return _Head(rows).guess_start()
    if header_line == 0:
        return Start(row=first_filled_row(rows), is_header=False)
    if header_line not in lines:
        raise RelcoreError(f"header_line is {header_line}, and no row begins there. Give 0 if there is no header.")
    return Start(row=lines.index(header_line), is_header=True)


def first_filled_row(rows: Sequence[Row]) -> int:
    """The index of the first row that is not blank. There must be one."""
    return next(index for index, row in enumerate(rows) if not is_blank(row))


def is_blank(cells: Row) -> bool:
    return not any(cell.strip() for cell in cells)


class _Head:
    """The first rows of a file. A row's width is its number of filled cells."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
        self.widths = [len(cells) for cells in filled]
        self.figures = [sum(map(is_figure, cells)) for cells in filled]
        widths_in_use = sorted(width for width in self.widths if width > 0)
        self.table_width = widths_in_use[int(len(widths_in_use) * _WIDTH_QUANTILE)]
        self.wide_rows = [row for row, width in enumerate(self.widths) if width > self.table_width / 2]

    def guess_start(self) -> Start:
        """The best row of words above the data is the header. Failing that, the first wide row may be."""
        data_start = self._data_start()
        candidates = [row for row in self.wide_rows if row < data_start and self.figures[row] == 0]
        if candidates:
            return Start(row=max(candidates, key=self._merit_as_header), is_header=True)
        return self._ragged_start() or Start(row=self.wide_rows[0], is_header=not self._begins_with_data())

    def _ragged_start(self) -> Start | None:
        """Where each system has a row of figures, the header and the first rows may be far shorter than the rest."""
        first = self.wide_rows[0]
        while first > 0 and self._is_series(first - 1):
            first -= 1
        widths = [self.widths[row] for row in takewhile(self._is_series, range(first, len(self.rows)))]
        # Where each system has a column instead, the rows only grow shorter.
        if not is_ragged(widths) or widths == sorted(widths, reverse=True):
            return None
        if self._numbers_the_columns(self.wide_rows[0]):
            return Start(row=self.wide_rows[0], is_header=True)
        if first > 0 and self.widths[first - 1] > 1:
            return Start(row=first - 1, is_header=True)
        return None if first == self.wide_rows[0] else Start(row=first, is_header=False)

    def _numbers_the_columns(self, row: int) -> bool:
        """Whether it ends in 1, 2, 3 and so on, perhaps after a name."""
        cells = [cell.strip() for cell in self.rows[row] if cell.strip()]
        count = len(cells) if cells[-1] == str(len(cells)) else len(cells) - 1
        return cells[-count:] == [str(number + 1) for number in range(count)]

    def _is_series(self, row: int) -> bool:
        """Whether it is a name and then nothing but figures, with no blank between them."""
        cells = [cell.strip() for cell in self.rows[row]]
        filled = [place for place, cell in enumerate(cells) if cell]
        if not filled:
            return False
        is_lone_word = len(filled) == 1 and self.figures[row] == 0
        follows_figures = row > 0 and self.figures[row - 1] > 0
        return all(map(is_figure, cells[filled[0] + 1 : filled[-1] + 1])) and (follows_figures or not is_lone_word)

    def _data_start(self) -> int:
        for place, row in enumerate(self.wide_rows):
            run = self.wide_rows[place : place + _DATA_RUN]
            if all(self._is_full_row_with_figures(member) for member in run):
                return row
        return len(self.rows)

    def _is_full_row_with_figures(self, row: int) -> bool:
        """One blank cell is allowed."""
        return self.figures[row] > 0 and self.widths[row] >= self.table_width - 1

    def _merit_as_header(self, row: int) -> tuple[int, bool, int]:
        """A header is wide, and no blank row follows it."""
        is_followed = row + 1 < len(self.rows) and self.widths[row + 1] > 0
        # Above a single column the titles are as wide as the header, so the last wins. Otherwise the first does.
        tie_break = row if self.table_width == 1 else -row
        return self.widths[row], is_followed, tie_break

    def _begins_with_data(self) -> bool:
        first, *later = self.wide_rows
        pattern = self._figure_pattern(first)
        if later and all(self._figure_pattern(row) != pattern for row in later[:_DATA_RUN]):
            return False
        # Below a title, a row of nothing but figures is a header: systems are often numbered.
        has_title = first != first_filled_row(self.rows)
        is_all_figures = self.figures[first] == self.widths[first]
        return not (has_title and is_all_figures)

    def _figure_pattern(self, row: int) -> list[bool]:
        return [is_figure(cell.strip()) for cell in self.rows[row][:_COMPARED_CELLS]]
