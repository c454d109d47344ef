"""Failures and exposure for each source."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.core.cautions import as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.records.columns import finite_numbers, own_copy, refuse_rows
from relcore.records.fleet import Fleet, arrays_of, events_of_mode, grouping_column
from relcore.records.units import standard_unit


class Counts(NotebookDisplay):
    """The number of failures and the exposure at each source, such as a site or an asset.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each source: `source`, `failures` and `exposure` (the time in service, over all items).
        With the optional column `component`, a row for each component at each source.
    time_unit : str
        The unit of the exposure, such as "hours".
    cautions : iterable of str
        Cautions about the data, which every estimate repeats.

    Attributes
    ----------
    time_unit : str
    cautions : tuple of Caution

    Raises
    ------
    RelcoreError
        If a row is impossible, such as one with no exposure. The message names the row.

    Examples
    --------
    >>> table = pd.DataFrame({"source": ["North", "South"], "failures": [3, 0], "exposure": [44300, 87600]})
    >>> rc.Counts(table, time_unit="h")
    Counts(2 sources, exposure in hours)
    """

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        self._table = _checked(table)
        self.time_unit = standard_unit(time_unit)
        self.cautions = as_cautions(cautions)

    @property
    def table(self) -> pd.DataFrame:
        """The rows, in the order in which they were given."""
        return self._table.copy(deep=False)

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows.

        Returns
        -------
        pandas.DataFrame
            The same as `table`.
        """
        return self.table

    def __repr__(self) -> str:
        return f"Counts({count(len(self._table), 'source')}, exposure in {self.time_unit})"


def counts_of(fleet: Fleet, by: str = "asset", mode: str | None = None) -> Counts:
    """A fleet's failures and exposure for each asset, unit, or value of a covariate."""
    data = arrays_of(fleet)
    windows = pd.DataFrame(
        {
            "source": fleet.windows[grouping_column(fleet, by)],
            "failures": np.bincount(data.window[events_of_mode(fleet, mode)], minlength=len(data.unit)),
            "exposure": data.size * (data.exit - data.entry),
        }
    )
    if windows["source"].isna().any():
        windows["source"] = windows["source"].astype("str").fillna("(blank)")
    table = windows.groupby("source", as_index=False, observed=True).sum()
    return Counts(table, time_unit=fleet.time_unit, cautions=fleet.cautions)


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    table = own_copy(table, "counts", needed=("source", "failures", "exposure"), optional=("component",))
    if table.empty:
        raise RelcoreError("There are no sources. Give the failures and the exposure of at least one.")
    failures = finite_numbers(table, "failures", "counts")
    exposure = finite_numbers(table, "exposure", "counts")
    refuse_rows((failures < 0) | (failures % 1 > 0), "counts", "failures is not a whole number from 0 up")
    refuse_rows(exposure <= 0, "counts", "the exposure is not above 0")
    labels = table.filter(["component", "source"])
    refuse_rows(labels.isna().any(axis=1).to_numpy(), "counts", "the source or component is missing")
    refuse_rows(labels.duplicated().to_numpy(), "counts", "the source already has a row")
    return table.assign(failures=failures.astype(int), exposure=exposure)
