"""From an understood log to a Fleet."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, keys, locate
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.layouts.conditions import Dated, History, covariate_histories
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import CONDITIONS, INSTALLATION, REPLACEMENT, START
from relcore.ingest.layouts.observation import Watch
from relcore.ingest.layouts.timeline import CUTS, Stretches
from relcore.ingest.reading import Reading
from relcore.ingest.values.dates import timestamps
from relcore.records.fleet import Fleet


def fleet_of(log: Log, reading: Reading) -> Fleet:
    assets = log.assets
    histories = _histories(log, reading)
    watch = Watch(log, reading)
    for history in histories.values():
        watch.timeline.mark(CUTS, history.asset, history.since)
    watched = watch.timeline.stretches(watch.born, watch.earliest, watch.latest)
    watched = watched.where(assets.kept[watched.asset])
    stretches = watched.where(~np.isnan(watched.born))
    rows, stretch = _placed_failures(log, watch, watched, stretches)
    if not len(stretches.asset):
        raise RelcoreError(
            f"No asset was watched for any length of time. Check the watch. {' '.join(reading.cautions[:2])}"
        )

    # Dividing keeps whole days and hours whole, which multiplying by the inverse would not.
    ticks = np.round(1 / log.per_tick, 6) if log.dated else 1 / log.per_tick
    units = _unit_names(assets.names, stretches)
    windows = pd.DataFrame(
        {
            "unit": units,
            "entry": (stretches.start - stretches.born) / ticks,
            "exit": (stretches.stop - stretches.born) / ticks,
            "asset": assets.names[stretches.asset],
        }
    )
    if (installed := watch.installed(stretches.asset, stretches.born)) is not None:
        windows["installed"] = timestamps(installed)
    for name, history in histories.items():
        windows[name] = history.at(stretches.asset, stretches.start)
    if "size" in windows and not (windows["size"] > 0).all():
        lacking = quoted(windows["asset"][~(windows["size"] > 0)].unique())
        raise RelcoreError(f"The number of items is missing or not above 0 for {lacking}. Fill it in.")
    modes, replacing = log.meanings.named(rows)
    ages = (log.time[rows] - stretches.born[stretch]) / ticks
    events = pd.DataFrame({"unit": pd.Categorical(units).take(stretch), "age": ages, "mode": modes})
    return Fleet(
        windows,
        events,
        time_unit=log.time_unit,
        replacing_modes=replacing,
        origin_known=watch.origin_known,
        cautions=reading._cautions_of("records", "register"),
    )


def _histories(log: Log, reading: Reading) -> dict[str, History]:
    assets = log.assets
    when = {
        log.sheet: Dated(log.time, np.isin(log.meanings.kind, (START, INSTALLATION, CONDITIONS)) & ~np.isnan(log.time))
    }
    for register in list(assets.of_row)[1:]:
        asset = assets.of_row[register]
        role = next((role for role in ("start", "installed") if role in register.roles), None)
        time = (
            register.times(role, dated=log.dated or register.is_dated(register.roles[role]))
            if role
            else np.zeros(len(asset))
        )
        again = pd.DataFrame({"asset": asset, "time": time}).duplicated().to_numpy()
        register.set_aside(again, "already has a row in the register", register.roles["register_asset"])
        when[register] = Dated(time, np.ones(len(asset), bool))
    histories = covariate_histories(assets, when, reading)
    if sheet := assets.holding("size"):
        steady = assets.steady(sheet, sheet.roles["size"])
        sizes = pd.Series(sheet.times("size"))
        histories = {
            "size": History(sizes, assets.of_row[sheet], sheet.used, None if steady else when[sheet])
        } | histories
    return histories


def _placed_failures(log: Log, watch: Watch, watched: Stretches, stretches: Stretches) -> tuple[Array, Array]:
    """The failures that lie within a stretch, and that stretch. The others are set aside."""
    sheet, column = log.sheet, log.sheet.roles["time"]
    rows = log.in_order[log.failures[log.in_order]]
    asset, time = log.asset[rows], log.time[rows]
    stretch = locate(stretches.asset, stretches.start, stretches.stop, asset, time)
    born = np.append(stretches.born, np.nan)[stretch]
    if len(lost := np.flatnonzero(~(time > born))):
        asset, time = asset[lost], time[lost]
        within = locate(watched.asset, watched.start, watched.stop, asset, time)
        ageless = (within >= 0) & np.isnan(np.append(watched.born, 0)[within])
        sheet.set_aside(rows[lost[ageless]], "comes before the unit's age is known", column)
        sheet.set_aside(rows[lost[(time == born[lost]) | (time == watch.born[asset])]], "is a failure at age 0", column)
        sheet.set_aside(rows[lost[time <= watch.earliest[asset]]], "lies before the start of the records", column)
        sheet.set_aside(rows[lost], "lies outside the watch of its asset", column)
    replacements = rows[log.meanings.kind[rows] == REPLACEMENT]
    replacements = replacements[np.argsort(log.meanings.mode[replacements], kind="stable")]
    twice = pd.Series(keys(log.asset[replacements], log.time[replacements])).duplicated().to_numpy()
    sheet.set_aside(replacements[twice], "is a second replacement of one unit", column)
    return rows[sheet.used[rows]], stretch[sheet.used[rows]]


def _unit_names(assets: pd.Index, stretches: Stretches) -> pd.Index:
    """The asset's name, followed by a number where any asset has had several units."""
    new_asset = firsts(stretches.asset)
    total: Array = np.cumsum(new_asset | firsts(stretches.born))
    number = total - np.maximum.accumulate(np.where(new_asset, total, 0)) + 1
    names = assets[stretches.asset]
    if number.max() == 1:
        return names
    return names + " #" + pd.Index(number).astype("str").str.zfill(len(str(number.max())))
