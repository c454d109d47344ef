"""The moments at which a log says that something happened: by a row's meaning, or in a column of their own."""

import numpy as np

from relcore.core.arrays import keys
from relcore.core.errors import RelcoreError
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.timeline import Moments


def moments_of_rows(log: Log, *kinds: int) -> Moments:
    """Those of the rows that have one of these meanings."""
    rows = log.rows_meaning(*kinds)
    return Moments(log.asset[rows], log.time[rows])


def moments_in_column(log: Log, role: str) -> Moments:
    """Those in the role's column, in the log or in the register. They must be on the log's own scale."""
    sheet = log.assets.holding(role)
    if sheet is None:
        return Moments.none()
    moments = filled_cells(log, role)
    if holds_dates_beside_ages(log, role):
        raise RelcoreError(f'"{sheet.roles[role].name}" holds dates, and the log holds ages. Give ages in both.')
    if sheet is log.sheet:  # A date that is written on every row of an asset is still one moment.
        return _distinct(moments, len(log.assets.names))
    return moments


def filled_cells(log: Log, role: str) -> Moments:
    """A moment for each filled cell of the role's column. Rows whose cell is unreadable are set aside."""
    sheet = log.assets.holding(role)
    if sheet is None:
        return Moments.none()
    time = sheet.values(role, dated=log.dated or sheet.is_dated(sheet.roles[role]), needed=False)
    return Moments(log.assets.of_row[sheet], time).where(sheet.used & ~np.isnan(time))


def holds_dates_beside_ages(log: Log, role: str) -> bool:
    """Whether the role's column holds dates, while the log holds ages."""
    sheet = log.assets.holding(role)
    return sheet is not None and not log.dated and sheet.is_dated(sheet.roles[role])


def _distinct(moments: Moments, assets: int) -> Moments:
    # Nearly all repeat their asset's last time. Dropping those first spares sorting the whole log.
    index = np.arange(len(moments.asset))
    last_of_asset = np.zeros(assets, int)
    last_of_asset[moments.asset] = index
    last = last_of_asset[moments.asset]
    fewer = moments.where((index == last) | (moments.time != moments.time[last]))
    distinct = np.unique(keys(fewer.asset, fewer.time))
    return Moments(distinct.real.astype(int), distinct.imag)
