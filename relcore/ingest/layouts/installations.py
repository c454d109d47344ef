"""When each asset of a log was installed."""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import QuestionError
from relcore.core.words import count
from relcore.ingest.choices import RECORDS_START
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import END, INSTALLATION, START
from relcore.ingest.layouts.moments import filled_cells, holds_dates_beside_ages, moments_in_column, moments_of_rows
from relcore.ingest.layouts.timeline import Moments
from relcore.ingest.reading import Trace
from relcore.ingest.values.vocabulary import header_score


@dataclass(frozen=True)
class Installations:
    """What the log and the register say of installations."""

    moments: Moments
    """Every installation on record."""
    first: Array
    """For each asset, when its first unit was new; NaN if that is unknown."""
    commissioned: Array
    """For each asset of a log of ages, the date of age 0 in seconds since 1970; NaN if that is unknown."""


def find_installations(log: Log, trace: Trace) -> Installations:
    """Gather the installations from rows and columns, and set aside the records that come before the first."""
    found = [moments_of_rows(log, INSTALLATION)]
    new_at_start = _start_is_installation(log)
    commissioned = np.full(len(log.assets.names), np.nan)
    if holds_dates_beside_ages(log, "installed"):  # Such a date only ties the ages to the calendar.
        dates = filled_cells(log, "installed")
        commissioned[dates.asset] = dates.time
    else:
        found.append(moments_in_column(log, "installed"))
    if new_at_start:
        found.append(moments_in_column(log, "start"))
    moments = Moments(
        asset=np.concatenate([part.asset for part in found]),
        time=np.concatenate([part.time for part in found]),
    )

    first = _first_installations(log, moments, trace)
    too_early = (log.time < first[log.asset]) & ~np.isin(log.meanings.kind, (START, END))
    log.sheet.set_aside(too_early, "lies before the installation", log.sheet.roles["time"])
    return Installations(moments, first, commissioned)


def _start_is_installation(log: Log) -> bool:
    """Whether assets were new at the time in the column of starts. It asks, unless something shows they were not."""
    told = log.sheet.choices.start_is
    if told:
        return told == "installation"
    sheet = log.assets.holding("start")
    if sheet is None or log.assets.holding("installed"):
        return False
    name = sheet.roles["start"].name
    asset = log.assets.of_row[sheet][sheet.used]
    an_asset_recurs = len(np.unique(asset)) < len(asset)
    if header_score(name, "start") or an_asset_recurs:
        return False
    answers = {"the asset was new then": "installation", "it was in use, and its records begin then": "watch"}
    raise QuestionError(f'What happened at "{name}"?', "start_is", answers)


def _first_installations(log: Log, moments: Moments, trace: Trace) -> Array:
    """Each asset's earliest installation, or else the origin that the user gave, or in a log of ages 0."""
    first = np.full(len(log.assets.names), np.nan)
    np.fmin.at(first, moments.asset, moments.time)
    reinstalled = np.unique(moments.asset[moments.time > first[moments.asset]])
    if len(reinstalled):
        trace.assume(
            f"A later installation starts a new unit, on {count(len(reinstalled), 'asset')}.", "later_installation"
        )

    origin = log.sheet.choices.origin
    given = None if origin == RECORDS_START else log.given_time(origin, "origin")
    trace.origin_used = bool(np.isnan(first).any())
    if given is not None:
        first[np.isnan(first)] = given
    if not log.dated:
        first = np.nan_to_num(first)
    return first
