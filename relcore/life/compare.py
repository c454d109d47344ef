"""The life distributions side by side, and what a bend in the Weibull plot may be."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import about, between, percent
from relcore.life.cautions import B10
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.distributions.base import Extension
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.fit import fit_of
from relcore.life.result import LifeFit
from relcore.life.sample import Sample
from relcore.life.search import extend, solve
from relcore.records.fleet import Fleet, as_labels
from relcore.records.lifetimes import Lifetimes, as_lifetimes

STRONG_EVIDENCE = 6
SOME_EVIDENCE = 2
"""Kass and Raftery's grades for a difference in BIC."""

CLEAR_BEND = 4
"""With seven rivals, one beats a true Weibull by this much in BIC in no more than about one sample in twenty."""

LEAST_PENALTY = 2
"""For each parameter, as in AIC. With under eight failures BIC's own would be less."""

FAILURES_PER_PARAMETER = 4
"""With fewer, an extension of the Weibull follows accidents of the sample, and is not tried unless it is named."""

REJECTED = 0.01
"""Up to nine distributions are tested, so the usual 5% would often reject the true one among near equals."""

WIDE_SPREAD = 1.5
"""If the B10s of the distributions that fit differ by more than this factor, the choice among them matters."""


@dataclass(frozen=True)
class LifeComparison(NotebookDisplay):
    """Several distributions fitted to the same lives. `compare_life_models` makes it.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each distribution, the best first: its `title`, `parameters`, `log_likelihood`, `aic`, `bic`, the
        `weight` that BIC gives it, `fit_p` from the test of fit, `b10`, `median`, whether its maximum is `verified`,
        and whether it `fits`: its BIC is within 6 of the best, and the test does not reject it at 1%.
    fits : mapping of str to LifeFit
        In the same order.
    best : str or None
        The verified distribution of least BIC.
    b10_range : (float, float)
        The least and the greatest B10 among those that fit; NaN if none does.
    bends : tuple of str
        What a bend in the Weibull plot may be, the likeliest first: "threshold", "bathtub", "competing", "mixture",
        "defective", or "long_tail" where a lognormal, log-logistic or gamma explains it. Empty without evidence of one.
    cautions : tuple of Caution
        The bends in words, under the code "bend", and whether the choice matters or none fits.
    """

    table: pd.DataFrame
    fits: Mapping[str, LifeFit]
    best: str | None
    b10_range: tuple[float, float]
    bends: tuple[str, ...]
    cautions: tuple[Caution, ...]

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows, which is `table`."""
        return self.table


def compare_life_models(lives: Lifetimes | Fleet, distributions: Iterable[str] | None = None) -> LifeComparison:
    """Fit several distributions, rank them, test each against the lives, and name any bend in the Weibull plot.

    The rank is by BIC, with the number of failures as the size of the sample, which leans to the simple.

    Parameters
    ----------
    lives : Lifetimes or Fleet
        As for `fit_life`.
    distributions : iterable of str, optional
        By default all of `fit_life`'s, less the extensions of the Weibull that have under four failures a parameter.

    Returns
    -------
    LifeComparison

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> ages = np.minimum(5000 * rng.weibull(0.5, 80), 1000 * rng.weibull(6, 80))
    >>> comparison = rc.compare_life_models(rc.Lifetimes(pd.DataFrame({"lower": ages, "upper": ages}), time_unit="h"))
    >>> comparison.best, comparison.bends[0]
    ('competing', 'bathtub')
    """
    lives = as_lifetimes(lives)
    sample = Sample.of(lives)
    weibull = solve(WEIBULL, sample)
    fits = {}
    for name in _chosen(distributions, sample):
        distribution = DISTRIBUTIONS[name]
        solution = extend(distribution, weibull) if isinstance(distribution, Extension) else solve(distribution, sample)
        fits[name] = fit_of(solution, name, lives)
    table = _table(fits, sample.failures, has_shape=not np.isnan(weibull.value))
    b10 = table.loc[table["fits"], "b10"]
    b10_range = (float(b10.min()), float(b10.max()))
    bends = _bends(table, fits)
    if np.isnan(weibull.value):
        cautions = list(fit_of(weibull, WEIBULL.name, lives).cautions)
    else:
        cautions = [*lives.cautions, *_bend_cautions(bends), *_choice_cautions(b10_range, lives.time_unit)]
    return LifeComparison(
        table=table,
        fits={name: fits[name] for name in table.index},
        best=table.index[0] if table["weight"].any() else None,
        b10_range=b10_range,
        bends=tuple(bends),
        cautions=as_cautions(cautions),
    )


def _chosen(distributions: Iterable[str] | None, sample: Sample) -> list[str]:
    if distributions is None:
        return [
            name
            for name, each in DISTRIBUTIONS.items()
            if not isinstance(each, Extension) or sample.failures >= FAILURES_PER_PARAMETER * each.size
        ]
    names = list(as_labels(distributions))
    if not names:
        raise RelcoreError("There is no distribution to compare. Name some, or leave distributions out.")
    for name in names:
        require_one_of("distribution", name, DISTRIBUTIONS)
    return names


def _table(fits: Mapping[str, LifeFit], failures: float, *, has_shape: bool) -> pd.DataFrame:
    """Where the lives show no shape, the exponential does not win for being the only one left."""
    penalty = max(np.log(max(failures, 1)), LEAST_PENALTY)
    rows = {}
    for name, fit in fits.items():
        b10, median = fit.quantile([B10, 0.5])
        deviance = -2 * fit.log_likelihood if fit.verified else np.nan
        parameters = fit.free_parameters if name == "exponential" else DISTRIBUTIONS[name].size
        rows[name] = {
            "title": DISTRIBUTIONS[name].title,
            "parameters": parameters,
            "log_likelihood": fit.log_likelihood,
            "aic": deviance + 2 * parameters,
            "bic": deviance + penalty * parameters,
            "fit_p": fit.fit_pvalue if fit.verified else np.nan,
            "b10": b10,
            "median": median,
            "verified": fit.verified,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("distribution")
    # Where inspections cannot tell distributions apart, rounding must not choose among them.
    table = table.sort_values("bic", key=lambda bic: bic.round(6), kind="stable")
    behind = table["bic"] - table["bic"].min() if has_shape else table["bic"] * np.nan
    odds = np.exp(-behind / 2)
    table.insert(5, "weight", (odds / odds.sum()).fillna(0))
    table["fits"] = (behind < STRONG_EVIDENCE) & ~(table["fit_p"] < REJECTED)
    return table


def _bends(table: pd.DataFrame, fits: Mapping[str, LifeFit]) -> dict[str, str]:
    """Each explanation that does clearly better than a straight line, and about as well as the best, in words."""
    if WEIBULL.name not in table.index:
        return {}
    bic = table["bic"]
    straight = bic[bic.index.isin(["weibull", "exponential"])].min()
    if not straight - bic.min() > CLEAR_BEND:
        return {}
    bends: dict[str, str] = {}
    for name in bic.index[(bic < bic.min() + STRONG_EVIDENCE) & (bic < straight - SOME_EVIDENCE)]:
        bends.setdefault(*_explanation(fits[name]))
    return bends


def _explanation(fit: LifeFit) -> tuple[str, str]:
    estimates = fit.estimates
    unit = fit.lives.time_unit
    if fit.distribution == "weibull3":
        return "threshold", f"a time free of failures, of about {about(estimates['threshold'])} {unit}"
    if fit.distribution == "defective":
        return "defective", f"a defective share of about {percent(estimates['fraction'])}, while the rest do not fail"
    if fit.distribution == "mixture":
        return "mixture", f"two kinds of unit, of which the weaker makes up about {percent(estimates['weight_1'])}"
    if fit.distribution != "competing":
        return "long_tail", f"lives with a longer tail than a Weibull's, like a {DISTRIBUTIONS[fit.distribution].title}"
    if estimates[["shape_1", "shape_2"]].min() < 1 < estimates[["shape_1", "shape_2"]].max():
        return "bathtub", "a bathtub, with early failures and then wear-out"
    return "competing", "two failure modes, of which the steeper takes over with age"


def _bend_cautions(bends: Mapping[str, str]) -> list[Caution]:
    if not bends:
        return []
    explanations = "; or ".join(bends.values())
    text = f"The Weibull plot bends, so one shape does not describe these lives. It may be {explanations}."
    return [Caution(text, "bend", Severity.CHANGES_ANSWER)]


def _choice_cautions(b10_range: tuple[float, float], time_unit: str) -> list[Caution]:
    least, most = b10_range
    if np.isnan(least):
        text = "None of the distributions fits these lives. Go by the plotted points, and look for groups that differ."
        return [Caution(text, "no_distribution_fits", Severity.CHANGES_ANSWER)]
    if most > WIDE_SPREAD * least:
        text = f"The distributions that fit put B10 anywhere from {between(least, most)} {time_unit}."
        return [Caution(text, "b10_depends_on_distribution", Severity.WORTH_KNOWING)]
    return []
