"""How long repairs took."""

from collections.abc import Iterable

import pandas as pd

from relcore.errors import RelcoreError
from relcore.records.columns import finite_numbers, own_copy, refuse_rows
from relcore.records.units import standard_unit
from relcore.words import count

REPAIR_COLUMNS = ("duration", "censored", "asset")


class Repairs:
    """One row a repair: `duration`, and optionally `censored` (still open), `asset` and covariates."""

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        table = own_copy(table, "repairs", REPAIR_COLUMNS[:1], REPAIR_COLUMNS[1:])
        if table.empty:
            raise RelcoreError("There are no repairs. Give at least one duration.")
        table["duration"] = finite_numbers(table, "duration", "repairs")
        refuse_rows(table["duration"].to_numpy() < 0, "repairs", "the duration is negative")
        censored = table.get("censored", pd.Series(False, table.index))
        refuse_rows(~censored.isin([0, 1, False, True]).to_numpy(), "repairs", '"censored" is not 0 or 1')
        self._table = table.assign(censored=censored.astype(bool))
        self.time_unit = standard_unit(time_unit)
        self.cautions = tuple(cautions)

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy(deep=False)

    @property
    def covariates(self) -> tuple[str, ...]:
        return tuple(name for name in self._table.columns if name not in REPAIR_COLUMNS)

    def __repr__(self) -> str:
        return f"Repairs({count(len(self._table), 'repair')}, in {self.time_unit})"
