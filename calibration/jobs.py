"""Units with virtual ages, simulated one job at a time. Of Relcore it uses only the table that holds the records."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

import relcore as rc

PLANNED = "planned"


class Mode(NamedTuple):
    name: str
    shape: float
    scale: float
    repair_restores: float = 0.0
    overhaul_restores: float = 1.0
    repair: str = "kijima1"
    replaces: bool = False


def jobs(
    modes: Sequence[Mode],
    until: float,
    rng: np.random.Generator,
    *,
    interval: float = math.inf,
    clock: str = "planned",
    factor: float = 1.0,
) -> Iterator[tuple[float, str]]:
    """The time of each job on one asset from new, with the name of its mode or PLANNED."""
    now = 0.0
    due = interval
    ages = dict.fromkeys(modes, 0.0)
    gained = dict.fromkeys(modes, 0.0)
    while True:
        waits = {mode: _wait(mode, age, rng.exponential() / factor) for mode, age in ages.items()}
        first = min(waits, key=waits.__getitem__)
        planned = due - now < waits[first]
        wait = min(due - now, waits[first])
        now += wait
        if now > until:
            return
        yield now, PLANNED if planned else first.name

        for mode in modes:
            ages[mode] += wait
            gained[mode] += wait
            if planned:
                ages[mode] *= 1 - mode.overhaul_restores
            elif first.replaces:
                ages[mode] = 0.0
            elif mode is first:
                ages[mode] -= mode.repair_restores * (gained[mode] if mode.repair == "kijima1" else ages[mode])
            else:
                continue
            gained[mode] = 0.0
        if planned or first.replaces or clock == "any":
            due = now + interval


def records(
    modes: Sequence[Mode],
    assets: int,
    until: float,
    rng: np.random.Generator,
    *,
    interval: float = math.inf,
    records_start: float = 0.0,
    effect: float = 0.0,
) -> rc.Fleet:
    """Every other asset has the covariate x. Ages count from the last renewal or overhaul that was recorded."""
    replacing = {mode.name for mode in modes if mode.replaces}
    windows = []
    events = []
    for asset in range(assets):
        x = asset % 2
        born = 0.0
        for time, name in jobs(modes, until, rng, interval=interval, factor=math.exp(effect * x)):
            if time <= records_start:
                continue
            if name != PLANNED:
                events.append((len(windows), time - born, name))
            if name == PLANNED or name in replacing:
                windows.append((len(windows), asset, max(records_start - born, 0), time - born, x))
                born = time
        if born < until:
            windows.append((len(windows), asset, max(records_start - born, 0), until - born, x))
    return rc.Fleet(
        pd.DataFrame(windows, columns=["unit", "asset", "entry", "exit", "x"]),
        pd.DataFrame(events, columns=["unit", "age", "mode"]),
        time_unit="years",
        replacing_modes=sorted(replacing),
        units_in_order=True,
    )


def _wait(mode: Mode, age: float, hazard: float) -> float:
    return mode.scale * ((max(age, 0) / mode.scale) ** mode.shape + hazard) ** (1 / mode.shape) - age
