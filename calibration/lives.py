"""Lives drawn by NumPy alone, and censored as plants censor them. `size` is the number of failures expected."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtri

import relcore as rc
from calibration.outcomes import ALARMS, Outcome, alarm, covers
from relcore.core.arrays import Array

SHAPE = 2.0
B10 = (-np.log(0.9)) ** (1 / SHAPE)
SIGMA = 0.6

SEEN_UNTIL = {"a third suspended": (0.3, 2.2, 0.68), "97% suspended": (0.05, 0.28, 0.031)}
"""The range of the ages at which units are last seen, with the share that has then failed. The scale is 1."""

ROUND = 0.4
ROUNDS = 3
FAILED_BY_LAST_ROUND = 0.76
FAILED_AT_ONE_LOOK = 0.48
LATEST_ENTRY = 0.8
REACH_ENTRY = 0.82


def life_bounds(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Lives that fix no shape have binomial bounds, and count like any others."""
    for name, lives in _censored(size, rng):
        yield covers(f"Weibull B10, {name}", rc.fit_life(lives).quantile_interval(0.1), B10)
    low, high, failed = SEEN_UNTIL["a third suspended"]
    units = round(size / failed)
    lognormal = _suspended(np.exp(SIGMA * rng.standard_normal(units)), rng.uniform(low, high, units))
    bounds = rc.fit_life(lognormal, "lognormal").quantile_interval(0.1)
    yield covers("Lognormal B10, a third suspended", bounds, np.exp(SIGMA * ndtri(0.1)))


def life_findings(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    low, high, failed = SEEN_UNTIL["a third suspended"]
    units = round(size / failed)
    lives = _suspended(rng.weibull(SHAPE, units), rng.uniform(low, high, units), Make=np.arange(units) % 3)
    fit = rc.fit_life(lives)
    yield covers("Weibull shape", fit.intervals().loc["shape", ["lower", "upper"]], SHAPE)
    bounds = fit.bootstrap(200, rng=rng).interval(lambda draws: draws.survival(B10))
    yield covers("Weibull reliability at B10, from draws", bounds, 0.9)
    yield alarm("Lives: test of fit", fit.fit_pvalue)
    yield alarm("Lives: three groups differ", rc.fit_life_groups(lives, "Make").pvalue)


def life_bends(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    low, high, failed = SEEN_UNTIL["a third suspended"]
    units = round(size / failed)
    lives = _suspended(rng.weibull(SHAPE, units), rng.uniform(low, high, units))
    yield ALARMS, "Lives: a bend is named", bool(rc.compare_life_models(lives).bends)


def _censored(size: int, rng: np.random.Generator) -> Iterator[tuple[str, rc.Lifetimes]]:
    for name, (low, high, failed) in SEEN_UNTIL.items():
        units = round(size / failed)
        seen = rng.uniform(low, high, units).round(3)
        yield name, _suspended(rng.weibull(SHAPE, units), seen)

    life = rng.weibull(SHAPE, round(size / FAILED_BY_LAST_ROUND))
    passed = np.minimum(life // ROUND, ROUNDS)
    yield "three inspections", _lives(ROUND * passed, np.where(passed < ROUNDS, ROUND * (passed + 1), np.inf))

    life = rng.weibull(SHAPE, round(size / FAILED_AT_ONE_LOOK))
    look = rng.uniform(0.1, 1.6, len(life))
    yield "each unit inspected once", _lives(np.where(life < look, 0, look), np.where(life < look, look, np.inf))

    life = rng.weibull(SHAPE, round(size / REACH_ENTRY))
    entry = rng.uniform(0, LATEST_ENTRY, len(life))
    seen = life > entry
    yield "late entry", _lives(life[seen], life[seen], entry=entry[seen])


def _suspended(life: Array, seen: Array, **columns: Array) -> rc.Lifetimes:
    return _lives(np.minimum(life, seen), np.where(life < seen, life, np.inf), **columns)


def _lives(lower: Array, upper: Array, **columns: Array) -> rc.Lifetimes:
    return rc.Lifetimes(pd.DataFrame({"lower": lower, "upper": upper, **columns}), time_unit="years")


SCENARIOS = (life_bounds, life_findings, life_bends)
