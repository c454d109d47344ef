"""Column names that always mean ours, and checks that the records share."""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import listing, quoted

_OURS = re.compile(
    r"unit|entry|exit|asset|size|installed|age|mode|duration|censored|repair|source|failures|exposure|component"
    r"|rate|growth|a|b|exponent|threshold|frailty_variance|(shape|scale|weight)(_\d+)?"
)


def covariate_name(column: object) -> str:
    """The name that a user's column takes as a covariate."""
    return f"{column} (covariate)" if _OURS.fullmatch(str(column)) else str(column)


def find_covariate(name: str, available: Collection[str]) -> str:
    """The covariate that `name` means, also where it had to be renamed."""
    for candidate in (covariate_name(name), name):
        if candidate in available:
            return candidate
    known = f"Choose from {quoted(available, 20)}." if available else "There are none here."
    raise RelcoreError(f'There is no covariate "{name}". {known}')


def own_copy(table: pd.DataFrame, what: str, needed: Iterable[str], optional: Iterable[str]) -> pd.DataFrame:
    """A copy that has the needed columns, and no covariate under a name of ours."""
    if not isinstance(table, pd.DataFrame):
        raise RelcoreError(f"{what} must be a DataFrame with the columns {quoted(needed)}.")
    if missing := [name for name in needed if name not in table]:
        raise RelcoreError(f"{what} lacks {quoted(missing)}. Its columns are {quoted(table.columns, 20)}.")
    ours = {*needed, *optional}
    table = table.rename(columns=lambda name: name if name in ours else covariate_name(name))
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()]
        raise RelcoreError(f"{what} has more than one column {quoted(twice)}. Rename one of them.")
    return table.reset_index(drop=True)


def finite_numbers(table: pd.DataFrame, column: str, what: str) -> Array:
    if table[column].dtype.kind in "mM":
        raise RelcoreError(f'"{column}" in {what} holds dates or time spans. Give plain numbers.')
    values = pd.to_numeric(table[column], errors="coerce").to_numpy(float, na_value=np.nan)
    refuse_rows(~np.isfinite(values), what, f'"{column}" is missing or is not a number')
    return values


def refuse_rows(bad: Array, what: str, problem: str) -> None:
    if bad.any():
        rows = listing(np.flatnonzero(bad) + 1)
        raise RelcoreError(f"In {what}, row {rows}: {problem}. Correct or remove the row.")
