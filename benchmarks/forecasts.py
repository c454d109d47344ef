"""Forecasts on the advice for a large fleet, beside the advice itself and the forecast from one model."""

import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import relcore as rc
from benchmarks.measure import Result
from calibration.advice import COSTS

ASSETS = 50_000


def large_fleet() -> rc.Fleet:
    """Simulated, with about 100,000 repairs that each renew a part."""
    rng = np.random.default_rng(0)
    watched = rng.uniform(4, 10, ASSETS)
    ages = np.cumsum(3.3 * rng.weibull(3, (ASSETS, 10)), axis=1)
    unit, repair = np.nonzero(ages < watched[:, None])
    installed = pd.Timestamp("2024-01-01") - pd.to_timedelta(watched * 365.25, "D")
    windows = pd.DataFrame({"unit": range(ASSETS), "entry": 0, "exit": watched, "installed": installed})
    return rc.Fleet(windows, pd.DataFrame({"unit": unit, "age": ages[unit, repair]}), time_unit="years")


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def run() -> Iterator[Result]:
    fleet = large_fleet()
    start = time.process_time()
    forecaster = rc.fit_forecaster(fleet, rng=0)
    fitting = time.process_time() - start
    advising = _seconds(lambda: rc.advise(fleet, COSTS, rng=0))
    yield Result("100,000 events on 50,000 assets: `fit_forecaster` against `advise`", fitting / advising, "×")

    draws = rc.fit_nhpp(fleet).bootstrap(20, rng=0).draws
    on_one_model = _seconds(lambda: rc.forecast(draws, fleet, period=1, lead_time=0.25, rng=0))
    ours = _seconds(lambda: forecaster.forecast(1, lead_time=0.25, rng=0))
    yield Result("Their forecast of five years, against that from one power law", ours / on_one_model, "×")
    planned = _seconds(lambda: forecaster.forecast(1, advice=forecaster.advise(COSTS), lead_time=0.25, rng=0))
    yield Result("Their forecast of five years under the plan, at a new cost", planned, " s")
