"""Failures placed within the watch of their system, for tests that condition on the number of failures."""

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

    system: Array
    entry: Array
    exit: Array
    at_risk: Array
    age: Array
    stretch: Array
    """For each failure, the stretch that holds it."""
    pooled: bool = False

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
        return np.bincount(self.owner)

    def totals(self, per_stretch: Array) -> Array:
        """Sums for each system, along the last axis."""
        return np.add.reduceat(per_stretch, self.starts, axis=-1)

    def fractions(self, at_entry: Array, at_exit: Array, at_failure: Array, stretch: Array) -> Array:
        """The share of its system's expected failures that precedes each failure, given a mean function.

        All four arguments may have a leading axis of samples.
        """
        mass = self.at_risk * (at_exit - at_entry)
        total = self.totals(mass)[..., self.system]
        before = np.cumsum(mass / total, axis=-1) - mass / total
        before -= before[..., self.starts[self.system]]
        begun, whole, ahead = (np.take_along_axis(a, stretch, axis=-1) for a in (at_entry, total, before))
        return ahead + self.at_risk[stretch] * (at_failure - begun) / whole

    @cached_property
    def exposure_fractions(self) -> Array:
        """Uniform on (0, 1) if the failure rate is constant."""
        return self.fractions(self.entry, self.exit, self.age, self.stretch)

    def keeping(self, kept: Array) -> "Systems":
        """Only these failures, and the systems that have one."""
        stretch = self.stretch[kept]
        needed = np.isin(self.system, self.system[stretch])
        system = np.cumsum(firsts(self.system[needed])) - 1
        renumbered = (np.cumsum(needed) - 1)[stretch]
        return Systems(
            system, self.entry[needed], self.exit[needed], self.at_risk[needed], self.age[kept], renumbered, self.pooled
        )


def conditional_systems(fleet: Fleet, mode: str | None) -> list[Systems]:
    """The failures whose ages can tell of a trend: those repaired, unit by unit, and those that replace, pooled.

    A failure that ends (or starts) its own watch says nothing about where failures fall within one. A
    replacing failure always ends its unit's, so for those the whole fleet is one system: total time on test.
    """
    data, chosen = arrays_of(fleet), events_of_mode(fleet, mode)
    repaired = chosen & ~data.replaces & ~data.ends_watch
    parts = [unit_systems(fleet, repaired)] if repaired.any() else []
    if (replacing := chosen & data.replaces).any():
        pooled = pooled_system(fleet, replacing)
        parts.append(pooled.keeping(~(lasts(pooled.owner) & (pooled.age == fleet.oldest_age))))
    parts = [part.keeping(part.age > part.entry[part.starts][part.owner]) for part in parts]
    return [part for part in parts if len(part.age)]


def unit_systems(fleet: Fleet, chosen: Array) -> Systems:
    data = arrays_of(fleet)
    return _joined(data.unit, data.entry, data.exit, data.size, data.unit[data.window[chosen]], data.age[chosen])


def pooled_system(fleet: Fleet, chosen: Array) -> Systems:
    """The whole fleet as one system, whose size at each age is the number of items at risk."""
    data = arrays_of(fleet)
    edges, edge = np.unique(np.r_[data.entry, data.exit], return_inverse=True)
    at_risk = np.cumsum(np.bincount(edge, np.r_[data.size, -data.size]))[:-1]
    watched = at_risk > data.size.min() / 2
    ages = np.sort(data.age[chosen])
    system, owner = np.zeros(watched.sum(), int), np.zeros(len(ages), int)
    joined = _joined(system, edges[:-1][watched], edges[1:][watched], at_risk[watched], owner, ages)
    return replace(joined, pooled=True)


def _joined(system: Array, entry: Array, exit_: Array, at_risk: Array, owner: Array, age: Array) -> Systems:
    """Stretches that merely continue one another become one, so that splitting a window changes nothing."""
    opens = firsts(system) | firsts(at_risk) | (entry != np.roll(exit_, 1))
    system, entry, at_risk, exit_ = system[opens], entry[opens], at_risk[opens], exit_[np.roll(opens, -1)]
    stretch = locate(system, entry, exit_, owner, age)
    return Systems(system, entry, exit_, at_risk, age, stretch).keeping(np.ones(len(age), bool))
