"""Cox's partial likelihood for recurrent failures, with late entry and Breslow's ties.

statsmodels gives the same numbers, but builds each risk set in a loop, which took seconds on 100,000 failures.
"""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import Derivatives, maximise

LARGEST_ERROR = 50  # A standardised effect with a larger standard error has run off to infinity.


@dataclass(frozen=True)
class RiskSets:
    """Windows of `size` items each. Ages are ranks from 1, and a window is at risk after `entry`, up to `exit`."""

    design: Array
    size: Array
    entry: Array
    exit: Array

    def sums(self, values: Array) -> Array:
        """At each rank from 0, the sum of these values over the windows at risk."""
        ranks = self.exit.max() + 1
        changes = np.bincount(self.exit, values, ranks) - np.bincount(self.entry, values, ranks)
        return changes[::-1].cumsum()[::-1]


def cox_regression(windows: RiskSets, failure_window: Array, failure_rank: Array) -> tuple[Array, Array]:
    """The effects of the design's columns and their standard errors, which are NaN where there is no estimate."""
    design = windows.design
    anyone_at_risk = windows.sums(np.ones(len(design))) > 0
    compared = anyone_at_risk[failure_rank]
    failed = design[failure_window[compared]].sum(axis=0)
    ranks, failures = np.unique(failure_rank[compared], return_counts=True)

    def objective(points: Array, _: Array) -> Derivatives:
        (effects,) = points
        risk = windows.size * np.exp(design @ effects)
        totals = windows.sums(risk)[ranks]
        means = np.column_stack([windows.sums(risk * column)[ranks] / totals for column in design.T])
        hazard = np.bincount(ranks, failures / totals, len(anyone_at_risk)).cumsum()
        expected = risk * (hazard[windows.exit] - hazard[windows.entry])
        value = failed @ effects - failures @ np.log(totals)
        hessian = (means.T * failures) @ means - (design.T * expected) @ design
        return np.array([value]), (failed - failures @ means)[None], hessian[None]

    best = maximise(objective, np.zeros((1, design.shape[1])))
    (effects,) = best.points
    with np.errstate(invalid="ignore"):
        try:
            errors = np.sqrt(np.diag(np.linalg.inv(-best.hessians[0])))
        except np.linalg.LinAlgError:
            errors = np.full(len(effects), np.nan)
    finite = errors < LARGEST_ERROR
    return np.where(finite, effects, np.nan), np.where(finite, errors, np.nan)
