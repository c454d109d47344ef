"""The hierarchical rate with every source's interval, beside surpyval's pooled_rate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import surpyval

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling

AGREEMENT = 0.02  # The two libraries' priors differ a little.
TIMES_FASTER = 30


def run() -> Iterator[Result]:
    counts = _counts(131)
    small = _counts(1_000)
    large = _counts(10_000)

    def theirs() -> surpyval.PooledRate:
        return surpyval.pooled_rate(counts.table["failures"].to_numpy(), counts.table["exposure"].to_numpy())

    agree(rc.hierarchical_rate(counts).rate, theirs().average["estimate"], AGREEMENT)
    yield faster("Hierarchical rate with intervals, 131 sources", lambda: _ours(counts), theirs, TIMES_FASTER)
    yield from scaling("That of 10,000 sources", lambda: _ours(small), lambda: _ours(large))


def _ours(counts: rc.Counts) -> tuple[pd.DataFrame, pd.Series]:
    hbm = rc.hierarchical_rate(counts)
    return hbm.sources, hbm.new_source


def _counts(sources: int) -> rc.Counts:
    rng = np.random.default_rng(0)
    exposure = rng.uniform(1, 10, sources)
    failures = rng.poisson(exposure * rng.gamma(2, 0.2, sources))
    return rc.Counts(
        pd.DataFrame({"source": range(sources), "failures": failures, "exposure": exposure}), time_unit="years"
    )
