"""A life distribution for each failure mode or each group, and the test of whether they differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import chdtrc

from relcore.core.arrays import Seed
from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.thresholds import CONFIDENCE, SIGNIFICANCE
from relcore.core.words import count, quoted
from relcore.life.bootstrap import LifeBootstrap
from relcore.life.cautions import B10
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.distributions.base import Distribution, Simple
from relcore.life.fit import fit_life
from relcore.life.model import LifeModel
from relcore.life.result import LifeFit
from relcore.life.sample import Sample
from relcore.life.search import solve
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes, as_lifetimes

MOST_GROUPS = 100
"""A column with more values than this is a measurement or a name, and its groups would be single units."""


@dataclass(frozen=True)
class LifeGroups(NotebookDisplay):
    """One distribution fitted to each mode, or to each level of a covariate. `fit_life_groups` makes it.

    Attributes
    ----------
    by : str
        "mode", or the covariate.
    fits : mapping to LifeFit
        For each group. One that is too small has a fit without an estimate.
    scale_pvalue : float
        Of the test that the groups have one scale, given that they have one shape.
    shape_pvalue : float
        Of the test that they have one shape, among those that show one.
    pvalue : float
        Of the test that they are alike in both: the smaller of the two, doubled. Each is NaN if it cannot be made.
    cautions : tuple of Caution
    """

    by: str
    fits: Mapping[Any, LifeFit]
    scale_pvalue: float
    shape_pvalue: float
    pvalue: float
    cautions: tuple[Caution, ...]

    @property
    def differ(self) -> bool:
        """Whether the lives show that the groups differ, at 5%."""
        return self.pvalue < SIGNIFICANCE

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each group its `units`, `failures`, estimates and `b10`, each with 95% bounds such as `b10_lower`."""
        return pd.DataFrame.from_dict({label: _row(fit) for label, fit in self.fits.items()}, orient="index")

    @cached_property
    def model(self) -> LifeModel:
        """Of a fit by mode: the unit as a whole, in which each mode follows its own distribution."""
        return _joined([fit.model for fit in self._mode_fits()])

    def bootstrap(
        self, replicates: int = 1000, *, rng: Seed = None, confidence_level: float = CONFIDENCE
    ) -> LifeBootstrap:
        """Draws of `model`.

        Parameters
        ----------
        replicates, rng, confidence_level
            As for `LifeFit.bootstrap`.

        Returns
        -------
        LifeBootstrap
        """
        generator = np.random.default_rng(rng)
        draws = _joined([fit.bootstrap(replicates, rng=generator).draws for fit in self._mode_fits()])
        return LifeBootstrap(draws, confidence_level, self.cautions)

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows, which is `table`."""
        return self.table

    def _mode_fits(self) -> list[LifeFit]:
        """A mode that shows no shape must not sink the others, nor drop out of the costs."""
        if self.by != "mode":
            raise RelcoreError("Groups are different units, so each has its own model. Take it from fits.")
        return [fit if fit.has_estimate else fit_life(fit.lives, "exponential") for fit in self.fits.values()]


def fit_life_groups(
    lives: Lifetimes | Fleet, by: str, distribution: str = "weibull", *, shape: float | None = None
) -> LifeGroups:
    """Fit each failure mode, or each level of a covariate, and test by likelihood ratio whether they differ.

    A group with no failures has no estimate, but still counts as evidence that the scales differ.

    Parameters
    ----------
    lives : Lifetimes or Fleet
        As for `fit_life`.
    by : str
        "mode", or the name of a covariate. For each mode, the failures of the others count as survivors.
    distribution : {"weibull", "exponential", "lognormal", "loglogistic", "gamma"}
    shape : float, optional
        Holds the shape of every group at this value.

    Returns
    -------
    LifeGroups

    Examples
    --------
    >>> ages = np.random.default_rng(0).weibull(3, 40) * np.repeat([1000, 2000], 20)
    >>> table = pd.DataFrame({"lower": ages, "upper": ages, "Make": np.repeat(["A", "B"], 20)})
    >>> groups = rc.fit_life_groups(rc.Lifetimes(table, time_unit="hours"), "Make")
    >>> groups.differ, groups.table["failures"].to_dict()
    (True, {'A': 20, 'B': 20})
    """
    lives = as_lifetimes(lives)
    simple = [name for name, each in DISTRIBUTIONS.items() if isinstance(each, Simple)]
    require_one_of("distribution", distribution, simple)
    fits = {label: fit_life(own, distribution, shape=shape) for label, own in _split(lives, by).items()}
    scale_pvalue = _scale_pvalue(list(fits.values()))
    shape_pvalue = _shape_pvalue([fit for fit in fits.values() if fit.verified and fit.free_parameters > 1])
    made = [pvalue for pvalue in (scale_pvalue, shape_pvalue) if not np.isnan(pvalue)]
    return LifeGroups(
        by=by,
        fits=fits,
        scale_pvalue=scale_pvalue,
        shape_pvalue=shape_pvalue,
        pvalue=min(1.0, len(made) * min(made)) if made else np.nan,
        cautions=as_cautions([*lives.cautions, *_cautions(lives, by, fits)]),
    )


def _split(lives: Lifetimes, by: str) -> dict[Any, Lifetimes]:
    if by in lives.covariates and lives.table[by].nunique() > MOST_GROUPS:
        raise RelcoreError(f'"{by}" has over {MOST_GROUPS} values. Gather them into a few groups first.')
    groups = lives.groups(by)
    if not groups:
        raise RelcoreError(f'No life has a "{by}", so there are no groups. Choose another column.')
    return groups


def _scale_pvalue(fits: Sequence[LifeFit]) -> float:
    samples = [fit._solution.sample for fit in fits]
    distribution = fits[0]._solution.distribution
    held = fits[0]._solution.likelihood.shape
    pooled = solve(distribution, Sample.pooled(samples), held)
    if len(fits) < 2 or not np.isfinite(pooled.point).all():
        return np.nan
    if held is not None:
        return _pvalue(_own_scales(distribution, samples, held) - pooled.value, len(fits) - 1)
    # A shape that is estimated from few failures inflates the statistic, as it does in an analysis of variance.
    inflation = 1 + (len(fits) + 3) / (2 * pooled.sample.failures)
    return _pvalue((_common_shape(distribution, samples) - pooled.value) / inflation, len(fits) - 1)


def _shape_pvalue(fits: Sequence[LifeFit]) -> float:
    if len(fits) < 2:
        return np.nan
    samples = [fit._solution.sample for fit in fits]
    gain = sum(fit.log_likelihood for fit in fits) - _common_shape(fits[0]._solution.distribution, samples)
    # As in Bartlett's test of variances, each group spends a failure on its scale.
    inflation = np.mean([sample.failures / max(sample.failures - 1.5, 0.5) for sample in samples])
    return _pvalue(gain / inflation, len(fits) - 1)


def _common_shape(distribution: Distribution, samples: Sequence[Sample]) -> float:
    """The greatest log-likelihood with one shape, and a scale for each group."""
    pooled = solve(distribution, Sample.pooled(samples)).point[0]
    if np.isnan(pooled):
        return np.nan
    best = minimize_scalar(
        lambda log_ratio: -np.nan_to_num(_own_scales(distribution, samples, np.exp(pooled + log_ratio)), nan=-1e30),
        bracket=(0, 0.1),
        options={"xtol": 1e-4, "maxiter": 30},
    )
    return -best.fun


def _own_scales(distribution: Distribution, samples: Sequence[Sample], shape: float) -> float:
    """A group in which none failed, or none was ever seen alive, can reach a likelihood of 1."""
    telling = [sample for sample in samples if sample.failures and (sample.lower > sample.entry).any()]
    return sum(solve(distribution, sample, shape).value for sample in telling)


def _pvalue(gain: float, freedom: int) -> float:
    return float(chdtrc(freedom, 2 * np.maximum(gain, 0)))


def _row(fit: LifeFit) -> dict[str, float]:
    row: dict[str, float] = {"units": fit.lives.units, "failures": fit.lives.failures}
    intervals = fit.intervals()
    intervals.loc["b10"] = [fit.quantile(B10), *fit.quantile_interval(B10)]
    for name, (estimate, lower, upper) in intervals.iterrows():
        row |= {name: estimate, f"{name}_lower": lower, f"{name}_upper": upper}
    return row


def _joined(models: Sequence[LifeModel]) -> LifeModel:
    return replace(
        models[0],
        modes={mode: curve for model in models for mode, curve in model.modes.items()},
        oldest_age=max(model.oldest_age for model in models),
    )


def _cautions(lives: Lifetimes, by: str, fits: Mapping[Any, LifeFit]) -> list[Caution]:
    cautions = []
    without = [label for label, fit in fits.items() if not fit.has_estimate]
    if without:
        text = f"The failures of {quoted(without)} are too few, or too much alike, for an estimate."
        if by == "mode":
            text += " The model of the whole unit takes their rate as constant."
        cautions.append(Caution(text, "groups_without_estimate", Severity.WORTH_KNOWING))
    if by == "mode" and len(fits) > 1:
        text = "Each mode is fitted as if the others did not exist, which takes the modes to be independent."
        if lives.intervals:
            text += " A failure of another mode counts as a survivor up to the middle of its interval."
        cautions.append(Caution(text, "modes_independent", Severity.ASSUMPTION))
    blank = lives.units - sum(fit.lives.units for fit in fits.values())
    if blank > 0:
        text = f'The groups leave out {count(blank, "unit")} whose "{by}" is blank.'
        cautions.append(Caution(text, "units_left_out", Severity.WORTH_KNOWING))
    return cautions
