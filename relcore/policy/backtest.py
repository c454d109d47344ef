"""Fit on the past, forecast the rest, and compare."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, Seed
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.policy.futures import MOST_EXPECTED
from relcore.policy.service import birth_days, factors, frailty_owners, frailty_posterior, known_rows, term_columns
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.units import DAYS_IN

POINTS = 24
DRAWS = (100, 1000)
WORK = 1_000_000  # draws times windows
PAST = 2 / 3


@dataclass(frozen=True)
class Backtest(NotebookDisplay):
    """`table` counts the failures since the `cut`: `observed`, and forecast as `median`, `lower` and `upper` (95%).

    Its `time` is a date, or an age where the cut is one. `fit` is that of the records up to the cut.
    """

    cut: pd.Timestamp | float
    table: pd.DataFrame
    fit: NHPPFit
    cautions: tuple[str, ...]

    def as_table(self) -> pd.DataFrame:
        return self.table

    @property
    def held(self) -> bool:
        """Whether the failures that came lie within the interval at the end."""
        last = self.table.iloc[-1]
        return bool(last["lower"] <= last["observed"] <= last["upper"])


def backtest(fleet: Fleet, cut: str | date | float | None = None, *, rng: Seed = None, **options: Any) -> Backtest:
    """`cut` is a date or an age; by default two thirds of the time under watch lie before it.

    The forecast is for the time that the units were really watched after the cut, so that it tests the model and
    not the plan. `options` are those of `fit_nhpp`.
    """
    data, generator, born = arrays_of(fleet), np.random.default_rng(rng), birth_days(fleet)
    dated = born is not None if cut is None else not isinstance(cut, int | float)
    if dated and born is None:
        raise RelcoreError("This fleet has no dates. Give the cut as an age.")
    # Moments are ages, or times since 1970 in the unit of age.
    days = DAYS_IN[fleet.time_unit] if dated else 1.0
    origin = born / days if dated and born is not None else np.zeros(len(data.entry))
    start, stop = origin + data.entry, origin + data.exit
    moment = _default_cut(start, stop, data.size) if cut is None else _days(cut) / days if dated else float(cut)  # type: ignore[arg-type]
    moment = np.round(moment * days) / days if dated and cut is None else moment
    until = moment - origin
    past, early = data.entry < until, data.age <= until[data.window]
    if not early.any() or moment >= stop.max():
        raise RelcoreError("A backtest needs failures before the cut, and time under watch after it. Move the cut.")
    before = fleet.with_tables(
        fleet.windows.assign(exit=np.minimum(data.exit, until))[past], fleet.events[early & past[data.window]]
    )
    modes = options.get("form", "")
    options |= {"form": {m: f for m, f in modes.items() if m in before.modes}} if isinstance(modes, dict) else {}
    fit = fit_nhpp(before, **options)

    windows = known_rows(fit.model, fleet.windows[stop > moment])
    if windows.empty:
        raise RelcoreError("No conditions after the cut were seen before it. Move the cut, or use fewer covariates.")
    rows, moments = windows.index.to_numpy(), np.linspace(moment, stop.max(), POINTS + 1)
    draws = fit.bootstrap(int(np.clip(WORK / len(stop), *DRAWS)), rng=generator).draws
    ages = (moments[:, None] - origin[rows]).clip(data.entry[rows], data.exit[rows])
    _, first, owner = np.unique(frailty_owners(draws, fleet)[rows], return_index=True, return_inverse=True)
    expected = np.zeros((len(moments), draws.draw_count or 1))
    with np.errstate(all="ignore"):
        for mode, form in draws.modes.items():
            factor = data.size[rows] * factors(form, term_columns(draws, windows), len(rows))
            if posterior := frailty_posterior(draws, fleet, mode, rows[first], until):
                factor = factor * generator.gamma(posterior[0], 1 / posterior[1])[:, owner]
            expected += [(factor * form.cumulative(age)).sum(axis=1) for age in ages]
        steps = np.nan_to_num(np.diff(expected, axis=0, prepend=expected[:1]), nan=MOST_EXPECTED)
    counts = generator.poisson(steps.clip(0, MOST_EXPECTED)).cumsum(axis=0).T
    if set(draws.modes) <= set(draws.replacing_modes):  # Then a unit can fail but once.
        counts = counts.clip(max=int(windows.assign(size=data.size[rows]).groupby("unit")["size"].max().sum()))
    left = (stop > moment).sum() - len(rows)
    unknown = (
        f"Left out are {count(left, 'stretch', 'stretches')} of watch and "
        f"{count((~early & ~np.isin(data.window, rows)).sum(), 'failure')} after the cut, under conditions that are "
        "blank or were not seen before it. The backtest says nothing of those."
    )
    came = np.sort((origin[data.window] + data.age)[~early & np.isin(data.window, rows)])
    times = pd.to_datetime(np.round(moments * days * 86400), unit="s") if dated else moments
    lower, upper = limits(counts)
    columns = {"time": times, "observed": np.r_[0, np.searchsorted(came, moments[1:-1], "right"), len(came)]}
    table = pd.DataFrame(columns | {"median": np.median(counts, axis=0), "lower": lower, "upper": upper})
    return Backtest(times[0] if dated else float(moment), table, fit, (unknown,) * bool(left))


def _days(cut: Any) -> float:
    try:
        return (pd.to_datetime(cut, utc=True) - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)
    except ValueError:
        raise RelcoreError(f'The cut is "{cut}". Give a date such as 2020-01-31, or an age.') from None


def _default_cut(start: Array, stop: Array, size: Array) -> float:
    order = np.argsort(edges := np.r_[start, stop])
    watched = np.r_[0, np.cumsum(np.cumsum(np.r_[size, -size][order])[:-1] * np.diff(edges[order]))]
    return float(np.interp(PAST * watched[-1], watched, edges[order]))
