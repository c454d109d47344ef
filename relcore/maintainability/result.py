"""A fitted repair model, with its intervals and checks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import softmax

from relcore.core.arrays import Array, firsts
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.maintainability import checks, spread
from relcore.maintainability.model import At, RepairModel
from relcore.maintainability.problem import Problem
from relcore.maintainability.search import Optimum
from relcore.records.covariates import Covariate
from relcore.records.repairs import Repairs, repair_codes

MIX_ROWS = 200


@dataclass(frozen=True)
class MaintainabilityFit(NotebookDisplay):
    """`cautions` is empty when all is well. Processes are numbered by rising scale."""

    cautions: tuple[str, ...]
    _problem: Problem = field(repr=False)
    _optimum: Optimum = field(repr=False)
    _tried: tuple[Optimum, ...] = field(repr=False)

    @property
    def repairs(self) -> Repairs:
        """Those that were used."""
        return self._problem.repairs

    @property
    def resolution(self) -> float:
        return self._problem.resolution

    @property
    def components(self) -> int:
        return self._optimum.layout.components

    @property
    def frailty(self) -> str | None:
        return self._problem.frailty

    @property
    def log_likelihood(self) -> float:
        return self._optimum.value

    @cached_property
    def model(self) -> RepairModel:
        return self._problem.model(self._optimum.layout, self._optimum.point)

    @cached_property
    def estimates(self) -> pd.Series:
        """A positive effect means faster repair. With strata, a key is such as "shape_1[night]"."""
        return pd.Series(_parameters(self.model, self._problem), name="estimate")

    @property
    def selection(self) -> pd.DataFrame:
        """Each number of processes tried. `support` is its share of exp(-BIC/2): how sure the choice is."""
        rows = [(each.layout.components, each.value, each.layout.size, each.bic) for each in self._tried]
        table = pd.DataFrame(rows, columns=["components", "log_likelihood", "parameters", "bic"])
        return table.assign(support=softmax(-table["bic"] / 2)).set_index("components")

    @cached_property
    def mix(self) -> pd.DataFrame:
        """Conditions that stand for all the repairs. As `at`, they give the answer for any repair."""
        table = self.repairs.table[firsts(repair_codes(self.repairs))][[c.name for c in self.covariates]]
        if len(table) > MIX_ROWS:
            order = np.concatenate([case.rows[np.argsort(case.factors)] for case in self.model._cases(table)])
            table = table.iloc[order[((np.arange(MIX_ROWS) + 0.5) * len(table) / MIX_ROWS).astype(int)]]
        return table.reset_index(drop=True)

    def probability(self, time: ArrayLike, at: At = None) -> Any:
        """The chance that a repair is done within `time`."""
        return self.model.probability(time, at)

    def mttr(self, at: At = None, *, within: float = math.inf) -> float:
        """The mean repair time, which may be infinite; with `within`, the restricted mean."""
        return self.model.mttr(at, within=within)

    def interval(
        self, quantity: Callable[[RepairModel], Any], *, share: bool = False, confidence_level: float = 0.95
    ) -> tuple[Any, Any]:
        """Limits of a positive quantity, such as `lambda model: model.mttr()`, or with `share` of a chance.

        By the delta method, on the scale of its logarithm or of ln(-ln(1 - chance)).
        """

        def scaled(model: RepairModel) -> Array:
            value = np.asarray(quantity(model), float)
            return np.log(-np.log1p(-value.clip(1e-100, 1 - 1e-15)) if share else value)

        with np.errstate(all="ignore"):
            lower, upper = np.exp(self._limits(scaled, confidence_level))
        return (-np.expm1(-lower), -np.expm1(-upper)) if share else (lower, upper)

    def quantile_interval(self, share: float, at: At = None, confidence_level: float = 0.95) -> tuple[float, float]:
        """The times at which `share` lies within the interval of the chance of being done.

        Between two processes the curve is nearly level, and there this holds where the delta method does not.
        """
        offsets = np.geomspace(1e-3, 12, 60)
        logs = np.log(self.model.quantile(share, at)) + np.r_[-offsets[::-1], 0, offsets]
        low, high = self.interval(
            lambda model: model.probability(np.exp(logs), at), share=True, confidence_level=confidence_level
        )
        middle = len(offsets)
        earlier, later = np.minimum.accumulate(high[middle::-1])[::-1], np.maximum.accumulate(low[middle:])
        ends = (
            np.interp(share, earlier, logs[: middle + 1], left=-np.inf),
            np.interp(share, later, logs[middle:], right=np.inf),
        )
        return float(np.exp(ends[0])), float(np.exp(ends[1]))

    def intervals(self, confidence_level: float = 0.95) -> pd.DataFrame:
        """`lower` and `upper` for each of the estimates. That of the frailty variance is from its profile."""
        names = self.estimates.index
        plain = names.isin([*self._problem.terms, "threshold", "frailty_variance"])
        weight = names.str.startswith("weight_") & ~plain & (self.components > 1)

        def scaled(model: RepairModel) -> Array:
            values = np.array(list(_parameters(model, self._problem).values()))
            return np.where(plain, values, np.log(np.where(weight, values / (1 - values), values)))

        with np.errstate(all="ignore"):
            ends = self._limits(scaled, confidence_level)
            ends = np.where(plain, ends, np.where(weight, 1 / (1 + np.exp(-ends)), np.exp(ends)))
        table = pd.DataFrame(ends.T, names, ["lower", "upper"])
        if self._problem.room:
            table.loc["threshold"] = spread.threshold_interval(self._optimum, confidence_level)
        if self.frailty:
            table.loc["frailty_variance"] = self._variance_interval(confidence_level)
        return table

    def effect_tests(self) -> pd.DataFrame:
        """For each covariate, the likelihood-ratio test of leaving it out."""
        return checks.by_covariate(checks.effect_test, self._problem, self._optimum)

    def proportionality_test(self) -> pd.DataFrame:
        """For each covariate, whether its effect differs before and after the median duration. If so, stratify."""
        return checks.by_covariate(checks.proportionality_test, self._problem, self._optimum)

    def frailty_test(self, confidence_level: float = 0.95) -> pd.Series:
        """The `variance`, its profile interval, and the likelihood-ratio test that it is 0 (with a halved p-value)."""
        if not self.frailty:
            raise RelcoreError('The fit has no frailty. Fit again with frailty="individual" or "shared".')
        variance, interval = self.model.frailty_variance, self._variance_interval(confidence_level)
        test = checks.frailty_test(self._problem, self._optimum) if variance else (0.0, 0.5)
        return pd.Series([variance, *interval, *test], ["variance", "lower", "upper", "statistic", "pvalue"])

    def membership(self) -> pd.DataFrame:
        """Each repair with the `process` that it most likely belongs to, and its chance of belonging to each."""
        table = self.repairs.per_repair
        times = np.maximum(table["duration"].to_numpy(), self.resolution / 4 or 1e-3 * self._problem.sample.upper.min())
        chances = np.zeros((len(table), self.components))
        for baseline, rows, _ in self.model._cases(table):
            terms = baseline._terms(times[rows])
            chances[rows] = np.where(table["censored"].to_numpy()[rows], terms.waiting, terms.slopes / terms.slope).T
        columns = {f"chance of process {k + 1}": column for k, column in enumerate(chances.T)}
        return pd.concat([table, pd.DataFrame({"process": chances.argmax(axis=1) + 1, **columns})], axis=1)

    def as_table(self) -> pd.DataFrame:
        return self.intervals().join(self.estimates)[["estimate", "lower", "upper"]]

    @property
    def covariates(self) -> tuple[Covariate, ...]:
        return *self._problem.columns, *filter(None, [self._problem.strata])

    @cached_property
    def _nudged(self) -> list[tuple[RepairModel, float]]:
        """Models a little way off in independent directions, and how many standard errors that is."""
        optimum = self._optimum
        steps = spread.steps(optimum, lambda: self._variance_interval(0.95)[1])
        return [(self._problem.model(optimum.layout, optimum.point + step), size) for step, size in steps]

    @cached_property
    def _profiles(self) -> dict[float, tuple[float, float]]:
        return {}

    def _variance_interval(self, confidence_level: float) -> tuple[float, float]:
        if confidence_level not in self._profiles:
            self._profiles[confidence_level] = spread.variance_interval(self._optimum, confidence_level)
        return self._profiles[confidence_level]

    def _limits(self, scaled: Callable[[RepairModel], Array], confidence_level: float) -> Array:
        require_confidence_level(confidence_level)
        centre = scaled(self.model)
        error = np.sqrt(sum(((scaled(model) - centre) / size) ** 2 for model, size in self._nudged))
        width = np.nan_to_num(spread.reach(self._optimum, confidence_level) * error, nan=np.inf)
        return np.array([np.where(np.isfinite(centre), centre - width, -np.inf), centre + width])


def _parameters(model: RepairModel, problem: Problem) -> dict[str, float]:
    """One process is stated with every covariate at 0, which for it is only a change of scale."""
    values: dict[str, float] = {}
    for level, mixture in model._baselines.items():
        shift = sum(model.effects[term] * centre for term, centre in model.centre.items()) * (len(mixture.shapes) == 1)
        for k, (weight, shape, scale) in enumerate(zip(mixture.weights, mixture.shapes, mixture.scales, strict=True)):
            own = {"weight": weight, "shape": shape, "scale": scale * math.exp(np.clip(shift / shape, -300, 300))}
            values |= {f"{name}_{k + 1}{f'[{level}]' * bool(model.strata)}": value for name, value in own.items()}
        values |= {"threshold": mixture.threshold} if problem.threshold else {}
    return {**values, **model.effects, **({"frailty_variance": model.frailty_variance} if problem.frailty else {})}
