"""Least squares on the mean cumulative function, as in Erto and Lepore (2017)."""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives, differences, maximise
from relcore.nhpp.mode_fit import ModeFit
from relcore.nhpp.problem import Problem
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
    pooled = pooled_system(problem.fleet, problem.in_mode)
    ages = pooled.age
    steps = 1 / pooled.at_risk[pooled.stretch]
    target = np.cumsum(steps)
    gap_starts = np.r_[0, pooled.exit[:-1]]

    def fitted(points: Array) -> Array:
        # Nothing was counted before the first entry or within a gap, so the curve is not credited there.
        curve = problem.curve(points)
        unobserved = np.cumsum(curve.cumulative(pooled.entry) - curve.cumulative(gap_starts), axis=1)
        return curve.cumulative(ages) - unobserved[:, pooled.stretch]

    def closeness(points: Array) -> Array:
        # Scaled to about the size of a log-likelihood, which the solver's tolerances are made for.
        return -((fitted(points) - target) ** 2).mean(axis=1) * len(ages) / target[-1] ** 2

    def objective(points: Array, rows: Array) -> Derivatives:
        return differences(closeness, points)

    point = problem.best(maximise(objective, problem.starts())).point
    values, jacobians, _ = differences(fitted, point[None])
    log_likelihoods, _, _ = problem.objective(point[None])
    by_failure = _influence_of_failures(jacobians[0], steps)
    residual = ((values[0] - target) ** 2).sum()
    return LeastSquaresFit(
        problem=problem,
        point=point,
        log_likelihood=float(log_likelihoods[0]),
        covariance=by_failure.T @ by_failure,
        r_squared=float(1 - residual / (len(ages) * target.var())) if len(ages) > 1 else np.nan,
        r_squared_uncentred=float(1 - residual / (target @ target)),
        influence=_influence_of_units(problem, by_failure, ages=ages, steps=steps),
    )


def _influence_of_failures(jacobian: Array, steps: Array) -> Array:
    """How far each failure moves the parameters. It lifts the target at its own age and at every later one."""
    oldest_first = np.flipud(jacobian.T)
    from_here_on = np.flipud(np.cumsum(oldest_first, axis=0))
    return (from_here_on * steps[:, None]) @ np.linalg.inv(jacobian @ jacobian.T)


def _influence_of_units(problem: Problem, by_failure: Array, *, ages: Array, steps: Array) -> Array:
    """A unit adds the influence of its own failures, and its time at risk dilutes that of all failures."""
    data = arrays_of(problem.fleet)
    parameters = by_failure.shape[1]
    influence = np.zeros((problem.fleet.units, parameters))

    dilution = np.vstack([np.zeros(parameters), np.cumsum(by_failure * steps[:, None], axis=0)])
    at_entry = dilution[np.searchsorted(ages, data.entry, "right")]
    at_exit = dilution[np.searchsorted(ages, data.exit, "right")]
    np.add.at(influence, data.unit, -data.size[:, None] * (at_exit - at_entry))

    by_age = np.argsort(data.age[problem.in_mode], kind="stable")
    failed_unit = data.unit[data.window[problem.in_mode]]
    np.add.at(influence, failed_unit[by_age], by_failure)
    return influence
