"""Several columns that play one role together."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.ingest.values.column import Column
from relcore.ingest.values.labels import is_flag, is_raised
from relcore.ingest.values.numerals import matches, parse_plain_numbers

DATE_PARTS = 3
_HIGHEST_YEAR = 9999


class Combined(Column):
    """A column that was put together from the file's own `parts`."""

    def __init__(self, parts: Sequence[Column], cells: pa.Array) -> None:
        super().__init__(" + ".join(part.name for part in parts), cells)
        self.parts = tuple(parts)


def parts_of(column: Column) -> tuple[Column, ...]:
    """The columns of the file that it stands for."""
    return column.parts if isinstance(column, Combined) else (column,)


def joined_names(parts: Sequence[Column]) -> Combined:
    """Names such as "North / 4". A row that lacks one of the parts has no name."""
    labels = [_per_row(pa.array(part.labels.categories), part.labels.codes) for part in parts]
    return Combined(parts, pc.binary_join_element_wise(*labels, " / ").fill_null(""))


def joined_date(parts: Sequence[Column]) -> Combined:
    """A date from its year, month and day, or a month from the first two. The month may be a number or a name."""
    if len(parts) > DATE_PARTS:
        raise RelcoreError("A date has at most three columns: the year, the month and the day, in that order.")
    year, month, *day = (_per_row(_as_whole_numbers(part.texts), part.codes) for part in parts)
    year = pc.replace_substring_regex(year, r"^(\d\d)$", r"20\1")
    by_number = pc.binary_join_element_wise(year, *(pc.utf8_lpad(part, 2, "0") for part in (month, *day)), "-")
    by_name = pc.binary_join_element_wise(*day, month, year, " ")
    return Combined(parts, pc.if_else(pc.utf8_is_digit(month), by_number, by_name).fill_null(""))


def _as_whole_numbers(texts: pa.Array) -> pa.Array:
    """2019 for "2019.0" or "2.019e+03". Any other text stays as it is."""
    numbers = parse_plain_numbers(pc.replace_substring(texts, ",", "."), ".")
    is_rewritten = (numbers % 1 == 0) & (np.abs(numbers) <= _HIGHEST_YEAR) & matches(texts, "[.,eE]")
    whole = pa.array(np.where(is_rewritten, numbers, 0).astype(int)).cast(pa.string())
    return pc.if_else(is_rewritten, whole, texts.cast(pa.string()))


def first_marked(parts: Sequence[Column]) -> Combined:
    """For each row, the header of the first column that it fills, as where each kind of cause has a column."""
    marked = np.array([marked_rows(part) for part in parts])
    place = np.where(marked.any(axis=0), marked.argmax(axis=0), -1)
    return Combined(parts, _per_row(pa.array([part.name for part in parts]), place).fill_null(""))


def marked_rows(column: Column) -> Array:
    """True at the rows that hold anything but a blank, a 0 or a "no"."""
    is_mark = [is_raised(text) or not is_flag(text) for text in column.texts.to_pylist()]
    return column.spread(np.array(is_mark, bool), False) & column.has_value


def _per_row(texts: pa.Array, codes: Array) -> pa.Array:
    """The text of each code, and null for -1."""
    return texts.cast(pa.string()).take(pa.array(codes, mask=codes < 0))
