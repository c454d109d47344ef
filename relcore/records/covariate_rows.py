"""A table of units, as a model's covariates see it."""

from typing import Protocol

import pandas as pd

from relcore.core.arrays import Array
from relcore.records.columns import find_covariate
from relcore.records.covariates import Covariate


class HasCovariates(Protocol):
    @property
    def covariates(self) -> tuple[Covariate, ...]: ...


def known_rows(model: HasCovariates, table: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a value, and one that the model knows, for each of its covariates."""
    for covariate in model.covariates:
        values = table[find_covariate(covariate.name, table.columns)]
        known = values.notna()
        if covariate.levels:
            known &= covariate.knows(values)
        table = table[known]
    return table


def term_columns(model: HasCovariates, table: pd.DataFrame) -> dict[str, Array]:
    """The value of each of the model's terms, such as "load" or "duty[acid]", in every row."""
    values: dict[str, Array] = {}
    for covariate in model.covariates:
        columns = covariate.columns(table[find_covariate(covariate.name, table.columns)])
        values.update(zip(covariate.terms, columns.T, strict=True))
    return values
