"""The truth behind the simulated quarry. `python -m relcore.examples.simulated_site` writes its export again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.examples import DATA
from relcore.records.units import DAYS_IN

RECORDS_START = pd.Timestamp("2019-01-02")
YEARS = 6
YEARS_BEFORE = (5, 15)
"""Every asset is this much older than the records, so no part's first age is on record."""

CLASSES = {"Slurry pump": ("PU", 24), "Conveyor": ("CV", 16), "Haul truck": ("HT", 12), "Compressor": ("CP", 10)}
"""The prefix of each class's names, and how many assets it has."""

BAD_ASSET = "PU-07"
BAD_ASSET_FACTOR = 10
CHANGE_DATE = pd.Timestamp("2022-07-01")
CHANGE_FACTOR = 0.4

UNBOOKED = 0.08
MISSPELT = 0.04
COST_SPREAD = 0.25
HOURS_SPREAD = 0.5
PLANNED_HOURS = 0.3
"""A planned renewal takes this share of a failure's downtime."""


@dataclass(frozen=True)
class Part:
    """A part that each failure renews. Its life is a Weibull in years, and it is renewed at `planned_age`."""

    asset_class: str
    spellings: tuple[str, ...]
    shape: float
    scale: float
    cost: float
    hours: float
    planned_age: float = np.inf
    planned_cost: float = 0.0
    positions: tuple[str, ...] = ("",)


@dataclass(frozen=True)
class Job:
    """Work that renews nothing, and comes so many times `a_year`: at random, or on a schedule if it is `planned`."""

    asset_class: str
    texts: tuple[str, ...]
    a_year: float
    cost: float
    hours: float
    planned: bool = False


SIDES = ("left", "right")
PARTS = {
    # These wear.
    "seal": Part("Slurry pump", ("seal",), shape=3, scale=1.2, cost=7500, hours=14, planned_age=1.5, planned_cost=1400),
    "belt": Part("Conveyor", ("belt",), shape=4, scale=2.2, cost=26_000, hours=30),
    "brake": Part(
        "Haul truck",
        ("brake", "brakes"),
        shape=2.8,
        scale=1.3,
        cost=6000,
        hours=12,
        planned_age=1.1,
        planned_cost=1500,
        positions=SIDES,
    ),
    "engine": Part("Haul truck", ("engine", "engine", "eng"), shape=4, scale=4.5, cost=70_000, hours=120),
    # These wear too, but no order says which of a conveyor's ten it was.
    "roller": Part("Conveyor", ("roller",), shape=3, scale=2.5, cost=450, hours=1.5, positions=("",) * 10),
    # These fail at random, so the compressors' planned valve changes buy nothing.
    "gearbox": Part("Conveyor", ("gearbox",), shape=1, scale=5, cost=15_000, hours=26),
    "hose": Part("Haul truck", ("hose",), shape=1, scale=0.4, cost=600, hours=3),
    "valve": Part(
        "Compressor",
        ("valve", "valve", "vlv"),
        shape=1,
        scale=1.2,
        cost=3200,
        hours=8,
        planned_age=0.5,
        planned_cost=1900,
    ),
    # The bad asset breaks its coupling far more often.
    "coupling": Part("Slurry pump", ("coupling",), shape=1, scale=2.5, cost=2200, hours=6),
    # These fail early.
    "bearing": Part("Slurry pump", ("bearing", "bearing", "brg"), shape=0.6, scale=1.6, cost=3000, hours=9),
}
JOBS = {
    # From the date of the change, the chutes block less often.
    "chute": Job("Conveyor", ("chute blocked", "clear blocked chute", "unblock chute"), a_year=5, cost=900, hours=4),
    "engine": Job("Haul truck", ("engine leaking", "engine overheating", "repair engine"), a_year=1, cost=700, hours=3),
    "light": Job("Haul truck", ("light not working", "repair light"), a_year=1.5, cost=150, hours=1),
    "sensor": Job("Compressor", ("sensor fault", "repair sensor", "sensor faulty"), a_year=1.5, cost=350, hours=2),
    "belt": Job("Conveyor", ("inspect belt", "check belt"), a_year=2, cost=180, hours=0, planned=True),
    "service": Job("Haul truck", ("routine service", "scheduled service"), a_year=4, cost=850, hours=5, planned=True),
}

FAILURE_TEXTS = ("replace {}", "replace {}", "{} failed - replace", "change out {}", "c/o {}", "repl {}", "fit new {}")
PLANNED_TEXTS = ("replace {}", "change out {}", "renew {}")
SIDE_SPELLINGS = {"left": ("LH ", "L/H ", "left "), "right": ("RH ", "R/H ", "right "), "": ("",)}

