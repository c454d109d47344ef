"""The random-weight bootstrap, widened so that it is never narrower than the likelihood allows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from relcore.core.arrays import Array, Seed, blocks
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level, require_one_of
from relcore.core.newton import differences
from relcore.core.words import count
from relcore.nhpp.forms import Form
from relcore.nhpp.least_squares import LeastSquaresFit
from relcore.nhpp.mode_fit import ModeFit
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import arrays_of

FEWEST_CLUSTERS = 5
MANY_FAILURES = 1000  # From here on, levelling the draws would change nothing that shows.
REPLICATES = (20, 100_000)
WEIGHTS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Bootstrap(NotebookDisplay):
    """Intervals for the parameters, and draws of the model for all that derives from them."""

    intervals: pd.DataFrame
    standard_errors: pd.Series
    draws: FailureModel
    """A model whose every answer has one row for each draw."""
    confidence_level: float
    method: str
    replicates: int
    failed: int
    """Replicates in which some mode had no finite estimate. They are left out."""
    cautions: tuple[str, ...]

    def as_table(self) -> pd.DataFrame:
        return self.intervals.join(self.standard_errors)

    def first(self, draws: int) -> FailureModel:
        """Fewer of the draws, for work that is slow on all of them."""
        return self.draws.take_draws(slice(draws))

    def interval(self, quantity: Callable[[FailureModel], Array | float]) -> tuple[Array, Array]:
        """Lower and upper limits of `quantity`, such as `lambda model: model.mttf()`."""
        return limits(np.asarray(quantity(self.draws)), self.confidence_level)


def limits(draws: Array, confidence_level: float = 0.95) -> tuple[Any, Any]:
    """Central limits over the first axis. They are order statistics, so infinite draws do no harm."""
    ordered = np.sort(draws, axis=0)
    rank = int((1 - confidence_level) / 2 * (len(ordered) - 1) + 0.5)
    return ordered[rank], ordered[-1 - rank]


def run_bootstrap(
    modes: Mapping[str, ModeFit],
    estimates: pd.Series,
    model_of: Callable[[Mapping[str, Form]], FailureModel],
    replicates: int,
    rng: Seed,
    confidence_level: float,
    interval: str,
) -> Bootstrap:
    require_one_of("interval", interval, ("normal", "percentile"))
    require_confidence_level(confidence_level)
    if not REPLICATES[0] <= replicates <= REPLICATES[1]:
        raise RelcoreError(f"replicates is {replicates}. Give {REPLICATES[0]} to {REPLICATES[1]:,}.")
    generator, fits = np.random.default_rng(rng), list(modes.values())
    kind = "asset" if any(fit.problem.frailty == "asset" for fit in fits) else "unit"
    clusters = min(fit.problem.likelihood.clusters for fit in fits)
    basis = "the scatter of the failure counts" if isinstance(fits[0], LeastSquaresFit) else "the likelihood"

    points = _replicates(fits, int(replicates), generator) if clusters >= FEWEST_CLUSTERS else []
    failed = replicates - len(points[0]) if points else 0
    if points and failed <= replicates / 2:
        method = f"{replicates:,} random-weight replicates over {count(clusters, kind)}"
        plain = interval == "percentile"
        method += ", as plain percentiles" if plain else f", and never narrower than {basis} allows"
    else:
        reason = "most bootstrap replicates failed" if points else f"a bootstrap needs {FEWEST_CLUSTERS} {kind}s"
        method, plain = f"the normal approximation from {basis}, since {reason}", False
        points = [np.tile(fit.point, (int(replicates), 1)) for fit in fits]

    summaries, curves = [], {}
    with np.errstate(all="ignore"):
        for (mode, fit), replicated in zip(modes.items(), points, strict=True):
            if plain:
                values = fit.problem.estimates(replicated)
                summaries.append(np.column_stack([*limits(values, confidence_level), values.std(axis=0, ddof=1)]))
            else:
                covariance, replicated = _widened(fit, replicated, generator)
                summaries.append(_normal_summary(fit, covariance, confidence_level))
            curves[mode] = fit.problem.curve(replicated)
    table = pd.DataFrame(np.vstack(summaries), estimates.index, ["lower", "upper", "standard_error"])
    caution = (
        f"{failed:,} of {replicates:,} bootstrap replicates had no finite estimate and were left out, so the "
        "intervals may be too narrow. A simpler model would be safer."
    )
    return Bootstrap(
        table[["lower", "upper"]],
        table["standard_error"],
        model_of(curves),
        confidence_level,
        method,
        replicates,
        failed,
        (caution,) if failed > replicates / 100 else (),
    )


def _replicates(fits: list[ModeFit], replicates: int, generator: np.random.Generator) -> list[Array]:
    """Each mode's optima under the same weights, less the replicates in which any mode failed."""
    data = arrays_of(fits[0].problem.fleet)
    by_asset = any(fit.problem.frailty == "asset" for fit in fits)
    clusters = int((data.asset if by_asset else data.unit).max()) + 1
    asset_of_unit = data.asset[np.unique(data.unit, return_index=True)[1]]
    step, parts = max(1, WEIGHTS_AT_ONCE // clusters), []
    for done in range(0, replicates, step):
        weights = generator.standard_exponential((min(step, replicates - done), clusters))
        by_unit = weights[:, asset_of_unit] if by_asset else weights
        parts.append([fit.replicates(weights if fit.problem.frailty == "asset" else by_unit) for fit in fits])
    points = [np.vstack(part) for part in zip(*parts, strict=True)]
    found = ~np.isnan(np.hstack(points)).any(axis=1)
    return [replicated[found] for replicated in points]


def _widened(fit: ModeFit, replicated: Array, generator: np.random.Generator) -> tuple[Array, Array]:
    """A covariance that in every direction is the larger of the two, and draws that have it.

    The draws are the centred replicates plus normal noise in just the directions where they fall short,
    so they keep the dependence between modes. They have the tails of Student's t, on as many degrees of freedom as
    there are failures: without those, what derives from ten failures is covered only nine times in ten.
    """
    root = np.linalg.cholesky(fit.covariance)
    centred = replicated - replicated.mean(axis=0)
    whitened = np.linalg.solve(root, centred.T)
    ratio, axes = np.linalg.eigh(whitened @ whitened.T / (len(centred) - 1))
    axes = root @ axes
    noise = generator.standard_normal(centred.shape) * np.sqrt(np.maximum(1 - ratio, 0))
    free = max(int(fit.problem.chosen.sum()), FEWEST_CLUSTERS)
    tails = np.sqrt(free / generator.chisquare(free, (len(centred), 1)))
    draws = fit.point + tails * (centred + noise @ axes.T)
    return (axes * np.maximum(ratio, 1)) @ axes.T, _levelled(fit, draws) if free < MANY_FAILURES else draws


def _levelled(fit: ModeFit, draws: Array) -> Array:
    """The draws, each at a level that makes the log of its expected failures under watch linear in the draw.

    Otherwise a steep draw from two failures would expect hundreds in the very years that saw those two.
    """
    likelihood = fit.problem.likelihood

    def log_total(points: Array) -> Array:
        return np.log(likelihood.expected(points).sum(axis=1))

    centre, slope, _ = (part[0] for part in differences(log_total, fit.point[None], step=1e-5))
    totals = np.concatenate([log_total(draws[block]) for block in blocks(len(draws), likelihood.row_size)])
    excess = totals - centre - (draws - fit.point) @ slope
    return np.column_stack([draws[:, 0] - np.where(np.isfinite(excess), excess, 0), draws[:, 1:]])


def _normal_summary(fit: ModeFit, covariance: Array, confidence_level: float) -> Array:
    """Lower limit, upper limit and standard error; positive parameters are normal on the log scale."""
    problem = fit.problem
    logged = np.array([name in problem.form.parameters and name not in problem.form.signed for name in problem.names])

    def transformed(points: Array) -> Array:
        values = problem.estimates(points)
        return np.where(logged, np.log(values), values)

    centre, jacobian, _ = (part[0] for part in differences(transformed, fit.point[None], step=1e-5))
    spread = np.sqrt(np.einsum("ip,ij,jp->p", jacobian, covariance, jacobian))
    reach = ndtri((1 + confidence_level) / 2) * spread
    summary = np.column_stack([centre - reach, centre + reach, spread])
    summary[logged] = np.column_stack([np.exp(summary[:, :2]), np.exp(centre) * spread])[logged]
    if problem.frailty:
        root, variance = fit.point[-1], covariance[-1, -1]
        summary[-1] = *fit.variance_interval(confidence_level), np.sqrt(4 * root**2 * variance + 2 * variance**2)
    return summary
