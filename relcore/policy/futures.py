"""Simulated futures of the units in service."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.generations import PLANNED, Generation, generations
from relcore.policy.process import FailureProcess, UnitStates
from relcore.records.fleet import Fleet

Cause = TypeVar("Cause", int, Array)

POSITIONS_AT_ONCE = 100_000
"""Items times futures. It bounds the memory of a simulation."""

MOST_GENERATIONS = 2000
"""More replacements of one unit than this most often means a period in the wrong unit."""

WILD_GENERATIONS = 100
WILD_SHARE = 0.02
"""So few futures that go on for so long are cut short. They already lie beyond the upper limit of an interval."""


@dataclass(frozen=True)
class _Items:
    """What is simulated in every future. Each item is one of the units, or one member of a group."""

    unit: Array
    size: Array
    age: Array
    replace_at: Array


def simulate_futures(
    model: FailureProcess,
    fleet: Fleet,
    units: pd.DataFrame,
    *,
    replace_at: Array,
    edges: Array,
    futures: int,
    generator: np.random.Generator,
) -> Array:
    """Work between the edges in time, by future and kind: planned replacements, then the failures of each mode.

    Each future takes one draw of the model. Units at or past their planned age must already be set to age 0.
    """
    items = _items_of(model, units, replace_at)
    draws = np.arange(futures) % (model.draw_count or 1)
    at_once = max(1, POSITIONS_AT_ONCE // len(items.unit))
    states = model.unit_states(fleet, units)
    with np.errstate(all="ignore"):
        blocks = [
            _simulate_block(
                model, states, items, draws=draws[first : first + at_once], edges=edges, generator=generator
            )
            for first in range(0, futures, at_once)
        ]
    return np.concatenate(blocks)


def _items_of(model: FailureProcess, units: pd.DataFrame, replace_at: Array) -> _Items:
    """The members of a group share their age, and so stay one item, unless a failure can replace one alone."""
    unit = np.arange(len(units))
    size = units["size"].to_numpy()
    if model.replacing_modes:
        unit = np.repeat(unit, np.ceil(size).astype(int))
        size = np.ones(len(unit))
    return _Items(unit=unit, size=size, age=units["age"].to_numpy()[unit], replace_at=replace_at[unit])


def _simulate_block(
    model: FailureProcess,
    states: UnitStates,
    items: _Items,
    *,
    draws: Array,
    edges: Array,
    generator: np.random.Generator,
) -> Array:
    """One future for each of `draws`, with a position for every item in every future."""
    futures = len(draws)
    future_of = np.repeat(np.arange(futures), len(items.unit))
    item_of = np.tile(np.arange(len(items.unit)), futures)
    size = items.size[item_of]
    sampler = states.sampler(draw=draws[future_of], unit=items.unit[item_of], size=size, generator=generator)
    repaired = [_kind_of(index) for index, mode in enumerate(model.modes) if mode not in model.replacing_modes]

    def ends_in_time(generation: Generation) -> Array:
        return generation.born + generation.end_age < edges[-1]

    work = np.zeros((futures, 1 + len(model.modes), len(edges) - 1))
    simulated = generations(sampler, items.age[item_of], items.replace_at[item_of], ends_in_time)
    for number, generation in enumerate(simulated):
        if number == MOST_GENERATIONS:
            raise RelcoreError(f"A unit would be replaced over {MOST_GENERATIONS:,} times. Forecast a shorter time.")
        future = future_of[generation.position]
        ages = (edges[:, None] - generation.born).clip(generation.start_age, generation.end_age)
        for mode, repairs in sampler.repairs(generation, ages).items():
            by_step = [np.bincount(future, weights=step, minlength=futures) for step in repairs]
            work[:, _kind_of(mode)] += np.transpose(by_step)

        replaced = np.flatnonzero(ends_in_time(generation))
        time = generation.born[replaced] + generation.end_age[replaced]
        step = np.searchsorted(edges, time, side="right") - 1
        kind = _kind_of(generation.cause[replaced])
        np.add.at(work, (future[replaced], kind, step), size[generation.position[replaced]])
        if number > WILD_GENERATIONS and len(np.unique(future[replaced])) <= WILD_SHARE * futures:
            break
    work[:, repaired] = sampler.draw_counts(work[:, repaired])
    return work


def _kind_of(cause: Cause) -> Cause:
    """Among the kinds of work the planned replacement is 0, and the modes follow it."""
    return cause - PLANNED
