"""Logs in which one row says that an asset went down, and a later row that it was restored."""

import numpy as np
import pandas as pd
import pyarrow as pa

from relcore.core.arrays import Array
from relcore.ingest.layouts.meanings import RESTORED, Meanings
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column

_FINISH_OF = {"time": "finish", "time_of_day": "finish_time_of_day"}


def add_finishes(sheet: Sheet, meanings: Meanings, *, in_order: Array, asset: Array) -> None:
    """Give each failure a finish: the time of the next row that restores its asset, in the same mode if it has one."""
    if "finish" in sheet.roles or not (meanings.kind == RESTORED).any():
        return
    rows = in_order[sheet.used[in_order]]
    mode = sheet.roles.get("mode") if "event" in sheet.roles else None
    has_modes = mode is not None and (mode.codes[meanings.kind == RESTORED] >= 0).all()
    groups = [asset[rows], meanings.mode[rows]] if has_modes else [asset[rows]]
    restoring = pd.Series(rows).where(meanings.kind[rows] == RESTORED).groupby(groups).bfill()

    partner = np.full(len(asset), -1)
    partner[rows] = restoring.fillna(-1)
    partners = pa.array(partner, mask=(partner < 0) | ~meanings.failures)
    for role, finish in _FINISH_OF.items():
        if column := sheet.roles.get(role):
            cells = column.cells.take(partners).fill_null("")
            sheet.roles[finish] = Column(f"{column.name} when restored", cells, typed=column.typed)
