"""Widgets for the covariates of a model, and for the conditions to answer under."""

from collections.abc import Sequence

import pandas as pd

from pages._ui.widgets import amount, entry, pick, row, setting
from relcore.records.covariates import Covariate
from relcore.study.conditions import chosen_conditions, varied_covariate
from relcore.study.settings import Settings


def condition_boxes(table: pd.DataFrame, covariates: Sequence[Covariate], settings: Settings) -> None:
    values = chosen_conditions(table, covariates, settings.conditions)
    for cell, covariate in zip(row(len(covariates)), covariates, strict=True):
        name = covariate.name
        with cell:
            if covariate.levels:
                pick(name, covariate.levels, values[name], entry("conditions", name), key="condition")
            else:
                amount(name, values[name], entry("conditions", name), key="condition")


def level_box(covariates: Sequence[Covariate], settings: Settings) -> None:
    if len(covariates) > 1 and (varied := varied_covariate(covariates, settings)):
        pick("Show each level of", [covariate.name for covariate in covariates], varied.name, setting("levels_of"))


def reference_boxes(covariates: Sequence[Covariate]) -> None:
    categories = [covariate for covariate in covariates if covariate.levels]
    for cell, covariate in zip(row(len(categories)), categories, strict=True):
        with cell:
            write = entry("reference", covariate.name)
            pick(f"Compare {covariate.name} against", sorted(covariate.levels), covariate.levels[0], write)
