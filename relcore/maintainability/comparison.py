"""A fit against the data and against the classical distributions, and what it leaves unexplained."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from relcore.core.arrays import Array
from relcore.core.thresholds import SIGNIFICANCE
from relcore.maintainability.distributions import Curve, Distribution, classical_distributions
from relcore.maintainability.model import at_times
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.repairs import Repairs

THIS_FIT = "This fit"
"""The fit's own row in the table of models."""

NEGLIGIBLE_BIC = 2  # A smaller difference is "not worth more than a bare mention" (Kass and Raftery, 1995).
MOST_STEPS_COMPARED = 5000  # More steps of Kaplan-Meier cost time, and change no digit that is shown.
PAPER_MARGIN = 1e-12  # Shares of 0 and 1 lie infinitely far out on Weibull paper.
LOG_TIME_RANGE = 60  # A quantile further than this from the longest repair, in log time, counts as 0 or infinite.


@dataclass(frozen=True)
class ClassicalComparison:
    """The result of `best_classical_distribution`.

    Attributes
    ----------
    name : str
        The classical distribution with the lowest BIC, as `table` names it.
    bic_difference : float
        Its BIC less that of the fit. Above 0, the fit is ahead.
    standing : {"better", "as_good", "worse"}
        How it does against the fit. Within 2 of BIC it is as good.
    table : DataFrame
        All the models, as from `compare_repair_models`.
    """

    name: str
    bic_difference: float
    standing: Literal["better", "as_good", "worse"]
    table: pd.DataFrame = field(repr=False)
    _distribution: Distribution = field(repr=False)

    def repair_rate(self, time: ArrayLike) -> Any:
        """The distribution's rate at which repairs finish, among those still going at `time`.

        Parameters
        ----------
        time : float or array_like
            Time since the repair began, in the unit of the repair times.

        Returns
        -------
        float or ndarray
            Per unit of time.
        """
        return at_times(self._distribution.repair_rate, time)


@dataclass(frozen=True)
class HiddenDifferences:
    """`MaintainabilityFit.frailty_test`, and whether it is a finding."""

    variance: float
    lower: float
    upper: float
    pvalue: float
    clear: bool


def compare_repair_models(fit: MaintainabilityFit) -> pd.DataFrame:
    """Rank a fit with the classical distributions of repair time, by BIC = k ln n - 2 ln L.

    Those are the exponential and the Weibull, each also with a threshold, the lognormal and the normal. They are
    fitted to the same repairs with the same recording step, and take no covariates.

    Parameters
    ----------
    fit : MaintainabilityFit
        It has the row "This fit".

    Returns
    -------
    DataFrame
        A row for each model, best first: the number of `parameters`, `log_likelihood`, `aic`, `bic`, `ks_distance`
        (the widest gap to Kaplan-Meier), `plot_correlation` (between the two on Weibull paper), the `median` and
        `90%` times, and the `estimates`.

    Examples
    --------
    >>> times = pd.DataFrame({"duration": np.random.default_rng(0).lognormal(1, 0.7, 2000)})
    >>> fit = rc.fit_maintainability(rc.Repairs(times, time_unit="hours"), components=1)
    >>> rc.compare_repair_models(fit).index[0]
    'Lognormal'
    """
    return _ranking(fit, classical_distributions(fit._problem))


def best_classical_distribution(fit: MaintainabilityFit) -> ClassicalComparison:
    """Find the best classical distribution of repair time, and whether it would do in place of the fit.

    Parameters
    ----------
    fit : MaintainabilityFit
        The model to compare against.

    Returns
    -------
    ClassicalComparison
        The distribution with the lowest BIC, and its standing.

    Examples
    --------
    >>> times = pd.DataFrame({"duration": np.random.default_rng(0).lognormal(1, 0.7, 2000)})
    >>> fit = rc.fit_maintainability(rc.Repairs(times, time_unit="hours"), components=1)
    >>> best = rc.best_classical_distribution(fit)
    >>> best.name, best.standing
    ('Lognormal', 'better')
    """
    distributions = classical_distributions(fit._problem)
    table = _ranking(fit, distributions)
    best = min(distributions, key=lambda distribution: table.loc[distribution.name, "bic"])
    difference = float(table.loc[best.name, "bic"] - table.loc[THIS_FIT, "bic"])
    standing: Literal["better", "as_good", "worse"] = "as_good"
    if difference > NEGLIGIBLE_BIC:
        standing = "worse"
    elif difference < -NEGLIGIBLE_BIC:
        standing = "better"
    return ClassicalComparison(
        name=best.name, bic_difference=difference, standing=standing, table=table, _distribution=best
    )


