"""Fifteen sources whose exposures differ fivefold."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import relcore as rc
from calibration.outcomes import Outcome, covers

EXPOSURE = np.geomspace(1, 5, 15)
VARIATION = 0.7


def rates(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """`size` is the number of failures expected of all the sources together."""
    mean = size / EXPOSURE.sum()
    yield from _differing_sources(mean, rng)
    yield from _equal_sources(mean, rng)


def _differing_sources(mean: float, rng: np.random.Generator) -> Iterator[Outcome]:
    *true, new = mean * rng.gamma(VARIATION**-2, VARIATION**2, len(EXPOSURE) + 1)
    table = pd.DataFrame({"failures": rng.poisson(true * EXPOSURE), "exposure": EXPOSURE}).reset_index(names="source")
    hbm = rc.hierarchical_rate(rc.Counts(table, time_unit="years"))
    yield covers("HBM: the average rate", (hbm.lower, hbm.upper), np.mean(true))
    yield covers("HBM: each source", hbm.sources[["lower", "upper"]].to_numpy().T, np.array(true))
    yield covers("HBM: a new source", hbm.new_source[["lower", "upper"]], new)
    yield covers("HBM: the scatter of sources", hbm.population.loc["variation", ["lower", "upper"]], VARIATION)


def _equal_sources(mean: float, rng: np.random.Generator) -> Iterator[Outcome]:
    model = rc.FailureModel({"all": rc.ConstantRate(mean)})
    alike = model.simulate(len(EXPOSURE), EXPOSURE, replace_at=2, rng=rng)
    for name, estimate in (("MLE (exact)", rc.mle_rate), ("LSE", rc.lse_rate)):
        own = estimate(alike)
        yield covers(f"{name}, sources alike", (own.lower, own.upper), mean)


SCENARIOS = (rates,)
