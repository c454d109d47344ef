"""Whether best ages amount to advice to replace."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.policy.process import FailureProcess
from relcore.policy.replacement import ReplacementPlan

FAR_BEYOND_DATA = 5
"""A best age of more than this many times the oldest age seen comes from the formula alone, and is no plan."""


@dataclass(frozen=True)
class ReplacementVerdict(NotebookDisplay):
    """What a set of best ages amounts to.

    Attributes
    ----------
    action : {"replace", "run_to_failure", "wait", "investigate"}
        "wait" means that even the soonest best age lies far beyond the ages seen. "investigate" means that an age
        among those seen is best, and running to failure wins only by what the curve does beyond them.
    age : float
        The soonest best age, in the model's unit. For "investigate" it is the best of the ages seen, and for
        "run_to_failure" it is infinite.
    """

    action: Literal["replace", "run_to_failure", "wait", "investigate"]
    age: float


def replacement_verdict(model: FailureProcess, plans: Sequence[ReplacementPlan]) -> ReplacementVerdict:
    """Judge best ages against the ages that the data reach.

    Parameters
    ----------
    model : FailureModel
        The model that the plans came from.
    plans : sequence of ReplacementPlan
        The results of `optimal_replacement`, one for each set of conditions of interest.

    Returns
    -------
    ReplacementVerdict
        The action is "wait" if every best age is over five times the oldest age seen.

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"], oldest_age=50)
    >>> verdict = rc.replacement_verdict(model, [rc.optimal_replacement(model, rc.Costs(1, 5))])
    >>> verdict.action, round(verdict.age)
    ('wait', 493)
    """
    if not plans or model.draw_count:
        raise RelcoreError("A verdict takes a single model, and at least one plan that was made from it.")
    soonest = min(plan.age for plan in plans)
    if soonest < math.inf:
        is_far = soonest > FAR_BEYOND_DATA * model.oldest_age
        return ReplacementVerdict("wait" if is_far else "replace", soonest)
    soonest_seen = min(plan.best_age_seen for plan in plans)
    if soonest_seen < math.inf:
        return ReplacementVerdict("investigate", soonest_seen)
    return ReplacementVerdict("run_to_failure", math.inf)
