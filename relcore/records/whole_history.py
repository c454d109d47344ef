"""A fleet of lives from their start may come with its whole history, in which some lives began before the records."""

from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property

import numpy as np

from relcore.core.arrays import Array
from relcore.records.fleet import Fleet


class _Deferred:
    """Only forecasts need the whole history, so it is made at its first use, or when the fleet is pickled."""

    def __init__(self, make: Callable[[], Fleet]) -> None:
        self._make = make

    def __call__(self) -> Fleet:
        return self._made

    def __getstate__(self) -> dict[str, Fleet]:
        return {"_made": self._made}

    @cached_property
    def _made(self) -> Fleet:
        return self._make()


def with_whole_history(fleet: Fleet, make: Callable[[], Fleet]) -> Fleet:
    """The same fleet. `make` gives its assets and modes, with all their time on record and every failure in it."""
    changed = copy(fleet)
    changed._whole_history = _Deferred(make)
    return changed


def whole_history(fleet: Fleet) -> Fleet:
    """The fleet itself, unless it leaves out lives of unknown age."""
    return fleet._whole_history() if fleet._whole_history else fleet


def without_whole_history(fleet: Fleet) -> Fleet:
    """The same fleet, lighter to send and to keep, for work that makes no forecast."""
    changed = copy(fleet)
    changed._whole_history = None
    return changed


def with_unknown_ages(fleet: Fleet, units: Iterable[str]) -> Fleet:
    """The same fleet, in which the ages of these units count from when they were first seen, and not from new."""
    changed = copy(fleet)
    changed._units_of_unknown_age = frozenset(units)
    return changed


def stated_unknown_ages(fleet: Fleet) -> Array:
    """Marks the windows of those units."""
    if not fleet._units_of_unknown_age:
        return np.zeros(len(fleet.windows), bool)
    return fleet.windows["unit"].isin(fleet._units_of_unknown_age).to_numpy()
