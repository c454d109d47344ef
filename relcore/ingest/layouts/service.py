"""When a log's assets were in service, and where its orders lie in that time.

A Fleet holds only the time in which a unit's age is known. The records of a single part need all of it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.account import rows_with_code
from relcore.ingest.layouts.conditions import History
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.orders import order_rows
from relcore.ingest.layouts.timeline import Stretches


@dataclass(frozen=True)
class Service:
    """Times are in the log's ticks, and an asset is a place in `assets`."""

    assets: pd.Index
    stretches: Stretches
    conditions: pd.DataFrame
    """The covariates, and any `size`, in each stretch."""
    origin_known: bool
    dated: bool
    time_unit: str
    ticks_per_unit: float

    # One element for each row of `Reading.orders`.
    asset: Array
    time: Array
    quantity: Array
    merged: Array
    """Whether the order counts as part of an earlier failure of its asset."""
    repair: Array
    """Its row in `Reading.repairs`, or -1."""


def service_of(
    log: Log, stretches: Stretches, histories: dict[str, History], *, origin_known: bool, repaired: Array | None
) -> Service:
    """`repaired` marks the rows of the log that gave a repair time."""
    rows = order_rows(log)
    conditions = {name: history.at(stretches.asset, stretches.start) for name, history in histories.items()}
    repair = np.full(len(log.time), -1)
    if repaired is not None:
        repair[repaired] = np.arange(repaired.sum())
    account = log.sheet.account
    return Service(
        assets=log.assets.names,
        stretches=stretches,
        conditions=pd.DataFrame(conditions, index=range(len(stretches.asset))),
        origin_known=origin_known,
        dated=log.dated,
        time_unit=log.time_unit,
        ticks_per_unit=ticks_per_unit(log),
        asset=log.assets.named_in_row[rows],
        time=log.time[rows],
        quantity=np.where(rows_with_code(account, "nothing_failed"), 0, log.quantity)[rows],
        merged=rows_with_code(account, "overlap", "merged")[rows],
        repair=repair[rows],
    )


def ticks_per_unit(log: Log) -> float:
    """Dividing by this keeps whole days and hours whole, which multiplying by `per_tick` would not."""
    return float(np.round(1 / log.per_tick, 6)) if log.dated else 1 / log.per_tick
