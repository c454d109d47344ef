"""The conditions under which a study's answers are shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from relcore.analysis.covariate_choice import (
    chosen_conditions,
    commonest_values,
    has_many_values,
    low_middle_and_high,
    references,
)
from relcore.records.covariates import Covariate, level_name
from relcore.study.settings import Settings

__all__ = [
    "Level",
    "all_units",
    "chosen_conditions",
    "levels",
    "references",
    "varied_covariate",
]


@dataclass(frozen=True)
class Level:
    """A level of one covariate, to answer for."""

    label: str
    at: dict[str, Any]
    """The value of every covariate."""
    where: dict[str, Any] | None = None
    """Picks the rows that have just this level, if it stands for any."""

    @property
    def title(self) -> str:
        """As a legend has it, such as "Duty: critical". The `label` is what settings and figures go by."""
        return self.label.replace(" = ", ": ", 1)


def all_units() -> Level:
    """The only level of a model without covariates."""
    return Level("All units", {})


def varied_covariate(covariates: Sequence[Covariate], settings: Settings) -> Covariate | None:
    """The one whose levels are shown side by side: the user's choice, or else the first."""
    for covariate in covariates:
        if covariate.name == settings.levels_of:
            return covariate
    return covariates[0] if covariates else None


def levels(table: pd.DataFrame, covariates: Sequence[Covariate], settings: Settings) -> list[Level]:
    """The levels of one covariate, with the others held. A number with many values is shown low, middle and high."""
    varied = varied_covariate(covariates, settings)
    if varied is None:
        return [all_units()]
    name = varied.name
    values = table[name]
    held = chosen_conditions(table, covariates, settings.conditions)
    if has_many_values(varied, values):
        return [Level(f"{name} = {value:.4g}", at=held | {name: value}) for value in low_middle_and_high(values)]
    return [
        Level(f"{name} = {level_name(value)}", at=held | {name: value}, where={name: value})
        for value in commonest_values(values)
    ]
