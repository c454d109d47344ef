"""The classical distributions, ranked with a fit on the same rows and resolution."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import log_ndtr

from relcore.core.arrays import Array
from relcore.core.newton import differences, maximise
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.sample import Sample
from relcore.maintainability.search import single
from relcore.records.repairs import Repairs

FIT = "This fit"
Curve = Callable[[Array], Array]
Family = Callable[[Array, Array], tuple[Array, Array]]
"""From working parameters (points, p) and times to the logarithms of survival and of density."""


@dataclass(frozen=True)
class Rival:
    name: str
    parameters: dict[str, float]
    size: int
    log_likelihood: float
    probability: Curve
    repair_rate: Curve


def compare_repair_models(fit: MaintainabilityFit) -> pd.DataFrame:
    """The fit and the classical distributions, best BIC first. The classical ones take no covariates.

    `ks_distance` is the widest gap to Kaplan-Meier. `plot_correlation` is that between the two on Weibull paper.
    """
    return ranking(fit, rivals(fit))


def kaplan_meier(repairs: Repairs) -> pd.DataFrame:
    """The share `done` by each `time` at which a repair finished."""
    from statsmodels.duration.survfunc import SurvfuncRight

    with np.errstate(all="ignore"):
        curve = SurvfuncRight(repairs.per_repair["duration"].to_numpy(), ~repairs.per_repair["censored"].to_numpy())
    return pd.DataFrame({"time": curve.surv_times, "done": 1 - curve.surv_prob})


def rivals(fit: MaintainabilityFit) -> list[Rival]:
    """Those that have a finite fit. Covariates that change during a repair play no part in them."""
    whole = Repairs(fit.repairs.per_repair[["duration", "censored"]], time_unit=fit.repairs.time_unit)
    plain = replace(fit._problem, repairs=whole, columns={}, strata=None, frailty=None, threshold=False)
    sample, found = plain.sample, []
    for name, problem in (("Weibull", plain), ("Weibull with a threshold", replace(plain, threshold=True))):
        if (problem is plain or problem.room) and (optimum := single(sample, problem.layout(1))):
            model, (own,) = problem.model(optimum.layout, optimum.point), optimum.layout.mixtures(optimum.point)
            values = {"shape": own.shapes[0], "scale": own.scales[0]} | (
                {"threshold": own.threshold} if problem.room else {}
            )
            found.append(Rival(name, values, len(values), optimum.value, model.probability, model.repair_rate))
    times = sample.middle[sample.finished]
    logs, shortest, width = np.log(times), float(sample.lower[sample.finished].min()), float(times.std())
    families: list[tuple[str, Family, list[float], Callable[[Array], dict[str, float]]]] = [
        ("Exponential", _exponential(0), [np.log(times.mean())], lambda p: {"mean": np.exp(p[0])}),
        ("Lognormal", _lognormal, [logs.mean(), np.log(logs.std())], lambda p: {"mu": p[0], "sigma": np.exp(p[1])}),
        (
            "Normal",
            _normal(width),
            [times.mean() / width, 0],
            lambda p: {"mean": p[0] * width, "sd": np.exp(p[1]) * width},
        ),
    ]
    if shortest:
        shifted = lambda p: {"scale": np.exp(p[0]), "threshold": shortest}  # noqa: E731
        families.append(("Exponential with a threshold", _exponential(shortest), [np.log(width)], shifted))
    return found + [rival for family in families if (rival := _fitted(sample, *family))]


def ranking(fit: MaintainabilityFit, others: list[Rival]) -> pd.DataFrame:
    model, seen, rows = fit.model, kaplan_meier(fit.repairs), {}
    own = Rival(FIT, {}, fit._optimum.layout.size, fit.log_likelihood, lambda t: model.probability(t, fit.mix), np.sign)
    # Each step of Kaplan-Meier is set against the curve at both ends of its recording step.
    seen = seen.assign(before=seen["done"].shift(fill_value=0)).iloc[:: 1 + len(seen) // 5000]
    time, after, before = seen.to_numpy().T
    lower = np.maximum(time - fit.resolution / 2, 0)
    upper = np.maximum(time + fit.resolution / 2, fit._problem.sample.upper.min())
    for rival in (own, *others):
        low, high = rival.probability(lower), rival.probability(upper)
        on_paper = np.log(-np.log1p(-(np.array([low + high, before + after]) / 2).clip(1e-12, 1 - 1e-12)))
        with np.errstate(all="ignore"):
            correlation = np.corrcoef(on_paper)[0, 1] if len(time) > 2 else np.nan
        rows[rival.name] = {
            "parameters": rival.size,
            "log_likelihood": rival.log_likelihood,
            "aic": 2 * rival.size - 2 * rival.log_likelihood,
            "bic": np.log(fit._problem.sample.events) * rival.size - 2 * rival.log_likelihood,
            "ks_distance": max(np.abs(low - before).max(), np.abs(high - after).max()),
            "plot_correlation": correlation,
            "median": _quantile(rival.probability, 0.5, upper[-1]),
            "90%": _quantile(rival.probability, 0.9, upper[-1]),
            "estimates": rival.parameters or fit.estimates.to_dict(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model").sort_values("bic", kind="stable")


def _quantile(probability: Curve, share: float, longest: float) -> float:
    with suppress(ValueError):
        return float(longest * np.exp(brentq(lambda x: probability(longest * np.exp([x]))[0] - share, -60, 60)))
    return 0.0 if probability(np.zeros(1))[0] >= share else np.inf


def _fitted(
    sample: Sample, name: str, family: Family, start: list[float], named: Callable[[Array], dict[str, float]]
) -> Rival | None:
    exact = sample.lower == sample.upper

    def log_likelihood(points: Array) -> Array:
        (low, density), (high, _) = family(points, sample.lower), family(points, sample.upper)
        low = np.where(sample.lower > 0, low, 0)  # The normal's negative times count as recorded zeros.
        return np.where(exact, density, low + np.log(-np.expm1(high - low))) @ sample.weight

    maxima = maximise(lambda points, _: differences(log_likelihood, points), np.array([start]), tolerance=1e-5)
    if not maxima.verified[0]:
        return None

    def curves(times: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            survival, density = (part[0] for part in family(maxima.points, times))
            return -np.expm1(survival), np.exp(density - survival)

    values = {key: float(value) for key, value in named(maxima.points[0]).items()}
    return Rival(name, values, len(values), float(maxima.values[0]), lambda t: curves(t)[0], lambda t: curves(t)[1])


def _exponential(threshold: float) -> Family:
    def family(points: Array, times: Array) -> tuple[Array, Array]:
        survival = -np.maximum(times - threshold, 0) * np.exp(-points)
        return survival, np.where(times < threshold, -np.inf, survival - points)

    return family


def _normal(width: float) -> Family:
    def family(points: Array, times: Array) -> tuple[Array, Array]:
        z = (times / width - points[:, :1]) * np.exp(-points[:, 1:])
        return log_ndtr(-z), -(z**2) / 2 - points[:, 1:] - np.log(width * np.sqrt(2 * np.pi))

    return family


def _lognormal(points: Array, times: Array) -> tuple[Array, Array]:
    survival, density = _normal(1)(points, np.log(times))
    return survival, density - np.log(times)
