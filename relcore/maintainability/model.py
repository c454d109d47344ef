"""A repair model: what it expects of a repair under given conditions."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import exprel

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import quoted
from relcore.maintainability.mixture import WeibullMixture
from relcore.records.columns import covariate_name, find_covariate
from relcore.records.covariates import Conditions, Covariate, covariates_behind, level_name, term_values
from relcore.records.repairs import Repairs
from relcore.records.units import UNSTATED

At: TypeAlias = Conditions | pd.DataFrame | None
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_LEVELS = np.r_[np.arange(-30.0, -4, 2), np.arange(-4.0, 5, 0.5), np.arange(5.0, 61, 2)]  # of ln H₀


class _Case(NamedTuple):
    """The rows of some conditions that share a baseline, and exp(p·z) for each."""

    baseline: WeibullMixture
    rows: Array
    factors: Array


@dataclass(frozen=True)
class RepairModel:
    """M(t|z) = 1 - (1 + θH)^(-1/θ), where H = -ln S₀(t) · exp(Σ effect · (covariate - centre)).

    A positive effect means faster repair. With `strata`, `baseline` has a mixture for each level of that
    covariate. `at` gives the covariates' values, or is a table of them over whose rows the answer is averaged.
    """

    baseline: WeibullMixture | Mapping[str, WeibullMixture]
    effects: Mapping[str, float] = field(default_factory=dict)
    frailty_variance: float = 0.0
    _: KW_ONLY
    frailty: str = "individual"
    strata: str | None = None
    centre: Mapping[str, float] = field(default_factory=dict)
    time_unit: str = UNSTATED
    covariates: tuple[Covariate, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        require_one_of("frailty", self.frailty, ("individual", "shared"))
        if not isinstance(self.baseline, Mapping if self.strata else WeibullMixture):
            raise RelcoreError("Give one WeibullMixture as the baseline, or with strata one for each level.")
        if not (0 <= self.frailty_variance < math.inf and np.isfinite(list(self.effects.values())).all()):
            raise RelcoreError("Give finite effects, and a frailty variance from 0 up.")
        if not self.covariates:
            object.__setattr__(self, "covariates", covariates_behind(self.effects))

    def probability(self, time: ArrayLike, at: At = None) -> Any:
        """The maintainability: the chance that a repair is done within `time`."""
        cases = self._cases(at)
        return _at_times(time, lambda times: -np.expm1(self._log_survival(cases, times)).mean(axis=0))

    def density(self, time: ArrayLike, at: At = None) -> Any:
        cases = self._cases(at)
        return _at_times(time, lambda times: self._densities(cases, times).sum(axis=0))

    def repair_rate(self, time: ArrayLike, at: At = None) -> Any:
        """Repairs finished per unit of time, among those still going at `time`."""
        cases = self._cases(at)
        return _at_times(time, lambda t: self._densities(cases, t).sum(axis=0) / self._survival(cases, t))

    def quantile(self, share: float, at: At = None) -> float:
        """The time within which this share of repairs is done."""
        if not 0 < share < 1:
            raise RelcoreError(f"share is {share!r}. Give a number between 0 and 1, such as 0.9.")
        cases = self._cases(at)

        def excess(log: float) -> float:
            return float(self._survival(cases, np.exp([log]))[0] - (1 - share))

        logs = np.concatenate([case.baseline._landmarks(_LEVELS[::4]).ravel() for case in cases])
        logs = np.unique(np.r_[-700, logs.clip(-700, 700), 700])
        past = int((self._survival(cases, np.exp(logs)) > 1 - share).sum())
        return math.exp(brentq(excess, logs[past - 1], logs[past], xtol=1e-12)) if past < len(logs) else math.inf

    def median(self, at: At = None) -> float:
        return self.quantile(0.5, at)

    def mttr(self, at: At = None, *, within: float = math.inf) -> float:
        """The mean repair time, which is infinite once the frailty variance reaches the smallest shape.

        With `within`, the restricted mean: a longer repair counts as that long.
        """
        if not within > 0:
            raise RelcoreError(f"within is {within!r}. Give a time above 0.")
        cases = self._cases(at)
        return float(np.average([self._mean(case, within) for case in cases], weights=[len(c.rows) for c in cases]))

    def simulate(self, repairs: int | pd.DataFrame, *, open_after: float = math.inf, rng: Seed = None) -> Repairs:
        """A number of repairs, or one for each row of a table of covariates. A shared frailty needs its `asset`."""
        table = repairs if isinstance(repairs, pd.DataFrame) else pd.DataFrame(index=range(repairs))
        generator, owner = np.random.default_rng(rng), np.arange(len(table))
        if self.frailty == "shared":
            if "asset" not in table:
                raise RelcoreError('A shared frailty needs the repairs as a DataFrame with the column "asset".')
            owner = pd.factorize(table["asset"])[0]
        variance, duration = self.frailty_variance, np.zeros(len(table))
        frailty = generator.gamma(1 / variance, variance, len(table))[owner] if variance else 1
        reach = np.log(generator.standard_exponential(len(table)) / np.maximum(frailty, 1e-100))
        for baseline, rows, factors in self._cases(table):
            duration[rows] = baseline._time_at(reach[rows] - np.log(factors))
        table = table.assign(duration=duration.clip(max=open_after), censored=duration > open_after)
        return Repairs(table, time_unit=self.time_unit)

    @property
    def _baselines(self) -> Mapping[str, WeibullMixture]:
        return self.baseline if isinstance(self.baseline, Mapping) else {"": self.baseline}

    def _cases(self, at: At) -> list[_Case]:
        values: dict[str, Any] = {}
        if isinstance(at, pd.DataFrame):
            for covariate in self.covariates:
                column = at[find_covariate(covariate.name, at.columns)]
                values.update(zip(covariate.terms, covariate.columns(column).T, strict=True))
            levels = at[find_covariate(self.strata, at.columns)].tolist() if self.strata else [""] * len(at)
        else:
            given = {covariate_name(name): value for name, value in (at or {}).items()}
            levels = [given.pop(covariate_name(self.strata), next(iter(self._baselines))) if self.strata else ""]
            values = term_values(self.covariates, given)
        logs = np.zeros(len(levels)) + sum(p * (values[t] - self.centre.get(t, 0)) for t, p in self.effects.items())
        names = np.array(list(map(level_name, levels)) if self.strata else levels)
        if unknown := set(names.tolist()) - self._baselines.keys():
            raise RelcoreError(
                f'"{self.strata}" has no level {quoted(unknown)}. Choose from {quoted(self._baselines)}.'
            )
        return [
            _Case(baseline, rows, np.exp(logs[rows].clip(-200, 200)))
            for level, baseline in self._baselines.items()
            if len(rows := np.flatnonzero(names == level))
        ]

    def _log_survival(self, cases: list[_Case], times: Array) -> Array:
        """A row for each row of the cases."""
        plain = np.vstack([case.factors[:, None] * case.baseline._cumulative(times) for case in cases])
        return -np.log1p(self.frailty_variance * plain) / self.frailty_variance if self.frailty_variance else -plain

    def _survival(self, cases: list[_Case], times: Array) -> Array:
        return np.exp(self._log_survival(cases, times)).mean(axis=0)

    def _densities(self, cases: list[_Case], times: Array) -> Array:
        """Each process's part of the density."""
        parts = []
        for case in cases:
            weight = case.factors @ np.exp((1 + self.frailty_variance) * self._log_survival([case], times))
            terms = case.baseline._terms(times)
            parts.append(weight * case.baseline._rate(times) * terms.slopes / terms.slope)
        return np.sum(parts, axis=0) / sum(len(case.rows) for case in cases)

    def _mean(self, case: _Case, within: float) -> float:
        """Gauss-Legendre in log time. Beyond the last panel, a frailty's tail is a power of time."""
        baseline, variance = case.baseline, self.frailty_variance
        if within <= baseline.threshold:
            return within
        edges = baseline._landmarks(_LEVELS - np.log(np.median(case.factors))).ravel()
        last = math.log(within - baseline.threshold)
        edges = np.unique(edges.clip(-600, min(last, 600)))
        half = np.diff(edges)[:, None] / 2
        logs = np.r_[(edges[:-1, None] + half * (1 + _NODES)).ravel(), edges[-1]]
        values = np.exp(logs) * self._survival([case], baseline.threshold + np.exp(logs))
        decay, rest = min(baseline.shapes) / variance - 1 if variance else math.inf, last - edges[-1]
        if decay == math.inf or not rest:
            tail = 0.0
        elif rest < math.inf:
            tail = values[-1] * rest * exprel(-decay * rest)
        else:
            tail = values[-1] / decay if decay > 0 else math.inf
        return float(baseline.threshold + np.exp(edges[0]) + values[:-1] @ (half * _WEIGHTS).ravel() + tail)


def _at_times(time: ArrayLike, answer: Callable[[Array], Array]) -> Any:
    times = np.asarray(time, float)
    if not (times >= 0).all():
        raise RelcoreError("A time is negative or missing. Give times from 0 up.")
    with np.errstate(invalid="ignore", divide="ignore"):
        result = answer(times.ravel()).reshape(times.shape)
    return result if result.ndim else float(result)
