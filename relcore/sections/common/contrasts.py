"""Covariates and conditions in words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.core.words import listing
from relcore.records.covariates import Conditions, Covariate, level_name
from relcore.study.conditions import Level


class Contrast(NamedTuple):
    """A change in one term, by `step`, that a person can picture."""

    covariate: str
    term: str
    step: float
    label: str


def contrasts(table: pd.DataFrame, covariates: Iterable[Covariate]) -> list[Contrast]:
    """A level against the reference; a number's two values against each other; else a round step near its spread."""
    found = []
    for c in covariates:
        if c.levels:
            labels = (f"{c.name} = {level} (against {c.levels[0]})" for level in c.levels[1:])
            found += [Contrast(c.name, term, 1.0, label) for term, label in zip(c.terms, labels, strict=True)]
        elif table[c.name].nunique() == 2:
            found.append(
                Contrast(c.name, c.name, c.highest - c.lowest, f"{c.name} = {c.highest:g} (against {c.lowest:g})")
            )
        else:
            step = float(f"{10 ** np.round(np.log10(table[c.name].std())):.1g}")
            found.append(Contrast(c.name, c.name, step, f"{c.name} higher by {step:g}"))
    return found


def conditions_in_words(at: Conditions) -> str:
    return listing(f"{name} = {level_name(value)}" for name, value in at.items())


def held_in_words(levels: Sequence[Level]) -> str:
    held = {name: value for name, value in levels[0].at.items() if all(each.at[name] == value for each in levels)}
    return f"Held at {conditions_in_words(held)}." if held else ""
