"""How often each kind of work falls due in the long run, against the age of planned replacement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.life import LifeIntegrals
from relcore.policy.costs import Costs, discount_rate
from relcore.policy.process import FailureProcess
from relcore.records.covariates import Conditions

KEPT_CYCLES = 24
"""For each model. That covers the sets of conditions on a page, and bounds the memory that draws take."""

SCAN_POINTS_PER_PANEL = 4
"""A single model can afford a finer scan than the edges of its panels, which is all that draws get."""

STEPS_PER_LIFE = 40
FEWEST_STEPS = 400
MOST_STEPS = 4000
"""The grid of the renewal equation, whose work grows with the square of its steps."""

ROUNDING = 1e-9
"""A share of a total that is too small to show a real difference."""


def cycle_of(model: FailureProcess, at: Conditions | None, formula: str = "exact", discount: float = 0.0) -> "Cycle":
    """The model's cycle under these conditions. It holds no costs, so a change of cost integrates nothing again.

    Cycles are kept in the model's own dictionary, as a cached property is, so that they last just as long as it does.
    """
    kept: dict[str, Cycle] = getattr(model, "__dict__", {}).setdefault("_cycles", {})
    key = repr((at, formula, discount))
    cycle = kept.get(key)
    if cycle is None:
        if len(kept) >= KEPT_CYCLES:
            kept.clear()
        cycle = Cycle(model, at, formula, discount)
        kept[key] = cycle
    return cycle


def priced_cycle(model: FailureProcess, costs: Costs, at: Conditions | None, formula: str) -> "Cycle":
    """The cycle that these costs are to be put on, which their interest discounts."""
    return cycle_of(model, at, formula, discount_rate(costs, model.time_unit))


@dataclass(frozen=True)
class _Interest:
    """Discounting weighs each age as a further risk would that ends the cycle at a constant rate, and costs nothing."""

    rate: float

    def cumulative(self, age: Array) -> Array:
        return self.rate * age

    def log_intensity(self, age: Array) -> Array:
        return np.full(np.shape(age), np.log(self.rate))

    @property
    def typical_age(self) -> float:
        return 1 / self.rate


def priced(amounts: Array, rates: Array) -> Array:
    """Σ amount · rate over the kinds of work. Free work costs nothing, however often it comes."""
    amounts = np.expand_dims(amounts, tuple(range(amounts.ndim, rates.ndim)))
    return np.where(amounts > 0, amounts * rates, 0).sum(axis=0)


class Cycle:
    """Work in a cycle over the cycle's length. The first axis is the kind of work, and the second the draw.

    The kinds are the planned replacement and then `modes`. Where assets differ in a way that outlasts a replacement,
    the ratio is worked out for each kind of asset, and then averaged by `weights`. Call its methods with NumPy's
    floating-point warnings off, as for LifeIntegrals.
    """

    def __init__(self, model: FailureProcess, at: Conditions | None, formula: str, discount: float) -> None:
        require_one_of("formula", formula, ("exact", "published"))
        described = model.cycle_modes(at)
        ending = [*model.replacing_modes, *described.renewing]
        repaired = [mode for mode in model.modes if mode not in ending]
        self.long_run = described.long_run
        self.draws = model.draw_count or 1
        self.published = formula == "published"
        self.modes = [*ending, *repaired]
        self.weights = described.weights
        if discount and (self.long_run or self.published):
            raise RelcoreError("Interest needs the exact formula, and a planned job that makes the unit new.")
        interest = [_Interest(discount)] if discount else []
        self._interest_rows = [1 + len(ending)] if discount else []
        self.life = LifeIntegrals(
            ending=[*(described.mean_functions[mode] for mode in ending), *interest],
            repaired=[described.mean_functions[mode] for mode in repaired],
            rows=self.draws * len(self.weights),
        )

    def __call__(self, age: Array) -> Array:
        """The rates at finite ages: one row of them for each draw, or for a single model any number of rows."""
        by_draw = age.reshape(1, -1) if self.draws == 1 else np.broadcast_to(age, (self.draws, age.shape[-1]))
        by_row = by_draw.repeat(len(self.weights), axis=0)
        rates = self.long_run(by_row) if self.long_run else self._average(self._rates(by_row, self.life.until(by_row)))
        return rates.reshape(len(rates), -1, age.shape[-1])

    def at(self, age: Array) -> Array:
        """The same for ages that may be infinite."""
        endless = np.isinf(age)
        return np.where(endless, self.never[..., None], self(np.where(endless, 1, age)))

    @cached_property
    def scan(self) -> tuple[Array, Array]:
        """Log ages that span every age worth considering, and the rates at each."""
        if self.long_run:
            return self.long_run.log_ages, self(np.exp(self.long_run.log_ages))
        edges = self.life.edges.reshape(self.draws, len(self.weights), -1)[:, self._commonest_kind]
        if self.draws == 1:
            between = np.arange(0, edges.size - 1, 1 / SCAN_POINTS_PER_PANEL)
            edges = np.interp(between, np.arange(edges.size), edges[0])[None]
        elif len(self.weights) == 1:
            return edges, self._rates(np.exp(edges), self.life.at_edges)
        return edges, self(np.exp(edges))

    @cached_property
    def never(self) -> Array:
        """The rates of running to failure. They may be 0 or infinite."""
        if self.long_run:
            return self.long_run.never
        length, *failures = self.life.whole[..., None]
        if self.published:
            failures[len(self.life.ending) :] = [mode.cumulative(length) for mode in self.life.repaired]
        failure_rates = np.where(np.isfinite(length), np.array(failures) / length, self.life.final_rates[..., None])
        rates = np.concatenate([np.zeros_like(failure_rates[:1]), failure_rates])  # No work is planned.
        rates = self._without_interest(rates)
        shares = rates.reshape(-1, self.draws, len(self.weights)) * self.weights
        total = shares.sum(axis=2)
        if len(self.weights) == 1:
            return total
        # If the sturdiest assets add more the rarer they get, the average has no limit.
        unbounded = shares[..., 0] > shares[..., 1] + ROUNDING * total
        return np.where(unbounded, np.inf, total)

    def within(self, age: float, horizon: float) -> Array:
        """The expected work of each kind from new up to `horizon`, from the renewal equation on a grid."""
        if self.long_run:
            return self.long_run.within(age, horizon)
        typical_life = min(age, self.life.quantile(0.5)[self._commonest_kind])
        steps = int(np.clip(STEPS_PER_LIFE * horizon / typical_life, FEWEST_STEPS, MOST_STEPS))
        return self.work_by(np.linspace(0, horizon, steps + 1)[1:], age)[..., -1]

    def work_by(self, times: Array, age: float) -> Array:
        """The same up to each of these evenly spaced times."""
        times = np.tile(times, (self.life.rows, 1))
        reached = np.minimum(times, age)
        survival = np.exp(self.life.log_survival(reached))
        first_cycle = self.life.until(reached)
        first_cycle[0] = survival * (times > age)  # The planned replacement takes the row of the time alive.
        ended = np.diff(1 - survival * (times <= age), prepend=0)
        return self._average(solve_renewal_equation(first_cycle, ended))

    @property
    def _commonest_kind(self) -> int:
        return int(self.weights.argmax())

    def _rates(self, age: Array, integrals: Array) -> Array:
        length = integrals[0]
        survival = np.exp(self.life.log_survival(age))
        work = integrals.copy()
        work[0] = survival  # The planned replacement takes the row of the time alive.
        if self.published:
            # Equation 9 of Liao, Xiang and Keedy: a unit that fails was repaired up to the age μ - τ R(τ).
            age_of_failed = np.maximum(length - age * survival, 0)
            for row, mode in enumerate(self.life.repaired, start=1 + len(self.life.ending)):
                of_survivors = np.where(survival > 0, survival * mode.cumulative(age), 0)
                work[row] = of_survivors + (1 - survival) * mode.cumulative(age_of_failed)
        return self._without_interest(work / length)

    def _without_interest(self, rates: Array) -> Array:
        return np.delete(rates, self._interest_rows, axis=0) if self._interest_rows else rates

    def _average(self, rates: Array) -> Array:
        if len(self.weights) == 1:
            return rates
        return self.weights @ rates.reshape(len(rates), self.draws, len(self.weights), -1)


def solve_renewal_equation(first_cycle: Array, ended: Array) -> Array:
    """The work by each step, from that of the first cycle and the chance that the cycle ends within each step."""
    # A renewal falls midway within its step, so each lag takes half of two neighbouring steps.
    ended_next = np.pad(ended[:, 1:], ((0, 0), (0, 1)))
    by_lag = (ended + ended_next) / 2
    work = np.zeros_like(first_cycle)
    for step in range(work.shape[-1]):
        after_renewals = (work[..., :step] * np.flip(by_lag[:, :step], axis=1)).sum(axis=-1)
        work[..., step] = (first_cycle[..., step] + after_renewals) / (1 - ended[:, 0] / 2)
    return work
