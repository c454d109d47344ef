"""The work orders of a simulated site, as its maintenance system would export them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from calibration.sites.groups import PLANNED_COST_SHARE, Group, Site

FIRST_DAY = pd.Timestamp("2015-01-01")
DAYS_IN_A_YEAR = 365.25
YEARS_BEFORE = (5, 15)
"""How long each asset had run when the records began."""

COST_SPREAD = 0.4
UNBOOKED = 0.1
"""The costs of like jobs scatter by so much, and this share of the orders has a cost of 0."""

FAILURE_WORDS = ("Replace {}", "{} failed - replaced", "Change out {}", "REPLACE BROKEN {}", "Renew {} after failure")
PLANNED_WORDS = ("Replace {}", "Scheduled {} replacement", "Change {} as planned")

LIVES_AT_ONCE = 1000


def as_export(site: Site, rng: np.random.Generator, *, in_words: bool = False) -> bytes:
    """A CSV file. It names each order's part in a column, or with `in_words` only in its description."""
    table = pd.concat([_orders(group, site.years, rng) for group in site.groups]).sort_values("Date", kind="stable")
    if in_words:
        words = np.where(
            table["Order type"] == "Preventive",
            rng.choice(PLANNED_WORDS, len(table)),
            rng.choice(FAILURE_WORDS, len(table)),
        )
        table["Description"] = [text.format(part) for text, part in zip(words, table.pop("Component"), strict=True)]
    table.insert(0, "Work order", 400_000 + np.arange(len(table)))
    return table.to_csv(index=False).encode()


def _orders(group: Group, years: float, rng: np.random.Generator) -> pd.DataFrame:
    lives = _lives(group, rng)
    rows = [
        (f"{group.asset_class.upper()}-{asset + 1:03}", time, is_planned)
        for asset in range(group.assets)
        for time, is_planned in _renewals(group, lives, start=-rng.uniform(*YEARS_BEFORE), end=years)
        if time >= 0
    ]
    table = pd.DataFrame(rows, columns=["asset", "time", "planned"]).astype({"time": float, "planned": bool})
    scatter = rng.lognormal(-(COST_SPREAD**2) / 2, COST_SPREAD, len(table))
    cost = group.failure_cost * np.where(table["planned"], PLANNED_COST_SHARE, 1) * scatter
    return pd.DataFrame(
        {
            "Equipment": table["asset"],
            "Equipment type": group.asset_class,
            "Component": group.part,
            "Date": FIRST_DAY + pd.to_timedelta(np.floor(table["time"] * DAYS_IN_A_YEAR), unit="D"),
            "Order type": np.where(table["planned"], "Preventive", "Breakdown"),
            "Total cost": np.where(rng.random(len(table)) < UNBOOKED, 0, cost.round(2)),
        }
    )


def _lives(group: Group, rng: np.random.Generator) -> Iterator[float]:
    while True:
        yield from group.life.rvs(LIVES_AT_ONCE, random_state=rng)


def _renewals(group: Group, lives: Iterator[float], *, start: float, end: float) -> Iterator[tuple[float, bool]]:
    """The time of each on one asset, and whether it was planned."""
    time = start
    due = start + group.interval
    while True:
        failure = time + next(lives)
        is_planned = due <= failure
        time = min(due, failure)
        if time > end:
            return
        yield time, is_planned
        if is_planned or not group.by_calendar:
            due = time + group.interval
