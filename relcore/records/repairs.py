"""How long repairs took."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, lasts
from relcore.core.cautions import as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.records.columns import finite_numbers, own_copy, refuse_rows
from relcore.records.units import standard_unit

_NEEDED_COLUMNS = ("duration",)
_OPTIONAL_COLUMNS = ("censored", "asset", "repair")
REPAIR_COLUMNS = _NEEDED_COLUMNS + _OPTIONAL_COLUMNS


class Repairs(NotebookDisplay):
    """The durations of repairs, finished or still open.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each repair: `duration`, and optionally `censored` (true while it is still open) and `asset`.
        Any other column is a covariate.

        Where covariates change during a repair, it has a row for each stretch, in order, under one label in the
        column `repair`. Then `duration` is that of the stretch, and the last row says whether the repair is open.
    time_unit : str
        The unit of the durations, such as "hours".
    cautions : iterable of str
        Cautions about the data, which every fit repeats.

    Attributes
    ----------
    time_unit : str
    cautions : tuple of Caution

    Raises
    ------
    RelcoreError
        If a row is impossible, such as one with a negative duration. The message names the row.

    Examples
    --------
    >>> table = pd.DataFrame({"repair": [1, 1, 2], "duration": [3, 2, 4], "shift": ["day", "night", "day"]})
    >>> repairs = rc.Repairs(table, time_unit="hours")
    >>> repairs.per_repair["duration"].tolist()
    [5.0, 4.0]
    """

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        table = _checked(table)
        repair_of_row = np.arange(len(table))
        if "repair" in table:
            repair_of_row, _ = pd.factorize(table["repair"])
        order = np.argsort(repair_of_row, kind="stable")
        self._table = table.take(order).reset_index(drop=True)
        self._repair_of_row = repair_of_row[order]
        self.time_unit = standard_unit(time_unit)
        self.cautions = as_cautions(cautions)

    @property
    def table(self) -> pd.DataFrame:
        """The rows as given, with those of each repair together. It always has the column `censored`."""
        return self._table.copy(deep=False)

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the columns of `table` that are covariates."""
        return tuple(name for name in self._table.columns if name not in REPAIR_COLUMNS)

    @cached_property
    def per_repair(self) -> pd.DataFrame:
        """One row for each repair: its last, with the whole duration."""
        last_rows = self._table[lasts(self._repair_of_row)].reset_index(drop=True)
        return last_rows.assign(duration=np.bincount(self._repair_of_row, weights=self._table["duration"]))

    def subset(self, kept: Array) -> "Repairs":
        """The repairs all of whose rows are kept.

        Parameters
        ----------
        kept : array of bool
            For each row of `table`, whether to keep it.

        Returns
        -------
        Repairs
        """
        dropped_repairs = self._repair_of_row[~kept]
        rows = ~np.isin(self._repair_of_row, dropped_repairs)
        return Repairs(self._table[rows], time_unit=self.time_unit, cautions=self.cautions)

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows.

        Returns
        -------
        pandas.DataFrame
            The same as `table`.
        """
        return self.table

    def __repr__(self) -> str:
        return f"Repairs({count(len(self.per_repair), 'repair')}, in {self.time_unit})"


def repair_codes(repairs: Repairs) -> Array:
    """For each row of `repairs.table`, the number of the repair that it belongs to."""
    return repairs._repair_of_row


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    table = own_copy(table, "repairs", needed=_NEEDED_COLUMNS, optional=_OPTIONAL_COLUMNS)
    if table.empty:
        raise RelcoreError("There are no repairs. Give at least one duration.")
    duration = finite_numbers(table, "duration", "repairs")
    refuse_rows(duration < 0, "repairs", "the duration is negative")
    censored = table.get("censored", pd.Series(False, table.index))
    refuse_rows(~censored.isin([0, 1, False, True]).to_numpy(), "repairs", '"censored" is not 0 or 1')
    for name in ("asset", "repair"):
        if name in table:
            refuse_rows(table[name].isna().to_numpy(), "repairs", f"the {name} is missing")
    return table.assign(duration=duration, censored=censored.astype(bool))
