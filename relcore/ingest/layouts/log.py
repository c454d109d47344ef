"""A log's rows, understood: whose they are, when, and what they mean."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, keys, sort_order
from relcore.core.errors import RelcoreError
from relcore.core.words import listing, quoted
from relcore.ingest.layouts.assets import Assets, apply_filters, identify_assets
from relcore.ingest.layouts.meanings import (
    CONDITIONS,
    END,
    IGNORE,
    INSTALLATION,
    REPAIR,
    REPLACEMENT,
    START,
    Meanings,
    interpret,
    set_aside_cancelled,
)
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.dates import DAY
from relcore.ingest.values.labels import is_flag, says_failed, says_sound
from relcore.records.units import DAYS_IN, standard_unit


@dataclass
class Log:
    """Times are seconds since 1970 if `dated`, and otherwise ages. `per_tick` takes either to `time_unit`."""

    sheet: Sheet
    assets: Assets
    time: Array
    meanings: Meanings
    dated: bool
    time_unit: str
    per_tick: float
    on_record: Array
    """The rows that show their asset to be in service, whether or not they are used."""
    in_order: Array
    """The readable rows, by asset and time."""
    duplicates: int
    finish: Array | None = None
    duration: Array | None = None
    duration_ticks: float = np.nan
    """How long one unit of `duration` is, where durations can be laid along the log's own time."""

    @property
    def asset(self) -> Array:
        return self.assets.of_row[self.sheet]

    @property
    def failures(self) -> Array:
        return self.meanings.failures & self.sheet.used


def understand_log(sheet: Sheet, register: Sheet | None, reading: Reading) -> Log:
    column, choices = sheet.require("time"), sheet.choices
    trace_of(reading).dated = dated = sheet.is_dated(column)
    # A row with nothing but an asset and what describes it says that the asset exists.
    says = [sheet.roles[role].codes >= 0 for role in ("event", "mode", "description", "finish") if role in sheet.roles]
    described = any(role in sheet.roles for role in ("installed", "start", "end")) or reading.layout != "log"
    lives = reading.layout == "lifetimes"
    time = sheet.values("time", dated=dated, needed=not lives and (np.any(says, axis=0) if described else True))
    if not dated:
        sheet.set_aside(time < 0, "is a negative age", column)
    assets = identify_assets(sheet, register, time, reading)
    if choices.gaps:
        time = _summed_gaps(sheet, assets.of_row[sheet], time)
    in_order = np.flatnonzero(sheet.used & ~np.isnan(time))
    in_order = in_order[sort_order(assets.of_row[sheet][in_order], time[in_order])]
    _flag_duplicates(sheet, in_order, assets.of_row[sheet], time, reading)

    if dated:
        unit = standard_unit(choices.time_unit or "years")
        if unit not in DAYS_IN:
            raise RelcoreError(f'Dates cannot give ages in "{unit}". Choose a time_unit from {quoted(DAYS_IN, 10)}.')
        per_tick = 1 / (DAY * DAYS_IN[unit])
    else:
        unit, per_tick = sheet.unit(column, choices.time_unit, reading.assumptions)

    implied = np.select([np.isnan(time), column.marked_open], [CONDITIONS, END], -1)
    set_aside_cancelled(sheet, reading)
    if choices.keep:
        kind = interpret(sheet, Reading(), implied).kind
        apply_filters(assets, np.isin(kind, (INSTALLATION, START, END, CONDITIONS)))
    if lives and (event := sheet.roles.get("event")):
        failed = np.isin(event.labels.codes, np.flatnonzero(list(map(says_failed, event.labels.categories))))
        sheet.set_aside(failed & np.isnan(time), f"{column.name} is blank")
    sound = "end" if lives or _sound_comes_last(sheet, in_order, assets.of_row[sheet], time) else "ignore"
    meanings = interpret(sheet, reading, implied, REPLACEMENT if lives else REPAIR, sound=sound)
    on_record = ~np.isnan(time) & (sheet.used | sheet.account._chosen) & assets.kept[assets.of_row[sheet]]
    if not on_record.any():
        raise RelcoreError(f'No row of "{sheet.table.names[0]}" is usable. {" ".join(reading.cautions[:2])}')
    typed = sheet.roles.get("event") or sheet.roles.get("mode")
    if (ignored := meanings.kind == IGNORE).any():
        sheet.set_aside(ignored, "is no failure" if typed else "The record is no failure", typed, chosen=True)
    log = Log(sheet, assets, time, meanings, dated, unit, per_tick, on_record, in_order, trace_of(reading).duplicates)
    if "finish" in sheet.roles:
        log.finish = sheet.times("finish", dated=dated)
    elif "duration" in sheet.roles:
        log.duration = sheet.times("duration")
        named, _ = sheet.unit(sheet.roles["duration"], None, [])
        if dated and named in DAYS_IN and (time % DAY > 0).any():
            log.duration_ticks = DAY * DAYS_IN[named]
            log.finish = time + log.duration * log.duration_ticks
    return log


def _sound_comes_last(sheet: Sheet, rows: Array, asset: Array, time: Array) -> bool:
    """Whether "no failure" closes each asset's records, as an end of watch does, or stands among them."""
    typed = sheet.roles.get("event") or sheet.roles.get("mode")
    if not typed or not any(is_flag(label) or says_sound(label) for label in typed.labels.categories):
        return True
    kinds = [interpret(sheet, Reading(), np.full(len(time), -1), sound=sound).kind[rows] for sound in ("end", "ignore")]
    last = pd.Series(time[rows]).groupby(asset[rows]).transform("max").to_numpy()
    sound = kinds[0] != kinds[1]
    everywhere = not sheet.is_dated(sheet.roles["time"]) or np.isin(asset[rows], asset[rows[sound]]).all()
    return bool((kinds[0] == START).any() or (everywhere and (time[rows] == last)[sound].all()))


def _summed_gaps(sheet: Sheet, asset: Array, gaps: Array) -> Array:
    """One lost gap would shift every later age, so here an unreadable row cannot just be set aside."""
    if faults := sheet.account.sentences(chosen=False):
        raise RelcoreError(f"{faults[0].rsplit('. ', 1)[0]}. Later ages depend on that gap: correct it in the file.")
    return pd.Series(gaps).groupby(asset).cumsum().to_numpy()


def _flag_duplicates(sheet: Sheet, rows: Array, asset: Array, time: Array, reading: Reading) -> None:
    tied = ~firsts(keys(asset[rows], time[rows]))
    rows = np.sort(rows[tied | np.roll(tied, -1)])
    if not len(rows):
        return
    placed = [sheet.roles.get(role) for role in ("asset", "time", "installed")]
    cells = [column.labels.codes[rows] for column in sheet.table.columns.values() if column not in placed]
    repeats = rows[pd.DataFrame(dict(enumerate([asset[rows], time[rows], *cells]))).duplicated().to_numpy()]
    if sheet.choices.duplicates == "drop":
        sheet.set_aside(repeats, "It repeats an earlier row", chosen=True)
    elif len(repeats):
        places = [sheet.table.place(row) for row in repeats[:3]] + ["others"] * (len(repeats) > 3)
        trace_of(reading).duplicates = len(repeats)
        reading.assumptions.append(
            f"Exact duplicates of an earlier row: {len(repeats):,} ({listing(places)}). "
            "Duplicates are kept, since real logs hold true ties."
        )
