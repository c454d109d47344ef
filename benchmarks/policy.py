"""The best age of replacement, beside repyability."""

from collections.abc import Iterator
from dataclasses import replace

import surpyval
from repyability import NonRepairable

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling, seconds

COSTS = rc.Costs(1, 5)


def run() -> Iterator[Result]:
    model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"])
    weibull = surpyval.Weibull.from_params([1000, 2.5])

    def theirs() -> float:
        return NonRepairable(weibull, planned_cost=1, unplanned_cost=5).find_optimal_replacement()

    agree(_optimum(model), theirs(), 1e-4)
    yield faster("One best age", lambda: _optimum(model), theirs, 3)
    fit = rc.fit_nhpp(model.simulate(30, 3000, rng=0))
    few, many = (fit.bootstrap(replicates, rng=0).draws for replicates in (200, 2000))
    ratio = seconds(lambda: _optimum(many)) / seconds(theirs)
    yield Result("The best ages of 2,000 draws", ratio, " repyability optima", most=40)
    yield from scaling("Those best ages", lambda: _optimum(few), lambda: _optimum(many))


def _optimum(model: rc.FailureModel) -> float:
    return rc.optimal_replacement(replace(model), COSTS).age  # A copy holds no integrals from the last call.
