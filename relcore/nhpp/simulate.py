"""Simulate the records of a fleet, one generation of units at a time."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError
from relcore.nhpp.life import Hazard
from relcore.records.fleet import Fleet

MOST_ROWS = 5_000_000
MOST_GENERATIONS = 5_000


def simulate_fleet(
    hazards: Mapping[str, Hazard],
    replacing: tuple[str, ...],
    lasting_frailty: bool,
    table: pd.DataFrame,
    times: Sequence[Array],
    time_unit: str,
    rng: Seed,
) -> Fleet:
    """`times` holds each asset's start of records, end of records and age of planned replacement."""
    start, until, replace_at = times
    if not (len(table) and np.all((start >= 0) & (start < until) & np.isfinite(until) & (replace_at > 0))):
        raise RelcoreError("Give at least one asset, 0 <= records_start < until, and replace_at above 0.")
    generator, modes = np.random.default_rng(rng), np.array(list(hazards), object)

    def new_factors(assets: Array) -> Array:
        frailties = [
            generator.gamma(1 / h.variance, h.variance, len(assets)) if h.variance else 1 for h in hazards.values()
        ]
        return np.array([np.exp(h.log_factor[assets]) * z for h, z in zip(hazards.values(), frailties, strict=True)])

    asset, born = np.arange(len(table)), np.zeros(len(table))
    lasting = new_factors(asset)
    windows: list[tuple[Array, ...]] = []
    events = [(asset[:0], born[:0], asset[:0])]
    units = rows = 0
    with np.errstate(divide="ignore", over="ignore"):
        while len(asset):
            factors = lasting[:, asset] if lasting_frailty else new_factors(asset)
            exit_, cause = np.minimum(until[asset] - born, replace_at[asset]), np.full(len(asset), -1)
            for k, hazard in enumerate(hazards.values()):
                if modes[k] in replacing:
                    age = hazard.form.age_at(generator.standard_exponential(len(asset)) / factors[k])
                    exit_, cause = np.minimum(age, exit_), np.where(age < exit_, k, cause)
            entry = np.maximum(start[asset] - born, 0)
            seen = np.flatnonzero(exit_ > entry)
            unit, units = units + np.arange(len(seen)), units + len(seen)
            windows.append((unit, asset[seen], entry[seen], exit_[seen]))
            failed = cause[seen] >= 0
            events.append((unit[failed], exit_[seen][failed], cause[seen][failed]))
            for k, hazard in enumerate(hazards.values()):
                if modes[k] not in replacing:
                    low, high = hazard.form.cumulative(entry[seen]), hazard.form.cumulative(exit_[seen])
                    expected = factors[k, seen] * (high - low)
                    rows += expected.sum()
                    _require_modest(rows + units, len(windows))
                    owner = np.repeat(np.arange(len(seen)), generator.poisson(expected))
                    age = hazard.form.age_at(high[owner] - generator.random(len(owner)) * (high - low)[owner])
                    age = age.clip(np.nextafter(entry[seen][owner], np.inf), exit_[seen][owner])
                    events.append((unit[owner], age, np.full(len(owner), k)))
            _require_modest(rows + units, len(windows))
            going = exit_ < until[asset] - born
            asset, born = asset[going], (born + exit_)[going]

    unit, asset, entry, exit_ = map(np.concatenate, zip(*windows, strict=True))
    owner, age, mode = map(np.concatenate, zip(*events, strict=True))
    frame = pd.DataFrame({"unit": unit, "asset": table.index[asset], "entry": entry, "exit": exit_})
    return Fleet(
        frame.join(table.iloc[asset].reset_index(drop=True)),
        pd.DataFrame({"unit": owner, "age": age, "mode": modes[mode]}),
        time_unit=time_unit,
        replacing_modes=[name for name in replacing if name in modes[np.unique(mode)]],
    )


def _require_modest(rows: float, generations: int) -> None:
    if not rows <= MOST_ROWS or generations > MOST_GENERATIONS:
        raise RelcoreError(
            f"The simulation would pass {MOST_ROWS:,} records, or {MOST_GENERATIONS:,} units on one asset. "
            "Use fewer assets or a shorter time, and check that it is in the model's unit."
        )
