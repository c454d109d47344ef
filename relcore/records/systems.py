"""Failures placed within their system's observation period, for tests that condition on the number of failures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relcore.core.arrays import Array, firsts, lasts, locate
from relcore.records.fleet import Fleet, arrays_of, events_of_mode


@dataclass(frozen=True)
class Systems:
    """Stretches of age with the number of items at risk, sorted by system and age, and the failures in them.

    Given its count, a system's failure ages are independent, with a density of items at risk times intensity.
    Only systems with a failure are kept.
    """

    # One element for each stretch.
    system: Array
    entry: Array
    exit: Array
    at_risk: Array

    # One element for each failure.
    age: Array
    stretch: Array
    """The stretch that holds it."""

    pooled: bool = False
    """Whether the one system is a whole fleet."""

    @cached_property
    def owner(self) -> Array:
        """For each failure, its system."""
        return self.system[self.stretch]

    @cached_property
    def starts(self) -> Array:
        """For each system, its first stretch."""
        return np.flatnonzero(firsts(self.system))

    @cached_property
    def failures(self) -> Array:
        """For each system, its number of failures."""
        return np.bincount(self.owner)

    def totals(self, per_stretch: Array) -> Array:
        """Sums for each system, along the last axis."""
        return np.add.reduceat(per_stretch, self.starts, axis=-1)

    def fractions(self, at_entry: Array, at_exit: Array, at_failure: Array, stretch: Array) -> Array:
        """The share of its system's expected failures that precedes each failure.

        The first three arguments are values of a mean function, and `stretch` holds each failure. All four may
        have a leading axis of samples.
        """
        expected = self.at_risk * (at_exit - at_entry)
        system_total = self.totals(expected)[..., self.system]
        share = expected / system_total
        # The running sum passes through all systems, so each takes off what it was at its own start.
        share_before = np.cumsum(share, axis=-1) - share
        share_before -= share_before[..., self.starts[self.system]]

        def for_each_failure(per_stretch: Array) -> Array:
            return np.take_along_axis(per_stretch, stretch, axis=-1)

        expected_within = self.at_risk[stretch] * (at_failure - for_each_failure(at_entry))
        return for_each_failure(share_before) + expected_within / for_each_failure(system_total)

    @cached_property
    def exposure_fractions(self) -> Array:
        """Uniform on (0, 1) if the failure rate is constant."""
        return self.fractions(at_entry=self.entry, at_exit=self.exit, at_failure=self.age, stretch=self.stretch)

    def keeping(self, kept: Array) -> "Systems":
        """Only these failures, and the systems that have one. Systems and stretches are numbered afresh."""
        stretch = self.stretch[kept]
        stretch_is_kept = np.isin(self.system, self.system[stretch])
        new_stretch_number = np.cumsum(stretch_is_kept) - 1
        return Systems(
            system=np.cumsum(firsts(self.system[stretch_is_kept])) - 1,
            entry=self.entry[stretch_is_kept],
            exit=self.exit[stretch_is_kept],
            at_risk=self.at_risk[stretch_is_kept],
            age=self.age[kept],
            stretch=new_stretch_number[stretch],
            pooled=self.pooled,
        )


@dataclass(frozen=True)
class _Stretches:
    """The stretches of `Systems`, before any failure is placed in them."""

    system: Array
    entry: Array
    exit: Array
    at_risk: Array


def conditional_systems(fleet: Fleet, mode: str | None) -> list[Systems]:
    """The failures whose ages can tell of a trend: those repaired, unit by unit, and those that replace, pooled.

    A failure that ends or starts its own observation period says nothing about where failures fall within one. A
    replacing failure always ends its unit's, so for those the whole fleet is one system: total time on test.
    """
    data = arrays_of(fleet)
    chosen = events_of_mode(fleet, mode)
    repaired = chosen & ~data.replaces & ~data.ends_observation
    replacing = chosen & data.replaces
    parts = []
    if repaired.any():
        parts.append(unit_systems(fleet, repaired))
    if replacing.any():
        pooled = pooled_system(fleet, replacing)
        ends_observation = lasts(pooled.owner) & (pooled.age == fleet.oldest_age)
        parts.append(pooled.keeping(~ends_observation))
    parts = [_without_failures_at_entry(part) for part in parts]
    return [part for part in parts if len(part.age)]


def unit_systems(fleet: Fleet, chosen: Array) -> Systems:
    """Each unit as a system, with the failures that the mask `chosen` marks."""
    data = arrays_of(fleet)
    stretches = _Stretches(system=data.unit, entry=data.entry, exit=data.exit, at_risk=data.size)
    return _with_failures(stretches, owner=data.unit[data.window[chosen]], age=data.age[chosen])


def pooled_system(fleet: Fleet, chosen: Array) -> Systems:
    """The whole fleet as one system, whose size at each age is the number of items at risk."""
    data = arrays_of(fleet)
    edges, edge_of_change = np.unique(np.concatenate([data.entry, data.exit]), return_inverse=True)
    change_at_edge = np.bincount(edge_of_change, weights=np.concatenate([data.size, -data.size]))
    entry = edges[:-1]
    exit_ = edges[1:]
    at_risk = np.cumsum(change_at_edge[:-1])
    # Sizes may be fractions, whose sum need not come back to exactly 0 in a gap.
    observed = at_risk > data.size.min() / 2
    stretches = _Stretches(
        system=np.zeros(observed.sum(), int),
        entry=entry[observed],
        exit=exit_[observed],
        at_risk=at_risk[observed],
    )
    ages = np.sort(data.age[chosen])
    return replace(_with_failures(stretches, owner=np.zeros(len(ages), int), age=ages), pooled=True)


def _without_failures_at_entry(systems: Systems) -> Systems:
    first_entry = systems.entry[systems.starts]
    return systems.keeping(systems.age > first_entry[systems.owner])


def _with_failures(stretches: _Stretches, owner: Array, age: Array) -> Systems:
    """`owner` is the system of each failure. Systems without one are dropped."""
    joined = _joined(stretches)
    systems = Systems(
        system=joined.system,
        entry=joined.entry,
        exit=joined.exit,
        at_risk=joined.at_risk,
        age=age,
        stretch=locate(stretch_group=joined.system, starts=joined.entry, stops=joined.exit, group=owner, time=age),
    )
    every_failure = np.ones(len(age), bool)
    return systems.keeping(every_failure)


def _joined(stretches: _Stretches) -> _Stretches:
    """Stretches that merely continue one another become one, so that splitting a window changes nothing."""
    follows_gap = stretches.entry != np.roll(stretches.exit, 1)
    opens = firsts(stretches.system) | firsts(stretches.at_risk) | follows_gap
    closes = np.roll(opens, -1)
    return _Stretches(
        system=stretches.system[opens],
        entry=stretches.entry[opens],
        exit=stretches.exit[closes],
        at_risk=stretches.at_risk[opens],
    )
