"""Covariates as columns of numbers, and conditions as one row of those."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import number, quoted
from relcore.records.columns import find_covariate

MOST_LEVELS = 50

Conditions = Mapping[str, Any]


@dataclass(frozen=True)
class Covariate:
    """A number with the range seen, or a category whose first level is the reference."""

    name: str
    levels: tuple[str, ...] = ()
    lowest: float = -np.inf
    highest: float = np.inf
    open_ended: bool = False
    """Any other level is the reference: so in a model typed in, whose reference has no name."""

    @property
    def terms(self) -> list[str]:
        return [f"{self.name}[{level}]" for level in self.levels[1:]] if self.levels else [self.name]

    def columns(self, values: pd.Series) -> Array:
        if not self.levels:
            return values.to_numpy(float)[:, None]
        code, labels = pd.factorize(values)
        return np.array([self.row(label) for label in labels])[code]

    def knows(self, values: pd.Series) -> pd.Series:
        return values.isin([value for value in values.unique() if self.open_ended or level_name(value) in self.levels])

    def row(self, value: Any) -> list[float]:
        if self.levels:
            if level_name(value) not in self.levels and not self.open_ended:
                raise RelcoreError(f'"{self.name}" has no level "{value}". Choose from {quoted(self.levels, 20)}.')
            return [float(level_name(value) == level) for level in self.levels[1:]]
        if isinstance(value, str) or not np.isfinite(value):
            raise RelcoreError(f'"{self.name}" must be a number, and {value!r} is none.')
        return [float(value)]


def level_name(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def describe_covariate(name: str, values: pd.Series, reference: Any = None) -> Covariate:
    """A column of numbers is a number, unless it is given a reference level."""
    if values.dtype.kind in "biuf" and reference is None:
        numbers = values.to_numpy(float)
        return Covariate(name, lowest=float(numbers.min()), highest=float(numbers.max()))
    levels = [level_name(level) for level in pd.factorize(values, sort=True)[1]]
    if len(levels) > MOST_LEVELS:
        raise RelcoreError(
            f'"{name}" has {len(levels):,} levels, and a covariate may have {MOST_LEVELS}. Group its levels.'
        )
    first = levels[0] if reference is None else level_name(reference)
    if first not in levels:
        raise RelcoreError(f'"{name}" has no level "{first}". Choose a reference from {quoted(levels, 20)}.')
    return Covariate(name, (first, *(level for level in levels if level != first)))


def choose_covariates(
    table: pd.DataFrame, available: tuple[str, ...], names: Iterable[str], reference: Conditions
) -> list[Covariate]:
    references = {find_covariate(name, available): level for name, level in reference.items()}
    chosen = dict.fromkeys(find_covariate(name, available) for name in names)
    return [describe_covariate(name, table[name], references.get(name)) for name in chosen]


def covariates_behind(terms: Iterable[str]) -> tuple[Covariate, ...]:
    """The covariates that keys such as "load" and "duty[acid]" speak of."""
    levels: dict[str, list[str]] = {}
    for term in dict.fromkeys(terms):
        name, bracket, level = term.partition("[")
        if bracket and level.endswith("]") and not name.endswith(" "):
            levels.setdefault(name, [""]).append(level[:-1])
        else:
            levels[term] = []
    return tuple(Covariate(name, tuple(found), open_ended=True) for name, found in levels.items())


def term_values(covariates: Iterable[Covariate], at: Conditions | None) -> dict[str, float]:
    """The value of each term. A covariate left out is at its reference, or at 0 if 0 lies in its range."""
    known = {covariate.name: covariate for covariate in covariates}
    given = {find_covariate(name, known): value for name, value in (at or {}).items()}
    values: dict[str, float] = {}
    for name, covariate in known.items():
        if name not in given and not covariate.lowest <= 0 <= covariate.highest:
            raise RelcoreError(f'The answer depends on "{name}". Give its value: at={{{name!r}: ...}}.')
        value = given.get(name, covariate.levels[0] if covariate.levels else 0)
        values.update(zip(covariate.terms, covariate.row(value), strict=True))
    return values


def outside_range(covariates: Iterable[Covariate], at: Conditions | None) -> list[str]:
    """A caution for each condition that lies beyond the values in the data."""
    values = term_values(covariates, at)
    return [
        f"{c.name} = {values[c.name]:g} lies outside the values seen ({number(c.lowest)} to "
        f"{number(c.highest)}), so the answer there is a guess from the formula."
        for c in covariates
        if not c.levels and not c.lowest <= values[c.name] <= c.highest
    ]
