"""The covariates of a log's assets, which may change over time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, keys, sort_order
from relcore.ingest.layouts.assets import Assets
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.records.columns import covariate_name


@dataclass(frozen=True)
class Dated:
    """When each row speaks. An `opening` row states what holds from then on; any other, what held until then."""

    time: Array
    opening: Array


class History:
    """One column's values over time, for every asset."""

    def __init__(self, values: pd.Series, asset: Array, used: Array, when: Dated | None) -> None:
        self.values = values
        code = pd.factorize(values)[0]
        rows = np.flatnonzero(used & (code >= 0))
        if when is None:  # the value never changes: one row for each asset will do
            rows = rows[~pd.Series(asset[rows]).duplicated().to_numpy()]
            when = Dated(np.zeros(len(values)), np.ones(len(values), bool))
        rows = rows[~np.isnan(when.time[rows])]
        # Where an asset has opening rows they alone count: a failure's row would date a change by the failure.
        rows = rows[when.opening[rows] | ~np.isin(asset[rows], asset[rows[when.opening[rows]]])]
        rows = rows[sort_order(asset[rows], when.time[rows])]
        since = np.where(when.opening[rows], when.time[rows], np.roll(when.time[rows], 1))
        new_asset = firsts(asset[rows])
        changes = new_asset | firsts(code[rows])
        self.rows, self.asset = rows[changes], asset[rows][changes]
        self.since = np.where(new_asset, -np.inf, since)[changes]

    def at(self, asset: Array, time: Array) -> pd.Series:
        """The values that hold just after these times."""
        found = np.searchsorted(keys(self.asset, self.since), keys(asset, time), "right") - 1
        rows = np.where(np.append(self.asset, -1)[found] == asset, np.append(self.rows, -1)[found], -1)
        return self.values.reindex(rows).reset_index(drop=True)


def covariate_histories(assets: Assets, when: dict[Sheet, Dated], reading: Reading) -> dict[str, History]:
    """By default: each spare column that describes an asset, or whose changes the data dates."""
    log = next(iter(assets.of_row))
    chosen: list[tuple[Sheet, Column]]
    if log.choices.covariates is not None:
        chosen = [assets.find(name, "covariates") for name in log.choices.covariates]
    else:
        chosen = [
            (sheet, column)
            for sheet in reversed(assets.of_row)
            for column in sheet.spare_columns()
            if sheet.could_be_covariate(column)
            and (assets.steady(sheet, column) or (when[sheet].opening & sheet.used & (column.codes >= 0)).any())
        ]
    for name in (*log.choices.group_levels, *log.choices.categorical):
        assets.find(name, "a covariate")
    histories: dict[str, History] = {}
    for sheet, column in chosen:
        if (name := covariate_name(column.name)) in histories:
            continue
        steady = assets.steady(sheet, column)
        values = sheet.covariate(column)
        histories[name] = History(values, assets.of_row[sheet], sheet.used, None if steady else when[sheet])
        trace_of(reading).covariates.append(column.name)
        if not steady:
            reading.assumptions.append(
                f'"{column.name}" changes over time. A value on a row of start, installation or changed conditions '
                "holds from then on; for an asset with no such rows, a value holds up to its row."
            )
    return histories
