"""Least squares on the mean cumulative function, as in Erto and Lepore (2017)."""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives, differences, maximise
from relcore.nhpp.mode_fit import ModeFit, Problem
from relcore.records.fleet import arrays_of
from relcore.records.systems import pooled_system


@dataclass(frozen=True)
class LeastSquaresFit(ModeFit):
    r_squared: float
    r_squared_uncentred: float
    influence: Array
    """How each unit's weight moves the working parameters, to first order."""

    def replicates(self, weights: Array) -> Array:
        return self.point + (weights - 1) @ self.influence


def least_squares(problem: Problem) -> LeastSquaresFit:
    """Fit the curve to the mean cumulative function at each failure, stepping through ties one at a time."""
    pooled = pooled_system(problem.fleet, problem.chosen)
    ages, step = pooled.age, 1 / pooled.at_risk[pooled.stretch]
    target = np.cumsum(step)
    # Nothing was counted before the first entry or within a gap, so the curve is not credited there.
    unseen_from, unseen_to = np.r_[0, pooled.exit[:-1]], pooled.entry

    def fitted(points: Array) -> Array:
        curve = problem.curve(points)
        unseen = np.cumsum(curve.cumulative(unseen_to) - curve.cumulative(unseen_from), axis=1)
        return curve.cumulative(ages) - unseen[:, pooled.stretch]

    def objective(points: Array, rows: Array) -> Derivatives:
        return differences(lambda p: -((fitted(p) - target) ** 2).mean(axis=1) * len(ages) / target[-1] ** 2, points)

    point, _, _ = problem.best(maximise(objective, problem.starts()))
    curve, jacobian, _ = (part[0] for part in differences(fitted, point[None]))
    # A failure lifts the target at its own age and at every later one.
    later = np.cumsum(jacobian.T[::-1], axis=0)[::-1]
    pull = (later * step[:, None]) @ np.linalg.inv(jacobian @ jacobian.T)
    residual = ((curve - target) ** 2).sum()
    return LeastSquaresFit(
        problem,
        point,
        float(problem.objective(point[None], np.zeros(1))[0][0]),
        covariance=pull.T @ pull,
        r_squared=float(1 - residual / (len(ages) * target.var())) if len(ages) > 1 else np.nan,
        r_squared_uncentred=float(1 - residual / (target @ target)),
        influence=_by_unit(problem, ages, step, pull),
    )


def _by_unit(problem: Problem, ages: Array, step: Array, pull: Array) -> Array:
    """A unit's own failures pull on the fit; its time at risk dilutes the pull of all."""
    data = arrays_of(problem.fleet)
    diluted = np.vstack([np.zeros(pull.shape[1]), np.cumsum(pull * step[:, None], axis=0)])
    at_entry, at_exit = (diluted[np.searchsorted(ages, edge, "right")] for edge in (data.entry, data.exit))
    influence = np.zeros((problem.fleet.units, pull.shape[1]))
    np.add.at(influence, data.unit, -data.size[:, None] * (at_exit - at_entry))
    order = np.argsort(data.age[problem.chosen], kind="stable")
    np.add.at(influence, data.unit[data.window[problem.chosen]][order], pull)
    return influence
