"""The classes and parts of a simulated site, and what any policy truly costs on each. Time is in years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lfilter

PLANNED_COST_SHARE = 0.2

CLASSES = ("Pump", "Fan", "Conveyor", "Compressor", "Mixer", "Crusher", "Feeder", "Blower")
PARTS = ("bearing", "seal", "coupling", "impeller", "gearbox", "belt", "motor", "valve", "liner", "shaft")
PARTS_IN_A_CLASS = 6

MIXED = {"wear": 0.35, "lognormal wear": 0.1, "mild wear": 0.1, "random": 0.35, "early": 0.1}
NOTHING_WEARS = {"random": 0.85, "early": 0.15}
"""The chance of each kind of life."""

SHAPES = {"wear": (1.8, 4.0), "mild wear": (1.2, 1.7), "random": (1.0, 1.0), "early": (0.6, 0.9)}
SPREADS = (0.25, 0.5)
MEAN_LIVES = (0.8, 6.0)
FAILURE_COSTS = (500, 20_000)
YEARS_ON_RECORD = (5, 9)
INTERVALS = (0.3, 1.2)
"""Today's interval, where there is one, in mean lives."""

STEPS = 4000
REACH = 40
"""Integrals over a life take so many steps, up to so many mean lives."""


@dataclass(frozen=True, eq=False)
class Group:
    """One part on every asset of one class. A failure renews it."""

    asset_class: str
    part: str
    assets: int
    life: stats.rv_continuous
    failure_cost: float
    interval: float = np.inf
    """Of today's planned renewals."""
    by_calendar: bool = False
    """Whether those come at fixed dates, and not at an age."""

    def cost(self, age: float) -> float:
        """A year, for all the assets, of replacing at this age. Infinity is running to failure."""
        ages, costs = self._curve
        return float(np.interp(age, ages, costs, right=self.assets * self.failure_cost / self.life.mean()))

    @cached_property
    def least_cost(self) -> float:
        return min(float(self._curve[1].min()), self.cost(np.inf))

    @cached_property
    def cost_today(self) -> float:
        if not self.by_calendar:
            return self.cost(self.interval)
        # The renewal equation, with each failure at the nearest step.
        edges = (np.arange(STEPS // 4 + 1) + 0.5) * self.interval / (STEPS // 4 + 0.5)
        first = np.diff(self.life.cdf(edges), prepend=0)
        failures = lfilter([1], np.append(1 - first[0], -first[1:]), first).sum()
        return self.assets * self.failure_cost * (PLANNED_COST_SHARE + failures) / self.interval

    @cached_property
    def _curve(self) -> tuple[np.ndarray, np.ndarray]:
        ages = self.life.mean() * np.geomspace(1e-4, REACH, STEPS)
        survival = self.life.sf(ages)
        length = ages[0] + cumulative_trapezoid(survival, ages, initial=0)
        return ages, self.assets * self.failure_cost * (PLANNED_COST_SHARE * survival + 1 - survival) / length


@dataclass(frozen=True)
class Site:
    groups: list[Group]
    years: float
    """How long the records are. Every asset is older."""


def draw_site(
    rng: np.random.Generator,
    *,
    wears: bool = True,
    planned_share: float = 0.0,
    assets: tuple[int, int] = (10, 60),
    classes: int = len(CLASSES),
) -> Site:
    """`planned_share` of the groups get planned renewals today, whether they wear or not. `assets` are in a class."""
    kinds = MIXED if wears else NOTHING_WEARS
    groups = []
    for number in range(classes):
        name = CLASSES[number] if classes <= len(CLASSES) else f"{CLASSES[number % len(CLASSES)]} {number}"
        size = round(_between(rng, assets))
        for part in rng.choice(PARTS, PARTS_IN_A_CLASS, replace=False):
            life = _life(rng, rng.choice(list(kinds), p=list(kinds.values())))
            is_planned = rng.random() < planned_share
            group = Group(
                asset_class=name,
                part=str(part),
                assets=size,
                life=life,
                failure_cost=_between(rng, FAILURE_COSTS),
                interval=life.mean() * _between(rng, INTERVALS) if is_planned else np.inf,
                by_calendar=is_planned and rng.random() < 1 / 2,
            )
            groups.append(group)
    return Site(groups, rng.uniform(*YEARS_ON_RECORD))


def _life(rng: np.random.Generator, kind: str) -> stats.rv_continuous:
    mean = _between(rng, MEAN_LIVES)
    family = stats.weibull_min if kind in SHAPES else stats.lognorm
    shape = rng.uniform(*SHAPES.get(kind, SPREADS))
    return family(shape, scale=mean / family.mean(shape))


def _between(rng: np.random.Generator, limits: tuple[float, float]) -> float:
    """Uniform on a log scale."""
    return float(np.exp(rng.uniform(*np.log(limits))))
