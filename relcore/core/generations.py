"""The simulator: at many positions at once, each unit lives until it is replaced, and a new one follows it.

A position is a place that one unit after another fills, such as an asset, or an asset in one simulated future.
A model draws when its units fail, and whoever runs the simulation keeps what it needs of each generation.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from relcore.core.arrays import Array

PLANNED = -1
"""The cause of a replacement that no failure forced."""

MOST_EXPECTED = 1e12
"""Expected failures are capped here, since the wildest draws would overflow a Poisson count."""


@dataclass(frozen=True)
class Generation:
    """One unit at each position that is still being simulated."""

    position: Array
    born: Array
    """The time at which the unit was new. It is negative for one that was already in service at time 0."""
    start_age: Array
    end_age: Array
    """The age at which it is replaced, even if that is after the end of the simulation. It may be infinite."""
    cause: Array
    """The index of the mode that replaces it, or PLANNED."""


class LifeSampler(Protocol):
    """A model's part in a simulation. It keeps whatever state its units have, by position."""

    def draw_lives(self, position: Array, age: Array) -> Mapping[int, Array]:
        """Begin a generation: by the index of each replacing mode, the age at which it would strike each unit.

        `age` is how old the units already are, which is 0 for new ones.
        """


class FutureSampler(LifeSampler, Protocol):
    """A sampler that also tallies repairs, as a forecast needs."""

    def repairs(self, generation: Generation, ages: Array) -> Mapping[int, Array]:
        """By the index of each repaired mode, its failures in the generation just drawn.

        `ages` has a column of rising ages for each unit, and the answer a row for each step between them.
        A Poisson process may give expected numbers, and leave chance to `draw_counts`. It is called for every
        generation, so a sampler whose units inherit a state can carry that on here.
        """

    def draw_counts(self, totals: Array) -> Array:
        """Whole numbers of repairs, from sums of what `repairs` gave. If those were counts, the sums themselves."""


def generations(
    sampler: LifeSampler, ages: Array, replace_at: Array, ends_in_time: Callable[[Generation], Array]
) -> Iterator[Generation]:
    """Each generation in turn, until no position has a unit left.

    `ages` and `replace_at` hold each position's age at time 0 and its planned age. `ends_in_time` says which units
    are replaced before the simulation ends, and so get a successor. Nothing is drawn for a generation until it is
    asked for, so the caller may draw from the same generator in between, and may stop early.
    """
    position = np.arange(len(ages))
    start_age = ages
    born = 0.0 - ages
    while len(position):
        end_age = replace_at[position]
        cause = np.full(len(position), PLANNED)
        for mode, failure_age in sampler.draw_lives(position, start_age).items():
            cause = np.where(failure_age < end_age, mode, cause)
            # Rounding can put a failure just before the present age, and a wild draw can make it NaN.
            end_age = np.fmin(end_age, np.maximum(failure_age, start_age))
        generation = Generation(position=position, born=born, start_age=start_age, end_age=end_age, cause=cause)
        yield generation

        succeeded = ends_in_time(generation)
        position = position[succeeded]
        born = (born + end_age)[succeeded]
        start_age = np.zeros(len(position))
