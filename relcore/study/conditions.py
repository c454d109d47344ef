"""Which covariates a study uses, and the conditions under which its answers are shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relcore.records.covariates import Covariate, level_name
from relcore.study.settings import Settings

MOST_LEVELS_SHOWN = 6
EVENTS_PER_TERM = 10


@dataclass(frozen=True)
class Level:
    """Conditions to answer for. `where` picks the rows that have just this level, if there are any."""

    label: str
    at: dict[str, Any]
    where: dict[str, Any] | None = None


def usable_covariates(table: pd.DataFrame, names: Iterable[str], events: int) -> tuple[str, ...]:
    """A default: complete columns with few levels, simplest first, that add something and that the events can bear."""
    table = table.iloc[:: 1 + len(table) // 20_000]
    complete = [name for name in names if table[name].notna().all() and table[name].nunique() > 1]
    chosen: list[str] = []
    design = np.empty((len(table), 0))
    for name in sorted(complete, key=lambda name: table[name].nunique()):
        values = table[name]
        numeric = values.dtype.kind in "biuf"
        if not numeric and values.nunique() > MOST_LEVELS_SHOWN:
            continue
        wider = np.column_stack([design, values if numeric else pd.get_dummies(values, drop_first=True)]).astype(float)
        distinct = np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(wider, rowvar=False)))[0] > 1e-6
        if distinct and wider.shape[1] * EVENTS_PER_TERM <= events:
            chosen, design = [*chosen, name], wider
    return tuple(chosen)


def references(table: pd.DataFrame, names: Iterable[str], given: dict[str, str]) -> dict[str, str]:
    """The level that each category is compared against: the user's, or else the commonest."""
    categories = [name for name in names if table[name].dtype.kind not in "biuf" and table[name].notna().any()]
    return {
        name: given[name] if (table[name] == given.get(name)).any() else table[name].mode().iloc[0]
        for name in categories
    }


def chosen_conditions(table: pd.DataFrame, covariates: Sequence[Covariate], given: dict[str, Any]) -> dict[str, Any]:
    """The user's value for each covariate, or else its commonest level or its median."""
    conditions: dict[str, Any] = {}
    for covariate in covariates:
        values, value = table[covariate.name], given.get(covariate.name)
        if covariate.levels:
            conditions[covariate.name] = value if value in covariate.levels else level_name(values.mode().iloc[0])
        else:
            typical = values.astype(float).quantile(0.5, interpolation="nearest")
            conditions[covariate.name] = float(value if isinstance(value, int | float) else typical)
    return conditions


def varied_covariate(covariates: Sequence[Covariate], settings: Settings) -> Covariate | None:
    return next((c for c in covariates if c.name == settings.levels_of), next(iter(covariates), None))


def levels(table: pd.DataFrame, covariates: Sequence[Covariate], settings: Settings) -> list[Level]:
    """The levels of one covariate, with the others held. A number with many values is shown low, middle and high."""
    varied = varied_covariate(covariates, settings)
    if varied is None:
        return [Level("All units", {})]
    name, held = varied.name, chosen_conditions(table, covariates, settings.conditions)
    values = table[name].value_counts().index
    if not varied.levels and len(values) > MOST_LEVELS_SHOWN:
        spread = table[name].quantile([0.1, 0.5, 0.9], interpolation="nearest").unique().tolist()
        return [Level(f"{name} = {value:.4g}", held | {name: value}) for value in spread]
    return [
        Level(f"{name} = {level_name(value)}", held | {name: value}, {name: value})
        for value in sorted(values[:MOST_LEVELS_SHOWN].tolist())
    ]
