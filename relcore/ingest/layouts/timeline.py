"""From marks in time to the stretches over which each unit was observed."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from relcore.core.arrays import Array, firsts, keys, lasts, locate


class Mark(IntEnum):
    """What happens to an asset at a point in time."""

    START = 0
    """Observation begins."""
    END = 1
    """Observation ends."""
    RENEWAL = 2
    """A new unit takes the place of the old."""
    CUT = 3
    """One stretch ends and the next begins, as where a covariate changes."""


@dataclass(frozen=True)
class Moments:
    """Points in time, each of one asset."""

    asset: Array
    time: Array

    @classmethod
    def none(cls) -> "Moments":
        return cls(np.zeros(0, int), np.zeros(0))

    @classmethod
    def one_each(cls, time: Array) -> "Moments":
        """From an array with a time for every asset."""
        return cls(np.arange(len(time)), time)

    def where(self, kept: Array) -> "Moments":
        return Moments(self.asset[kept], self.time[kept])


@dataclass(frozen=True)
class Stretches:
    """Spans of observation, by asset and time. `born` is when the unit was new, or NaN if nobody knows."""

    asset: Array
    start: Array
    stop: Array
    born: Array

    def where(self, kept: Array) -> "Stretches":
        return Stretches(asset=self.asset[kept], start=self.start[kept], stop=self.stop[kept], born=self.born[kept])

    def holding(self, moments: Moments) -> Array:
        """For each moment, the index of the stretch that holds it, or -1."""
        return locate(self.asset, self.start, self.stop, group=moments.asset, time=moments.time)

    def born_in(self, stretch: Array) -> Array:
        """`born` for each of these indices, and NaN for -1."""
        return np.append(self.born, np.nan)[stretch]


@dataclass(frozen=True)
class _Points:
    """Each distinct asset and time that has a mark, in order. Every asset's first point is at minus infinity."""

    asset: Array
    time: Array
    observed: Array
    """Whether the asset is under observation just after the point."""
    renews: Array


@dataclass
class Timeline:
    """An asset is observed from a start to an end, and from the outset unless a start comes before any end."""

    assets: int
    _marks: list[tuple[Mark, Moments]] = field(default_factory=list)

    def mark(self, mark: Mark, moments: Moments) -> None:
        """Add a mark at each of the moments whose time is not NaN."""
        self._marks.append((mark, moments.where(~np.isnan(moments.time))))

    def open_ends(self) -> tuple[Array, Array]:
        """For each asset: whether no mark starts its observation, and whether none ends it."""
        points = self._points()
        return points.observed[firsts(points.asset)], points.observed[lasts(points.asset)]

    def stretches(self, born: Array, earliest: Array, latest: Array) -> Stretches:
        """The observed stretches, given each asset's first installation (or NaN) and the limits of its records."""
        whole = Timeline(self.assets, list(self._marks))
        whole.mark(Mark.CUT, Moments.one_each(earliest))
        whole.mark(Mark.CUT, Moments.one_each(latest))
        whole.mark(Mark.RENEWAL, Moments.one_each(born))
        points = whole._points()

        # A stretch runs from each point to the asset's next.
        asset = points.asset
        start = points.time
        stop = np.roll(start, -1)
        last_renewal = _carried_forward(np.where(points.renews, start, np.nan), fresh=points.renews | firsts(asset))
        is_bounded = ~lasts(asset) & np.isfinite(start) & np.isfinite(stop)
        within_limits = (start >= earliest[asset]) & (stop <= latest[asset])
        stretches = Stretches(asset=asset, start=start, stop=stop, born=last_renewal)
        return stretches.where(points.observed & is_bounded & within_limits)

    def _points(self) -> _Points:
        outset = Moments.one_each(np.full(self.assets, -np.inf))
        marks = [(Mark.CUT, outset), *self._marks]
        kinds = np.concatenate([np.full(len(moments.time), mark.value) for mark, moments in marks])
        mark_keys = np.concatenate([keys(moments.asset, moments.time) for _, moments in marks])
        points, point_of_mark = np.unique(mark_keys, return_inverse=True)
        asset = points.real.astype(int)

        def marks_at_points(mark: Mark) -> Array:
            return np.bincount(point_of_mark[kinds == mark.value], minlength=len(points))

        # Observation switches on where this is positive, and off where negative. A start and an end cancel out.
        switch = marks_at_points(Mark.START) - marks_at_points(Mark.END)
        switching = np.flatnonzero(switch)
        first_switch = switching[firsts(asset[switching])]
        # Before its first switch, an asset is in the opposite state. One with no switch is always observed.
        at_outset = np.ones(self.assets, int)
        at_outset[asset[first_switch]] = -np.sign(switch[first_switch])
        switch[firsts(asset)] = at_outset
        return _Points(
            asset=asset,
            time=points.imag,
            observed=_carried_forward(switch, fresh=switch != 0) > 0,
            renews=marks_at_points(Mark.RENEWAL) > 0,
        )


def _carried_forward(values: Array, *, fresh: Array) -> Array:
    """Each fresh value, repeated until the next."""
    last_fresh = np.maximum.accumulate(np.where(fresh, np.arange(len(values)), 0))
    return values[last_fresh]
