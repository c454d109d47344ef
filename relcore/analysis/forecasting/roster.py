"""The units that a forecast starts from."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from relcore.analysis.advice.classes import Classes
from relcore.core.arrays import Array
from relcore.policy.service import age_at_last_repair, in_service
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.lifetimes import Lifetimes, as_fleet

NO_RECORD = -1


@dataclass(frozen=True, eq=False)
class Roster:
    """Each array has an element for each unit. Times count from the start of the forecast."""

    row: Array
    asset: Array
    """The unit's last window and its asset, in the records that were fitted. Either may be `NO_RECORD`."""
    code: Array
    """Its class."""
    size: Array
    age: Array
    since_repair: Array
    begins: Array = field(default_factory=lambda: np.zeros(1))
    ends: Array = field(default_factory=lambda: np.full(1, np.inf))
    """When its observation does, in a backtest."""

    @classmethod
    def in_service(cls, records: Fleet | Lifetimes, classes: Classes) -> Self:
        fleet = as_fleet(records)
        units = in_service(fleet)
        window = units.index.to_numpy()
        age = units["age"].to_numpy(float)
        if isinstance(records, Fleet):
            data = arrays_of(fleet)
            row = np.where(np.isin(window, data.window[data.replaces]), NO_RECORD, window)
            asset = data.asset[window]
            code = classes.code[window]
        else:
            row = np.full(len(window), NO_RECORD)
            asset = row
            code = class_codes(units, records.table, classes)
        return cls(
            row=row,
            asset=asset,
            code=code,
            size=units["size"].to_numpy(float),
            age=age,
            since_repair=age - age_at_last_repair(fleet)[window],
        )


def class_codes(units: pd.DataFrame, classed: pd.DataFrame, classes: Classes) -> Array:
    """For each unit, the class of the rows of `classed` that are like it. If none is, it gets the commonest class."""
    commonest = np.bincount(classes.code).argmax()
    if not classes.columns:
        return np.full(len(units), commonest)
    both = pd.DataFrame(
        {name: pd.concat([classed[name], _nearest(units[name], classed[name])]).to_numpy() for name in classes.columns}
    )
    kind = both.groupby(list(classes.columns), dropna=False, sort=False).ngroup().to_numpy()
    code_of_kind = np.full(kind.max() + 1, commonest)
    code_of_kind[kind[: len(classed)]] = classes.code
    return code_of_kind[kind[len(classed) :]]


def _nearest(values: pd.Series, seen: pd.Series) -> pd.Series:
    """Each number as the nearest that was seen, since classes of a number are bands."""
    if values.dtype.kind not in "iuf" or seen.isna().all():
        return values
    known = np.unique(seen.dropna())
    place = np.searchsorted((known[1:] + known[:-1]) / 2, values.to_numpy(float))
    return pd.Series(known[place], values.index).where(values.notna())
