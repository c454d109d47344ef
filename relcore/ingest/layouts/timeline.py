"""From marks in time to the stretches over which each unit was watched."""

from dataclasses import dataclass, field

import numpy as np

from relcore.core.arrays import Array, firsts, keys, lasts

STARTS, ENDS, RENEWS, CUTS = range(4)


@dataclass(frozen=True)
class Stretches:
    """Sorted by asset and time. `born` is when the unit was new, or NaN if nobody knows."""

    asset: Array
    start: Array
    stop: Array
    born: Array

    def where(self, kept: Array) -> "Stretches":
        return Stretches(self.asset[kept], self.start[kept], self.stop[kept], self.born[kept])


@dataclass
class Timeline:
    """An asset is watched from a start mark to an end mark, and from the outset if its first is no start."""

    assets: int
    _marks: list[tuple[Array, Array, Array]] = field(default_factory=list)

    def mark(self, kind: int, asset: Array, time: Array) -> None:
        known = ~np.isnan(time)
        self._marks.append((np.full(known.sum(), kind), asset[known], time[known]))

    def bounded(self) -> tuple[Array, Array]:
        """For each asset: whether a mark starts its watch, and whether one ends it."""
        points, switch, _ = self._points([])
        outset = firsts(points.real)
        return switch[outset] < 0, _carried(switch != 0, switch)[lasts(points.real)] < 0

    def stretches(self, born: Array, earliest: Array, latest: Array) -> Stretches:
        """Given each asset's first installation (NaN if unknown), and the limits of its records."""
        everyone = np.arange(self.assets)
        limits = [(np.full(self.assets, CUTS), everyone, time) for time in (earliest, latest)]
        known = ~np.isnan(born)
        points, switch, renews = self._points([*limits, (np.full(known.sum(), RENEWS), everyone[known], born[known])])
        asset, time = points.real.astype(int), points.imag
        since = _carried(renews | firsts(asset), np.where(renews, time, np.nan))
        stop = np.roll(time, -1)
        watched = (
            (_carried(switch != 0, switch) > 0) & ~lasts(asset) & (time >= earliest[asset]) & (stop <= latest[asset])
        )
        return Stretches(asset, time, stop, since).where(watched & np.isfinite(time) & np.isfinite(stop))

    def _points(self, extra: list[tuple[Array, Array, Array]]) -> tuple[Array, Array, Array]:
        """Each distinct asset and time; whether the watch goes on (+) or off (-) there; whether a unit is new."""
        outset = (np.full(self.assets, CUTS), np.arange(self.assets), np.full(self.assets, -np.inf))
        kind, asset, time = map(np.concatenate, zip(outset, *self._marks, *extra, strict=True))
        points, place = np.unique(keys(asset, time), return_inverse=True)
        switch = np.bincount(place, (kind == STARTS) * 1 - (kind == ENDS))
        switched = np.flatnonzero(switch)
        first = switched[firsts(points.real[switched])]
        at_outset = np.ones(self.assets)
        at_outset[points.real[first].astype(int)] = -np.sign(switch[first])
        switch[firsts(points.real)] = at_outset
        return points, switch, np.bincount(place, kind == RENEWS) > 0


def _carried(fresh: Array, values: Array) -> Array:
    """Each fresh value, carried forward to the next."""
    return values[np.maximum.accumulate(np.where(fresh, np.arange(len(values)), 0))]
