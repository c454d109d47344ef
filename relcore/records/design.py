"""Which covariates a fit can use."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import count, quoted
from relcore.records.covariates import Covariate


def blank_rows(table: pd.DataFrame, names: Iterable[str], owner: pd.Series, noun: str, cautions: list[str]) -> Array:
    """The rows that lack a value of any of these covariates. `owner` names the unit or repair of each."""
    missing: Array = np.zeros(len(table), bool)
    for name in names:
        values = table[name]
        blank = (~np.isfinite(values) if values.dtype == float else values.isna()).to_numpy()
        if blank.all():
            raise RelcoreError(f'"{name}" is blank for every {noun}. Fill it in, or leave the covariate out.')
        if blank.any():
            lacking = owner[blank].unique()
            cautions.append(
                f'"{name}" is blank for {count(len(lacking), noun)} ({quoted(lacking, 3)}), which the fit leaves '
                "out. Fill it in to use them."
            )
        missing |= blank
    return missing


def distinct_columns(
    table: pd.DataFrame, covariates: list[Covariate], noun: str, cautions: list[str]
) -> dict[Covariate, Array]:
    """The design, less each covariate that is constant or that follows from those before it."""
    kept: dict[Covariate, Array] = {}
    for covariate in covariates:
        columns = covariate.columns(table[covariate.name])
        if not np.ptp(columns, axis=0).any():
            cautions.append(
                f'"{covariate.name}" is the same for every {noun}, so it can explain nothing and was left out. '
                f"Remove it, or add {noun}s that differ in it."
            )
        elif kept and _collinear(np.column_stack([*kept.values(), columns])):
            cautions.append(
                f'"{covariate.name}" repeats what {quoted(c.name for c in kept)} already tell, so its effect '
                "cannot be told apart and it was left out. Keep only one of them."
            )
        else:
            kept[covariate] = columns
    return kept


def side_without_events(covariate: Covariate, design: Array, rows: Array) -> str | None:
    """In words, the conditions under which none of the events fell; then the effect has no finite estimate."""
    failed = design[rows]
    if covariate.levels:
        failures = [len(failed) - failed.sum(), *failed.sum(axis=0)]
        empty = [level for level, n in zip(covariate.levels, failures, strict=True) if not n]
        return f"where {covariate.name} is {quoted(empty)}" if empty else None
    if failed.min() == design.max():
        return f"where {covariate.name} is below {design.max():g}"
    return f"where {covariate.name} is above {design.min():g}" if failed.max() == design.min() else None


def _collinear(design: Array) -> bool:
    return bool(np.linalg.eigvalsh(np.corrcoef(design, rowvar=False))[0] < 1e-9)
