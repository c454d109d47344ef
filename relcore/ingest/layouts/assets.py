"""Which asset each row of the log and of the register speaks of."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.cautions import Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import count, quoted
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column, positions
from relcore.ingest.values.numerals import matches

ONE_SYSTEM = "system"

MANY_BLANKS = 0.2
"""A larger share of blank names than this is a way of writing, and no oversight."""

_DITTO = r"(?i)^(\"|''|〃|-do-|do\.|ditto|dito|dto\.|idem)$"


@dataclass
class Assets:
    """The assets of a log and of its register."""

    log: Sheet
    names: pd.Index
    of_row: dict[Sheet, Array]
    """For each row of the log and of the register, the place of its asset in `names`."""
    kept: Array
    """False for the assets that a filter has removed, or that have no usable row."""
    named_in_row: Array
    """For each row of the log, used or not, the place of its asset in `names`, or -1 if it names none."""
    register: Sheet | None = None

    @property
    def sheets(self) -> list[Sheet]:
        return [self.log, self.register] if self.register else [self.log]

    def holding(self, role: str) -> Sheet | None:
        """The sheet that has a column in this role."""
        return next((sheet for sheet in self.sheets if role in sheet.roles), None)

    def find(self, name: object, option: str) -> tuple[Sheet, Column]:
        """The column that the user named in the choice `option`, with its sheet."""
        sheet = next((sheet for sheet in self.sheets if sheet.table.find(name)), self.log)
        return sheet, sheet.column(name, option)

    def first(self, sheet: Sheet, values: Array) -> Array:
        """Each asset's first value that is not NaN."""
        # Of several values assigned to one place the last stays, so the rows go in from the bottom up.
        bottom_up = np.flip(np.flatnonzero(sheet.used & ~np.isnan(values)))
        first = np.full(len(self.names), np.nan)
        first[self.of_row[sheet][bottom_up]] = values[bottom_up]
        return first

    def steady(self, sheet: Sheet, column: Column) -> bool:
        """Whether no asset has two different values in this column."""
        filled = column.labels.codes >= 0
        codes = np.where(filled, column.labels.codes, np.nan)
        differs = codes != self.first(sheet, codes)[self.of_row[sheet]]
        return not (differs & filled & sheet.used).any()


def identify_assets(log: Sheet, register: Sheet | None, time: Array, trace: Trace) -> Assets:
    """The assets that the log names, followed by those that only the register has."""
    if "asset" in log.roles:
        named, names = _named_assets(log, trace)
    else:
        named, names = _unnamed_assets(log, time, trace)
    of_row = np.where(log.used, named, 0)  # Rows that are set aside need only some valid place.
    has_rows = np.isin(np.arange(len(names)), of_row[log.used])
    assets = Assets(log=log, names=names, of_row={log: of_row}, kept=has_rows, named_in_row=named)
    if register:
        _join_register(assets, register, trace)
    return assets


def apply_filters(assets: Assets, *, protected: Array) -> None:
    """A filter on what describes an asset removes assets. Any other removes rows, apart from the `protected` ones."""
    log = assets.log
    about_records = [log.roles.get(role) for role in ("event", "mode", "description")]
    for name, labels in log.choices.keep.items():
        sheet, column = assets.find(name, "keep")
        passes = sheet.labelled(column, labels, "keep")
        describes_assets = sheet is not log or (column not in about_records and assets.steady(log, column))
        if describes_assets:
            passing_assets = assets.of_row[sheet][passes & sheet.used]
            assets.kept &= np.isin(np.arange(len(assets.names)), passing_assets)
            for member, asset in assets.of_row.items():
                member.set_aside(
                    ~assets.kept[asset],
                    f"The filter on {column.name} leaves its asset out",
                    chosen=True,
                    code="filtered",
                )
        else:
            log.set_aside(~passes & ~protected, "is filtered out", column, chosen=True, code="filtered")
    if not assets.kept.any():
        raise RelcoreError("No usable row is left. Check the filters and the columns' roles.")


def _named_assets(log: Sheet, trace: Trace) -> tuple[Array, pd.Index]:
    """Each row's place among the names in the column of assets, and those names."""
    column = log.roles["asset"]
    codes = column.labels.codes.astype(int)
    as_above = column.spread(matches(column.texts, _DITTO), False)
    if _written_once_a_block(codes):
        as_above |= codes < 0
    if as_above.any():
        named_row = np.maximum.accumulate(np.where(as_above, 0, np.arange(len(codes))))
        in_same_file = log.table.origin[named_row] == log.table.origin
        codes = np.where(in_same_file & ~as_above[named_row], codes[named_row], -1)
        trace.assume(f"A row with no {column.name} belongs to the one named above it.", "asset_from_above")
    log.set_aside(codes < 0, f"{column.name} is blank")
    if log.choices.no_asset:
        places = positions(log.choices.no_asset, column.labels.categories)
        is_none = np.isin(codes, places[places >= 0])
        log.set_aside(is_none, "names no asset", column, chosen=True)
        codes = np.where(is_none, -1, codes)
    if not len(column.labels.categories):
        raise RelcoreError(f'"{column.name}" is blank in every row. Choose another column for the asset.')
    return codes, column.labels.categories


def _written_once_a_block(codes: Array) -> bool:
    """Whether a name heads its block of rows and is then left out. Among names on every row, a blank is a fault."""
    blank = codes < 0
    written = codes[~blank]
    if not blank.any() or (np.diff(written) == 0).any():
        return False
    each_only_once = len(np.unique(written)) == len(written)
    return bool(each_only_once or blank.mean() > MANY_BLANKS)


def _unnamed_assets(log: Sheet, time: Array, trace: Trace) -> tuple[Array, pd.Index]:
    """Files that overlap in time are different assets. Files that follow one another are one system's history."""
    table = log.table
    spans = pd.Series(time).groupby(table.origin).agg(["min", "max"]).sort_values("min")
    if (spans["min"] < spans["max"].shift()).any():
        trace.caution(
            "No column names the asset, so each file or sheet is taken to be one asset.",
            "asset_per_file",
            Severity.WORTH_KNOWING,
        )
        return table.origin, pd.Index(list(table.names))
    if log.choices.asset is None:
        trace.caution(
            "No column names the asset, so all records are taken to be of one system.",
            "one_system",
            Severity.WORTH_KNOWING,
        )
    return np.zeros(len(table), int), pd.Index([ONE_SYSTEM])


def _join_register(assets: Assets, register: Sheet, trace: Trace) -> None:
    """Match the register's names to the log's, whatever their case. An asset that only it has never failed."""
    key = register.roles["register_asset"]
    register.set_aside(key.labels.codes < 0, f"{key.name} is blank")
    listed = key.labels.categories
    place = assets.names.str.lower().get_indexer(listed.str.lower())
    is_new = place < 0

    unlisted = assets.names[assets.kept].difference(assets.names[place[~is_new]])
    if len(unlisted):
        trace.caution(
            f"The register lacks {count(len(unlisted), 'asset')} of the log ({quoted(unlisted, 4)}). "
            "They are kept, without anything that the register would say of them.",
            "not_in_register",
            Severity.WORTH_KNOWING,
        )

    place[is_new] = len(assets.names) + np.arange(is_new.sum())
    assets.register = register
    assets.names = assets.names.append(listed[is_new])
    assets.of_row[register] = place[key.labels.codes.clip(0)]
    assets.kept = np.append(assets.kept, np.ones(is_new.sum(), bool))
    assets.kept[place] = True
