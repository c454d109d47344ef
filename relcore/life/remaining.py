"""What is left of a life at a given age."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.life import LifeIntegrals
from relcore.life.cautions import B10
from relcore.life.result import LifeFit

MOST_AGES = 60
"""Of more distinct ages, the bounds are worked out at so many, and interpolated between them."""

LEAST_SURVIVAL = 1e-8
"""The mean life left is a difference of two integrals over the survival. Below this it has no digits left."""


@np.errstate(all="ignore")
def life_ahead(fit: LifeFit, ages: Array, period: float, confidence_level: float) -> pd.DataFrame:
    """For units of these ages, the columns that `remaining_life` describes."""
    knots = np.unique(ages)
    if len(knots) > MOST_AGES:
        evenly = np.linspace(knots[0], knots[-1], MOST_AGES // 2)
        knots = np.union1d(evenly, np.quantile(knots, np.linspace(0, 1, MOST_AGES // 2)))
    answers = fit._answers
    columns = {}
    for name, estimate, (lower, upper) in (
        ("chance", answers.chance_within(ages, period), answers.chance_bounds(knots, period, confidence_level)),
        ("median_left", answers.life_left(ages, 0.5), answers.life_left_bounds(knots, 0.5, confidence_level)),
    ):
        columns[name] = estimate
        columns[f"{name}_lower"] = _interpolated(ages, knots, lower)
        columns[f"{name}_upper"] = _interpolated(ages, knots, upper)
    return pd.DataFrame({**columns, "b10_left": answers.life_left(ages, B10), "mean_left": _mean_left(fit, ages)})


def _interpolated(ages: Array, knots: Array, values: Array) -> Array:
    return np.interp(ages, knots, values) if len(knots) else values


def _mean_left(fit: LifeFit, ages: Array) -> Array:
    if not fit.has_estimate or not len(ages):
        return np.full(len(ages), fit.mean_life())
    life = LifeIntegrals(list(fit.model.modes.values()), [], rows=1)
    survival = fit.reliability(ages)
    return np.where(survival > LEAST_SURVIVAL, (life.whole[0] - life.until(ages[None])[0, 0]) / survival, np.nan)
