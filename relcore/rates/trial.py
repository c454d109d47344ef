"""Which estimator does best with data like these? Many data sets from a known truth tell."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed, firsts, sort_order
from relcore.core.errors import RelcoreError
from relcore.core.gammas import mixture_cdf
from relcore.core.progress import announce
from relcore.rates.estimate import poisson_limits
from relcore.rates.hierarchical import average_rate, nodes
from relcore.rates.least_squares import median_ranks, regress
from relcore.rates.posterior import Posterior
from relcore.rates.priors import Prior, default_prior

AVERAGE, SINGLE = "fleet average", "single source"
MOST_WORK = 50_000_000  # data sets times failures
MOST_SOURCES = 1000


def try_rate_methods(
    exposure: ArrayLike,
    rate: float,
    variation: float = 0.0,
    *,
    renewals: ArrayLike = 0,
    prior: Prior | None = None,
    data_sets: int = 200,
    rng: Seed = None,
) -> pd.DataFrame:
    """Each method's `bias`, root mean square `error` and 95% `coverage`; the first two as shares of `rate`.

    The sources have these exposures, cut by evenly spaced preventive `renewals`. Their true rates are gamma, with
    this mean and coefficient of `variation`. For a single source, "MLE" and "LSE" stand for the pooled rate.
    """
    rows = pd.DataFrame(
        trials(exposure, rate, variation, renewals, prior, data_sets, rng),
        columns=["target", "method", "estimate", "bias", "error", "coverage"],
    )
    table = rows.drop(columns="estimate").groupby(["target", "method"], sort=False).mean()
    return table.assign(error=table["error"] ** 0.5).sort_index(level="target", sort_remaining=False, kind="stable")


def trials(
    exposure: ArrayLike,
    rate: float,
    variation: float,
    renewals: ArrayLike,
    prior: Prior | None,
    data_sets: int,
    rng: Seed,
) -> Iterator[tuple[str, str, float, float, float, float]]:
    """For each data set, target and method: the mean estimate, error, squared error and coverage."""
    exposures, generator = np.atleast_1d(np.asarray(exposure, float)), np.random.default_rng(rng)
    if not (0 < rate < np.inf and 0 <= variation < np.inf and (exposures > 0).all() and data_sets > 0):
        raise RelcoreError("Give exposures, a rate and a number of data sets above 0, and a variation from 0 up.")
    if len(exposures) > MOST_SOURCES or data_sets * (rate * exposures.sum() + 1000) > MOST_WORK:
        raise RelcoreError(
            f"The trial is for scarce data: up to {MOST_SOURCES:,} sources, and {MOST_WORK:,} failures over all data "
            "sets. With more than that, use each source's own rate."
        )
    lives = 1 + np.broadcast_to(np.asarray(renewals, int), len(exposures))
    source = np.repeat(np.arange(len(exposures)), lives)
    length = (exposures / lives)[source]
    for done in range(data_sets):
        if done % 50 == 0:
            announce(f"Data set {done + 1} of {data_sets}")
        truth = rate * (generator.gamma(variation**-2, variation**2, len(lives)) if variation else np.ones(len(lives)))
        per_life = generator.poisson(truth[source] * length)
        failures = np.bincount(source, per_life)
        pooled = np.r_[failures.sum(), poisson_limits(failures.sum(), 0.95)] / exposures.sum()
        time, rank = median_ranks(*_gaps(per_life, length, generator))
        squares = regress(time, rank, 0.95) if len(time) else (0.0, np.nan, np.nan)
        posterior = Posterior(failures, exposures, prior or default_prior(failures.sum(), exposures.sum()))
        weights, alpha, beta = nodes(posterior.grid)
        means, shapes, average = posterior.means[posterior.place], alpha + failures[:, None], truth.mean(keepdims=True)
        places = (
            np.array([average_rate(posterior)(truth.mean())]),
            mixture_cdf(weights, shapes, shapes / (beta + exposures[:, None]), truth),
        )
        for target, true, estimate, place in zip(
            (AVERAGE, SINGLE), (average, truth), (means.mean(), means), places, strict=True
        ):
            found = {"HBM": (estimate, np.abs(place - 0.5) <= 0.475)}
            limits = {"MLE": pooled, "LSE": squares}
            if target == SINGLE:
                limits["MLE of the source alone"] = np.vstack([failures, poisson_limits(failures, 0.95)]) / exposures
            found |= {method: (own[0], (own[1] <= true) & (true <= own[2])) for method, own in limits.items()}
            for method, (value, covered) in found.items():
                error = (value - true) / rate
                yield target, method, float(np.mean(value)), error.mean(), (error**2).mean(), covered.mean()


def _gaps(failures: Array, length: Array, generator: np.random.Generator) -> tuple[Array, Array]:
    life = np.repeat(np.arange(len(length)), failures)
    moment = generator.random(len(life)) * length[life]
    moment, last = moment[sort_order(life, moment)], np.zeros(len(length))
    last[life] = moment
    return moment - np.where(firsts(life), 0, np.roll(moment, 1)), length - last
