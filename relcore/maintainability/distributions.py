"""The classical distributions, fitted to the same rows and with the same resolution as a repair model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import log_ndtr

from relcore.core.arrays import Array
from relcore.core.newton import differences, maximise
from relcore.maintainability.problem import Problem
from relcore.maintainability.sample import Sample
from relcore.maintainability.search import fit_single
from relcore.records.repairs import Repairs

Curve = Callable[[Array], Array]

NEWTON_TOLERANCE = 1e-5  # The gradients are numerical, and no more exact than this.


@dataclass(frozen=True)
class Distribution:
    """A fitted distribution of repair times. `size` is its number of free parameters."""

    name: str
    estimates: dict[str, float]
    size: int
    log_likelihood: float
    probability: Curve
    repair_rate: Curve


class _LogCurves(NamedTuple):
    survival: Array
    density: Array


class _Family(Protocol):
    def log_curves(self, points: Array, times: Array) -> _LogCurves:
        """A row for each point of working parameters, and a column for each time."""

    def estimates(self, point: Array) -> dict[str, float]:
        """The parameters under their usual names."""


@dataclass(frozen=True)
class _Exponential:
    """The working parameter is the log scale."""

    threshold: float = 0.0

    def log_curves(self, points: Array, times: Array) -> _LogCurves:
        survival = -np.maximum(times - self.threshold, 0) * np.exp(-points)
        return _LogCurves(survival, np.where(times < self.threshold, -np.inf, survival - points))

    def estimates(self, point: Array) -> dict[str, float]:
        scale = float(np.exp(point[0]))
        if self.threshold:
            return {"scale": scale, "threshold": self.threshold}
        return {"mean": scale}


@dataclass(frozen=True)
class _Normal:
    """The working parameters are the mean and the log standard deviation, with times counted in `unit`."""

    unit: float

    def log_curves(self, points: Array, times: Array) -> _LogCurves:
        mean = points[:, :1]
        log_deviation = points[:, 1:]
        z = (times / self.unit - mean) * np.exp(-log_deviation)
        return _LogCurves(log_ndtr(-z), -(z**2) / 2 - log_deviation - np.log(self.unit * np.sqrt(2 * np.pi)))

    def estimates(self, point: Array) -> dict[str, float]:
        mean, log_deviation = point
        return {"mean": float(mean * self.unit), "sd": float(np.exp(log_deviation) * self.unit)}


class _Lognormal:
    """The working parameters are mu and the logarithm of sigma."""

    def log_curves(self, points: Array, times: Array) -> _LogCurves:
        normal = _Normal(unit=1).log_curves(points, np.log(times))
        return _LogCurves(normal.survival, normal.density - np.log(times))

    def estimates(self, point: Array) -> dict[str, float]:
        mu, log_sigma = point
        return {"mu": float(mu), "sigma": float(np.exp(log_sigma))}


@dataclass(frozen=True)
class _Member:
    """One distribution of a family."""

    family: _Family
    point: Array

    def probability(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            return -np.expm1(self.family.log_curves(self.point[None], times).survival[0])

    def repair_rate(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            logs = self.family.log_curves(self.point[None], times)
            return np.exp(logs.density[0] - logs.survival[0])


def classical_distributions(problem: Problem) -> list[Distribution]:
    """Those that have a finite fit. They take no covariates, so each repair counts as one stretch."""
    durations = Repairs(problem.repairs.per_repair[["duration", "censored"]], time_unit=problem.repairs.time_unit)
    plain = replace(problem, repairs=durations, columns={}, strata=None, frailty=None, threshold=False)
    fits = [_fit_weibull("Weibull", plain)]
    with_threshold = replace(plain, threshold=True)
    if with_threshold.threshold_limit:
        fits.append(_fit_weibull("Weibull with a threshold", with_threshold))

    sample = plain.sample
    times = sample.middle[sample.finished]
    logs = np.log(times)
    deviation = float(times.std())
    fits.append(_fit_family("Exponential", _Exponential(), sample, start=[np.log(times.mean())]))
    fits.append(_fit_family("Lognormal", _Lognormal(), sample, start=[logs.mean(), np.log(logs.std())]))
    fits.append(_fit_family("Normal", _Normal(unit=deviation), sample, start=[times.mean() / deviation, 0]))
    shortest = float(sample.lower[sample.finished].min())
    if shortest:
        shifted = _Exponential(threshold=shortest)
        fits.append(_fit_family("Exponential with a threshold", shifted, sample, start=[np.log(deviation)]))
    return [fit for fit in fits if fit is not None]


def _fit_weibull(name: str, problem: Problem) -> Distribution | None:
    optimum = fit_single(problem.sample, problem.layout(1))
    if optimum is None:
        return None
    model = problem.model(optimum.layout, optimum.point)
    (weibull,) = optimum.layout.mixtures(optimum.point)
    estimates = {"shape": weibull.shapes[0], "scale": weibull.scales[0]}
    if problem.threshold:
        estimates["threshold"] = weibull.threshold
    return Distribution(
        name=name,
        estimates=estimates,
        size=len(estimates),
        log_likelihood=optimum.value,
        probability=model.probability,
        repair_rate=model.repair_rate,
    )


def _fit_family(name: str, family: _Family, sample: Sample, *, start: list[float]) -> Distribution | None:
    def log_likelihood(points: Array) -> Array:
        at_lower = family.log_curves(points, sample.lower)
        at_upper = family.log_curves(points, sample.upper)
        lasted = np.where(sample.lower > 0, at_lower.survival, 0)  # The normal's negative times count as zeros.
        between_bounds = lasted + np.log(-np.expm1(at_upper.survival - lasted))
        return np.where(sample.exact, at_lower.density, between_bounds) @ sample.weight

    maxima = maximise(
        lambda points, _: differences(log_likelihood, points), np.array([start]), tolerance=NEWTON_TOLERANCE
    )
    if not maxima.verified[0]:
        return None
    member = _Member(family, maxima.points[0])
    estimates = family.estimates(member.point)
    return Distribution(
        name=name,
        estimates=estimates,
        size=len(estimates),
        log_likelihood=float(maxima.values[0]),
        probability=member.probability,
        repair_rate=member.repair_rate,
    )