def observed_maintainability(repairs: Repairs) -> pd.DataFrame:
    """The share of repairs done by each time, with no model: the estimate of Kaplan and Meier (1958).

    Parameters
    ----------
    repairs : Repairs
        An open repair counts as lasting at least that long.

    Returns
    -------
    DataFrame
        Each `time` at which a repair finished, in the unit of the repair times, and the share `done` by then.

    Examples
    --------
    >>> table = pd.DataFrame({"duration": [1, 2, 3, 4], "censored": [0, 1, 0, 0]})
    >>> rc.observed_maintainability(rc.Repairs(table, time_unit="hours"))["done"].round(3).tolist()
    [0.25, 0.625, 1.0]
    """
    from statsmodels.duration.survfunc import SurvfuncRight

    whole = repairs.per_repair
    with np.errstate(all="ignore"):
        curve = SurvfuncRight(whole["duration"].to_numpy(), ~whole["censored"].to_numpy())
    return pd.DataFrame({"time": curve.surv_times, "done": 1 - curve.surv_prob})


def hidden_differences(fit: MaintainabilityFit) -> HiddenDifferences:
    """Whether repairs differ for reasons that the model does not hold. The fit must have a frailty."""
    test = fit.frailty_test()
    return HiddenDifferences(
        variance=test["variance"],
        lower=test["lower"],
        upper=test["upper"],
        pvalue=test["pvalue"],
        clear=bool(test["pvalue"] < SIGNIFICANCE),
    )


@dataclass(frozen=True)
class _Steps:
    """The steps of Kaplan-Meier. Each rises from `before` to `after`, within a recording step from `start` to `end`."""

    start: Array
    end: Array
    before: Array
    after: Array


def _observed_steps(fit: MaintainabilityFit) -> _Steps:
    observed = observed_maintainability(fit.repairs)
    observed["before"] = observed["done"].shift(fill_value=0)
    observed = observed.iloc[:: 1 + len(observed) // MOST_STEPS_COMPARED]
    times = observed["time"].to_numpy()
    return _Steps(
        start=np.maximum(times - fit.resolution / 2, 0),
        end=np.maximum(times + fit.resolution / 2, fit._problem.sample.upper.min()),
        before=observed["before"].to_numpy(),
        after=observed["done"].to_numpy(),
    )


def _ranking(fit: MaintainabilityFit, classical: list[Distribution]) -> pd.DataFrame:
    own = Distribution(
        name=THIS_FIT,
        estimates=fit.estimates.to_dict(),
        size=fit._optimum.layout.size,
        log_likelihood=fit.log_likelihood,
        probability=partial(fit.model.probability, at=fit.mix),
        repair_rate=partial(fit.model.repair_rate, at=fit.mix),
    )
    steps = _observed_steps(fit)
    rows = {each.name: _measures(each, steps, fit._problem.sample.events) for each in (own, *classical)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model").sort_values("bic", kind="stable")


def _measures(distribution: Distribution, steps: _Steps, events: float) -> dict[str, Any]:
    at_start = distribution.probability(steps.start)
    at_end = distribution.probability(steps.end)
    longest = steps.end.max()
    return {
        "parameters": distribution.size,
        "log_likelihood": distribution.log_likelihood,
        "aic": 2 * distribution.size - 2 * distribution.log_likelihood,
        "bic": np.log(events) * distribution.size - 2 * distribution.log_likelihood,
        "ks_distance": max(np.abs(at_start - steps.before).max(), np.abs(at_end - steps.after).max()),
        "plot_correlation": _plot_correlation((at_start + at_end) / 2, (steps.before + steps.after) / 2),
        "median": _quantile(distribution.probability, 0.5, longest),
        "90%": _quantile(distribution.probability, 0.9, longest),
        "estimates": distribution.estimates,
    }


def _plot_correlation(fitted: Array, observed: Array) -> float:
    """The correlation of two sets of shares on Weibull paper. Any two points lie on a line, so it takes three."""
    if len(observed) <= 2:
        return np.nan
    shares = np.array([fitted, observed]).clip(PAPER_MARGIN, 1 - PAPER_MARGIN)
    with np.errstate(all="ignore"):
        return np.corrcoef(np.log(-np.log1p(-shares)))[0, 1]


def _quantile(probability: Curve, share: float, longest: float) -> float:
    def excess(log_ratio: float) -> float:
        return probability(longest * np.exp([log_ratio]))[0] - share

    try:
        return float(longest * np.exp(brentq(excess, -LOG_TIME_RANGE, LOG_TIME_RANGE)))
    except ValueError:  # The curve does not cross the share within that range.
        return 0.0 if probability(np.zeros(1))[0] >= share else np.inf
