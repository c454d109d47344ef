"""Fit a life distribution."""

from numbers import Real

import numpy as np

from relcore.core.errors import RelcoreError, require_one_of
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.ranks import REGRESSIONS, rank_regression
from relcore.life.result import LifeFit
from relcore.life.sample import Sample
from relcore.life.search import solve
from relcore.life.solution import Solution
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes, as_lifetimes


def fit_life(
    lives: Lifetimes | Fleet, distribution: str = "weibull", *, shape: float | None = None, method: str = "mle"
) -> LifeFit:
    """Fit a distribution to lives that may be exact, still running, known from inspections, or entered late.

    All failure modes count together. `fit_life_groups` fits them, or the levels of a covariate, one by one.

    Parameters
    ----------
    lives : Lifetimes or Fleet
        A fleet gives the lives of its replacing modes.
    distribution : str
        One of these, with the names of its estimates:

        - "weibull", "loglogistic" and "gamma": `shape`, `scale`
        - "exponential": `scale`, which is the mean life
        - "lognormal": `median`, `sigma`
        - "weibull3": `shape`, `scale`, and a `threshold` of 0 or more, before which no unit fails
        - "defective": `shape`, `scale`, and the `fraction` of the units that can fail at all
        - "competing", two Weibulls that act on every unit: `shape_1`, `scale_1`, `shape_2`, `scale_2`, by rising scale
        - "mixture", two kinds of unit: the same, with `weight_1` and `weight_2`
    shape : float, optional
        Holds the shape at this value (Weibayes). With no failures, that still gives lower bounds on the life.
    method : {"mle", "rank_regression", "rank_regression_y"}
        Maximum likelihood; or, to match an old report, least squares on the probability plot, of the age on the rank
        (X on Y) or of the rank on the age (Y on X).

    Returns
    -------
    LifeFit
        Lives that fix no distribution, such as a single failure, are not refused: see its `has_estimate`.

    Examples
    --------
    >>> ages = [410, 620, 740, 880, 1000]
    >>> table = pd.DataFrame({"lower": ages, "upper": [*ages[:4], np.inf], "count": [1, 1, 1, 1, 6]})
    >>> fit = rc.fit_life(rc.Lifetimes(table, time_unit="hours"))
    >>> print(f"{fit.estimates['shape']:.1f} {fit.quantile(0.1):.0f}")
    2.6 534
    >>> [round(bound) for bound in fit.quantile_interval(0.1)]
    [144, 850]
    """
    lives = as_lifetimes(lives)
    require_one_of("distribution", distribution, DISTRIBUTIONS)
    require_one_of("method", method, ("mle", *REGRESSIONS))
    if shape is not None:
        _require_holdable(distribution, shape)
    solution = solve(DISTRIBUTIONS[distribution], Sample.of(lives), shape)
    if method == "mle":
        return fit_of(solution, distribution, lives)
    with np.errstate(all="ignore"):
        point = rank_regression(solution, method)
        value = solution.likelihood.values(solution.likelihood.free(point[None])).item()
    return LifeFit(
        distribution=distribution,
        method=method,
        lives=lives,
        log_likelihood=value if np.isfinite(point).all() else solution.value,
        _solution=solution,
        _point=point,
    )


def fit_of(solution: Solution, distribution: str, lives: Lifetimes) -> LifeFit:
    return LifeFit(
        distribution=distribution,
        method="mle",
        lives=lives,
        log_likelihood=solution.value,
        _solution=solution,
        _point=solution.point,
    )


def _require_holdable(distribution: str, shape: float) -> None:
    if not DISTRIBUTIONS[distribution].can_hold_shape:
        raise RelcoreError(f'"{distribution}" has no one shape to hold. Leave out shape, or choose "weibull".')
    if not (isinstance(shape, Real) and 0 < shape < np.inf):
        raise RelcoreError(f"The shape cannot be {shape!r}. Give a number above 0, such as 2.")
