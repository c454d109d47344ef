"""The hierarchical rate with every source's interval, beside surpyval's pooled_rate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import surpyval

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling


def run() -> Iterator[Result]:
    counts, small, large = map(_counts, (131, 1_000, 10_000))

    def theirs() -> surpyval.PooledRate:
        return surpyval.pooled_rate(counts.table["failures"].to_numpy(), counts.table["exposure"].to_numpy())

    agree(rc.hierarchical_rate(counts).rate, theirs().average["estimate"], 0.02)  # The two priors differ a little.
    yield faster("Hierarchical rate with intervals, 131 sources", lambda: _ours(counts), theirs, 30)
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
