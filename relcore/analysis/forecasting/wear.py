"""One group of modes at many positions at once, each of which is one item in one future."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.analysis.forecasting.draws import ModeDraws
from relcore.core.arrays import Array
from relcore.core.generations import MOST_EXPECTED

BUSY = 6
"""Where repairs restore nothing and more than so many are expected, they are counted by the step, not one by one."""

MOST_REPAIRS = 400
"""After so many in a row, an item's further repairs come at the pace of the later half of them."""


@dataclass(frozen=True, eq=False)
class Swings:
    """What multiplies the rate of all items in a future: the level and the season, by future and cell of time."""

    cells: Array
    """Their edges."""
    factor: Array

    @cached_property
    def peak(self) -> Array:
        return self.factor.max(axis=1)

    def share_of_peak(self, future: Array, time: Array) -> Array:
        cell = np.searchsorted(self.cells, time).clip(1, len(self.cells) - 1) - 1
        return self.factor[future, cell] / self.peak[future]

    def by_step(self, edges: Array) -> Array:
        """The mean between these edges, which are among its own."""
        so_far = np.pad(np.cumsum(self.factor * np.diff(self.cells), axis=1), ((0, 0), (1, 0)))
        return np.diff(so_far[:, np.searchsorted(self.cells, edges)]) / np.diff(edges)


class Wear:
    """Keeps each position's virtual age, and tallies its failures in `counts`, by future and step."""

    def __init__(
        self,
        mode: ModeDraws,
        swings: Swings,
        *,
        future: Array,
        draw: Array,
        unit: Array,
        code: Array,
        multiple: Array,
        edges: Array,
        rng: np.random.Generator,
    ) -> None:
        self.mode = mode
        self.counts = np.zeros((len(swings.factor), len(edges) - 1))
        self._swings = swings
        self._future = future
        self._own_multiple = multiple
        self._edges = edges
        self._rng = rng
        self._model = draw * mode.models.row.shape[1] + code
        state = draw * mode.states.age.shape[1] + unit
        self._age = mode.states.age.take(state)
        self._age_after_job = mode.states.age_after_job.take(state)
        self._curve = 2 * self._model + mode.states.blind.take(state)

    def next_failure(self, position: Array, now: Array, stop: Array) -> Array:
        """When each would fail; infinite if not before `stop`. Failures come at the peak rate, and are thinned."""
        models = self.mode.models
        curve = self._curve[position]
        row = models.row.take(curve)
        future = self._future[position]
        rate = models.multiple.take(curve) * self._own_multiple[position] * self._swings.peak[future]
        born = now - self._age[position]
        hazard = models.curves.cumulative(row, now - born)
        at_stop = models.curves.cumulative(row, stop - born)
        failure = np.full(len(position), np.inf)
        left = np.arange(len(position))
        while len(left):
            hazard = hazard + self._rng.standard_exponential(len(left)) / rate[left]
            in_time = hazard < at_stop[left]
            left = left[in_time]
            hazard = hazard[in_time]
            time = (born[left] + models.curves.age_at(row[left], hazard)).clip(now[left], stop[left])
            real = self._rng.random(len(left)) < self._swings.share_of_peak(future[left], time)
            failure[left[real]] = time[real]
            left = left[~real]
            hazard = hazard[~real]
        return failure

    def grow_older(self, position: Array, time: Array) -> None:
        self._age[position] += time

    def tally(self, position: Array, time: Array, weights: Array | None = None) -> None:
        self.counts += tallied(self._future[position], time, self._edges, futures=len(self.counts), weights=weights)

    def renew(self, position: Array) -> None:
        self._after_job(position, np.zeros(len(position)))

    def overhaul(self, position: Array) -> None:
        self._after_job(position, self.mode.models.overhaul_keeps.take(self._model[position]) * self._age[position])

    def repair(self, position: Array) -> None:
        models = self.mode.models
        model = self._model[position]
        untouched = np.where(models.whole_age.take(model), 0, self._age_after_job[position])
        untouched *= models.repair_keeps.take(model) > 0
        self._after_job(position, untouched + models.repair_keeps.take(model) * (self._age[position] - untouched))

    def found_at(self, time: Array) -> Array:
        """On rounds, the records are taken to end with one."""
        round_time = self.mode.recording.round_time
        return round_time * (np.floor(time / round_time) + 1) if round_time else time

    def repair_until(self, position: Array, now: Array, stop: Array) -> None:
        """Run on to `stop`, with every failure repaired."""
        busy = self._is_busy(position, stop - now)
        if busy.any():
            self._repair_by_step(position[busy], now[busy], stop[busy])
            position, now, stop = (each[~busy] for each in (position, now, stop))
        halfway = now
        for repairs in range(MOST_REPAIRS):
            if not len(position):
                return
            if repairs == MOST_REPAIRS // 2:
                halfway = now
            time = self.next_failure(position, now, stop)
            failed = np.isfinite(time)
            found = np.where(failed, self.found_at(time), stop)
            self.grow_older(position, found - now)
            position, found, stop, halfway = (each[failed] for each in (position, found, stop, halfway))
            self.tally(position, time[failed])
            self.repair(position)
            now = found + self.mode.recording.repeat_time
            self.grow_older(position, now - found)
        pace = MOST_REPAIRS / 2 / (now - halfway)
        times = self._edges.clip(now[:, None], np.maximum(now, stop)[:, None])
        self._add_expected(position, np.diff(times) * pace[:, None])

    def _after_job(self, position: Array, age: Array) -> None:
        self._age[position] = age
        self._age_after_job[position] = age
        self._curve[position] = 2 * self._model[position]

    def _is_busy(self, position: Array, time: Array) -> Array:
        models = self.mode.models
        busy = np.zeros(len(position), bool)
        if not self.mode.recording.round_time:
            minimal = np.flatnonzero(models.repair_keeps.take(self._model[position]) == 1)
            own = position[minimal]
            ages = self._age[own, None] + time[minimal, None] * np.arange(2)
            busy[minimal] = self._hazard(own, ages)[:, 0] * self._swings.peak[self._future[own]] > BUSY
        return busy

    def _hazard(self, position: Array, ages: Array) -> Array:
        """Between the ages of each row, at a level of 1."""
        models = self.mode.models
        curve = self._curve[position, None]
        hazard = np.diff(models.curves.cumulative(models.row.take(curve), ages))
        return hazard * models.multiple.take(curve) * self._own_multiple[position, None]

    def _repair_by_step(self, position: Array, now: Array, stop: Array) -> None:
        times = self._edges.clip(now[:, None], stop[:, None])
        expected = self._hazard(position, (self._age[position] - now)[:, None] + times)
        expected *= self._swings.by_step(self._edges)[self._future[position]]
        if repeat_time := self.mode.recording.repeat_time:
            expected /= 1 + np.nan_to_num(repeat_time * expected / np.diff(times))
        self._add_expected(position, expected)
        self.grow_older(position, stop - now)

    def _add_expected(self, position: Array, expected: Array) -> None:
        by_future = [np.bincount(self._future[position], step, len(self.counts)) for step in np.nan_to_num(expected).T]
        self.counts += self._rng.poisson(np.transpose(by_future).clip(0, MOST_EXPECTED))


def tallied(future: Array, time: Array, edges: Array, *, futures: int, weights: Array | None) -> Array:
    """Events by future and step."""
    steps = len(edges) - 1
    step = np.searchsorted(edges, time, side="right").clip(1, steps) - 1
    return np.bincount(future * steps + step, weights, futures * steps).reshape(futures, steps)
