"""All the trend tests, for the fleet and for each of its parts."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.thresholds import SIGNIFICANCE
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, events_of_mode
from relcore.trend.significance import (
    ALTERNATIVES,
    TrendTest,
    cramer_von_mises_test,
    laplace_test,
    mil_hdbk_test,
    robust_trend_test,
)

WHOLE_FLEET = "Whole fleet"


def trend_table(
    fleet: Fleet,
    by: str | None = "mode",
    *,
    alternative: str = "two-sided",
    most_parts: int | None = None,
    simulations: int = 1999,
    rng: Seed = None,
) -> pd.DataFrame:
    """A row for the fleet, and one for each mode, unit, asset or value of a covariate.

    `adjusted_p` is the robust p-value (Laplace's, where there is none) after Holm's allowance for testing
    many parts, and `trend` is the verdict from it at 5%. `cvm_adjusted_p` does the same for the power law's
    fit. A test that a row has too few failures for is NaN. `most_parts` keeps only the parts with the most failures.
    """
    require_one_of("alternative", alternative, ALTERNATIVES)
    generator, rows = np.random.default_rng(rng), []
    for label, part, mode in _rows(fleet, by, most_parts):
        tests: dict[str, Callable[[], TrendTest]] = {
            "laplace": partial(laplace_test, part, alternative, mode=mode),
            "robust": partial(robust_trend_test, part, alternative, mode=mode),
            "mil_hdbk": partial(mil_hdbk_test, part, alternative, mode=mode),
            "cvm": partial(cramer_von_mises_test, part, generator, mode=mode, simulations=simulations),
        }
        row: dict[str, object] = {"part": label, "failures": int(events_of_mode(part, mode).sum())}
        for name, test in tests.items():
            try:
                result = test()
            except RelcoreError:
                result = TrendTest(np.nan, np.nan, 0, "")
            row |= {name: result.statistic, f"{name}_p": result.pvalue}
        rows.append(row | {"shape": result.shape or np.nan})

    table = pd.DataFrame(rows).set_index("part")
    leading = table["robust_p"].fillna(table["laplace_p"]).to_numpy()
    for name, pvalues in (("adjusted_p", leading), ("cvm_adjusted_p", table["cvm_p"].to_numpy())):
        table[name] = np.r_[pvalues[0], holm(pvalues[1:])]
    table["trend"] = np.select(
        [table["adjusted_p"].isna(), table["adjusted_p"] >= SIGNIFICANCE, table["laplace"] > 0],
        ["too few failures", "no clear trend", "speeding up"],
        "slowing down",
    )
    return table


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values. NaN stays NaN, and counts as no test."""
    order = np.argsort(pvalues)
    remaining = np.isfinite(pvalues).sum() - np.arange(len(pvalues))
    return np.maximum.accumulate(pvalues[order] * remaining).clip(max=1)[np.argsort(order)]


def _rows(fleet: Fleet, by: str | None, most: int | None) -> Iterator[tuple[str, Fleet, str | None]]:
    yield WHOLE_FLEET, fleet, None
    if by == "mode":
        commonest = fleet.events["mode"].value_counts().index[:most]
        yield from ((mode, fleet, mode) for mode in fleet.modes if len(fleet.modes) > 1 and mode in commonest)
    elif by is not None and len(groups := fleet.groups(by, most=most)) > 1:
        yield from ((level_name(label), group, None) for label, group in groups.items())
