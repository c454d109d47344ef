"""From an understood log to a Fleet."""

from functools import partial

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, keys
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.checks.coverage import silent_ends
from relcore.ingest.layouts.conditions import histories_of
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import REPLACEMENT
from relcore.ingest.layouts.observation import ObservationPeriods, observation_periods
from relcore.ingest.layouts.service import service_of, ticks_per_unit
from relcore.ingest.layouts.timeline import Mark, Moments, Stretches
from relcore.ingest.reading import Trace
from relcore.ingest.values.dates import DAY, timestamps
from relcore.records.fleet import Fleet
from relcore.records.units import DAYS_IN


def fleet_of(log: Log, trace: Trace) -> tuple[Fleet, ObservationPeriods]:
    """A window for each stretch in which a unit of known age was observed under steady conditions."""
    histories = histories_of(log, trace)
    periods = observation_periods(log, trace)
    for history in histories.values():
        periods.timeline.mark(Mark.CUT, Moments(history.asset, history.since))
    observed = periods.stretches()
    observed = observed.where(log.assets.kept[observed.asset])
    stretches = observed.where(~np.isnan(observed.born))

    rows, stretch = _place_failures(log, periods, observed=observed, stretches=stretches)
    if not len(stretches.asset):
        raise trace.refusal("No asset was observed for any length of time. Check the observation period.")

    unit_numbers = _unit_numbers(stretches)
    units_in_order = bool(unit_numbers.max() > 1)
    assets = log.assets.names[stretches.asset]
    units = _numbered_names(assets, unit_numbers) if units_in_order else assets
    windows = pd.DataFrame(
        {
            "unit": units,
            "entry": _as_age(log, stretches.start - stretches.born),
            "exit": _as_age(log, stretches.stop - stretches.born),
            "asset": assets,
        }
    )
    installed = _installation_dates(log, periods, stretches)
    if installed is not None:
        windows["installed"] = timestamps(installed)
    conditions = {name: history.at(stretches.asset, stretches.start) for name, history in histories.items()}
    windows = pd.concat([windows, pd.DataFrame(conditions, index=windows.index)], axis=1)
    _require_sizes(windows)

    stretch = stretch.repeat(log.quantity[rows])
    rows = rows.repeat(log.quantity[rows])
    modes, replacing_modes = log.meanings.named(rows)
    ages = _as_age(log, log.time[rows] - stretches.born[stretch])
    events = pd.DataFrame({"unit": pd.Categorical(units).take(stretch), "age": ages, "mode": modes})
    trace.cautions.extend(silent_ends(log, stretches, stated_start=~periods.no_start))
    fleet = Fleet(
        windows,
        events,
        time_unit=log.time_unit,
        replacing_modes=replacing_modes,
        origin_known=periods.origin_known,
        units_in_order=units_in_order,
        cautions=trace.cautions_of("records", "register"),
    )
    repaired = trace.accounts["repairs"]._used if "repairs" in trace.accounts else None
    trace.list_service = partial(
        service_of, log, observed, histories, origin_known=periods.origin_known, repaired=repaired
    )
    return fleet, periods


def _as_age(log: Log, ticks: Array) -> Array:
    return ticks / ticks_per_unit(log)


def _place_failures(
    log: Log, periods: ObservationPeriods, *, observed: Stretches, stretches: Stretches
) -> tuple[Array, Array]:
    """The rows of the failures that lie within `stretches`, and the stretch of each. The others are set aside.

    `observed` also has the stretches in which the unit's age is unknown.
    """
    sheet = log.sheet
    column = sheet.roles["time"]
    rows = log.in_order[log.failures[log.in_order]]
    failures = Moments(log.asset[rows], log.time[rows])
    stretch = stretches.holding(failures)
    born = stretches.born_in(stretch)
    unplaced = np.isnan(born) | (failures.time <= born)

    if unplaced.any():
        lost_rows = rows[unplaced]
        lost = failures.where(unplaced)
        within = observed.holding(lost)
        age_unknown = (within >= 0) & np.isnan(observed.born_in(within))
        at_age_zero = (lost.time == born[unplaced]) | (lost.time == periods.born[lost.asset])
        before_records = lost.time <= periods.earliest[lost.asset]
        sheet.set_aside(lost_rows[age_unknown], "comes before the unit's age is known", column, code="age_unknown")
        sheet.set_aside(lost_rows[at_age_zero], "is a failure at age 0", column)
        sheet.set_aside(
            lost_rows[before_records], "lies before the start of the records", column, code="before_records"
        )
        sheet.set_aside(lost_rows, "lies outside the observation period of its asset", column)
    sheet.set_aside(_second_replacements(log, rows), "is a second replacement of one unit", column)

    placed = sheet.used[rows]
    return rows[placed], stretch[placed]


def _second_replacements(log: Log, failures: Array) -> Array:
    """The rows that replace an asset at the same time as another does."""
    rows = failures[log.meanings.kind[failures] == REPLACEMENT]
    # Sorting by mode makes the one that stays independent of the order of the file's rows.
    rows = rows[np.argsort(log.meanings.mode[rows], kind="stable")]
    return rows[pd.Series(keys(log.asset[rows], log.time[rows])).duplicated().to_numpy()]


def _unit_numbers(stretches: Stretches) -> Array:
    """For each stretch, which of its asset's units it belongs to, counted from 1."""
    new_asset = firsts(stretches.asset)
    unit: Array = np.cumsum(new_asset | firsts(stretches.born))
    first_unit_of_asset = np.maximum.accumulate(np.where(new_asset, unit, 0))
    return unit - first_unit_of_asset + 1


def _numbered_names(assets: pd.Index, numbers: Array) -> pd.Index:
    """Names such as "Pump #02". The numbers are padded, so that an asset's units sort in their order."""
    digits = len(str(numbers.max()))
    return assets + " #" + pd.Index(numbers).astype("str").str.zfill(digits)


def _installation_dates(log: Log, periods: ObservationPeriods, stretches: Stretches) -> Array | None:
    """When each stretch's unit was new, as seconds since 1970; None if nothing ties the log to the calendar."""
    if log.dated:
        return stretches.born
    if np.isnan(periods.commissioned).all() or log.time_unit not in DAYS_IN:
        return None
    seconds_after_commissioning = stretches.born * log.per_tick * DAYS_IN[log.time_unit] * DAY
    return periods.commissioned[stretches.asset] + seconds_after_commissioning


def _require_sizes(windows: pd.DataFrame) -> None:
    if "size" not in windows:
        return
    has_size = windows["size"] > 0
    if not has_size.all():
        lacking = quoted(windows["asset"][~has_size].unique())
        raise RelcoreError(f"The number of items is missing or not above 0 for {lacking}. Fill it in.")
