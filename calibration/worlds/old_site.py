"""A site that is older than its log, as a raw export. It shares no code with Relcore."""

from dataclasses import dataclass
from math import gamma

import numpy as np
import pandas as pd

START = pd.Timestamp("2020-01-01")
LOG_YEARS = 4
DAYS_A_YEAR = 365.25
ASSETS = 60
SIDES = ("left", "right")

LIVES_BEFORE = (2, 5)
"""Each asset has run for between so many mean lives of the part when the log begins."""

PLANNED_SHARE = 0.8
"""Where there is planned work, it comes at this share of the mean life."""


@dataclass(frozen=True)
class OldSite:
    """Each conveyor has a bearing on either side, with a Weibull life. Times are in years."""

    orders: pd.DataFrame
    shape: float
    scale: float
    ages: np.ndarray
    """Of the bearings in place at the end of the log."""

    @property
    def export(self) -> bytes:
        return self.orders.to_csv(index=False, date_format="%Y-%m-%d").encode()

    def future_failures(self, years: float, rng: np.random.Generator, *, futures: int) -> np.ndarray:
        """In each future, with every bearing run to failure."""
        ages = np.tile(self.ages, (futures, 1))
        hazard = (ages / self.scale) ** self.shape + rng.standard_exponential(ages.shape)
        time = self.scale * hazard ** (1 / self.shape) - ages
        failures = np.zeros(futures, int)
        while (time <= years).any():
            failures += (time <= years).sum(axis=1)
            time += self.scale * rng.weibull(self.shape, ages.shape)
        return failures


def old_site(life_in_logs: float, shape: float, rng: np.random.Generator, *, planned: bool) -> OldSite:
    """`life_in_logs` is the mean life over the length of the log. Belt repairs put every asset into the log."""
    mean_life = life_in_logs * LOG_YEARS
    scale = mean_life / gamma(1 + 1 / shape)
    planned_age = PLANNED_SHARE * mean_life if planned else np.inf
    rows = []
    ages = []
    for number in range(ASSETS):
        asset = f"CV-{number:03}"
        installed = -mean_life * rng.uniform(*LIVES_BEFORE)
        rows += [(asset, time, "Breakdown", "belt", "Repair belt", 300) for time in rng.uniform(0, LOG_YEARS, 4)]
        for side in SIDES:
            born = installed
            while (renewed := born + min(life := scale * rng.weibull(shape), planned_age)) < LOG_YEARS:
                kind, cost = ("Breakdown", 5000) if life < planned_age else ("Preventive", 1000)
                if renewed > 0:
                    rows.append((asset, renewed, kind, "bearing", f"Replace {side} bearing", cost))
                born = renewed
            ages.append(LOG_YEARS - born)
    orders = pd.DataFrame(rows, columns=["Asset", "Date", "Order type", "Part", "Description", "Cost"])
    orders["Date"] = START + pd.to_timedelta(np.floor(orders["Date"] * DAYS_A_YEAR), "D")
    return OldSite(orders.sort_values("Date"), shape, scale, np.array(ages))
