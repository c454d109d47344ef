"""The units that are in service at the end of a fleet's records, and what is known of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.core.errors import RelcoreError
from relcore.nhpp.forms import Form
from relcore.nhpp.model import FailureModel
from relcore.records.columns import find_covariate
from relcore.records.fleet import Fleet, arrays_of, events_of_mode, grouping_column
from relcore.records.units import DAYS_IN, UNSTATED

RETIRED = 0.05  # A watch that ended longer ago than this share of the records' span is of a retired asset.


def birth_days(fleet: Fleet) -> Array | None:
    """For each window, when its unit was new, in days since 1970; None where the calendar is not known."""
    installed = fleet.windows.get("installed")
    if installed is None or installed.isna().any() or fleet.time_unit not in DAYS_IN:
        return None
    return ((pd.to_datetime(installed, utc=True) - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)).to_numpy()


def last_date(fleet: Fleet) -> pd.Timestamp | None:
    born = birth_days(fleet)
    if born is None:
        return None
    return pd.Timestamp(round(86400 * (born + arrays_of(fleet).exit * DAYS_IN[fleet.time_unit]).max()), unit="s")


def in_service(fleet: Fleet) -> pd.DataFrame:
    """Each asset's last window, under its index in `fleet.windows`, with the unit's present `age` and its `size`.

    With dates, ages run on to the end of the records, and assets whose watch was ended well before that are left
    out. Without them a unit is as old as when it was last seen, and one that a failure replaced is left out.
    """
    data, born = arrays_of(fleet), birth_days(fleet)
    replaced, failed = (np.isin(np.arange(len(data.unit)), data.window[at]) for at in (data.replaces, data.ends_watch))
    rows, age = np.flatnonzero(lasts(data.unit)), data.exit
    if born is None:
        kept = ~replaced
        rows = rows if _numbered(fleet) else rows[kept[rows]]
    else:
        days = DAYS_IN[fleet.time_unit]
        begun, ended = born + data.entry * days, born + data.exit * days
        kept = (ended >= ended.max() - RETIRED * (ended.max() - begun.min())) | (failed & ~replaced)
        rows, age = (
            rows[np.argsort(ended[rows], kind="stable")],
            age * ~replaced + (ended.max() - ended).round(6) / days,
        )
    rows = np.sort(rows[~pd.Series(data.asset[rows]).duplicated(keep="last").to_numpy()])
    table = fleet.windows.assign(asset=fleet.windows[grouping_column(fleet, "asset")], size=data.size, age=age)
    return table.iloc[rows[kept[rows]]]


def unsure_assets(fleet: Fleet) -> int:
    """Those with several lives that did not fail, and nothing to say which is in service. The last is taken."""
    data = arrays_of(fleet)
    sound = lasts(data.unit) & ~np.isin(data.unit, data.unit[data.window[data.replaces]])
    return 0 if birth_days(fleet) is not None or _numbered(fleet) else int((np.bincount(data.asset[sound]) > 1).sum())


def _numbered(fleet: Fleet) -> bool:
    """Whether the units' names give their order, as those from a log do."""
    return bool(fleet.windows["unit"].astype("str").str.contains(r" #\d+$").all())


def known_rows(model: FailureModel, table: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a value, and one that the model knows, for each of its covariates."""
    for covariate in model.covariates:
        values = table[find_covariate(covariate.name, table.columns)]
        table = table[values.notna() & (covariate.knows(values) if covariate.levels else True)]
    return table


def term_columns(model: FailureModel, table: pd.DataFrame) -> dict[str, Array]:
    values: dict[str, Array] = {}
    for covariate in model.covariates:
        columns = covariate.columns(table[find_covariate(covariate.name, table.columns)])
        values.update(zip(covariate.terms, columns.T, strict=True))
    return values


def frailty_evidence(
    model: FailureModel, fleet: Fleet, mode: str, until: Array | float = np.inf
) -> tuple[Array, Array]:
    """For each window, the failures of its unit (or asset) and those expected of it, with one row for each draw.

    `until` is the age, in each window, beyond which nothing counts.
    """
    data, form, windows = arrays_of(fleet), model.modes[mode], known_rows(model, fleet.windows)
    cluster, rows = frailty_owners(model, fleet), windows.index.to_numpy()
    exit_ = np.minimum(data.exit, until).clip(0)
    # To reach a late entry, a unit had to escape the replacing modes.
    entry = np.where(firsts(data.unit) & (mode in model.replacing_modes), 0, np.minimum(data.entry, exit_))[rows]
    factor = data.size[rows] * factors(form, term_columns(model, windows), len(rows))
    each = np.atleast_2d(factor * (form.cumulative(exit_[rows]) - form.cumulative(entry)))
    expected = np.array([np.bincount(cluster[rows], row, cluster.max() + 1) for row in each])
    counted = events_of_mode(fleet, mode) & (data.age <= exit_[data.window]) if mode in fleet.modes else rows[:0]
    return np.bincount(cluster[data.window[counted]], minlength=cluster.max() + 1)[cluster], expected[:, cluster]


def frailty_owners(model: FailureModel, fleet: Fleet) -> Array:
    return arrays_of(fleet).asset if model.frailty == "asset" else arrays_of(fleet).unit


def frailty_posterior(
    model: FailureModel, fleet: Fleet, mode: str, rows: Array, until: Array | float = np.inf
) -> tuple[Array, Array] | None:
    """The gamma shape and rate of the frailty behind these windows, by draw; None where the mode has none."""
    variance = model.modes[mode].frailty_variance
    if not np.any(variance):
        return None
    with np.errstate(all="ignore"):
        failures, expected = frailty_evidence(model, fleet, mode, until)
    expected = np.nan_to_num(expected, nan=1e100, posinf=1e100)  # in the wildest draws
    prior = 1 / np.maximum(np.reshape(variance, (-1, 1)), 1e-12)
    return prior + failures[rows], prior + expected[:, rows]


def units_in_service(model: FailureModel, fleet: Fleet) -> pd.DataFrame:
    """Those whose conditions the model knows."""
    if model.time_unit not in (fleet.time_unit, UNSTATED):
        raise RelcoreError(f"The model is in {model.time_unit} and the fleet in {fleet.time_unit}. Use one unit.")
    units = known_rows(model, in_service(fleet))
    if units.empty:
        raise RelcoreError(
            "No unit is in service at the end of these records, so there is nothing to forecast. Add the units that "
            "are still running, as suspended lifetimes or with an end of watch."
        )
    return units


def factors(form: Form, values: Mapping[str, Array], units: int) -> Array:
    """How the covariates multiply each unit's rate."""
    return np.exp(form._log_factor(values) + np.zeros(units))
