"""Two Weibull processes on exact times, beside surpyval, with all our starts counted."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import surpyval

import relcore as rc
from benchmarks.measure import Result, faster, scaling
from relcore.examples.simulated import TRUCK_7


def run() -> Iterator[Result]:
    ours = {}
    for size, least in ((100, 10), (10_000, 5), (100_000, 0)):
        repairs = rc.RepairModel(TRUCK_7).simulate(size, rng=0)
        ours[size] = partial(rc.fit_maintainability, repairs, 2, rng=0, resolution=0)
        if least:
            times = repairs.table["duration"].to_numpy()
            theirs = partial(surpyval.MixtureModel.fit, times, dist=surpyval.Weibull, m=2)
            if ours[size]().log_likelihood < np.log(theirs().df(times)).sum() - 1e-6:
                raise AssertionError("Their maximum is higher than ours, so the times mean nothing.")
            yield faster(f"Two-Weibull mixture, {size:,} repairs", ours[size], theirs, least)
    yield from scaling("The mixture of 100,000 repairs", ours[10_000], ours[100_000])
