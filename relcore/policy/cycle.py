"""How often each kind of work falls due in the long run, against the age of planned replacement."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import expit, gammainccinv, gammaincinv

from relcore.core.arrays import Array
from relcore.core.errors import require_one_of
from relcore.nhpp.life import Life
from relcore.nhpp.model import FailureModel
from relcore.records.covariates import Conditions

KEPT_CYCLES = 24


def cycle_of(model: FailureModel, at: Conditions | None, formula: str = "exact") -> "Cycle":
    """A cycle holds no costs, so the model keeps it, and a change of cost integrates nothing again."""
    key, kept = repr((at, formula)), model._kept
    if (cycle := kept.get(key)) is None:
        if len(kept) >= KEPT_CYCLES:
            kept.clear()
        cycle = kept[key] = Cycle(model, at, formula)
    return cycle


def priced(amounts: Array, rates: Array) -> Array:
    """Σ amount · rate over the kinds of work. Free work costs nothing, however often it comes."""
    amounts = amounts.reshape(*amounts.shape, *[1] * (rates.ndim - amounts.ndim))
    return np.where(amounts > 0, amounts * rates, 0).sum(axis=0)


class Cycle:
    """Work in a cycle over the cycle's length. The first axis is the kind of work, and the second the draw.

    The kinds are the planned replacement and then `modes`. A unit's frailty is averaged within work and length.
    An asset's stays through its replacements, so there the ratio is worked out at a set of frailties, and then
    averaged. Call its methods with NumPy's floating-point warnings off, as for Life.
    """

    def __init__(self, model: FailureModel, at: Conditions | None, formula: str) -> None:
        require_one_of("formula", formula, ("exact", "published"))
        self.draws, self.published = model.draw_count or 1, formula == "published"
        ending = list(model.replacing_modes)
        repaired = [mode for mode in model.modes if mode not in ending]
        self.modes = [*ending, *repaired]

        frail = [m for m in ending if model.frailty == "asset" and np.any(model.modes[m].frailty_variance)]
        logits, self.weights = _frailty_nodes(len(frail))
        model = model.take_draws(np.arange(self.draws).repeat(len(self.weights))) if frail else model
        hazards = dict(zip(ending, model._hazards(at, ending, ending=True), strict=True))
        for mode, logit in zip(frail, logits, strict=True):
            frailty = _gamma_quantile(hazards[mode].variance, np.tile(logit, self.draws)[:, None])
            hazards[mode] = replace(hazards[mode], log_factor=hazards[mode].log_factor + np.log(frailty), variance=0)
        self.life = Life(list(hazards.values()), model._hazards(at, repaired), self.draws * len(self.weights))

    def __call__(self, age: Array) -> Array:
        """The rates at finite ages: one row of them for each draw, or for a single model any number of rows."""
        rows = age.reshape(1, -1) if self.draws == 1 else np.broadcast_to(age, (self.draws, age.shape[-1]))
        each = rows.repeat(len(self.weights), axis=0)
        rates = self._average(self._rates(each, self.life.until(each)))
        return rates.reshape(len(rates), -1, age.shape[-1])

    def at(self, age: Array) -> Array:
        """The same for ages that may be infinite."""
        return np.where(np.isinf(age), self.never[..., None], self(np.where(np.isinf(age), 1, age)))

    @cached_property
    def scan(self) -> tuple[Array, Array]:
        """Log ages that span every age worth considering, and the rates at each."""
        edges = self.life.edges[self.weights.argmax() :: len(self.weights)]
        if self.draws == 1:
            edges = np.interp(np.arange(0, edges.size - 1, 0.25), np.arange(edges.size), edges[0])[None]
        elif len(self.weights) == 1:
            return edges, self._rates(np.exp(edges), self.life.at_edges)
        return edges, self(np.exp(edges))

    @cached_property
    def never(self) -> Array:
        """The rates of running to failure. They may be 0 or infinite."""
        length, *failures = self.life.whole[..., None]
        if self.published:
            failures[len(self.life.ending) :] = [hazard.cumulative(length) for hazard in self.life.repaired]
        rates = np.where(np.isfinite(length), np.array(failures) / length, self.life.final_rates[..., None])
        shares = np.r_[np.zeros_like(rates[:1]), rates].reshape(-1, self.draws, len(self.weights)) * self.weights
        total = shares.sum(axis=2)
        # If the sturdiest assets add more the rarer they get, the average has no limit.
        unbounded = shares[..., 0] > shares[..., 1] + 1e-9 * total if len(self.weights) > 1 else False
        return np.where(unbounded, np.inf, total)

    def within(self, age: float, horizon: float) -> Array:
        """The expected work of each kind from new up to `horizon`, from the renewal equation on a grid."""
        steps = int(np.clip(40 * horizon / min(age, self.life.quantile(0.5)[self.weights.argmax()]), 400, 4000))
        times = np.tile(np.linspace(0, horizon, steps + 1)[1:], (self.life.rows, 1))
        reached = np.minimum(times, age)
        alive = np.exp(self.life.log_survival(reached))
        first = np.r_[[alive * (times > age)], self.life.until(reached)[1:]]
        ended = np.diff(1 - alive * (times <= age), prepend=0)
        lagged = (ended + np.pad(ended[:, 1:], ((0, 0), (0, 1)))) / 2  # a renewal falls midway within its step
        work = np.zeros_like(first)
        for step in range(steps):
            earlier = (work[..., :step] * lagged[:, :step][:, ::-1]).sum(axis=-1)
            work[..., step] = (first[..., step] + earlier) / (1 - ended[:, 0] / 2)
        return self._average(work[..., -1:])[..., 0]

    def _rates(self, age: Array, integrals: Array) -> Array:
        length, work = integrals[0], integrals.copy()
        work[0] = survival = np.exp(self.life.log_survival(age))
        if self.published:
            # Equation 9: a unit that fails is taken to have been repaired up to the age μ - τ R(τ).
            before = np.maximum(length - age * survival, 0)
            for row, hazard in enumerate(self.life.repaired, 1 + len(self.life.ending)):
                kept = np.where(survival > 0, survival * hazard.cumulative(age), 0)
                work[row] = kept + (1 - survival) * hazard.cumulative(before)
        return work / length

    def _average(self, rates: Array) -> Array:
        if len(self.weights) == 1:
            return rates
        return self.weights @ rates.reshape(len(rates), self.draws, len(self.weights), -1)


def _frailty_nodes(modes: int) -> tuple[Array, Array]:
    """Quantiles (as logits, one row for each mode) and weights that average over independent frailties."""
    if modes > 3:
        from scipy.stats import qmc

        shares = qmc.Sobol(modes, scramble=False).random_base2(10).T + 2.0**-11
        return np.log(shares / (1 - shares)), np.full(1024, 1 / 1024)
    steps = np.linspace(-2.7, 2.7, (1, 25, 15, 9)[modes])  # the tanh-sinh rule
    logits = np.pi * np.sinh(steps)
    weights = np.cosh(steps) * expit(logits) * expit(-logits)
    index = np.indices((len(steps),) * modes).reshape(modes, len(steps) ** modes)
    return logits[index], (weights / weights.sum())[index].prod(axis=0)


def _gamma_quantile(variance: Array, logit: Array) -> Array:
    shape = 1 / np.maximum(variance, 1e-8)
    quantile = np.where(logit < 0, gammaincinv(shape, expit(logit)), gammainccinv(shape, expit(-logit)))
    return np.maximum(quantile / shape, 1e-100)