Order = tuple[float, str, bool, str, float, float]
"""Its year in the records, its asset, whether it is planned, its text, and its mean cost and hours."""


def site_orders(rng: Seed, times: int = 1) -> pd.DataFrame:
    """A quarry's work orders as its maintenance system would export them. `times` multiplies its assets."""
    generator = np.random.default_rng(rng)
    classes = {
        f"{prefix}-{number:02}": name
        for name, (prefix, assets) in CLASSES.items()
        for number in range(1, assets * times + 1)
    }
    rows = [order for asset, name in classes.items() for order in _orders_of(generator, asset, name)]
    orders = pd.DataFrame(sorted(rows), columns=["year", "asset", "planned", "text", "cost", "hours"])
    cost = orders["cost"] * _scatter(generator, COST_SPREAD, len(orders))
    return pd.DataFrame(
        {
            "Work order": [f"WO-{400_001 + row}" for row in orders.index],
            "Date": RECORDS_START + pd.to_timedelta((orders["year"] * DAYS_IN["years"]).astype(int), "D"),
            "Asset": orders["asset"],
            "Asset class": orders["asset"].map(classes),
            "Order type": np.where(orders["planned"], "Planned", "Corrective"),
            "Description": [_as_typed(generator, text) for text in orders["text"]],
            "Cost": cost.mask(generator.random(len(orders)) < UNBOOKED, 0).round(2),
            "Downtime (hours)": (orders["hours"] * _scatter(generator, HOURS_SPREAD, len(orders))).round(1),
        }
    )


def _orders_of(generator: np.random.Generator, asset: str, asset_class: str) -> Iterator[Order]:
    installed = -generator.uniform(*YEARS_BEFORE)
    for name, part in PARTS.items():
        if part.asset_class == asset_class:
            factor = BAD_ASSET_FACTOR if (asset, name) == (BAD_ASSET, "coupling") else 1
            for position in part.positions:
                for year, planned in _renewals(generator, part, since=installed, factor=factor):
                    words = _one_of(generator, SIDE_SPELLINGS[position]) + _one_of(generator, part.spellings)
                    if planned:
                        text = _one_of(generator, PLANNED_TEXTS).format(words)
                        yield year, asset, True, text, part.planned_cost, PLANNED_HOURS * part.hours
                    else:
                        text = _one_of(generator, FAILURE_TEXTS).format(words)
                        yield year, asset, False, text, part.cost, part.hours
    for name, job in JOBS.items():
        if job.asset_class == asset_class:
            for year in _years_of(generator, job, changes=name == "chute"):
                yield year, asset, job.planned, _one_of(generator, job.texts), job.cost, job.hours


def _renewals(
    generator: np.random.Generator, part: Part, *, since: float, factor: float
) -> Iterator[tuple[float, bool]]:
    """The year of each renewal that the records hold, and whether it was planned."""
    year = since
    while True:
        life = part.scale / factor * generator.weibull(part.shape)
        year += min(life, part.planned_age)
        if year >= YEARS:
            return
        if year >= 0:
            yield year, life > part.planned_age


def _years_of(generator: np.random.Generator, job: Job, *, changes: bool) -> list[float]:
    if job.planned:
        return np.arange(generator.random() / job.a_year, YEARS, 1 / job.a_year).tolist()
    years = generator.uniform(0, YEARS, generator.poisson(job.a_year * YEARS))
    if changes:
        is_before = years < (CHANGE_DATE - RECORDS_START).days / DAYS_IN["years"]
        years = years[is_before | (generator.random(len(years)) < CHANGE_FACTOR)]
    return years.tolist()


def _as_typed(generator: np.random.Generator, text: str) -> str:
    """In capitals or not, and now and then with two letters of its longest word swapped."""
    longest = max(text.split(), key=len)
    if generator.random() < MISSPELT and len(longest) > len("brake"):
        at = generator.integers(2, len(longest) - 1)
        text = text.replace(longest, longest[:at] + longest[at + 1] + longest[at] + longest[at + 2 :])
    return _one_of(generator, (text.upper(), text.capitalize(), text))


def _one_of(generator: np.random.Generator, texts: tuple[str, ...]) -> str:
    return texts[generator.integers(len(texts))]


def _scatter(generator: np.random.Generator, spread: float, size: int) -> np.ndarray:
    """Lognormal factors with a mean of 1."""
    return generator.lognormal(-(spread**2) / 2, spread, size)


if __name__ == "__main__":
    site_orders(rng=0).to_csv(DATA / "simulated_quarry.csv", index=False, date_format="%Y-%m-%d")
