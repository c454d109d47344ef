"""A fitted life distribution, and the answers that it gives."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed
from relcore.core.cautions import Caution, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import CONFIDENCE
from relcore.life.answers import Answers
from relcore.life.bootstrap import LifeBootstrap, require_replicates
from relcore.life.cautions import B10, RANK_REGRESSION, fit_cautions, no_estimate
from relcore.life.curves import LifeCurve
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.distributions.base import Extension
from relcore.life.goodness import fit_pvalue
from relcore.life.model import LifeModel, checked_ages, plain
from relcore.life.solution import Outcome, Solution
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes, as_fleet, failures_by_mode, origin_known


@dataclass(frozen=True, eq=False)
class LifeFit(NotebookDisplay):
    """A life distribution fitted by `fit_life`. Ages are in the unit of the lives.

    Every interval is a pair of likelihood bounds. Where the lives fix no distribution, the estimates are NaN, a
    caution says why, and the bounds on quantiles and on reliability are binomial ones that need no distribution.

    Attributes
    ----------
    distribution, method : str
        As asked for.
    lives : Lifetimes
        What it was fitted to.
    log_likelihood : float
        At the estimates.
    """

    distribution: str
    method: str
    lives: Lifetimes
    log_likelihood: float
    _solution: Solution = field(repr=False)
    _point: Array = field(repr=False)

    @property
    def verified(self) -> bool:
        """Whether a maximum was found, with no slope and a downward curve in every direction."""
        return self._solution.outcome is Outcome.VERIFIED

    @property
    def has_estimate(self) -> bool:
        """Whether there is a curve, and so a `model`. Without failures, or without a shape, there is none."""
        return self._solution.outcome in (Outcome.VERIFIED, Outcome.PLAIN_WEIBULL)

    @property
    def free_parameters(self) -> int:
        """How many parameters were estimated."""
        return self._solution.free_parameters

    @cached_property
    def estimates(self) -> pd.Series:
        """The parameters, by the names that `fit_life` lists."""
        values = self._answers.estimates()
        asked_for = DISTRIBUTIONS[self.distribution]
        if self._solution.outcome is Outcome.PLAIN_WEIBULL and isinstance(asked_for, Extension):
            values = asked_for.plain_estimates(**values)
        return pd.Series(values, name="estimate")

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Those of the lives, and those of the fit."""
        cautions = [*self.lives.cautions, *fit_cautions(self._solution, self.quantile(B10), self.lives.time_unit)]
        if self.method != "mle" and self.has_estimate:
            cautions.append(RANK_REGRESSION)
        return as_cautions(cautions)

    @cached_property
    def fit_pvalue(self) -> float:
        """The test of fit: a small value says that the lives depart from this distribution. NaN if they are too few."""
        return fit_pvalue(self._solution)

    @cached_property
    def model(self) -> LifeModel:
        """The distribution as a failure process, for replacement and forecasts. It is refused without an estimate."""
        self._require_estimate()
        return self._model_of(self._point[None], draw_count=None)

    @cached_property
    def fleet(self) -> Fleet:
        """The records that say what is in service: the fleet that the lives came from, or else their survivors."""
        return as_fleet(self.lives)

    def intervals(self, confidence_level: float = CONFIDENCE) -> pd.DataFrame:
        """The parameters with their bounds.

        Parameters
        ----------
        confidence_level : float

        Returns
        -------
        pandas.DataFrame
            `estimate`, `lower` and `upper`, indexed like `estimates`.
        """
        bounds = pd.DataFrame(self._answers.parameter_bounds(confidence_level), index=["lower", "upper"]).T
        if self._solution.outcome is Outcome.PLAIN_WEIBULL and "shape_1" in self.estimates:
            bounds = bounds.add_suffix("_1", axis=0)
        return self.estimates.to_frame().join(bounds)

    def quantile(self, share: ArrayLike) -> Any:
        """The age by which a share of the units has failed. B10 is `quantile(0.1)`.

        Parameters
        ----------
        share : float or array_like
            Between 0 and 1.

        Returns
        -------
        float or ndarray
            It is infinite for a share that never fails.
        """
        return plain(self._answers.quantile(_checked_shares(share)))

    def quantile_interval(self, share: ArrayLike, confidence_level: float = CONFIDENCE) -> tuple[Any, Any]:
        """The bounds of `quantile`. Many shares at once take little longer than one.

        Parameters
        ----------
        share : float or array_like
        confidence_level : float

        Returns
        -------
        lower, upper : float or ndarray
            They are 0 or infinite where the lives set no bound.
        """
        return _pair(self._answers.quantile_bounds(_checked_shares(share), confidence_level))

    def reliability(self, age: ArrayLike) -> Any:
        """The chance that a new unit reaches an age.

        Parameters
        ----------
        age : float or array_like

        Returns
        -------
        float or ndarray
        """
        return plain(self._answers.reliability(checked_ages(age)))

    def reliability_interval(self, age: ArrayLike, confidence_level: float = CONFIDENCE) -> tuple[Any, Any]:
        """The bounds of `reliability`.

        Parameters
        ----------
        age : float or array_like
        confidence_level : float

        Returns
        -------
        lower, upper : float or ndarray
        """
        return _pair(self._answers.reliability_bounds(checked_ages(age), confidence_level))

    def hazard(self, age: ArrayLike) -> Any:
        """Failures per unit of age, among the units that have reached an age.

        Parameters
        ----------
        age : float or array_like

        Returns
        -------
        float or ndarray
        """
        return plain(self._answers.hazard(checked_ages(age)))

    def hazard_interval(self, age: ArrayLike, confidence_level: float = CONFIDENCE) -> tuple[Any, Any]:
        """The bounds of `hazard`.

        Parameters
        ----------
        age : float or array_like
        confidence_level : float

        Returns
        -------
        lower, upper : float or ndarray
        """
        return _pair(self._answers.hazard_bounds(checked_ages(age), confidence_level))

    def mean_life(self) -> float:
        """The mean age at failure. It is infinite for a defective fraction, and a log-logistic of shape 1 or less."""
        return self._answers.mean()

    def mean_life_interval(self, confidence_level: float = CONFIDENCE) -> tuple[float, float]:
        """The bounds of `mean_life`.

        Parameters
        ----------
        confidence_level : float

        Returns
        -------
        lower, upper : float
            Both are NaN where no finite mean fits.
        """
        return _pair(self._answers.mean_bounds(confidence_level))

    def bootstrap(
        self, replicates: int = 1000, *, rng: Seed = None, confidence_level: float = CONFIDENCE
    ) -> LifeBootstrap:
        """Draws of `model` that hold its uncertainty, for `forecast`, `plan_uncertainty` and the like.

        Parameters
        ----------
        replicates : int
            How many draws.
        rng : int or Generator, optional
            A seed, for the same draws again.
        confidence_level : float
            The level of the result's intervals.

        Returns
        -------
        LifeBootstrap
        """
        require_replicates(replicates)
        self._require_estimate()
        with np.errstate(all="ignore"):
            points = self._solution.region.draws(replicates, np.random.default_rng(rng))
        draws = self._model_of(self._solution.likelihood.completed(points), draw_count=replicates)
        return LifeBootstrap(draws, confidence_level, self.cautions)

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows, which is that of `intervals`."""
        return self.intervals()

    @cached_property
    def _answers(self) -> Answers:
        return Answers(self._solution, self._point)

    def _require_estimate(self) -> None:
        if not self.has_estimate:
            raise RelcoreError(f"There is no model to plan with. {no_estimate(self._solution, self.lives.time_unit)}")

    def _model_of(self, points: Array, draw_count: int | None) -> LifeModel:
        sample = self._solution.sample
        curves = {
            mode: LifeCurve(self._solution.distribution, points, sample.reference, share=failures / sample.failures)
            for mode, failures in failures_by_mode(self.lives).items()
        }
        return LifeModel(
            curves,
            time_unit=self.lives.time_unit,
            oldest_age=sample.oldest_age,
            origin_known=origin_known(self.lives),
            draw_count=draw_count,
        )


def _checked_shares(share: ArrayLike) -> Array:
    shares = np.asarray(share, float)
    if not ((shares > 0) & (shares < 1)).all():
        raise RelcoreError("A share must lie between 0 and 1. For B10, give 0.1.")
    return shares


def _pair(bounds: tuple[Array, Array]) -> tuple[Any, Any]:
    return plain(bounds[0]), plain(bounds[1])
