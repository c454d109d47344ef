"""Likelihood-ratio tests on a fit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from relcore.core.arrays import Array
from relcore.maintainability.likelihood import Likelihood
from relcore.maintainability.problem import Problem
from relcore.maintainability.search import Optimum, best_of, one_more, single
from relcore.maintainability.spread import inflation
from relcore.records.covariates import Covariate

Test = tuple[float, int, float]


def by_covariate(
    test: Callable[[Problem, Optimum, Covariate], Test], problem: Problem, optimum: Optimum
) -> pd.DataFrame:
    rows = {covariate.name: test(problem, optimum, covariate) for covariate in problem.columns}
    columns = ["statistic", "degrees_of_freedom", "pvalue"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("covariate")


def effect_test(problem: Problem, optimum: Optimum, covariate: Covariate) -> Test:
    places = problem.places(covariate, optimum.layout)
    return _ratio_test(optimum, places, np.vstack([optimum.point, optimum.rivals]))


def proportionality_test(problem: Problem, optimum: Optimum, covariate: Covariate) -> Test:
    """The baseline may step at the median too, so that its own misfit is not blamed on the covariate."""
    sample, layout = problem.sample, optimum.layout
    done = sample.finished
    median = np.quantile(sample.upper[done], 0.5, weights=sample.weight[done], method="inverted_cdf")
    halves, late = sample.split_at(median)
    own = halves.design[:, np.array(problem.places(covariate, layout)) - layout.effects.start]
    added = np.c_[np.ones(len(late)), own - own.mean(axis=0)] * late[:, None]
    wider = replace(layout, terms=layout.terms + added.shape[1])
    likelihood = Likelihood(replace(halves, design=np.c_[halves.design, added]), wider)
    changing = best_of(likelihood, np.insert(optimum.point, layout.effects.stop, 0 * added[0])[None])
    if changing is None:
        return np.nan, len(covariate.terms), np.nan
    return _ratio_test(changing, list(range(layout.effects.stop + 1, wider.effects.stop)), changing.point[None])


def frailty_test(problem: Problem, optimum: Optimum) -> tuple[float, float]:
    """Without its frailty a fit may do best somewhere else altogether, so that one gets a search of its own."""
    best = optimum.held([len(optimum.point) - 1], 0.0, np.vstack([optimum.point, optimum.rivals]))[1]
    plain, generator = replace(problem, frailty=None), np.random.default_rng(0)
    first = found = single(plain.sample, plain.layout(1))
    while first and found:
        best = max(best, found.value)
        found = one_more(found, first, generator) if found.layout.components < optimum.layout.components else None
    statistic = max(0.0, 2 * (optimum.value - best))
    return statistic, float(chdtrc(1, statistic) / 2)


def _ratio_test(optimum: Optimum, places: list[int], starts: Array) -> Test:
    statistic = max(0.0, 2 * (optimum.value - optimum.held(places, 0.0, starts)[1]))
    return statistic, len(places), float(chdtrc(len(places), statistic / inflation(optimum)))
