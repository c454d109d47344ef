"""Two Weibull processes on exact times, beside surpyval, with all our starts counted."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import surpyval

import relcore as rc
from benchmarks.measure import Result, faster, scaling
from relcore.examples.simulated import TRUCK_7

LEAST_SPEEDUP = {100: 10, 10_000: 5}  # For each number of repairs, how many times faster than surpyval we aim to be.
ROUNDING = 1e-6  # Log-likelihoods this close are those of the same maximum.


def simulated(size: int) -> rc.Repairs:
    return rc.RepairModel(TRUCK_7).simulate(size, rng=0)


def our_fit(repairs: rc.Repairs) -> rc.MaintainabilityFit:
    return rc.fit_maintainability(repairs, components=2, rng=0, resolution=0)


def run() -> Iterator[Result]:
    for size, speedup in LEAST_SPEEDUP.items():
        repairs = simulated(size)
        times = repairs.table["duration"].to_numpy()
        ours = partial(our_fit, repairs)
        theirs = partial(surpyval.MixtureModel.fit, times, dist=surpyval.Weibull, m=2)
        their_log_likelihood = np.log(theirs().df(times)).sum()
        if ours().log_likelihood < their_log_likelihood - ROUNDING:
            raise AssertionError("Their maximum is higher than ours, so the times mean nothing.")
        yield faster(f"Two-Weibull mixture, {size:,} repairs", ours, theirs, speedup)
    smaller = partial(our_fit, simulated(10_000))
    larger = partial(our_fit, simulated(100_000))
    yield from scaling("The mixture of 100,000 repairs", smaller, larger)
