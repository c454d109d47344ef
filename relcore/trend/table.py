"""All the trend tests, for the fleet and for each of its parts."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.multiple_tests import holm as holm
from relcore.core.thresholds import SIGNIFICANCE
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, arrays_of, events_of_mode
from relcore.trend.significance import (
    ALTERNATIVES,
    TrendTest,
    cramer_von_mises_test,
    laplace_test,
    mil_hdbk_test,
    robust_trend_test,
)

WHOLE_FLEET = "Whole fleet"
NOT_TESTED = TrendTest(statistic=np.nan, pvalue=np.nan, failures=0, method="")

# The values of the column `trend`.
SPEEDING_UP = "speeding up"
SLOWING_DOWN = "slowing down"
NO_CLEAR_TREND = "no clear trend"
UNTESTABLE = "too few failures"


class _Part(NamedTuple):
    label: str
    fleet: Fleet
    mode: str | None


def trend_table(
    fleet: Fleet,
    by: str | None = "mode",
    *,
    alternative: str = "two-sided",
    most_parts: int | None = None,
    simulations: int = 1999,
    rng: Seed = None,
) -> pd.DataFrame:
    """Run every trend test on the whole fleet and on each of its parts, allowing for the number of parts.

    Parameters
    ----------
    fleet : Fleet
        The records.
    by : str or None
        What a part is: each "mode", "unit", "asset" or value of a covariate. None tests the whole fleet only.
    alternative : str
        "two-sided", or "increasing" or "decreasing" to look in one direction.
    most_parts : int, optional
        Keep only so many parts: those with the most failures.
    simulations : int
        The number of simulated samples behind each Cramér-von Mises p-value.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random draws.

    Returns
    -------
    pandas.DataFrame
        A row for the whole fleet, then one for each part. It has `failures`, the power law's `shape`, and the
        statistics `laplace`, `robust`, `mil_hdbk` and `cvm`, each with its p-value, as in `laplace_p`. A test that a
        row has too few failures for is NaN.

        `adjusted_p` is the robust p-value after Holm's allowance for testing many parts. It is Laplace's where there is
        no robust one, and where every failure ends a life, since no unit can then fail in bursts. `cvm_adjusted_p` is
        the same for the power law's fit. `trend` is the verdict from `adjusted_p` at 5%: "speeding up",
        "slowing down", "no clear trend" or "too few failures".

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(3, 5), "shock": rc.ConstantRate(0.5)})
    >>> table = rc.trend_table(model.simulate(12, 10, rng=0), simulations=99, rng=0)
    >>> table.loc[["wear", "shock"], "trend"].tolist()
    ['speeding up', 'no clear trend']
    """
    require_one_of("alternative", alternative, ALTERNATIVES)
    generator = np.random.default_rng(rng)
    rows = [
        _row(part, alternative=alternative, simulations=simulations, generator=generator)
        for part in _parts(fleet, by, most_parts)
    ]
    table = pd.DataFrame(rows).set_index("part")
    robust = table["robust_p"].mask(table.pop("only_lives"))
    table["adjusted_p"] = _adjusted(robust.fillna(table["laplace_p"]))
    table["cvm_adjusted_p"] = _adjusted(table["cvm_p"])
    table["trend"] = list(map(_trend, table["adjusted_p"], table["laplace"]))
    return table


def _parts(fleet: Fleet, by: str | None, most: int | None) -> Iterator[_Part]:
    """The whole fleet, then its parts if there are several."""
    yield _Part(WHOLE_FLEET, fleet, None)
    if by == "mode":
        if len(fleet.modes) > 1:
            commonest = fleet.events["mode"].value_counts().index[:most]
            yield from (_Part(mode, fleet, mode) for mode in fleet.modes if mode in commonest)
    elif by is not None:
        groups = fleet.groups(by, most=most)
        if len(groups) > 1:
            yield from (_Part(level_name(label), group, None) for label, group in groups.items())


def _row(part: _Part, *, alternative: str, simulations: int, generator: np.random.Generator) -> dict[str, object]:
    label, fleet, mode = part
    results = {
        "laplace": _attempt(partial(laplace_test, fleet, alternative, mode=mode)),
        "robust": _attempt(partial(robust_trend_test, fleet, alternative, mode=mode)),
        "mil_hdbk": _attempt(partial(mil_hdbk_test, fleet, alternative, mode=mode)),
        "cvm": _attempt(partial(cramer_von_mises_test, fleet, generator, mode=mode, simulations=simulations)),
    }
    replaces = arrays_of(fleet).replaces[events_of_mode(fleet, mode)]
    row: dict[str, object] = {"part": label, "failures": len(replaces), "only_lives": bool(replaces.all())}
    for name, result in results.items():
        row[name] = result.statistic
        row[f"{name}_p"] = result.pvalue
    row["shape"] = results["cvm"].shape or np.nan
    return row


def _attempt(test: Callable[[], TrendTest]) -> TrendTest:
    try:
        return test()
    except RelcoreError:
        return NOT_TESTED


def _adjusted(pvalues: pd.Series) -> Array:
    """The whole fleet is a question of its own, so only the parts are adjusted."""
    whole_fleet, *parts = pvalues
    return np.r_[whole_fleet, holm(parts)]


def _trend(pvalue: float, laplace: float) -> str:
    if np.isnan(pvalue):
        return UNTESTABLE
    if pvalue >= SIGNIFICANCE:
        return NO_CLEAR_TREND
    return SPEEDING_UP if laplace > 0 else SLOWING_DOWN
