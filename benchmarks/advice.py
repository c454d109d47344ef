"""Advice, beside the plain fits of surpyval and the time to read the records."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from surpyval import Weibull

import relcore as rc
from benchmarks.measure import Result, seconds
from benchmarks.nhpp import their_fitter
from benchmarks.reading import work_orders
from calibration.advice import COSTS
from calibration.worlds import WORLDS
from relcore.examples import EXAMPLES

ONE_MODE = ("weibull_life", "repair_renews", "overhaul_partial", "bathtub")
"""Two plain worlds, and the two that take the most fits."""


def _seconds(work: Callable[[], object]) -> float:
    return seconds(work, budget=0.5, clock=time.process_time)


def run() -> Iterator[Result]:
    lives = np.random.default_rng(0).weibull(2.5, 100)
    fleets = [WORLDS[name](len(lives), np.random.default_rng(0)).fleet() for name in ONE_MODE]
    slowest = max(_seconds(partial(rc.advise, fleet, COSTS)) for fleet in fleets)
    measure = "Advice on one mode with 100 failures, in the slowest of four worlds"
    yield Result(measure, slowest / _seconds(lambda: Weibull.fit(lives)), " surpyval Weibull fits", most=15)

    example = EXAMPLES["flowmeter_plant"]
    flowmeters = rc.read_fleet(example.paths, **example.choices)
    ours = _seconds(lambda: rc.advise(flowmeters, COSTS))
    ratio = ours / _seconds(their_fitter(flowmeters))
    yield Result("Advice on the flowmeter example", ratio, " surpyval covariate fits", most=20)
    advice = rc.advise(flowmeters, COSTS)
    yield Result("That advice at another cost", ours / _seconds(lambda: advice.priced(COSTS).table), "× faster")

    log = work_orders(100_000).to_csv(index=False).encode()
    fleet = rc.read_fleet(log)
    ratio = _seconds(lambda: rc.advise(fleet, COSTS)) / _seconds(lambda: rc.read_fleet(log))
    yield Result("Advice on 100,000 events: time against reading them", ratio, "×", most=10)
