"""What a virtual-age model expects of the units in service, given their records."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, blocks, lasts
from relcore.core.generations import MOST_EXPECTED, PLANNED, Generation
from relcore.records.fleet import Fleet, arrays_of, time_since_last_failure
from relcore.virtual_age.history import history_of, tied
from relcore.virtual_age.mode import Ageing

Model = TypeVar("Model")

MOST_EXACT_PROFILES = 500
"""With more distinct conditions than this, those whose scales lie within 1% of each other count as one."""

MOST_REPAIRS = 3000
"""Of one mode between two planned jobs. A wild draw that gets this far goes on at its rate so far."""


@dataclass(frozen=True)
class _State:
    """A mode's virtual age now, and that which its last job left."""

    age: Array
    after_last_job: Array


class VirtualAgeUnits(Generic[Model]):
    """The case of `UnitStates`. The scale of each mode has a row for each draw and a column for each unit.

    `with_scales` builds a model without covariates, with a draw for each row of scales.
    """

    def __init__(
        self,
        modes: Mapping[str, Ageing],
        fleet: Fleet,
        units: pd.DataFrame,
        *,
        replacing: list[bool],
        any_clock: bool,
        with_scales: Callable[[Array], Model],
    ) -> None:
        self._modes = modes
        self._fleet = fleet
        self._units = units
        self._replacing = replacing
        self._any_clock = any_clock
        self._with_scales = with_scales

    def sampler(self, *, draw: Array, unit: Array, size: Array, generator: np.random.Generator) -> "_Sampler":
        return _Sampler(
            modes=[mode.pick((draw, unit)) for mode in self._modes.values()],
            states=[_State(state.age[draw, unit], state.after_last_job[draw, unit]) for state in self._states],
            replacing=self._replacing,
            any_clock=self._any_clock,
            size=size,
            generator=generator,
        )

    def risk(self, period: float) -> tuple[Array, Array]:
        """The failures expected are those under minimal repair, which is enough to rank units that are sure to fail."""
        expected = self._units["size"].to_numpy() * sum(
            mode.cumulative(state.age + period) - mode.cumulative(state.age)
            for mode, state in zip(self._modes.values(), self._states, strict=True)
        )
        return -np.expm1(-expected), expected

    def conditions_as_draws(self) -> tuple[Model, Array]:
        log_scales = np.log([mode.scale[0] for mode in self._modes.values()]).T
        if len(np.unique(log_scales, axis=0)) > MOST_EXACT_PROFILES:
            log_scales = log_scales.round(2)
        profiles, profile_of_unit = np.unique(log_scales, axis=0, return_inverse=True)
        return self._with_scales(np.exp(profiles)), profile_of_unit

    @cached_property
    def _states(self) -> list[_State]:
        data = arrays_of(self._fleet)
        windows = self._units.index.to_numpy()
        age = self._units["age"].to_numpy()
        replaced = np.isin(windows, data.window[data.replaces])
        when_last_seen = (time_since_last_failure(self._fleet) if self._any_clock else data.exit)[windows]
        # A forecast sets the age of an overdue unit to 0, which says that it gets its planned job now.
        overhauled = (age == 0) & (when_last_seen > 0)
        since_seen = (age - when_last_seen).clip(0)

        states = []
        for name, mode in self._modes.items():
            after_last_job, since_job = self._when_last_seen(name, mode, windows)
            now = after_last_job + since_job + since_seen
            now = np.where(overhauled, mode.overhaul_keeps * now, now)
            after_last_job = np.where(overhauled, now, after_last_job)
            states.append(_State(np.where(replaced, age, now), np.where(replaced, 0, after_last_job)))
        return states

    def _when_last_seen(self, name: str, mode: Ageing, windows: Array) -> tuple[Array, Array]:
        """At the end of these windows: the virtual age that the last job left, and the time since."""
        fleet = self._fleet
        data = arrays_of(fleet)
        if mode.is_minimal and mode.overhaul_renews:
            return np.zeros(mode.scale.shape), data.exit[windows]
        index = fleet.modes.index(name) if name in fleet.modes else -1
        events = np.flatnonzero(data.mode == index)
        history = history_of(fleet, events[~tied(fleet, events)], overhaul=not mode.overhaul_renews)
        ends = history.pieces.where(lasts(history.pieces.window))
        ends = ends.where(np.argsort(ends.window)[windows])
        ages = [
            history.virtual_ages(mode.repair_keeps[rows], mode.overhaul_keeps[rows], whole_age=mode.whole_age)[
                :, ends.gap
            ]
            for rows in blocks(len(mode.shape), len(history.length))
        ]
        return np.concatenate(ages), ends.end


