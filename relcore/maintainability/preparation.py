"""From the arguments of a fit to a problem that can be fitted. What has to be left out adds to `cautions`."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, lasts
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import count, number
from relcore.maintainability.problem import Problem
from relcore.maintainability.resolution import guess_resolution
from relcore.records.columns import find_covariate
from relcore.records.covariates import Conditions, Covariate, choose_covariates, describe_covariate
from relcore.records.design import blank_rows, distinct_columns, side_without_events
from relcore.records.fleet import as_labels
from relcore.records.repairs import Repairs, repair_codes


def prepare(
    repairs: Repairs,
    *,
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
    needed = [*names, strata] if strata else names

    repairs = _complete_repairs(repairs, needed, cautions)
    resolution = _checked_resolution(repairs, resolution, cautions)
    frailty = _possible_frailty(repairs, frailty, cautions)
    strata_covariate = _checked_strata(repairs, strata) if strata else None
    chosen = choose_covariates(repairs.table, repairs.covariates, names, reference)
    return Problem(
        repairs=repairs,
        resolution=resolution,
        columns=_estimable_columns(repairs, chosen, cautions),
        strata=strata_covariate,
        frailty=frailty,
        threshold=threshold,
    )


def finished_durations(repairs: Repairs) -> Array:
    whole = repairs.per_repair
    return whole["duration"][~whole["censored"]].to_numpy()


def _complete_repairs(repairs: Repairs, names: list[str], cautions: list[str]) -> Repairs:
    """Those that have a value for each of these covariates."""
    labels = repairs.table.get("repair", pd.Series(repair_codes(repairs) + 1))
    blank = blank_rows(repairs.table, names, labels, "repair", cautions=cautions)
    return repairs.subset(~blank) if blank.any() else repairs


def _checked_resolution(repairs: Repairs, resolution: float | None, cautions: list[str]) -> float:
    durations = finished_durations(repairs)
    if not durations.any():
        raise RelcoreError("No repair has finished after a time above 0, so nothing can be fitted. Check the columns.")
    if resolution is None:
        resolution = guess_resolution(durations)
    elif not 0 <= resolution < math.inf:
        raise RelcoreError(f"resolution is {resolution!r}. Give the recording step, or 0 for exact times.")
    zeros = (durations == 0).sum()
    if zeros and not resolution:
        shortest = number(durations[durations > 0].min())
        text = f"{count(zeros, 'duration')} of 0 cannot be exact, and count as shorter than {shortest}."
        cautions.append(Caution(text, "zero_durations", Severity.ASSUMPTION))
    return float(resolution)


def _possible_frailty(repairs: Repairs, frailty: str | None, cautions: list[str]) -> str | None:
    table = repairs.table
    if frailty == "shared" and ("asset" not in table or table["asset"].nunique() < 2):
        text = "A shared frailty needs the repairs of several assets, so the fit is without frailty."
        cautions.append(Caution(text, "frailty_needs_assets", Severity.WORTH_KNOWING))
        return None
    return frailty or None


def _checked_strata(repairs: Repairs, name: str) -> Covariate:
    values = repairs.table[name]
    # With a reference, even a column of numbers is taken as levels.
    strata = describe_covariate(name, values, reference=values.min())
    if (values.groupby(repair_codes(repairs)).nunique() > 1).any():
        raise RelcoreError(f'"{name}" changes during a repair, so it cannot give strata. Use it as a covariate.')
    return strata


def _estimable_columns(repairs: Repairs, covariates: list[Covariate], cautions: list[str]) -> dict[Covariate, Array]:
    """The design matrix of each covariate whose effect has a finite estimate."""
    table = repairs.table
    ending_rows = np.flatnonzero(lasts(repair_codes(repairs)) & ~table["censored"].to_numpy())
    columns = {}
    for covariate, design in distinct_columns(table, covariates, "repair", cautions).items():
        empty_side = side_without_events(covariate, design, ending_rows)
        if empty_side:
            text = (
                f'No repair finished {empty_side}, so the effect of "{covariate.name}" cannot be measured and was '
                "left out. Group its values, or wait for those repairs to finish."
            )
            cautions.append(Caution(text, "effect_not_estimable", Severity.WORTH_KNOWING))
        else:
            columns[covariate] = design
    return columns
