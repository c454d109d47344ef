"""What limits the trust in a forecast."""

from collections.abc import Collection, Sequence

from relcore.core.cautions import Caution, Severity
from relcore.core.thresholds import FEW_FAILURES, TOO_FEW_FAILURES
from relcore.core.words import count, percent, quoted
from relcore.policy.forecast_result import Forecast
from relcore.policy.service import birth_days, in_service, known_rows, retired_assets, unsure_assets
from relcore.records.fleet import ALL, Fleet
from relcore.records.scales import duration

RUNAWAY_FACTOR = 10
"""From few failures, an upper limit of so many times the past rate comes from the curve and not from the fleet."""

MANY_BEYOND_DATA = 0.25
"""Some units always outgrow the oldest age seen. Above this share of them, the forecast depends on it."""

RUNAWAY = "runaway_curve"
CONSTANT_RATE = "constant_rate_assumed"
UNUSABLE = "no_usable_forecast"

NO_DATES = Caution(
    "The records have no dates, so each unit is taken to be in service, and as old as when last seen.",
    "no_dates",
    Severity.ASSUMPTION,
)


def modes_with_few_failures(fitted_to: Fleet) -> dict[str, int]:
    """Those that could run away, each with its number of failures."""
    seen = fitted_to.events["mode"].value_counts()
    return {mode: int(seen[mode]) for mode in fitted_to.modes if seen[mode] < FEW_FAILURES}


def sparse_modes(fitted_to: Fleet, keep_curves: Collection[str]) -> tuple[str, ...]:
    """The repaired modes whose failures are too few to show a curve. A replacing mode is bounded by its renewals."""
    kept = {*fitted_to.replacing_modes, *keep_curves}
    few = modes_with_few_failures(fitted_to)
    return tuple(mode for mode, failures in few.items() if failures < TOO_FEW_FAILURES and mode not in kept)


def runaway_modes(run_to_failure: Forecast, fitted_to: Fleet, horizon: float) -> tuple[str, ...]:
    """The modes with few failures whose forecast reaches many times what their past rate would give."""
    exposure_ratio = run_to_failure.units * horizon / fitted_to.exposure
    runaways = []
    for mode, failures in modes_with_few_failures(fitted_to).items():
        at_past_rate = failures * exposure_ratio
        if run_to_failure.failures(mode).loc["total", "upper"] > RUNAWAY_FACTOR * (1 + at_past_rate):
            runaways.append(mode)
    return tuple(runaways)


def forecast_cautions(forecast: Forecast, fleet: Fleet, horizon: float) -> tuple[Caution, ...]:
    return (*_curve_cautions(forecast), *_fleet_cautions(forecast, fleet, horizon))


def _curve_cautions(forecast: Forecast) -> list[Caution]:
    cautions = []
    if not forecast.usable:
        text = "No usable forecast: the failures of the next period are too uncertain for their mean to be of use."
        cautions.append(Caution(text, UNUSABLE, Severity.CHANGES_ANSWER))
    if forecast.runaway_modes:
        text = (
            f"Too few failures pin down the curve{_of(forecast.runaway_modes)}, so its forecast and its spares run to "
            "many times the past rate. Choose a constant rate for it, or merge modes."
        )
        cautions.append(Caution(text, RUNAWAY, Severity.CHANGES_ANSWER))
    if forecast.constant_modes:
        text = (
            f"A curve through the few failures{_of(forecast.constant_modes)} can run to many times the past rate, so "
            "the forecast takes the rate as constant. If it really is rising, this is too low."
        )
        cautions.append(Caution(text, CONSTANT_RATE, Severity.CHANGES_ANSWER))
    return cautions


def _fleet_cautions(forecast: Forecast, fleet: Fleet, horizon: float) -> list[Caution]:
    cautions = []
    units = in_service(fleet)
    oldest_age = max(fleet.oldest_age, forecast.model.oldest_age)
    beyond = (units["age"] + horizon > oldest_age).mean()
    if beyond > MANY_BEYOND_DATA:
        text = (
            f"Left alone, {percent(beyond)} of the units pass the oldest age seen "
            f"({duration(oldest_age, fleet.time_unit)}) within this time. "
            "There the forecast rests on the curve going on as it began."
        )
        cautions.append(Caution(text, "beyond_oldest_age", Severity.ASSUMPTION))
    left_out = len(units) - len(known_rows(forecast.model, units))
    if left_out:
        text = f"The forecast leaves out {count(left_out, 'unit')} whose conditions are blank. Fill them in."
        cautions.append(Caution(text, "units_left_out", Severity.CHANGES_ANSWER))
    retired = retired_assets(fleet)
    if retired:
        text = f"The forecast leaves out {count(retired, 'asset')} as retired, with no record near the end."
        cautions.append(Caution(text, "assets_retired", Severity.ASSUMPTION))
    unsure = unsure_assets(fleet)
    if unsure:
        text = f"For {count(unsure, 'asset')}, several lives ended in no failure. The last is taken to be in service."
        cautions.append(Caution(text, "unit_in_service_unknown", Severity.ASSUMPTION))
    if birth_days(fleet) is None:
        cautions.append(NO_DATES)
    return cautions


def _of(modes: Sequence[str]) -> str:
    """Names the modes, unless the records have none of their own."""
    return "" if list(modes) == [ALL] else f" of {quoted(modes)}"
