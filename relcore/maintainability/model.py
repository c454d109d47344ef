"""A repair model: what it expects of a repair under given conditions."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import quoted
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.population import Population, Stratum
from relcore.records.columns import covariate_name, find_covariate
from relcore.records.covariates import Conditions, Covariate, covariates_behind, level_name, term_values
from relcore.records.repairs import Repairs
from relcore.records.units import UNSTATED

At: TypeAlias = Conditions | pd.DataFrame | None

ONLY_STRATUM = ""  # The level of the one baseline of a model without strata.
LARGEST_LOG_EFFECT = 200  # This keeps a factor times a cumulative hazard finite.
LEAST_FRAILTY = 1e-100  # With a large variance, a gamma draw can underflow to 0.


@dataclass(frozen=True)
class RepairModel:
    """The distribution of repair times under any conditions, from a fit or from typed-in values.

    M(t|z) = 1 - (1 + θH)^(-1/θ), where H = -ln S₀(t) · exp(Σ effect · (covariate - centre)), after Zaki and others.
    In `at`, a category that is left out is at its reference level, and a number at 0.

    Attributes
    ----------
    baseline : WeibullMixture or mapping
        S₀. With `strata`, a mixture for each level.
    effects : mapping
        The log ratio of repair rates for each term, such as "crews" or "shift[night]". Positive means faster.
    frailty_variance : float
        θ, the variance of a hidden gamma factor on the repair rate whose mean is 1.
    frailty : {"individual", "shared"}
        Whether each repair or each asset has that factor. Only `simulate` depends on it.
    strata : str, optional
        The covariate whose levels each have a baseline.
    centre : mapping
        The value of a term at which the baseline holds, where that is not 0.
    time_unit : str
        The unit of every time.
    covariates : tuple
        The covariates that have effects. By default they are worked out from the names of the terms.

    Examples
    --------
    >>> model = rc.RepairModel(rc.WeibullMixture([1], [1], [2]), {"crews": np.log(2)})
    >>> round(model.mttr({"crews": 0}), 3), round(model.mttr({"crews": 1}), 3)
    (2.0, 1.0)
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
        """The maintainability: the chance that a repair is done within `time`.

        Parameters
        ----------
        time : float or array_like
            Time since the repair began, in the unit of the repair times.
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        float or ndarray
            A chance for each time.
        """
        return at_times(self._population(at).probability, time)

    def density(self, time: ArrayLike, at: At = None) -> Any:
        """The probability density of the repair time.

        Parameters
        ----------
        time : float or array_like
            Time since the repair began, in the unit of the repair times.
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        float or ndarray
            Per unit of time.
        """
        return at_times(self._population(at).density, time)

    def process_densities(self, time: ArrayLike, at: At = None) -> Array:
        """Each process's part of the density. The parts add up to `density`.

        Parameters
        ----------
        time : float or array_like
            Time since the repair began, in the unit of the repair times.
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        ndarray
            Per unit of time, with a row for each process.
        """
        return at_times(self._population(at).process_densities, time)

    def repair_rate(self, time: ArrayLike, at: At = None) -> Any:
        """The rate at which repairs finish, among those still going at `time`.

        Parameters
        ----------
        time : float or array_like
            Time since the repair began, in the unit of the repair times.
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        float or ndarray
            Per unit of time.
        """
        return at_times(self._population(at).repair_rate, time)

    def quantile(self, share: float, at: At = None) -> float:
        """The time within which a share of the repairs is done.

        Parameters
        ----------
        share : float
            Between 0 and 1.
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        float
            In `time_unit`.
        """
        if not 0 < share < 1:
            raise RelcoreError(f"share is {share!r}. Give a number between 0 and 1, such as 0.9.")
        return self._population(at).quantile(share)

    def median(self, at: At = None) -> float:
        """The time within which half of the repairs are done.

        Parameters
        ----------
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.

        Returns
        -------
        float
            In `time_unit`.
        """
        return self.quantile(0.5, at)

    def mttr(self, at: At = None, *, within: float = math.inf) -> float:
        """The mean time to repair, which is infinite once the frailty variance reaches the smallest shape.

        Parameters
        ----------
        at : mapping or DataFrame, optional
            The conditions, or a table of them to average over.
        within : float, optional
            Gives the restricted mean, in which a longer repair counts as this long.

        Returns
        -------
        float
            In `time_unit`.
        """
        if not within > 0:
            raise RelcoreError(f"within is {within!r}. Give a time above 0.")
        return self._population(at).mean(within)

    def simulate(self, repairs: int | pd.DataFrame, *, open_after: float = math.inf, rng: Seed = None) -> Repairs:
        """Draw repairs from the model.

        Parameters
        ----------
        repairs : int or DataFrame
            How many, or a row of covariates for each. A shared frailty needs the column `asset`.
        open_after : float, optional
            A longer repair is recorded as still open at this time.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        Repairs
            The given columns, with `duration` and `censored`.
        """
        table = repairs if isinstance(repairs, pd.DataFrame) else pd.DataFrame(index=range(repairs))
        generator = np.random.default_rng(rng)
        frailties = self._draw_frailties(table, generator)
        log_hazard = np.log(generator.standard_exponential(len(table)) / frailties)
        duration = np.zeros(len(table))
        for stratum in self._population(table).strata:
            duration[stratum.rows] = stratum.baseline._time_at(log_hazard[stratum.rows] - np.log(stratum.factors))
        table = table.assign(duration=duration.clip(max=open_after), censored=duration > open_after)
        return Repairs(table, time_unit=self.time_unit)

    def _draw_frailties(self, table: pd.DataFrame, generator: np.random.Generator) -> Array:
        owner = np.arange(len(table))
        if self.frailty == "shared":
            if "asset" not in table:
                raise RelcoreError('A shared frailty needs the repairs as a DataFrame with the column "asset".')
            owner, _ = pd.factorize(table["asset"])
        if not self.frailty_variance:
            return np.ones(len(table))
        draws = generator.gamma(1 / self.frailty_variance, self.frailty_variance, len(table))
        return np.maximum(draws[owner], LEAST_FRAILTY)

    def _population(self, at: At) -> Population:
        if isinstance(at, pd.DataFrame):
            values, levels = self._read_table(at)
        else:
            values, levels = self._read_conditions(at or {})
        log_factors = np.zeros(len(levels))
        for term, effect in self.effects.items():
            log_factors += effect * (values[term] - self.centre.get(term, 0))
        factors = np.exp(log_factors.clip(-LARGEST_LOG_EFFECT, LARGEST_LOG_EFFECT))

        baselines = baselines_of(self)
        unknown = set(levels.tolist()) - baselines.keys()
        if unknown:
            raise RelcoreError(f'"{self.strata}" has no level {quoted(unknown)}. Choose from {quoted(baselines)}.')
        strata = []
        for level, baseline in baselines.items():
            rows = np.flatnonzero(levels == level)
            if len(rows):
                strata.append(Stratum(baseline, rows, factors[rows]))
        return Population(strata, self.frailty_variance)

    def _read_table(self, table: pd.DataFrame) -> tuple[dict[str, Any], Array]:
        """The values of each term, and each row's level of the strata."""
        values: dict[str, Any] = {}
        for covariate in self.covariates:
            column = table[find_covariate(covariate.name, table.columns)]
            values.update(zip(covariate.terms, covariate.columns(column).T, strict=True))
        if not self.strata:
            return values, np.full(len(table), ONLY_STRATUM)
        levels = table[find_covariate(self.strata, table.columns)].tolist()
        return values, np.array([level_name(level) for level in levels])

    def _read_conditions(self, conditions: Conditions) -> tuple[dict[str, Any], Array]:
        """The same for a single row. The strata are at their first level unless another is given."""
        given = {covariate_name(name): value for name, value in conditions.items()}
        level = next(iter(baselines_of(self)))
        if self.strata:
            level = level_name(given.pop(covariate_name(self.strata), level))
        return term_values(self.covariates, given), np.array([level])


def baselines_of(model: RepairModel) -> Mapping[str, WeibullMixture]:
    """The baseline of each stratum. A model without strata has one."""
    if isinstance(model.baseline, Mapping):
        return model.baseline
    return {ONLY_STRATUM: model.baseline}


def at_times(curve: Callable[[Array], Array], time: ArrayLike) -> Any:
    """A curve whose last axis is a flat array of times, at a user's number or array of any shape."""
    times = np.asarray(time, float)
    if not (times >= 0).all():
        raise RelcoreError("A time is negative or missing. Give times from 0 up.")
    with np.errstate(invalid="ignore", divide="ignore"):
        values = curve(times.ravel())
    values = values.reshape(values.shape[:-1] + times.shape)
    return values if values.ndim else float(values)
