"""Signs that a dated log does not cover the whole period that it is taken to cover."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import xlogy

from relcore.core.arrays import Array
from relcore.core.cautions import Caution, Severity
from relcore.ingest.choices import STATED_ENDS
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.timeline import Stretches
from relcore.ingest.values.dates import DAY, written

IMPLAUSIBLE = 1e-3
"""A silence that is less likely than this is taken for a gap in the records, and not for luck."""

# Missing failures bend a curve only if they are many, both in number and as a share of those on record.
MANY_MISSED = 10
MANY_MISSED_SHARE = 0.01

THIN_FACTOR = 5
"""A stretch is thin if the rest of the log has this many times its rate of records."""
THIN_SHARE = 0.1
"""A stretch that holds more of the records than this is part of their history, however thin."""
FEWEST_DATES = 10
"""Fewer records than this show no usual pace."""
STEP_EVIDENCE = 12
"""The gain in log-likelihood that a step must have over an even rate. It allows for the search for its place."""
STEP_OVER_CURVE = 2
"""The gain that it must have over a smooth rise, which is what wear and a growing fleet look like. The more
records the thin stretch holds, the better a curve explains it, so each adds a half to this."""
AS_GOOD = 3
"""The first of a month or year is preferred to the best day, if it loses no more log-likelihood than this."""

SILENT_SHARE = 0.05
"""Silence at either end matters once it adds this share to the time observed."""

QUIET_CHANCE = IMPLAUSIBLE**2
"""Stricter than IMPLAUSIBLE, since an asset's failures come in clusters and the test takes them to be even."""
QUIET_SHARE = 0.25
"""A silence shorter than this share of the log adds too little exposure to matter."""


@dataclass(frozen=True)
class Silence:
    """The `older` assets have no failure from when they were `born` until the `eve` of the first record."""

    log: Log
    born: Array
    older: Array
    eve: float

    @property
    def is_suspicious(self) -> bool:
        """At the average rate, many failures would have fallen into it."""
        silent_exposure = self._ages_at_eve.sum()
        recorded_exposure = max(self._ages_at_end.sum() - silent_exposure, 1)
        missed = self._failures.sum() * silent_exposure / recorded_exposure
        return bool(missed > max(MANY_MISSED, MANY_MISSED_SHARE * self.log.failures.sum()))

    @property
    def is_implausible(self) -> bool:
        """It cannot be chance, so the records must have begun later than the assets."""
        ages = (self.log.time - self.born[self.log.asset])[self._failures]
        ages = np.sort(ages[ages <= self._ages_at_eve.max()])
        # A failure could have struck any asset that reached its age. This is the chance that each missed the silent.
        silent = _number_reaching(np.sort(self._ages_at_eve), ages)
        at_risk = _number_reaching(np.sort(self._ages_at_end), ages)
        chance = np.exp(np.log(np.maximum(at_risk - silent, 1) / np.maximum(at_risk, 1)).sum())
        return bool(chance < IMPLAUSIBLE)

    @cached_property
    def _age_known(self) -> Array:
        return ~np.isnan(self.born) & self.log.assets.kept

    @cached_property
    def _failures(self) -> Array:
        return self.log.failures & self._age_known[self.log.asset]

    @cached_property
    def _ages_at_eve(self) -> Array:
        return self.eve - self.born[self.older]

    @cached_property
    def _ages_at_end(self) -> Array:
        return self.log.last_time() - self.born[self._age_known]


def _number_reaching(sorted_ages: Array, ages: Array) -> Array:
    """For each of `ages`, how many of `sorted_ages` are at least as high."""
    return len(sorted_ages) - np.searchsorted(sorted_ages, ages)


def complete_from(times: Array) -> float | None:
    """The day from which the records run at their usual pace, if they begin with a few stragglers or a thin stretch.

    A mistyped year, or a few orders left open from before the export, would pass for a young, sound plant.
    """
    step = _step(times)
    if step is None:
        return None
    day = pd.Timestamp(step, unit="s").floor("D")
    latest = np.quantile(times, 2 * THIN_SHARE)
    for period in ("Y", "M"):
        firsts_around = [(day.to_period(period) + later).start_time.timestamp() for later in (0, 1)]
        candidates = np.array([first for first in firsts_around if times.min() < first < latest])
        fits = _step_fits(times, np.append(candidates, step))
        if len(candidates) and fits[:-1].max() > fits[-1] - AS_GOOD:
            return float(candidates[np.argmax(fits[:-1])])
    return float(day.timestamp())


