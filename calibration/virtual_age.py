"""Assets whose repairs and overhauls restore a known share of their age."""

from collections.abc import Iterator

import numpy as np

import relcore as rc
from calibration.jobs import Mode, records
from calibration.outcomes import Outcome, alarm, covers
from relcore.core.intervals import limits

YEARS = 10
COSTS = rc.Costs(1, repair=5)


def virtual_age(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """`size` is about the number of failures. A fit that had to be simpler than the one asked for is not counted."""
    yield from _partial_repair(size, rng)
    yield from _partial_overhaul(size, rng)
    nulls = {
        "Repairs restore something: under minimal repair": (Mode("all", 2, 4.5), "minimal_repair"),
        "Repairs restore something: under a constant rate": (Mode("all", 1, 2), "minimal_repair"),
        "Repairs do not renew": (Mode("all", 3, 2, repair_restores=1), "renewal"),
    }
    for check, (mode, hypothesis) in nulls.items():
        fit = rc.fit_virtual_age(records([mode], size // 5, YEARS, rng))
        yield alarm(check, fit.tests["pvalue"].get(("all", hypothesis), np.nan))
    for check, restores, hypothesis, scale in (
        ("Overhauls restore something", 0, "overhaul_restores_nothing", 4.5),
        ("Overhauls do not renew", 1, "overhaul_restores_all", 2.5),
    ):
        fleet = records([Mode("all", 2, scale, overhaul_restores=restores)], size // 5, YEARS, rng, interval=3)
        fit = rc.fit_virtual_age(fleet, "minimal", overhaul=True)
        yield alarm(check, fit.tests["pvalue"].get(("all", hypothesis), np.nan))


def _partial_repair(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """The records begin two years late."""
    mode = Mode("all", 3, 2.6, repair_restores=0.6, repair="kijima2")
    fit = rc.fit_virtual_age(records([mode], size // 5, YEARS, rng, records_start=2), "kijima2")
    if fit.by_mode.loc["all", "repair"] != "kijima2":
        return
    intervals = fit.intervals().loc["all"]
    for name in ("shape", "scale", "repair_restores"):
        yield covers(f"Kijima II: {name.replace('_', ' ')}", intervals.loc[name], getattr(mode, name))
    truth = rc.VirtualAgeModel({"all": rc.VirtualAge(3, 2.6, 0.6, repair="kijima2")})
    ages = rc.optimal_replacement(fit.draws(200, rng=rng), COSTS).age
    yield covers("Kijima II: best age", limits(ages), rc.optimal_replacement(truth, COSTS).age)


def _partial_overhaul(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    fleet = records([Mode("all", 3, 3.3, overhaul_restores=0.5)], size // 5, YEARS, rng, interval=2)
    fit = rc.fit_virtual_age(fleet, "minimal", overhaul=True)
    if len(fit.tests):
        yield covers("What an overhaul restores", fit.intervals().loc["all", "overhaul_restores"], 0.5)


SCENARIOS = (virtual_age,)
