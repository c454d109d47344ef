"""What every intensity form provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.newton import Derivatives, differences

Parameter = Any
"""A number, or a column of numbers with one row for each draw."""


@dataclass(frozen=True)
class Clock:
    """The ages of the data at hand, by which a form makes its working parameters free of units."""

    typical: float
    oldest: float
    time_unit: str

    @classmethod
    def of(cls, failure_ages: Array, oldest: float, time_unit: str) -> Self:
        return cls(float(np.exp(np.log(failure_ages).mean())), oldest, time_unit)


@dataclass(frozen=True)
class Form(ABC):
    """One failure mode's intensity: a baseline, times exp(Σ effect · (covariate - centre)), times a frailty.

    A form is fitted through working parameters of order 1: a level, whose exponential multiplies the
    intensity, and as many bends as it needs.
    """

    _: KW_ONLY
    effects: Mapping[str, Parameter] = field(default_factory=dict)
    frailty_variance: Parameter = 0.0
    centre: Mapping[str, float] = field(default_factory=dict)

    name: ClassVar[str]
    title: ClassVar[str]
    formula: ClassVar[str]
    """The mean function, in LaTeX."""
    parameters: ClassVar[Mapping[str, str]]
    """Each parameter's unit, in which {ages} and {age} stand for the unit of age."""
    signed: ClassVar[tuple[str, ...]] = ()
    """The parameters that may be negative."""
    starts: ClassVar[tuple[tuple[float, ...], ...]]
    """Bends from which to search."""

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in self.parameters}
        free = {name: given.pop(name) for name in self.signed} | dict(self.effects)
        for values, lowest, wording in (
            (given, np.finfo(float).tiny, " above 0"),
            ({"frailty_variance": self.frailty_variance}, 0, " from 0 up"),
            (free, np.finfo(float).min, ""),
        ):
            for name, value in values.items():
                usable = isinstance(value, Real) and lowest <= float(value) < np.inf
                if not usable and not isinstance(value, np.ndarray):
                    raise RelcoreError(f'"{name}" is {value!r}. Give a finite number{wording}.')

    @abstractmethod
    def cumulative(self, age: Array) -> Array:
        """Expected failures of the baseline up to `age`."""

    @abstractmethod
    def log_intensity(self, age: Array) -> Array:
        """Logarithm of the baseline's failures per unit of age."""

    @abstractmethod
    def age_at(self, cumulative: Array) -> Array:
        """The inverse of `cumulative`; infinite where the curve never gets that high."""

    @classmethod
    @abstractmethod
    def _working(cls, level: Array, bends: Array, clock: Clock) -> Self:
        """The form at a column of levels and a matrix of bends."""

    @classmethod
    def _bent(cls, bends: Array, clock: Clock) -> Self:
        return cls._working(np.zeros((len(bends), 1)), bends, clock)

    @classmethod
    def _cumulative_terms(cls, ages: Array, clock: Clock) -> Callable[[Array], Derivatives]:
        """From bends to the mean function at `ages`, with its derivatives."""
        return lambda bends: differences(lambda b: cls._bent(b, clock).cumulative(ages), bends)

    @classmethod
    def _failure_terms(cls, ages: Array, cluster: Array, clock: Clock) -> Callable[[Array, Array], Derivatives]:
        """From bends and weights for each cluster to Σ weight · log intensity, with its derivatives."""

        def terms(bends: Array, weights: Array) -> Derivatives:
            each = weights[:, cluster]
            return differences(lambda b: (each * cls._bent(b, clock).log_intensity(ages)).sum(axis=1), bends)

        return terms

    def _log_factor(self, values: Mapping[str, Parameter]) -> Parameter:
        return sum(effect * (values[term] - self.centre.get(term, 0)) for term, effect in self.effects.items())

    def _map(self, change: Callable[[Parameter], Parameter]) -> Self:
        """The same form with `change` applied to every parameter."""
        changed = {name: change(getattr(self, name)) for name in (*self.parameters, "frailty_variance")}
        return replace(self, **changed, effects={term: change(value) for term, value in self.effects.items()})


def bounded_exp(log: Array) -> Array:
    """Keeps a parameter finite in the wildest draws."""
    return np.exp(np.clip(log, -600, 600))
