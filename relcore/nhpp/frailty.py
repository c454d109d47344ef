"""How much units differ beyond their age and conditions, and which ones stand out."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, softmax

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.core.gammas import mixture_quantile
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.mode_fit import ModeFit
from relcore.records.fleet import grouping_column

NODES = 14


def frailty_test(fit: NHPPFit, *, confidence_level: float = 0.95) -> pd.DataFrame:
    """For each mode: the `variance`, its profile interval, and the likelihood-ratio test that it is 0.

    0 lies on the boundary, so the chi-square p-value is halved.
    """
    require_confidence_level(confidence_level)
    rows = {}
    for mode, own in _frail_modes(fit).items():
        variance = own.curve.frailty_variance
        statistic = max(0.0, 2 * (own.log_likelihood - own.profile(0))) if variance else 0.0
        rows[mode] = variance, *own.variance_interval(confidence_level), statistic, chdtrc(1, statistic) / 2
    columns = ["variance", "lower", "upper", "statistic", "pvalue"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("mode")


def bad_actors(fit: NHPPFit, *, confidence_level: float = 0.95) -> pd.DataFrame:
    """Each unit's (or asset's) failures against those that its ages and conditions explain, worst first.

    `frailty` is the posterior mean multiple of the expected rate, which discounts luck. `bad_actor` is true
    where its whole interval lies above 1. That interval allows for the doubt about the variance, and
    about the fleet's own rate.
    """
    require_confidence_level(confidence_level)
    level = fit.frailty or "unit"
    labels = pd.factorize(fit.fleet.windows[grouping_column(fit.fleet, level)], sort=True)[1]
    tables = []
    for mode, own in _frail_modes(fit).items():
        likelihood, variance = own.problem.likelihood, max(own.curve.frailty_variance, 1e-12)
        failures, expected = likelihood.failures, likelihood.expected(own.point[None])[0]
        shape, rate = 1 / variance + failures, 1 / variance + expected
        weights, variances = _likely_variances(own)
        shapes, rates = 1 / variances + failures[:, None], 1 / variances + expected[:, None]
        level_variance = 1 / failures.sum() + variances * (expected**2).sum() / expected.sum() ** 2
        mixture = weights, 1 / (1 / shapes + (expected[:, None] / rates) ** 2 * level_variance), shapes / rates
        lower, upper = (mixture_quantile(*mixture, (1 + side * confidence_level) / 2) for side in (-1, 1))
        columns = {"failures": failures, "expected": expected, "frailty": shape / rate, "lower": lower, "upper": upper}
        tables.append(pd.DataFrame({"mode": mode, level: labels, **columns, "bad_actor": lower > 1}))
    return pd.concat(tables).sort_values("frailty", ascending=False, kind="stable", ignore_index=True)


def _likely_variances(own: ModeFit) -> tuple[Array, Array]:
    """Weights and nodes: the profile likelihood, times a Gamma(2, 1) prior on the frailty's standard deviation.

    That prior avoids 0 (Chung and others, 2013), where every interval would shrink to a point.
    """
    spread = min(4 * np.sqrt(own.covariance[-1, -1]), 4)
    edges = np.linspace(max(own.point[-1] - spread, 0), own.point[-1] + 1.5 * spread, NODES + 1)
    roots = (edges[1:] + edges[:-1]) / 2
    return softmax(np.nan_to_num([own.profile(root**2) + np.log(root) - root for root in roots], nan=-1e300)), roots**2


def _frail_modes(fit: NHPPFit) -> dict[str, ModeFit]:
    if modes := {mode: own for mode, own in fit._modes.items() if own.problem.frailty}:
        return modes
    raise RelcoreError('The fit has no frailty. Fit again with frailty="unit" or "asset", and see its cautions.')
