"""What the units in service will bring, guarded against curves that rest on too few failures."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError
from relcore.core.modes import chosen_modes
from relcore.policy.forecast_cautions import forecast_cautions, modes_with_few_failures, runaway_modes, sparse_modes
from relcore.policy.forecast_result import Forecast as Forecast
from relcore.policy.forecast_result import forecast_of
from relcore.policy.futures import simulate_futures
from relcore.policy.process import FailureProcess
from relcore.policy.service import checked_ages, units_in_service
from relcore.records.fleet import Fleet, as_labels
from relcore.records.lifetimes import Lifetimes, as_fleet

MOST_PERIODS = 240
"""Twenty years by the month. Every period takes memory in every future."""

FEWEST_FUTURES = 40
MOST_FUTURES = 100_000
"""The range that a caller may ask for. Below it, 95% limits would be the extremes."""

WORK = 6_000_000
DEFAULT_FUTURES = (100, 2000)
"""By default there are as many futures, within this range, as keep futures times items times periods near WORK."""

CAP_QUANTILE = 0.975
CAP_FACTOR = 3
CAP_MARGIN = 10
"""A count is capped at a few times its upper limit, with room for rare failures and for a whole group at once."""


def forecast(
    model: FailureProcess,
    fleet: Fleet | Lifetimes,
    period: float,
    periods: int = 5,
    *,
    replace_at: ArrayLike = np.inf,
    lead_time: float | None = None,
    futures: int | None = None,
    keep_curves: Iterable[str] = (),
    rng: Seed = None,
) -> Forecast:
    """Simulate on from each unit's present age and conditions. A unit that is replaced starts again from new.

    A curve through a handful of failures can run to absurd numbers. So if the model came from a fit, and a repaired
    mode with under five failures reaches ten times its past rate when run to failure, the model is fitted again with a
    constant rate for all such modes. The result names them, with a caution. A model typed in is followed as given.

    Parameters
    ----------
    model : FailureModel
        With a bootstrap's `draws`, the intervals hold both chance and the uncertainty of the fit.
    fleet : Fleet or Lifetimes
        The records, which say what is in service. A frailty is judged from each unit's own record.
        Of `Lifetimes`, the survivors are in service.
    period : float
        The length of a period, in the unit of age.
    periods : int, optional
        How many periods, up to 240.
    replace_at : float or array_like, optional
        One planned age, or those of `planned_ages`. By default the units run to failure.
    lead_time : float, optional
        The time that a spare takes to arrive, in the unit of age. By default, one period.
    futures : int, optional
        How many futures to simulate. By default up to 2,000, and fewer for a large fleet.
    keep_curves : iterable of str, optional
        Modes that keep their fitted curve, however few their failures.
    rng : int or Generator, optional
        A seed, for the same forecast again.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.ConstantRate(0.5)}, time_unit="years")
    >>> fleet = model.simulate(20, until=4, rng=0)
    >>> ahead = rc.forecast(model, fleet, period=1, periods=3, rng=0)
    >>> round(ahead.failures().loc["total", "mean"]), ahead.spares(0.9)["stock"].tolist()
    (30, [14])
    """
    times = Periods(period, periods, period if lead_time is None else lead_time)
    kept = as_labels(keep_curves)
    for mode in kept:
        chosen_modes(model.modes, mode)
    fleet = as_fleet(fleet)
    units = units_in_service(model, fleet)
    simulation = _Simulation(
        fleet=fleet,
        units=units,
        replace_at=checked_ages(replace_at, len(units)),
        times=times,
        futures=futures,
    )
    result = _guarded(simulation, model, kept, np.random.default_rng(rng))
    return replace(result, cautions=forecast_cautions(result, fleet, simulation.times.horizon))


@dataclass(frozen=True)
class Periods:
    """The periods of a forecast, and the lead time that runs from the start of each."""

    length: float
    count: int
    lead_time: float

    def __post_init__(self) -> None:
        if not (0 < self.length < np.inf and 0 < self.lead_time < np.inf and 1 <= self.count <= MOST_PERIODS):
            raise RelcoreError(f"Give a period and a lead time above 0, and from 1 to {MOST_PERIODS} periods.")
        if self.lead_time > MOST_PERIODS * self.length:
            raise RelcoreError(
                f"The lead time is over {MOST_PERIODS} periods long. Shorten it, or take a longer period."
            )

    @property
    def horizon(self) -> float:
        return self.length * self.count

    @property
    def edges(self) -> Array:
        """All the times at which a period or a lead time begins or ends."""
        return np.union1d(self._boundaries, self._deliveries)

    def split(self, work: Array) -> tuple[Array, Array]:
        """Work by future, kind and step between the edges, summed for each period and for each lead time."""
        by_edge = np.concatenate([np.zeros_like(work[..., :1]), work.cumsum(axis=2)], axis=2)
        by_boundary = by_edge[..., np.searchsorted(self.edges, self._boundaries)]
        by_delivery = by_edge[..., np.searchsorted(self.edges, self._deliveries)]
        return np.diff(by_boundary), by_delivery - by_boundary[..., :-1]

    @property
    def _boundaries(self) -> Array:
        return self.length * np.arange(self.count + 1)

    @property
    def _deliveries(self) -> Array:
        return self._boundaries[:-1] + self.lead_time


@dataclass(frozen=True)
class _Simulation:
    """All that a forecast takes, apart from the model and the random numbers."""

    fleet: Fleet
    units: pd.DataFrame
    replace_at: Array
    times: Periods
    futures: int | None

    @property
    def has_plan(self) -> bool:
        return bool(np.isfinite(self.replace_at).any())

    def without_plan(self) -> "_Simulation":
        return replace(self, replace_at=np.full(len(self.units), np.inf))

    def run(self, model: FailureProcess, generator: np.random.Generator) -> Forecast:
        edges = self.times.edges
        futures = self._future_count(model, len(edges))
        size = self.units["size"]
        overdue = self.units["age"].to_numpy() >= self.replace_at
        work = simulate_futures(
            model,
            self.fleet,
            self.units.assign(age=self.units["age"].mask(overdue, 0)),
            replace_at=self.replace_at,
            edges=edges,
            futures=futures,
            generator=generator,
        )
        if model.draw_count:
            work = _capped(work, size.max())
        return forecast_of(model, *self.times.split(work), units=float(size.sum()), catch_up=float(size[overdue].sum()))

    def _future_count(self, model: FailureProcess, edges: int) -> int:
        if self.futures:
            return int(np.clip(self.futures, FEWEST_FUTURES, MOST_FUTURES))
        items = self.units["size"].sum() if model.replacing_modes else len(self.units)
        return int(np.clip(WORK / items / edges, *DEFAULT_FUTURES))


def _capped(work: Array, largest_group: float) -> Array:
    """From few failures, one wild draw in a thousand could otherwise make up the whole mean."""
    upper = np.quantile(work, CAP_QUANTILE, axis=0, method="higher")
    return np.minimum(work, CAP_FACTOR * upper + CAP_FACTOR * largest_group + CAP_MARGIN)


def _guarded(
    simulation: _Simulation, model: FailureProcess, keep_curves: tuple[str, ...], generator: np.random.Generator
) -> Forecast:
    """The model's forecast, or that of constant rates for its sparse modes if one of those runs away."""
    provenance = model.provenance
    if provenance is None or not modes_with_few_failures(provenance.fleet):
        return simulation.run(model, generator)

    unused_generator = deepcopy(generator)  # A seed then gives the same as if the constant rates had been asked for.
    result = _with_runaways_named(simulation, model, provenance.fleet, generator)
    sparse = sparse_modes(provenance.fleet, keep_curves)
    if set(sparse).isdisjoint(result.runaway_modes):
        return result
    refitted = provenance.with_constant_rates(sparse)
    result = _with_runaways_named(simulation, refitted, provenance.fleet, unused_generator)
    return replace(result, constant_modes=sparse)


def _with_runaways_named(
    simulation: _Simulation, model: FailureProcess, fitted_to: Fleet, generator: np.random.Generator
) -> Forecast:
    """Curves are judged when run to failure, so that a plan and its baseline rest on the same model."""
    unused_generator = deepcopy(generator)
    result = simulation.run(model, generator)
    run_to_failure = simulation.without_plan().run(model, unused_generator) if simulation.has_plan else result
    return replace(result, runaway_modes=runaway_modes(run_to_failure, fitted_to, simulation.times.horizon))
