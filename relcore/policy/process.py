"""What policy needs of a model of failures. It knows a model by these protocols alone.

A model describes a new unit by a mean function for each mode, from which policy integrates the cycle. It describes
the units in service by their states, from which policy simulates the futures. `FailureModel` is one such model, and
tests/policy/test_process.py writes another in a few lines.
"""

from collections.abc import Collection, Iterable
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.generations import FutureSampler
from relcore.core.life import CycleModes
from relcore.records.covariates import Conditions, Covariate
from relcore.records.fleet import Fleet


class FailureProcess(Protocol):
    """A model of independent failure modes. It must not change once it is made, as policy keeps its integrals.

    It may hold many draws of its parameters, and then each of its answers has a row for every draw. If it has a
    `clock` that is "any", a planned age counts from the last repair too, and so does the `age` of a unit in service.
    """

    @property
    def modes(self) -> Collection[str]:
        """The names of the modes. Their order gives each its index."""

    @property
    def replacing_modes(self) -> Iterable[str]:
        """Those whose failure ends the unit. The others are repaired."""

    @property
    def time_unit(self) -> str:
        """The unit of age."""

    @property
    def oldest_age(self) -> float:
        """How far the data behind the model reach; infinite if there are none."""

    @property
    def origin_known(self) -> bool:
        """Whether ages count from new."""

    @property
    def covariates(self) -> tuple[Covariate, ...]:
        """What the conditions `at` may name."""

    @property
    def provenance(self) -> "Refittable | None":
        """How it was fitted. With None, a forecast follows the model as given."""

    @property
    def draw_count(self) -> int | None:
        """How many draws it holds; None for a single model."""

    def take_draws(self, rows: Array | slice) -> "FailureProcess":
        """The process of these draws."""

    def survival(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age` with no failure that replaces it."""

    def reliability(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that it gets there with no failure of any mode."""

    def age_at_failure_chance(self, chance: float, at: Conditions | None = None) -> Array:
        """For each draw, the age at which `survival` is 1 - `chance`; where no mode replaces, `reliability`."""

    def cycle_modes(self, at: Conditions | None = None) -> CycleModes:
        """Each mode's mean function for a new unit, which gives a cycle's survival and its expected failures."""

    def unit_states(self, fleet: Fleet, units: pd.DataFrame) -> "UnitStates":
        """What the records say of the units in service.

        `units` holds rows of `fleet.windows` under their own index, with each unit's present `age` and its `size`.
        """


class UnitStates(Protocol):
    """The units in service, in the order given, with whatever the model reads from their records."""

    def sampler(self, *, draw: Array, unit: Array, size: Array, generator: np.random.Generator) -> FutureSampler:
        """For `forecast`. Position i starts as `unit[i]` under `draw[i]`, and stands for `size[i]` items."""

    def risk(self, period: float) -> tuple[Array, Array]:
        """For `due_list`: the chance of any failure within `period` and the failures expected, by draw and unit."""

    def conditions_as_draws(self) -> tuple[FailureProcess, Array]:
        """For `planned_ages`: a process with a draw for each distinct set of conditions, and each unit's draw.

        The process needs no conditions `at`. Where all units are alike it may be the single model itself.
        """


class Refittable(Protocol):
    """What lets a forecast set aside a curve that rests on too few failures."""

    @property
    def fleet(self) -> Fleet:
        """The records that the model was fitted to."""

    def with_constant_rates(self, modes: Collection[str]) -> FailureProcess:
        """The same model, or as many draws of it, fitted again with a constant rate for these modes."""
