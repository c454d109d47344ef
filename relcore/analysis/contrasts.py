"""Changes in a covariate that a person can picture, by which its effect is stated."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.core.words import rounded
from relcore.records.covariates import Covariate


class Contrast(NamedTuple):
    """A change of `step` in one term. `value` and `reference` name its two ends, unless it is a step along a scale."""

    covariate: str
    term: str
    step: float
    label: str
    value: str = ""
    reference: str = ""


def contrasts(table: pd.DataFrame, covariates: Iterable[Covariate]) -> list[Contrast]:
    """A level against the reference; a number's two values against each other; else a round step near its spread."""
    found = []
    for covariate in covariates:
        if covariate.levels:
            found.extend(_against_reference(covariate))
        else:
            found.append(_step_in_number(covariate, table[covariate.name]))
    return found


def _against_reference(covariate: Covariate) -> list[Contrast]:
    name = covariate.name
    reference, *others = covariate.levels
    return [
        Contrast(
            covariate=name,
            term=term,
            step=1.0,
            label=f"{name} = {level} (against {reference})",
            value=str(level),
            reference=str(reference),
        )
        for term, level in zip(covariate.terms, others, strict=True)
    ]


def _step_in_number(covariate: Covariate, values: pd.Series) -> Contrast:
    name = covariate.name
    if values.nunique() != 2:
        step = rounded(10 ** np.round(np.log10(values.std())))
        return Contrast(covariate=name, term=name, step=step, label=f"{name} higher by {step:g}")
    value = f"{covariate.highest:g}"
    reference = f"{covariate.lowest:g}"
    return Contrast(
        covariate=name,
        term=name,
        step=covariate.highest - covariate.lowest,
        label=f"{name} = {value} (against {reference})",
        value=value,
        reference=reference,
    )
