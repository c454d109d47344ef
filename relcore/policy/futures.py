"""Simulated futures of the units in service, one generation at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.forms import Form
from relcore.nhpp.model import FailureModel
from relcore.policy.service import factors, frailty_posterior, term_columns
from relcore.records.fleet import Fleet

AT_ONCE = 100_000  # units times futures
WILD_GENERATIONS, MOST_GENERATIONS = 100, 2000
MOST_EXPECTED = 1e12


@dataclass(frozen=True)
class _Mode:
    """`factors` and the frailty's posterior have a row for each draw, and a column for each unit."""

    form: Form
    replaces: bool
    factors: Array
    posterior: tuple[Array, Array] | None

    def of_draws(self, draw: Array) -> Form:
        return self.form._map(lambda value: value[draw, 0] if np.ndim(value) else value)


def simulate_futures(
    model: FailureModel,
    fleet: Fleet,
    units: pd.DataFrame,
    replace_at: Array,
    edges: Array,
    futures: int,
    generator: np.random.Generator,
) -> Array:
    """Work between the edges, by future and kind: planned replacements, then the failures of each mode.

    Each future takes one draw of the model. Units at or past their planned age must already be set to age 0.
    """
    values, rows = term_columns(model, units), units.index.to_numpy()
    modes = [
        _Mode(
            form,
            name in model.replacing_modes,
            np.atleast_2d(factors(form, values, len(units))),
            frailty_posterior(model, fleet, name, rows),
        )
        for name, form in model.modes.items()
    ]
    # Items of one group share their age, unless a failure can replace one of them alone.
    size = units["size"].to_numpy()
    unit = np.repeat(np.arange(len(units)), np.ceil(size).astype(int) if model.replacing_modes else 1)
    weight = np.ones(len(size)) if model.replacing_modes else size
    draws, step = np.arange(futures) % (model.draw_count or 1), max(1, AT_ONCE // len(unit))
    given = modes, model.frailty == "asset", unit, units["age"].to_numpy(), replace_at, weight, edges, generator
    with np.errstate(all="ignore"):
        return np.concatenate([_block(draws[first : first + step], *given) for first in range(0, futures, step)])


def _block(
    draws: Array,
    modes: list[_Mode],
    lasting_frailty: bool,
    unit: Array,
    ages: Array,
    replace_at: Array,
    weight: Array,
    edges: Array,
    generator: np.random.Generator,
) -> Array:
    futures, horizon = len(draws), edges[-1]
    future, unit = np.repeat(np.arange(futures), len(unit)), np.tile(unit, futures)
    age, frailties = ages[unit], np.ones((len(modes), len(unit)))
    born, work = -age, np.zeros((futures, 1 + len(modes), len(edges) - 1))
    for k, mode in enumerate(modes):
        if mode.posterior:
            shape, rate = (part[draws[future] % len(part), unit] for part in mode.posterior)
            frailties[k] = generator.gamma(shape, 1 / rate)
    for generation in range(MOST_GENERATIONS):
        draw = draws[future]
        forms, rates = [mode.of_draws(draw) for mode in modes], []
        exit_, cause = replace_at[unit], np.zeros(len(unit), int)
        for k, (mode, form) in enumerate(zip(modes, forms, strict=True)):
            if mode.posterior and not lasting_frailty:
                variance = np.maximum(form.frailty_variance, 1e-12)
                frailties[k] = np.where(age > 0, frailties[k], generator.gamma(1 / variance, variance, len(unit)))
            rates.append(frailties[k] * mode.factors[draw % len(mode.factors), unit])
            if mode.replaces:
                ends = form.age_at(form.cumulative(age) + generator.standard_exponential(len(age)) / rates[k])
                exit_, cause = np.fmin(exit_, np.maximum(ends, age)), np.where(ends < exit_, k + 1, cause)
        for k, (mode, form) in enumerate(zip(modes, forms, strict=True)):
            if not mode.replaces:
                reached = form.cumulative((edges[:, None] - born).clip(age, exit_))
                expected = np.nan_to_num(np.diff(reached, axis=0) * rates[k] * weight[unit], nan=MOST_EXPECTED)
                work[:, k + 1] += np.transpose([np.bincount(future, row, futures) for row in expected])
        going = np.flatnonzero(born + exit_ < horizon)
        future, unit, born, frailties = future[going], unit[going], (born + exit_)[going], frailties[:, going]
        np.add.at(work, (future, cause[going], np.searchsorted(edges, born, "right") - 1), weight[unit])
        # The wildest draws may go on almost for ever. They already lie beyond the upper limit.
        wild = generation > WILD_GENERATIONS and len(np.unique(future)) <= futures / 50
        if not len(age := np.zeros(len(going))) or wild:
            repaired = [k + 1 for k, mode in enumerate(modes) if not mode.replaces]
            work[:, repaired] = generator.poisson(work[:, repaired].clip(0, MOST_EXPECTED))
            return work
    raise RelcoreError(f"A unit would be replaced over {MOST_GENERATIONS:,} times. Forecast a shorter time.")