@dataclass(frozen=True)
class _Sampler:
    """The case of `FutureSampler`. Every array has an entry for each position, and `states` change as it goes.

    Where every failure restarts the clock, each one ends a generation, as only a replacement does otherwise.
    """

    modes: list[Ageing]
    states: list[_State]
    replacing: list[bool]
    any_clock: bool
    size: Array
    generator: np.random.Generator

    def draw_lives(self, position: Array, age: Array) -> dict[int, Array]:
        return {
            index: age + self._wait(mode.pick(position), self.states[index].age[position])
            for index, mode in enumerate(self.modes)
            if self.any_clock or self.replacing[index]
        }

    def repairs(self, generation: Generation, ages: Array) -> dict[int, Array]:
        """This also carries each unit's virtual ages on to its next generation."""
        position = generation.position
        times = ages - generation.start_age
        planned = generation.cause == PLANNED
        replaced = np.isin(generation.cause, np.flatnonzero(self.replacing))
        counts = {}
        for index, state in enumerate(self.states):
            mode = self.modes[index].pick(position)
            start = _State(state.age[position], state.after_last_job[position])
            end = _State(start.age + times[-1], start.after_last_job)
            if not (self.any_clock or self.replacing[index]):
                if mode.is_minimal:
                    expected = np.diff(mode.cumulative(start.age + times), axis=0) * self.size[position]
                    counts[index] = self._poisson(expected)
                else:
                    counts[index], end = self._one_by_one(mode, start, times)
            failed = generation.cause == index
            age = np.where(failed, mode.after_repair(end.age, end.after_last_job), end.age)
            age = np.where(planned, mode.overhaul_keeps * age, age)
            state.age[position] = np.where(replaced, 0, age)
            state.after_last_job[position] = np.where(replaced, 0, np.where(planned | failed, age, end.after_last_job))
        return counts

    def draw_counts(self, totals: Array) -> Array:
        return totals

    def _wait(self, mode: Ageing, age: Array) -> Array:
        return mode.age_at(mode.cumulative(age) + self.generator.standard_exponential(len(age))) - age

    def _poisson(self, expected: Array) -> Array:
        return self.generator.poisson(np.nan_to_num(expected, nan=MOST_EXPECTED).clip(0, MOST_EXPECTED))

    def _one_by_one(self, mode: Ageing, start: _State, times: Array) -> tuple[Array, _State]:
        """The repairs between each two rows of `times`, and the state at the last."""
        age = start.age.copy()
        after_last_job = start.after_last_job.copy()
        now = np.zeros(len(age))
        counts = np.zeros((len(times) - 1, len(age)))
        active = np.arange(len(age))
        for _ in range(MOST_REPAIRS):
            wait = self._wait(mode.pick(active), age[active])
            in_time = now[active] + wait < times[-1, active]
            active = active[in_time]
            if not len(active):
                break
            now[active] += wait[in_time]
            counts[(times[1:, active] <= now[active]).sum(axis=0), active] += 1
            age[active] = mode.pick(active).after_repair(age[active] + wait[in_time], after_last_job[active])
            after_last_job[active] = age[active]
        time_left = np.diff(np.maximum(times[:, active], now[active]), axis=0)
        counts[:, active] += self._poisson(time_left * MOST_REPAIRS / now[active])
        now[active] = times[-1, active]
        return counts, _State(age + times[-1] - now, after_last_job)
