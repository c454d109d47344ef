"""Draws of a life model, in the form in which an NHPP's bootstrap gives them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.core.cautions import Caution
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.core.intervals import limits
from relcore.life.model import LifeModel

FEWEST_DRAWS = 20
MOST_DRAWS = 100_000
"""With fewer, even the extremes fall short of a 95% interval. More would only take time and memory."""


@dataclass(frozen=True)
class LifeBootstrap(NotebookDisplay):
    """Draws of a life model, for the uncertainty of all that derives from it. `LifeFit.bootstrap` makes one.

    It is used like a `Bootstrap`. The draws come from the likelihood itself, with no resampling of the lives, so none
    fails and their limits lie close to the likelihood bounds.

    Attributes
    ----------
    draws : LifeModel
        A model whose every answer has one row for each draw.
    confidence_level : float
        The level of `interval`.
    cautions : tuple of Caution
        Those of the fit.
    """

    draws: LifeModel
    confidence_level: float
    cautions: tuple[Caution, ...]

    def __post_init__(self) -> None:
        require_confidence_level(self.confidence_level)

    def first(self, draws: int) -> LifeModel:
        """Fewer of the draws, for work that is slow on all of them.

        Parameters
        ----------
        draws : int
            How many to keep at most.

        Returns
        -------
        LifeModel
        """
        return self.draws.take_draws(slice(draws))

    def interval(self, quantity: Callable[[LifeModel], Array | float]) -> tuple[Array, Array]:
        """The interval of anything that derives from the model.

        Parameters
        ----------
        quantity : callable
            Takes a model, such as `lambda model: model.mean_life()`.

        Returns
        -------
        lower, upper : ndarray
            The central limits over the draws, at `confidence_level`.
        """
        return limits(np.asarray(quantity(self.draws)), self.confidence_level)


def require_replicates(replicates: int) -> None:
    if not FEWEST_DRAWS <= replicates <= MOST_DRAWS:
        raise RelcoreError(f"replicates is {replicates}. Give from {FEWEST_DRAWS} to {MOST_DRAWS:,}.")
