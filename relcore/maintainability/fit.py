"""Fit the mixture frailty model to repairs."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed, lasts
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import count, number
from relcore.maintainability.problem import Problem
from relcore.maintainability.resolution import guess_resolution
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.search import Optimum
from relcore.maintainability.selection import MOST_COMPONENTS, backward, bearable, mixtures, simplest
from relcore.records.columns import find_covariate
from relcore.records.covariates import Conditions, choose_covariates, describe_covariate
from relcore.records.design import blank_rows, distinct_columns, side_without_events
from relcore.records.fleet import as_labels
from relcore.records.repairs import Repairs, repair_codes

FEW_REPAIRS = 10


def fit_maintainability(
    repairs: Repairs,
    components: int | None = None,
    covariates: Iterable[str] = (),
    frailty: str | None = None,
    rng: Seed = None,
    *,
    resolution: float | None = None,
    threshold: bool = False,
    strata: str | None = None,
    reference: Conditions | None = None,
    select: bool = False,
) -> MaintainabilityFit:
    """Fit 1 to 4 Weibull processes (by default as many as BIC prefers), with covariates and a gamma frailty.

    `frailty` is None, "individual" (for each repair) or "shared" (by an asset's repairs). `resolution` is the step
    in which durations were recorded: guessed by default, and 0 for exact times. `threshold` gives one process a
    shortest time. `strata` names a covariate whose levels each get their own baseline. `select` drops covariates
    backwards at 5%. Whatever the repairs cannot support is left out, with a caution.
    """
    require_one_of("components", components, (None, *range(1, MOST_COMPONENTS + 1)))
    require_one_of("frailty", frailty, (None, False, "individual", "shared"))
    if threshold and components not in (None, 1):
        raise RelcoreError("A threshold goes with one process. Give components=1, or leave the threshold out.")
    generator, cautions = np.random.default_rng(rng), list(repairs.cautions)
    problem = _problem(repairs, covariates, frailty, resolution, threshold, strata, reference or {}, cautions)
    most = 1 if threshold else components or MOST_COMPONENTS

    def fitted(problem: Problem) -> tuple[Problem, list[Optimum], Optimum]:
        problem, first = simplest(problem, cautions)
        tried = mixtures(problem, first, most, generator)
        return problem, tried, tried[-1] if components else min(tried, key=lambda optimum: optimum.bic)

    problem, tried, optimum = fitted(problem)
    if select and len((fewer := backward(problem, optimum, cautions)).columns) < len(problem.columns):
        problem, tried, optimum = fitted(fewer)
    cautions += _doubts(problem, optimum, components)
    return MaintainabilityFit(tuple(cautions), problem, optimum, tuple(tried))


def _problem(
    repairs: Repairs,
    covariates: Iterable[str],
    frailty: str | None,
    resolution: float | None,
    threshold: bool,
    strata: str | None,
    reference: Conditions,
    cautions: list[str],
) -> Problem:
    strata = find_covariate(strata, repairs.covariates) if strata else None
    names = [find_covariate(name, repairs.covariates) for name in as_labels(covariates or ())]
    names = [name for name in names if name != strata]
    numbers = repairs.table.get("repair", pd.Series(repair_codes(repairs) + 1))
    blank = blank_rows(repairs.table, [*names, *filter(None, [strata])], numbers, "repair", cautions)
    repairs = repairs.subset(~blank) if blank.any() else repairs
    table, whole = repairs.table, repairs.per_repair
    finished = whole["duration"][~whole["censored"]].to_numpy()
    if not finished.any():
        raise RelcoreError("No repair has finished after a time above 0, so nothing can be fitted. Check the columns.")
    if resolution is None:
        resolution = guess_resolution(finished)
    elif not 0 <= resolution < math.inf:
        raise RelcoreError(f"resolution is {resolution!r}. Give the recording step, or 0 for exact times.")
    if not resolution and (zeros := (finished == 0).sum()):
        shortest = number(finished[finished > 0].min())
        cautions.append(f"{count(zeros, 'duration')} of 0 cannot be exact, and count as shorter than {shortest}.")
    if frailty == "shared" and ("asset" not in table or table["asset"].nunique() < 2):
        frailty = None
        cautions.append("A shared frailty needs the repairs of several assets, so the fit is without frailty.")
    layers = describe_covariate(strata, table[strata], table[strata].min()) if strata else None
    if layers and (table[layers.name].groupby(repair_codes(repairs)).nunique() > 1).any():
        raise RelcoreError(f'"{strata}" changes during a repair, so it cannot give strata. Use it as a covariate.')
    chosen = choose_covariates(table, repairs.covariates, names, reference)
    columns = distinct_columns(table, chosen, "repair", cautions)
    ended = np.flatnonzero(lasts(repair_codes(repairs)) & ~table["censored"].to_numpy())
    for covariate, design in list(columns.items()):
        if empty := side_without_events(covariate, design, ended):
            del columns[covariate]
            cautions.append(
                f'No repair finished {empty}, so the effect of "{covariate.name}" has no finite estimate and was '
                "left out. Group its levels, or wait for those repairs to finish."
            )
    return Problem(repairs, float(resolution), columns, layers, frailty or None, threshold)


def _doubts(problem: Problem, optimum: Optimum, asked: int | None) -> list[str]:
    doubts, layout, finished = [], optimum.layout, count(problem.sample.events, "finished repair")
    if asked and asked > layout.components:
        reason = (
            "any further one collapses on a single value or adds nothing"
            if bearable(problem, layout.components + 1)
            else f"there are too few repairs for more ({finished})"
        )
        doubts.append(f"The fit has {count(layout.components, 'process', 'processes')}, not {asked}: {reason}.")
    if problem.sample.events < FEW_REPAIRS:
        doubts.append(f"Only {finished}: too few to rely on the fit. Read the intervals, not the estimates.")
    if problem.threshold and not layout.room:
        doubts.append("Some repairs took no time that the records can show, so there is no threshold.")
    elif layout.room and layout.threshold(optimum.point[None]).item() > 0.9999 * layout.room:
        doubts.append("The threshold presses against the shortest repair, and is held just below it.")
    if layout.components > 1 and problem.centre:
        centres = ", ".join(f"{name} = {number(value)}" for name, value in problem.centre.items())
        doubts.append(f"The processes are stated at {centres}, since 0 lies far outside the values seen.")
    return doubts
