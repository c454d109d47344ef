"""Assets of one class, and their course through time. Times are years from the start of the records."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calibration.worlds.lives import Life

YEARS = 10.0
"""The length of the records."""


@dataclass(frozen=True)
class AssetClass:
    """How its assets truly fail. A repair restores its share of the age gained since the last job (Kijima I)."""

    life: Life
    name: str = "all"
    repair_restores: float = 1.0
    overhaul_restores: float = 1.0
    whole_age: bool = False
    """Then a repair restores its share of all the virtual age (Kijima II)."""
    wears_without_limit: bool = False
    """Then running to failure has no steady cost."""
    seasons: float = 0.0
    """Over a year, the rate swings by this share each way."""
    found_on_rounds: bool = False
    """Then a failure is found, and dealt with, at the next whole year."""


@dataclass
class Assets:
    """The state of some assets of a class, with an element of each array for each of them."""

    kind: AssetClass
    frailty: np.ndarray
    time: np.ndarray
    age: np.ndarray
    """The virtual age."""
    age_after_job: np.ndarray
    last_job: np.ndarray
    last_planned: np.ndarray
    """The times of the last job of any kind, and of the last that was planned. Installation counts as both."""

    @classmethod
    def new(cls, kind: AssetClass, installed: np.ndarray, frailty: ArrayLike = 1.0) -> "Assets":
        return cls(
            kind=kind,
            frailty=frailty * np.ones(len(installed)),
            time=installed.copy(),
            age=np.zeros(len(installed)),
            age_after_job=np.zeros(len(installed)),
            last_job=installed.copy(),
            last_planned=installed.copy(),
        )

    def copies(self, count: int) -> "Assets":
        """All the assets, and then all again, so many times."""
        arrays = {name: np.tile(value, count) for name, value in vars(self).items() if name != "kind"}
        return Assets(kind=self.kind, **arrays)


@dataclass(frozen=True)
class Jobs:
    """What was done, with an element for each job."""

    asset: np.ndarray
    time: np.ndarray
    planned: np.ndarray
    hazard: np.ndarray
    """For each asset, the cumulative hazard that it ran through. Without seasons, that has the mean of its failures."""


def run(
    assets: Assets, until: float, rng: np.random.Generator, *, interval: ArrayLike = np.inf, clock: str = "planned"
) -> Jobs:
    """Move the assets on to `until`, with a planned job whenever the clock reaches `interval`."""
    kind = assets.kind
    intervals = np.broadcast_to(interval, assets.time.shape)
    hazard = np.zeros(len(assets.time))
    done = [(np.zeros(0, int), np.zeros(0), np.zeros(0, bool))]
    while len(active := np.flatnonzero(assets.time < until)):
        now = assets.time[active]
        age = assets.age[active]
        # Failures are proposed at the rate of the worst season, and thinned to that of their date.
        peak = assets.frailty[active] * (1 + kind.seasons)
        before = kind.life.cumulative(age)
        fails_at = now + (kind.life.age_at(before + rng.exponential(1 / peak)) - age).clip(1e-9)
        real = rng.random(len(active)) * (1 + kind.seasons) < 1 + kind.seasons * np.cos(2 * np.pi * fails_at)
        if kind.found_on_rounds:
            fails_at = np.ceil(fails_at)
        started = assets.last_job if clock == "any" else assets.last_planned
        due = np.maximum(started[active] + intervals[active], now)

        then = np.minimum(np.minimum(fails_at, due), until)
        failed = real & (fails_at == then)
        planned = ~failed & (due == then) & (then < until)
        age = age + then - now
        hazard[active] += assets.frailty[active] * (kind.life.cumulative(age) - before)
        gained = age if kind.whole_age else age - assets.age_after_job[active]
        age = age - failed * kind.repair_restores * gained - planned * kind.overhaul_restores * age
        assets.time[active] = then
        assets.age[active] = age.clip(0)

        worked = failed | planned
        assets.age_after_job[active[worked]] = assets.age[active[worked]]
        assets.last_job[active[worked]] = then[worked]
        assets.last_planned[active[planned]] = then[planned]
        done.append((active[worked], then[worked], planned[worked]))
    asset, time, was_planned = map(np.concatenate, zip(*done, strict=True))
    return Jobs(asset=asset, time=time, planned=was_planned, hazard=hazard)
