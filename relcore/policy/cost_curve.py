"""The long-run cost per unit of age, against the age of planned replacement."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import expit, gammainccinv, gammaincinv

from relcore.arrays import Array
from relcore.errors import require_one_of
from relcore.nhpp.life import Life
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.records.covariates import Conditions


class CostCurve:
    """Cycle cost over cycle length, with one row for each draw of the model.

    A unit's frailty is averaged within cost and length. An asset's frailty stays through its replacements,
    so there the ratio is worked out at a set of frailties, and then averaged.
    Call its methods with NumPy's floating-point warnings off, as for Life.
    """

    def __init__(self, model: FailureModel, costs: Costs, at: Conditions | None, formula: str) -> None:
        require_one_of("formula", formula, ("exact", "published"))
        self.draws, self.published, self.preventive = model._draws or 1, formula == "published", costs.preventive
        by_mode, ending = costs._by_mode(model), list(model.replacing_modes)
        repaired = [mode for mode in model.modes if mode not in ending]
        self.costs = np.array([by_mode[mode] for mode in (*ending, *repaired)], float)[:, None, None]

        frail = [m for m in ending if model.frailty == "asset" and np.any(model.modes[m].frailty_variance)]
        logits, self.weights = _frailty_nodes(len(frail))
        model = model._take(np.arange(self.draws).repeat(len(self.weights))) if frail else model
        hazards = dict(zip(ending, model._hazards(at, ending, ending=True), strict=True))
        for mode, logit in zip(frail, logits, strict=True):
            frailty = _gamma_quantile(hazards[mode].variance, np.tile(logit, self.draws)[:, None])
            hazards[mode] = replace(hazards[mode], log_factor=hazards[mode].log_factor + np.log(frailty), variance=0)
        self.life = Life(list(hazards.values()), model._hazards(at, repaired), self.draws * len(self.weights))

    def __call__(self, age: Array) -> Array:
        """The rate at finite ages: one row of them for all draws, or one for each."""
        age = np.broadcast_to(age, (self.draws, age.shape[-1])).repeat(len(self.weights), axis=0)
        return self._average(self._rate(age, self.life.until(age)))

    def scan(self) -> tuple[Array, Array]:
        """Log ages that span every age worth considering, and the rate at each."""
        edges = self.life.edges[self.weights.argmax() :: len(self.weights)]
        if self.draws == 1:
            edges = np.interp(np.arange(0, edges.size - 1, 0.25), np.arange(edges.size), edges[0])[None]
        elif len(self.weights) == 1:
            return edges, self._rate(np.exp(edges), self.life.at_edges)
        return edges, self(np.exp(edges))

    @cached_property
    def never(self) -> Array:
        """The rate of running to failure. It may be 0 or infinite."""
        length, *failures = self.life.whole[..., None]
        if self.published:
            failures[len(self.life.ending) :] = [hazard.cumulative(length) for hazard in self.life.repaired]
        endless = self._cost(self.life.final_rates[..., None])
        rates = np.where(np.isfinite(length), self._cost(np.array(failures)) / length, endless)
        shares = rates.reshape(self.draws, -1) * self.weights
        # If the sturdiest assets add more the rarer they get, the average has no limit.
        unbounded = shares[:, 0] > shares[:, 1] + 1e-9 * shares.sum(axis=1) if len(self.weights) > 1 else False
        return np.where(unbounded, np.inf, shares.sum(axis=1))

    def _rate(self, age: Array, integrals: Array) -> Array:
        length, failures = integrals[0], integrals[1:].copy()
        survival = np.exp(self.life.log_survival(age))
        if self.published:
            # Equation 9: a unit that fails is taken to have been repaired up to the age μ - τ R(τ).
            before = np.maximum(length - age * survival, 0)
            for row, hazard in enumerate(self.life.repaired, len(self.life.ending)):
                kept = np.where(survival > 0, survival * hazard.cumulative(age), 0)
                failures[row] = kept + (1 - survival) * hazard.cumulative(before)
        return (self.preventive * survival + self._cost(failures)) / length

    def _cost(self, failures: Array) -> Array:
        return np.where(self.costs > 0, self.costs * failures, 0).sum(axis=0)

    def _average(self, rates: Array) -> Array:
        return self.weights @ rates.reshape(self.draws, len(self.weights), -1)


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