def complete_until(times: Array) -> float | None:
    """The midnight at which the records leave their usual pace, if they end in stragglers or a thin stretch."""
    step = _step(-times)
    return None if step is None else float((-step // DAY + 1) * DAY)


def _step(times: Array) -> float | None:
    """The time of the record at which a low rate steps up to a high one, if there is such a step."""
    if len(times) < FEWEST_DATES:
        return None
    times = np.sort(times)
    start = times[0]
    thin = times[: int(THIN_SHARE * len(times)) + 2]
    at_the_usual_pace = len(times) * (thin - start) / max(times[-1] - thin[-1], DAY)
    if not (at_the_usual_pace > np.maximum(THIN_FACTOR * (np.arange(len(thin)) - 1), MANY_MISSED)).any():
        return None
    length = times[-1] - start
    cuts = np.unique(thin)
    cuts = cuts[(cuts > start + DAY) & (cuts < times[-1])]
    if not len(cuts):
        return None
    fits = _step_fits(times, cuts)
    cut = cuts[np.argmax(fits)]

    later = times[times > start]
    before = np.searchsorted(later, cut)
    expected = (len(later) - before) * (cut - start) / (times[-1] - cut)
    is_thin = expected > THIN_FACTOR * before and expected - before > max(MANY_MISSED, MANY_MISSED_SHARE * len(times))

    even_fit = len(later) * np.log(len(later) / length)
    log_shares = np.log((later - start) / length).sum()
    shape = -len(later) / log_shares
    curve_fit = even_fit + len(later) * np.log(shape) + (shape - 1) * log_shares
    is_abrupt = fits.max() > max(even_fit + STEP_EVIDENCE, curve_fit + STEP_OVER_CURVE + before / 2)
    return float(cut) if is_thin and is_abrupt else None


def _step_fits(times: Array, cuts: Array) -> Array:
    """The log-likelihood of one even rate before each cut and another from it on, given the first record."""
    start = times.min()
    later = np.sort(times[times > start])
    before = np.searchsorted(later, cuts)
    after = len(later) - before
    return xlogy(before, before / (cuts - start)) + xlogy(after, after / (later[-1] - cuts))


def falling_silent(asset: Array, time: Array, assets: int) -> Array:
    """True for each asset whose records stop long before the log's. With the times negated: that start long after.

    An asset that was in truth sold or scrapped would pass for one that stopped failing.
    """
    first_record = np.full(assets, time.max())
    last_record = np.full(assets, time.min())
    np.minimum.at(first_record, asset, time)
    np.maximum.at(last_record, asset, time)
    # Time is counted in records of the whole log, so that a trend which all assets share is not held against one.
    in_order = np.sort(time)
    first_place = np.searchsorted(in_order, first_record, side="right")
    last_place = np.searchsorted(in_order, last_record, side="right")

    # The chance that all of an asset's later records fall so early, if each could fall anywhere after its first.
    active_share = (last_place - first_place).clip(1) / (len(time) - first_place).clip(1)
    later_records = (np.bincount(asset, minlength=assets) - 1).clip(0)
    chance = active_share**later_records
    long_silent = time.max() - last_record > QUIET_SHARE * np.ptp(time)
    return long_silent & (chance < QUIET_CHANCE / assets)


def silent_ends(log: Log, stretches: Stretches, *, stated_start: Array) -> Iterator[Caution]:
    """An observation period that the user or the file gave may reach far beyond the records."""
    if not log.dated:
        return
    first = log.first_time()
    last = log.last_time()
    recorded = (stretches.stop.clip(first, last) - stretches.start.clip(first, last)).sum()
    before = (stretches.stop.clip(max=first) - stretches.start.clip(max=first))[stretches.born < stretches.start]
    stated = stated_start[stretches.asset[stretches.born < stretches.start]]
    silences = {
        f"before {written(first)}": before[stated].sum(),
        f"after {written(last)}": (stretches.stop.clip(last) - stretches.start.clip(last)).sum(),
    }
    if log.sheet.choices.freeze == STATED_ENDS:
        del silences[f"after {written(last)}"]
    for when, silent in silences.items():
        if recorded and silent > SILENT_SHARE * recorded and log.failures.sum() * silent / recorded > 2 * MANY_MISSED:
            yield Caution(
                f"Nothing is recorded {when}, yet the assets count as observed then. If the records do not cover "
                "that time, shorten the observation period.",
                "silent_years",
                Severity.CHANGES_ANSWER,
            )
