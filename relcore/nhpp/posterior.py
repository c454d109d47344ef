"""What a unit's own record says of its frailty."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from relcore.core.arrays import Array, firsts
from relcore.nhpp.forms import Form
from relcore.nhpp.hazard import LEAST_VARIANCE, rate_factors
from relcore.records.covariate_rows import HasCovariates, known_rows, term_columns
from relcore.records.fleet import Fleet, arrays_of, events_of_mode

_OVERFLOWED = 1e100
"""Stands in for the expected failures of a draw so wild that they overflow."""


class ModelParts(HasCovariates, Protocol):
    """What the modules below `FailureModel` read of it."""

    @property
    def modes(self) -> Mapping[str, Form]: ...

    @property
    def replacing_modes(self) -> Iterable[str]: ...

    @property
    def frailty(self) -> str: ...

    @property
    def time_unit(self) -> str: ...


@dataclass(frozen=True)
class FrailtyPosterior:
    """Gamma distributions, with a row for each draw and a column for each unit."""

    shape: Array
    rate: Array


def frailty_owners(model: ModelParts, fleet: Fleet) -> Array:
    """For each window, the code of the unit or the asset whose frailty it has."""
    data = arrays_of(fleet)
    return data.asset if model.frailty == "asset" else data.unit


def frailty_posterior(
    model: ModelParts, fleet: Fleet, mode: str, rows: Array, *, until: Array | float = np.inf
) -> FrailtyPosterior | None:
    """The frailty behind these rows of `fleet.windows`; None where the mode has none.

    `until` is the age, in each window, beyond which the record does not count.
    """
    variance = model.modes[mode].frailty_variance
    if not np.any(variance):
        return None
    owners = frailty_owners(model, fleet)
    counted_until = np.minimum(arrays_of(fleet).exit, until).clip(0)
    failures = _failures_by_owner(fleet, mode, owners, counted_until)
    with np.errstate(all="ignore"):
        expected = _expected_by_owner(model, fleet, mode, counted_until)
    expected = np.nan_to_num(expected, nan=_OVERFLOWED, posinf=_OVERFLOWED)
    prior = 1 / np.maximum(np.reshape(variance, (-1, 1)), LEAST_VARIANCE)
    return FrailtyPosterior(shape=prior + failures[owners[rows]], rate=prior + expected[:, owners[rows]])


def _failures_by_owner(fleet: Fleet, mode: str, owners: Array, counted_until: Array) -> Array:
    if mode not in fleet.modes:
        return np.zeros(owners.max() + 1, int)
    data = arrays_of(fleet)
    counted = events_of_mode(fleet, mode) & (data.age <= counted_until[data.window])
    return np.bincount(owners[data.window[counted]], minlength=owners.max() + 1)


def _expected_by_owner(model: ModelParts, fleet: Fleet, mode: str, counted_until: Array) -> Array:
    """At a frailty of 1, with a row for each draw."""
    data = arrays_of(fleet)
    form = model.modes[mode]
    entry = np.minimum(data.entry, counted_until)
    if mode in model.replacing_modes:
        # To reach a late entry the unit had to escape this mode, so the ages before it are evidence too.
        entry = np.where(firsts(data.unit), 0, entry)
    windows = known_rows(model, fleet.windows)
    rows = windows.index.to_numpy()
    factor = data.size[rows] * rate_factors(form, term_columns(model, windows), len(rows))
    by_window = np.atleast_2d(factor * (form.cumulative(counted_until[rows]) - form.cumulative(entry[rows])))
    owners = frailty_owners(model, fleet)
    return np.array([np.bincount(owners[rows], weights=draw, minlength=owners.max() + 1) for draw in by_window])
