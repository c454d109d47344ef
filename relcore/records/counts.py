"""Failures and exposure for each source."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.errors import RelcoreError
from relcore.records.columns import finite_numbers, own_copy, refuse_rows
from relcore.records.fleet import Fleet
from relcore.records.units import standard_unit
from relcore.shown import Shown
from relcore.words import count


class Counts(Shown):
    """One row a source: `source, failures, exposure`, and optionally `component`."""

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        table = own_copy(table, "counts", ("source", "failures", "exposure"), ("component",))
        if table.empty:
            raise RelcoreError("There are no sources. Give the failures and the exposure of at least one.")
        failures, exposure = (finite_numbers(table, name, "counts") for name in ("failures", "exposure"))
        refuse_rows((failures < 0) | (failures % 1 > 0), "counts", "failures is not a whole number from 0 up")
        refuse_rows(exposure <= 0, "counts", "the exposure is not above 0")
        labels = table.filter(["component", "source"])
        refuse_rows(labels.isna().any(axis=1).to_numpy(), "counts", "the source or component is missing")
        refuse_rows(labels.duplicated().to_numpy(), "counts", "the source already has a row")
        self._table = table.assign(failures=failures.astype(int), exposure=exposure)
        self.time_unit = standard_unit(time_unit)
        self.cautions = tuple(cautions)

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy(deep=False)

    def _shown(self) -> pd.DataFrame:
        return self.table

    def __repr__(self) -> str:
        return f"Counts({count(len(self._table), 'source')}, exposure in {self.time_unit})"


def counts_of(fleet: Fleet, by: str = "asset", mode: str | None = None) -> Counts:
    """A fleet's failures and exposure for each asset, unit, or value of a covariate."""
    data = fleet._arrays
    windows = pd.DataFrame(
        {
            "source": fleet.windows[fleet._grouping(by)],
            "failures": np.bincount(data.window[fleet._of_mode(mode)], minlength=len(data.unit)),
            "exposure": data.size * (data.exit - data.entry),
        }
    )
    if windows["source"].isna().any():
        windows["source"] = windows["source"].astype("str").fillna("(blank)")
    table = windows.groupby("source", as_index=False, observed=True).sum()
    return Counts(table, time_unit=fleet.time_unit, cautions=fleet.cautions)
