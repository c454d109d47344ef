"""Virtual-age fits beside surpyval, and what a decision from them takes."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from surpyval import Weibull
from surpyval.recurrent import GeneralizedRenewal

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling, seconds
from calibration.jobs import Mode, records

YEARS = 10
DRAWS = 40
FIT_TOLERANCE = 2e-3  # surpyval's optimiser stops about this far from the maximum.


def run() -> Iterator[Result]:
    for repair, their_name in (("kijima1", "i"), ("kijima2", "ii")):
        yield _fit(repair, their_name)
    small = simulated_fleet(2_000)
    large = simulated_fleet(20_000)
    yield from scaling(
        "A Kijima fit of 100,000 failures", lambda: rc.fit_virtual_age(small), lambda: rc.fit_virtual_age(large)
    )
    yield _decision()


def simulated_fleet(units: int, repair: str = "kijima1") -> rc.Fleet:
    """About five failures a unit."""
    mode = Mode("all", 2.5, 3.2, repair_restores=0.6, repair=repair)
    return records([mode], units, YEARS, np.random.default_rng(0))


def _fit(repair: str, their_name: str) -> Result:
    fleet = simulated_fleet(1_000, repair)
    failures = fleet.events
    ends = fleet.windows
    theirs = partial(
        GeneralizedRenewal.fit,
        x=np.concatenate([failures["age"], ends["exit"]]),
        i=np.concatenate([failures["unit"], ends["unit"]]),
        c=np.repeat([0, 1], [len(failures), len(ends)]),
        kijima=their_name,
    )
    ours = partial(rc.fit_virtual_age, fleet, repair)
    their_fit = theirs()
    scale, shape = their_fit.model.params
    agree(ours().estimates, [shape, scale, 1 - their_fit.q], FIT_TOLERANCE)
    return faster(f"Kijima {their_name.upper()} fit, 1,000 units", ours, theirs, least=10)


def _decision() -> Result:
    fleet = simulated_fleet(20)
    costs = rc.Costs(1, repair=5)
    lives = np.random.default_rng(0).weibull(2.5, len(fleet.events))

    def decide() -> None:
        fit = rc.fit_virtual_age(fleet)
        age = rc.optimal_replacement(fit.model, costs).age
        rc.cost_rate(fit.draws(DRAWS, rng=0), costs, [age, np.inf])

    measure = f"A Kijima fit of 100 failures, its best age and that age's cost in {DRAWS} draws"
    return Result(measure, seconds(decide) / seconds(lambda: Weibull.fit(lives)), " surpyval Weibull fits")
