"""Widgets for the covariates of a model, and for the conditions to answer under."""

from collections.abc import Sequence

from pages._ui.widgets import amount, pick, row, setting
from relcore.records.covariates import Conditions, Covariate
from relcore.study.conditions import varied_covariate
from relcore.study.settings import Settings


def condition_boxes(covariates: Sequence[Covariate], values: Conditions, *path: str, across: int = 4) -> None:
    """A box for each covariate's value. `path` leads to the setting that holds them."""
    key = path[-1]  # A page may show two sets of conditions, whose boxes have the same labels.
    for cell, covariate in zip(row(len(covariates), across), covariates, strict=True):
        name = covariate.name
        write = setting(*path, name)
        with cell:
            if covariate.levels:
                pick(name, covariate.levels, value=values[name], write=write, key=key)
            else:
                amount(name, value=values[name], write=write, key=key)


def level_box(covariates: Sequence[Covariate], settings: Settings) -> None:
    """A box for the covariate whose levels are shown side by side, if there is a choice."""
    varied = varied_covariate(covariates, settings)
    if varied and len(covariates) > 1:
        names = [covariate.name for covariate in covariates]
        pick("Show each level of", names, value=varied.name, write=setting("levels_of"))


def reference_boxes(covariates: Sequence[Covariate], *path: str, across: int = 4) -> None:
    """A box for each category's reference level. `path` leads to the setting that holds them."""
    categories = [covariate for covariate in covariates if covariate.levels]
    for cell, category in zip(row(len(categories), across), categories, strict=True):
        reference = category.levels[0]
        write = setting(*path, category.name)
        with cell:
            pick(f"Compare {category.name} against", sorted(category.levels), value=reference, write=write)
