"""Signs that a dated log does not cover the whole period that it is taken to cover."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.cautions import Caution, Severity
from relcore.core.words import quoted
from relcore.ingest.layouts.log import Log
from relcore.ingest.values.dates import DAY, written

IMPLAUSIBLE = 1e-3
"""A silence that is less likely than this is taken for a gap in the records, and not for luck."""

# Missing failures bend a curve only if they are many, both in number and as a share of those on record.
MANY_MISSED = 10
MANY_MISSED_SHARE = 0.01

# The bulk of the dates lies between two quantiles, which take this many records to leave any out.
BULK_QUANTILES = (0.05, 0.95)
FEWEST_DATES = 20
STRAY_DISTANCE = 1.5
"""A date is stray if it lies this many widths of the bulk from its middle: a whole width outside it."""

PERIODS = 20
"""The log is cut into this many equal periods, to compare its first ones with the usual."""
THIN_FACTOR = 5
"""A period is thin if the median period has this many times its records."""
LONGEST_THIN_START = 4
"""A thin start of more periods than this is more likely a fleet that grew, or true wear."""
FEWEST_USUAL_RECORDS = 2 * MANY_MISSED
"""Where the median period has fewer records, a thin one may be chance."""

QUIET_CHANCE = IMPLAUSIBLE**2
"""Stricter than IMPLAUSIBLE, since an asset's failures come in clusters and the test takes them to be even."""
QUIET_SHARE = 0.25
"""A silence shorter than this share of the log adds too little exposure to matter."""


@dataclass(frozen=True)
class Silence:
    """What to make of it that assets were in service before the first record, and have no failure from that time."""

    is_implausible: bool
    """It cannot be chance, so the records must have begun later than the assets."""
    is_suspicious: bool
    """At the average rate, many failures would have fallen into it."""


def silence_before_records(log: Log, *, born: Array, older: Array, eve: float) -> Silence:
    """Weigh the silence of the `older` assets, from when they were `born` until the `eve` of the first record."""
    age_known = ~np.isnan(born) & log.assets.kept
    rows = np.flatnonzero(log.failures & age_known[log.asset])
    failure_ages = np.sort(log.time[rows] - born[log.asset[rows]])
    ages_at_eve = np.sort(eve - born[older])
    ages_at_end = np.sort(log.last_time() - born[age_known])

    # A failure could have struck any asset that reached its age. This is the chance that each missed the silent ones.
    silent = _number_reaching(ages_at_eve, failure_ages)
    at_risk = _number_reaching(ages_at_end, failure_ages)
    chance = np.exp(np.log(np.maximum(at_risk - silent, 1) / np.maximum(at_risk, 1)).sum())

    silent_exposure = ages_at_eve.sum()
    recorded_exposure = max(ages_at_end.sum() - silent_exposure, 1)
    missed = len(rows) * silent_exposure / recorded_exposure
    return Silence(
        is_implausible=bool(chance < IMPLAUSIBLE),
        is_suspicious=bool(missed > max(MANY_MISSED, MANY_MISSED_SHARE * log.failures.sum())),
    )


def _number_reaching(sorted_ages: Array, ages: Array) -> Array:
    """For each of `ages`, how many of `sorted_ages` are at least as high."""
    return len(sorted_ages) - np.searchsorted(sorted_ages, ages)


def stray_dates(log: Log) -> Iterator[Caution]:
    """One mistyped year would stretch every observation period."""
    times = log.time[log.on_record]
    if len(times) < FEWEST_DATES:
        return
    low, high = np.quantile(times, BULK_QUANTILES, method="nearest")
    distance = np.abs(log.time - (low + high) / 2)
    strays = np.flatnonzero(log.on_record & (distance > STRAY_DISTANCE * (high - low)))
    if len(strays) and high > low:
        row = strays[0]
        yield Caution(
            f"{log.sheet.table.place(row).capitalize()}: {written(log.time[row])} lies far from the "
            "other dates. Check it, and give the dates on which the records really begin and end.",
            "stray_date",
            Severity.CHANGES_ANSWER,
        )


def thin_start(log: Log) -> Iterator[Caution]:
    """A few orders left open from before the export began would pass for a young, sound plant."""
    times = log.time[log.on_record]
    records, edges = np.histogram(times, PERIODS)
    usual_records = np.median(records)
    first_full_period = int(np.argmax(records > usual_records / THIN_FACTOR))
    if not 0 < first_full_period <= LONGEST_THIN_START or usual_records < FEWEST_USUAL_RECORDS:
        return

    # The records become complete where their running count lags most behind half the usual pace.
    early = np.sort(times[times <= edges[first_full_period + 1]])
    half_pace = usual_records / (edges[1] - edges[0]) / 2
    lag = half_pace * early - np.arange(len(early))
    complete_from = early[np.argmax(lag)] // DAY * DAY
    yield Caution(
        f"Hardly anything is recorded before {written(complete_from)}. If the records are only "
        "complete from about then, give the date on which they start: a thin beginning invents wear-out.",
        "thin_start",
        Severity.CHANGES_ANSWER,
    )


def quiet_assets(log: Log, running: Array) -> Iterator[Caution]:
    """A `running` asset that was in truth sold or scrapped would pass for one that stopped failing."""
    assets = len(running)
    asset = log.asset[log.on_record]
    time = log.time[log.on_record]
    start_of_log = log.first_time()
    end_of_log = log.last_time()
    first_record = np.full(assets, end_of_log)
    last_record = np.full(assets, start_of_log)
    np.minimum.at(first_record, asset, time)
    np.maximum.at(last_record, asset, time)

    # The chance that all of an asset's later records fall so early, if each could fall anywhere after its first.
    active_share = (last_record - first_record).clip(DAY) / (end_of_log - first_record).clip(DAY)
    later_records = (np.bincount(asset, minlength=assets) - 1).clip(0)
    chance = active_share.clip(max=1) ** later_records
    long_silent = end_of_log - last_record > QUIET_SHARE * (end_of_log - start_of_log)
    quiet = running & long_silent & (chance < QUIET_CHANCE / assets)
    if quiet.any():
        yield Caution(
            f"The records of {quoted(log.assets.names[quiet], 3)} stop long before the others, yet they count as "
            "running without failure since. If they were retired, give their end of watch in a register.",
            "quiet_assets",
            Severity.CHANGES_ANSWER,
        )
