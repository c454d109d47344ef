"""The best age of replacement, beside repyability."""

from collections.abc import Iterator
from dataclasses import replace

import surpyval
from repyability import NonRepairable

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling, seconds

COSTS = rc.Costs(preventive=1, corrective=5)
MODEL = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"])


def run() -> Iterator[Result]:
    weibull = surpyval.Weibull.from_params([1000, 2.5])

    def theirs() -> float:
        return NonRepairable(weibull, planned_cost=1, unplanned_cost=5).find_optimal_replacement()

    agree(_optimum(MODEL), theirs(), tolerance=1e-4)
    yield faster("One best age", ours=lambda: _optimum(MODEL), theirs=theirs, least=3)

    fit = rc.fit_nhpp(MODEL.simulate(30, 3000, rng=0))
    few_draws = fit.bootstrap(200, rng=0).draws
    many_draws = fit.bootstrap(2000, rng=0).draws
    ratio = seconds(lambda: _optimum(many_draws)) / seconds(theirs)
    yield Result("The best ages of 2,000 draws", ratio, " repyability optima", most=40)
    yield from scaling("Those best ages", lambda: _optimum(few_draws), lambda: _optimum(many_draws))


def _optimum(model: rc.FailureModel) -> float:
    # A model keeps its integrals, so only a fresh copy times the whole work.
    return rc.optimal_replacement(replace(model), COSTS).age
