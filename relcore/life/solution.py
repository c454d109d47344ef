"""The maximum of a likelihood, and the bounds around it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.errors import require_confidence_level
from relcore.life.distributions.base import Distribution
from relcore.life.likelihood import Likelihood
from relcore.life.region import Quantity, Region
from relcore.life.roots import crossing
from relcore.life.sample import Sample

Answer = Callable[[Array, Array], Array]
"""A function of points and of a column of arguments, such as ages, that answers with a column."""

NO_END = np.log(1e8)
"""A bound that lies by this factor from its estimate stands for 0 or infinity."""

SCALE_RANGE = 50
"""In the working scale. The bound from no failures lies well within it."""


class Outcome(Enum):
    VERIFIED = auto()
    PLAIN_WEIBULL = auto()
    """An extension has no proper maximum, and the plain Weibull stands in."""
    NO_FAILURES = auto()
    """The shape is held, so the scale has a lower bound."""
    NO_ESTIMATE = auto()


@dataclass(frozen=True, eq=False)
class Solution:
    """`point` has every working parameter, and `hessian` those that are not held. Without an estimate they are NaN."""

    distribution: Distribution
    sample: Sample
    likelihood: Likelihood
    point: Array
    value: float
    hessian: Array
    outcome: Outcome

    @property
    def free_parameters(self) -> int:
        return len(self.likelihood.free(self.point))

    @cached_property
    def region(self) -> Region:
        return Region(self.likelihood, self.likelihood.free(self.point), self.value, self.hessian)

    @np.errstate(all="ignore")
    def bounds(self, answer: Answer, arguments: ArrayLike, confidence_level: float) -> tuple[Array, Array]:
        """The likelihood bounds of the answer at each of the arguments, shaped like them."""
        require_confidence_level(confidence_level)
        flat = np.ravel(arguments)

        def quantity(points: Array, target: Array) -> Array:
            return answer(self.likelihood.completed(points), flat[target, None])[:, 0]

        if self.outcome is Outcome.NO_ESTIMATE or not flat.size:
            lower = upper = np.full(flat.size, np.nan)
        elif self.outcome is Outcome.NO_FAILURES:
            lower, upper = self._without_failures(quantity, flat.size, confidence_level)
        else:
            lower, upper = self.region.extremes(quantity, flat.size, confidence_level)
        return lower.reshape(np.shape(arguments)), upper.reshape(np.shape(arguments))

    @np.errstate(all="ignore")
    def log_bounds(self, answer: Answer, arguments: ArrayLike, confidence_level: float) -> tuple[Array, Array]:
        """The same for an answer that is a logarithm, turned back to a factor. Either end may be open."""
        lower, upper = self.bounds(answer, arguments, confidence_level)
        column = np.reshape(arguments, (-1, 1))
        estimate = answer(np.tile(self.point, (len(column), 1)), column).reshape(lower.shape)
        is_open = np.isfinite(estimate) & (lower < estimate - NO_END)
        return np.where(is_open, 0, np.exp(lower)), np.where(upper > estimate + NO_END, np.inf, np.exp(upper))

    def _without_failures(self, quantity: Quantity, targets: int, confidence_level: float) -> tuple[Array, Array]:
        """From no failures at all to the scale at which no failure has the chance 1 - `confidence_level`."""
        wanted = np.log(-np.log1p(-confidence_level))
        least_scale = crossing(
            lambda scale, _: wanted - np.log(-self.likelihood.values(scale[:, None])),
            low=np.array([-SCALE_RANGE]),
            high=np.array([SCALE_RANGE]),
            at_low=np.array([-np.inf]),
            first=np.zeros(1),
            tolerance=1e-10,
        )
        ends = [quantity(np.full((targets, 1), scale), np.arange(targets)) for scale in (least_scale.item(), np.inf)]
        return np.fmin(*ends), np.fmax(*ends)
