"""Widgets for the covariates of a model, and for the conditions to answer under."""

from collections.abc import Sequence

from pages._ui.widgets import amount, pick, row, setting
from relcore.records.covariates import Conditions, Covariate
from relcore.study.conditions import varied_covariate
from relcore.study.settings import Settings


def condition_boxes(covariates: Sequence[Covariate], values: Conditions, *path: str, across: int = 4) -> None:
    for cell, covariate in zip(row(len(covariates), across), covariates, strict=True):
        name = covariate.name
        with cell:
            if covariate.levels:
                pick(name, covariate.levels, values[name], setting(*path, name), key=path[-1])
            else:
                amount(name, values[name], setting(*path, name), key=path[-1])


def level_box(covariates: Sequence[Covariate], settings: Settings) -> None:
    if len(covariates) > 1 and (varied := varied_covariate(covariates, settings)):
        pick("Show each level of", [covariate.name for covariate in covariates], varied.name, setting("levels_of"))


def reference_boxes(covariates: Sequence[Covariate], *path: str) -> None:
    categories = [covariate for covariate in covariates if covariate.levels]
    for cell, covariate in zip(row(len(categories)), categories, strict=True):
        with cell:
            write = setting(*path, covariate.name)
            pick(f"Compare {covariate.name} against", sorted(covariate.levels), covariate.levels[0], write)
