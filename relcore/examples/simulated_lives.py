"""The truths behind the simulated life data. `python -m relcore.examples.simulated_lives` writes their files again."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, Seed
from relcore.examples import DATA

BEARING_MODES = {"Fatigue": (3.0, 24_000), "Lubrication": (1.2, 90_000)}
"""Each mode's Weibull shape, and its scale in hours for the first supplier."""

SUPPLIER_FACTORS = {"Supplier A": 1.0, "Supplier B": 0.7}
"""How long each supplier's bearings resist fatigue, against the first's."""

PUMP_HOURS = (8_000, 36_000)

ROLLER_SHAPE = 2.4
ROLLER_SCALE_DAYS = 900
ROUND_DAYS = (75, 110)
"""The rollers are inspected about once a quarter, and one that is found failed is changed on the spot."""

CONVEYOR_ROUNDS = {"CV-01": 14, "CV-02": 11, "CV-03": 7}
"""How many rounds each conveyor has had since it was built."""


def bearing_lives(rng: Seed, pumps: int = 70) -> pd.DataFrame:
    """Every bearing that each pump has had, with its running hours. The one in place is still running."""
    generator = np.random.default_rng(rng)
    rows = [
        (f"P-{101 + pump}", *life)
        for pump, hours in enumerate(generator.integers(*PUMP_HOURS, pumps))
        for life in _bearings_of_pump(generator, int(hours))
    ]
    return pd.DataFrame(rows, columns=["Pump", "Supplier", "Life (hours)", "Status", "Failure mode"])


def _bearings_of_pump(generator: np.random.Generator, hours_left: int) -> Iterator[tuple[str, int, str, str]]:
    while True:
        supplier = str(generator.choice(list(SUPPLIER_FACTORS)))
        lives = {mode: scale * generator.weibull(shape) for mode, (shape, scale) in BEARING_MODES.items()}
        lives["Fatigue"] *= SUPPLIER_FACTORS[supplier]
        mode = min(lives, key=lives.__getitem__)
        hours = int(np.ceil(lives[mode]))
        if hours >= hours_left:
            yield supplier, hours_left, "Running", ""
            return
        yield supplier, hours, "Failed", mode
        hours_left -= hours


def roller_inspections(rng: Seed, positions: int = 40) -> pd.DataFrame:
    """Each conveyor roller's age at the last round that found it good, and at any round that found it failed."""
    generator = np.random.default_rng(rng)
    rows: list[tuple[object, ...]] = []
    for conveyor, rounds in CONVEYOR_ROUNDS.items():
        days = np.append(0, generator.integers(*ROUND_DAYS, rounds).cumsum())
        for position in range(1, positions + 1):
            rows.extend((f"{conveyor}-R{position:02}", conveyor, *ages) for ages in _rollers(generator, days))
    columns = ["Roller", "Conveyor", "Last seen good (days)", "Found failed (days)"]
    return pd.DataFrame(rows, columns=columns).astype({"Found failed (days)": "Int64"})


def _rollers(generator: np.random.Generator, days: Array) -> Iterator[tuple[int, int | None]]:
    """One roller after another at a position. One that was fitted on the last round has no record yet."""
    while len(days) > 1:
        ages = days - days[0]
        found = np.searchsorted(ages, ROLLER_SCALE_DAYS * generator.weibull(ROLLER_SHAPE))
        if found == len(ages):
            yield int(ages[-1]), None
            return
        yield int(ages[found - 1]), int(ages[found])
        days = days[found:]


if __name__ == "__main__":
    bearing_lives(rng=0).to_csv(DATA / "simulated_pump_bearings.csv", index=False)
    roller_inspections(rng=0).to_csv(DATA / "simulated_conveyor_rollers.csv", index=False)
