"""Which asset each row of the log and of the register speaks of."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import count, quoted
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.numerals import matches

ONE_SYSTEM = "system"
_DITTO = r"(?i)^(\"|''|〃|-do-|do\.|ditto|dito|dto\.|idem)$"


@dataclass
class Assets:
    names: pd.Index
    of_row: dict[Sheet, Array]
    """For each row of the log and of the register, the place of its asset in `names`."""
    kept: Array
    """False for the assets that a filter has removed."""

    def holding(self, role: str) -> Sheet | None:
        return next((sheet for sheet in self.of_row if role in sheet.roles), None)

    def find(self, name: object, option: str) -> tuple[Sheet, Column]:
        sheet = next((sheet for sheet in self.of_row if sheet.table.find(name)), next(iter(self.of_row)))
        return sheet, sheet.column(name, option)

    def first(self, sheet: Sheet, values: Array) -> Array:
        """Each asset's first value that is not NaN."""
        rows = np.flatnonzero(sheet.used & ~np.isnan(values))[::-1]
        result = np.full(len(self.names), np.nan)
        result[self.of_row[sheet][rows]] = values[rows]
        return result

    def steady(self, sheet: Sheet, column: Column) -> bool:
        """Whether no asset has two different values in this column."""
        codes = np.where(column.labels.codes < 0, np.nan, column.labels.codes)
        differs = np.abs(self.first(sheet, codes)[self.of_row[sheet]] - codes) > 0
        return not (differs & sheet.used).any()


def identify_assets(log: Sheet, register: Sheet | None, time: Array, reading: Reading) -> Assets:
    codes, names = _log_assets(log, time, reading)
    codes = np.where(log.used, codes, 0)
    assets = Assets(names, {log: codes}, np.isin(np.arange(len(names)), codes[log.used]))
    if register:
        key = register.roles["register_asset"]
        register.set_aside(key.labels.codes < 0, f"{key.name} is blank")
        listed = key.labels.categories
        place = names.str.lower().get_indexer(listed.str.lower())
        new = place < 0
        place[new] = len(names) + np.arange(new.sum())
        if len(unlisted := names[assets.kept].difference(names[place[~new]])):
            trace_of(reading).cautions.append(
                f"The register lacks {count(len(unlisted), 'asset')} of the log ({quoted(unlisted, 4)}). "
                "They are kept, without anything that the register would say of them."
            )
        assets.names = names.append(listed[new])
        assets.of_row[register] = place[key.labels.codes.clip(0)]
        assets.kept = np.r_[assets.kept, np.ones(new.sum(), bool)]
        assets.kept[place] = True
    return assets


def apply_filters(assets: Assets, structural: Array) -> None:
    """A filter on what describes an asset removes assets. Any other removes rows, and leaves the watch as it is."""
    log = next(iter(assets.of_row))
    for name, values in log.choices.keep.items():
        sheet, column = assets.find(name, "keep")
        passes = sheet.labelled(column, values, "keep")
        of_records = any(column is log.roles.get(role) for role in ("event", "mode", "description"))
        if sheet is not log or (not of_records and assets.steady(sheet, column)):
            assets.kept &= np.isin(np.arange(len(assets.names)), assets.of_row[sheet][passes & sheet.used])
            for each, asset in assets.of_row.items():
                each.set_aside(~assets.kept[asset], f"The filter on {column.name} leaves its asset out", chosen=True)
        else:
            log.set_aside(~passes & ~structural, "is filtered out", column, chosen=True)
    if not assets.kept.any():
        raise RelcoreError("No usable row is left. Check the filters and the columns' roles.")


def _log_assets(log: Sheet, time: Array, reading: Reading) -> tuple[Array, pd.Index]:
    table, column = log.table, log.roles.get("asset")
    if column is None:
        spans = pd.Series(time).groupby(table.origin).agg(["min", "max"]).sort_values("min")
        if (spans["min"] < spans["max"].shift()).any():
            trace_of(reading).cautions.append(
                "No column names the asset, so each file or sheet is taken to be one asset."
            )
            return table.origin, pd.Index(list(table.names))
        if log.choices.asset is None:
            trace_of(reading).cautions.append(
                "No column names the asset, so all records are taken to be of one system."
            )
        return np.zeros(len(table), int), pd.Index([ONE_SYSTEM])
    codes = column.labels.codes.astype(int)
    blank, nameless = codes < 0, column.spread(matches(column.texts, _DITTO), False)
    named = codes[~blank]
    # In blocks, a name is written once and then left out. Among names written on every row, a blank is a gap.
    if (
        blank.any()
        and not (named[1:] == named[:-1]).any()
        and (len(np.unique(named)) == len(named) or blank.mean() > 0.2)
    ):
        nameless |= blank
    if nameless.any():
        above = np.maximum.accumulate(np.where(nameless, 0, np.arange(len(codes))))
        codes = np.where((table.origin[above] == table.origin) & ~nameless[above], codes[above], -1)
        reading.assumptions.append(f"A row with no {column.name} belongs to the one named above it.")
    log.set_aside(codes < 0, f"{column.name} is blank")
    if not len(column.labels.categories):
        raise RelcoreError(f'"{column.name}" is blank in every row. Choose another column for the asset.')
    return codes, column.labels.categories
