"""What the units in service will bring: failures, replacements, cost and the need for spares."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.futures import simulate_futures
from relcore.policy.service import units_in_service
from relcore.records.fleet import Fleet

MOST_PERIODS = 240
FUTURES = (100, 2000)
MOST_FUTURES = 100_000
WORK = 6_000_000  # futures times units times periods


@dataclass(frozen=True)
class Forecast(NotebookDisplay):
    """`catch_up` is the number of units already past their planned age, which are replaced at once."""

    model: FailureModel = field(repr=False)
    units: float
    catch_up: float
    futures: int
    _work: Array = field(repr=False)
    """By future, kind of work (planned, then each mode) and period."""
    _demand: Array = field(repr=False)
    """The same within one lead time from the start of each period."""

    def failures(self, mode: str | None = None, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """The `mean`, `lower` and `upper` count for each period from 1 up, and last for the "total"."""
        chosen = self.model._chosen(mode)
        return self._summary(np.array([0, *(name in chosen for name in self.model.modes)]), 0, confidence_level)

    def replacements(self, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """Planned ones, without the catching up. Those that a failure forces are among the failures."""
        return self._summary(np.arange(1 + len(self.model.modes)) == 0, 0, confidence_level)

    def cost(self, costs: Costs, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """Downtime included. The cost of catching up is in the total, and in no period."""
        amounts = costs._total(self.model, list(self.model.modes))
        return self._summary(amounts, self.catch_up * amounts[0], confidence_level)

    def spares(self, service_level: float = 0.95) -> pd.DataFrame:
        """The `stock` that meets one lead time's failures with this chance, in whichever period it starts.

        One row for each repaired mode, and "whole units" for the modes that replace. `demand` is the mean.
        """
        if not 0 < service_level < 1 - 1 / self.futures:
            raise RelcoreError(
                f"The service level is {service_level!r}. Give a share between 0 and {1 - 1 / self.futures:g}."
            )
        replacing = np.isin(list(self.model.modes), list(self.model.replacing_modes))
        demands = {"whole units": self._demand[:, 1:][:, replacing].sum(axis=1)} if replacing.any() else {}
        demands |= {mode: self._demand[:, k + 1] for k, mode in enumerate(self.model.modes) if not replacing[k]}
        rows = {
            item: (int(np.quantile(each, service_level, axis=0, method="inverted_cdf").max()), each.mean(axis=0).max())
            for item, each in demands.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["stock", "demand"]).rename_axis("item")

    def as_table(self) -> pd.DataFrame:
        return self.failures()

    def _summary(self, amounts: Array, at_once: float, confidence_level: float) -> pd.DataFrame:
        require_confidence_level(confidence_level)
        each = np.einsum("fkp,k->fp", self._work, amounts.astype(float))
        each = np.c_[each, each.sum(axis=1) + at_once]
        index = pd.Index([*range(1, each.shape[1]), "total"], name="period")
        return pd.DataFrame(
            np.transpose([each.mean(axis=0), *limits(each, confidence_level)]), index, ["mean", "lower", "upper"]
        )


def forecast(
    model: FailureModel,
    fleet: Fleet,
    period: float,
    periods: int = 5,
    *,
    replace_at: ArrayLike = np.inf,
    lead_time: float | None = None,
    futures: int | None = None,
    rng: Seed = None,
) -> Forecast:
    """Simulate on from each unit's present age and conditions. A unit that is replaced starts again from new.

    With a bootstrap's `draws` as the model, the intervals hold both chance and the uncertainty of the fit.
    `replace_at` is one age, or `planned_ages`. `period` and `lead_time` (by default one period) are in the unit
    of age. A frailty is judged from each unit's own record. There are up to 2,000 `futures` by default, and fewer
    for a large fleet.
    """
    lead_time = period if lead_time is None else lead_time
    if not (0 < period < np.inf and 0 < lead_time < np.inf and 1 <= periods <= MOST_PERIODS):
        raise RelcoreError(f"Give a period and a lead time above 0, and from 1 to {MOST_PERIODS} periods.")
    if lead_time > MOST_PERIODS * period:
        raise RelcoreError(f"The lead time is over {MOST_PERIODS} periods long. Shorten it, or take a longer period.")
    units = units_in_service(model, fleet)
    planned = checked_ages(replace_at, len(units))
    overdue = units["age"].to_numpy() >= planned
    starts = period * np.arange(periods + 1)
    edges, place = np.unique(np.r_[starts, starts[:-1] + lead_time], return_inverse=True)
    items = units["size"].sum() if model.replacing_modes else len(units)
    futures = int(np.clip(futures, 40, MOST_FUTURES) if futures else np.clip(WORK / items / len(edges), *FUTURES))
    renewed = units.assign(age=units["age"].mask(overdue, 0))
    work = simulate_futures(model, fleet, renewed, planned, edges, futures, np.random.default_rng(rng))
    if model.draw_count:  # From few failures, one wild draw in a thousand could otherwise make up the whole mean.
        work = np.minimum(work, 3 * np.quantile(work, 0.975, axis=0, method="higher") + 3 * units["size"].max() + 10)
    so_far = np.concatenate([0 * work[..., :1], work.cumsum(axis=2)], axis=2)[..., place]
    by_start, by_delivery = so_far[..., : periods + 1], so_far[..., periods + 1 :]
    sizes = float(units["size"].sum()), float(units["size"][overdue].sum())
    return Forecast(model, *sizes, futures, np.diff(by_start), by_delivery - by_start[..., :-1])


def checked_ages(replace_at: ArrayLike, units: int) -> Array:
    ages = np.asarray(replace_at, float)
    if ages.size not in (1, units) or not (ages > 0).all():
        raise RelcoreError(f"Give replace_at as one age above 0, or one for each of the {units:,} units in service.")
    return np.broadcast_to(ages, units)
