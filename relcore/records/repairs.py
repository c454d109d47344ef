"""How long repairs took."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, lasts
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.records.columns import finite_numbers, own_copy, refuse_rows
from relcore.records.units import standard_unit

REPAIR_COLUMNS = ("duration", "censored", "asset", "repair")


class Repairs(NotebookDisplay):
    """One row a repair: `duration`, and optionally `censored` (still open), `asset` and covariates.

    Where covariates change during a repair, it has one row for each stretch, in order, under one label in
    `repair`. Then `duration` is that of the stretch, and the last row says whether the repair is still open.
    """

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        table = own_copy(table, "repairs", REPAIR_COLUMNS[:1], REPAIR_COLUMNS[1:])
        if table.empty:
            raise RelcoreError("There are no repairs. Give at least one duration.")
        table["duration"] = finite_numbers(table, "duration", "repairs")
        refuse_rows(table["duration"].to_numpy() < 0, "repairs", "the duration is negative")
        censored = table.get("censored", pd.Series(False, table.index))
        refuse_rows(~censored.isin([0, 1, False, True]).to_numpy(), "repairs", '"censored" is not 0 or 1')
        for name in {"asset", "repair"} & set(table):
            refuse_rows(table[name].isna().to_numpy(), "repairs", f"the {name} is missing")
        owner = pd.factorize(table["repair"])[0] if "repair" in table else np.arange(len(table))
        order = np.argsort(owner, kind="stable")
        self._table, self._owner = table.assign(censored=censored.astype(bool)).take(order), owner[order]
        self._table.index = table.index
        self.time_unit = standard_unit(time_unit)
        self.cautions = tuple(cautions)

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy(deep=False)

    @property
    def covariates(self) -> tuple[str, ...]:
        return tuple(name for name in self._table.columns if name not in REPAIR_COLUMNS)

    @cached_property
    def per_repair(self) -> pd.DataFrame:
        """One row a repair: its last, with the whole duration."""
        table = self._table[lasts(self._owner)].reset_index(drop=True)
        return table.assign(duration=np.bincount(self._owner, self._table["duration"]))

    def subset(self, kept: Array) -> "Repairs":
        """The repairs all of whose rows are kept."""
        whole = ~np.isin(self._owner, self._owner[~kept])
        return Repairs(self._table[whole], time_unit=self.time_unit, cautions=self.cautions)

    def as_table(self) -> pd.DataFrame:
        return self.table

    def __repr__(self) -> str:
        return f"Repairs({count(len(self.per_repair), 'repair')}, in {self.time_unit})"


def repair_codes(repairs: Repairs) -> Array:
    """For each row of `repairs.table`, the number of the repair that it belongs to."""
    return repairs._owner
