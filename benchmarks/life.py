"""Life distributions, beside surpyval's plain Weibull fit."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import surpyval

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling, seconds

LEAST_SPEEDUP = {100: 10, 10_000: 5}  # For each number of lives, how many times faster than surpyval we aim to be.
CANDIDATES = ("weibull", "lognormal", "competing", "mixture")


def suspended(size: int) -> tuple[rc.Lifetimes, Callable[[], Any]]:
    """The lives, and surpyval's fit of them."""
    rng = np.random.default_rng(0)
    life = 1000 * rng.weibull(2, size)
    seen = rng.uniform(0, 2000, size)
    table = pd.DataFrame({"lower": np.minimum(life, seen), "upper": np.where(life < seen, life, np.inf)})
    theirs = partial(surpyval.Weibull.fit, table["lower"].to_numpy(), (life >= seen).astype(int))
    return rc.Lifetimes(table, time_unit="hours"), theirs


def inspected(size: int) -> tuple[rc.Lifetimes, Callable[[], Any]]:
    """Each unit has its own period of inspection, so no two intervals are the same."""
    rng = np.random.default_rng(0)
    period = rng.uniform(100, 300, size)
    lower = period * np.floor(1000 * rng.weibull(2, size) / period)
    theirs = partial(surpyval.Weibull.fit, xl=lower, xr=lower + period)
    return rc.Lifetimes(pd.DataFrame({"lower": lower, "upper": lower + period}), time_unit="hours"), theirs


def our_fit(lives: rc.Lifetimes) -> pd.Series:
    return rc.fit_life(lives).estimates


def run() -> Iterator[Result]:
    for size, speedup in LEAST_SPEEDUP.items():
        for censoring, simulate in (("on the right", suspended), ("by intervals", inspected)):
            lives, theirs = simulate(size)
            agree(our_fit(lives)[["scale", "shape"]], theirs().params, 1e-3)
            yield faster(f"Weibull fit, {size:,} lives censored {censoring}", partial(our_fit, lives), theirs, speedup)
    lives, theirs = suspended(100)
    ratio = seconds(lambda: [rc.fit_life(lives, name) for name in CANDIDATES]) / seconds(theirs)
    yield Result("Weibull, lognormal, competing and mixture, 100 lives", ratio, " surpyval fits")
    smaller, _ = suspended(10_000)
    larger, _ = suspended(100_000)
    yield from scaling("The Weibull fit of 100,000 lives", partial(our_fit, smaller), partial(our_fit, larger))
