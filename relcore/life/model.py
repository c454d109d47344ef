"""A fitted life distribution as a failure process."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.life import CycleModes, LifeIntegrals
from relcore.core.modes import chosen_modes
from relcore.core.words import quoted
from relcore.life.curves import LifeCurve, LifeUnits
from relcore.records.covariates import Conditions, Covariate, term_values
from relcore.records.fleet import Fleet


@dataclass(frozen=True, eq=False)
class LifeModel(NotebookDisplay):
    """Units that are replaced at their first failure. `LifeFit.model` is one, and so are its draws.

    It serves wherever a `FailureModel` does: for replacement, forecasts and spares. It has no covariates, so `at`
    may only be empty.

    Attributes
    ----------
    modes : mapping
        Each mode's curve. Modes that were fitted as one share its hazard as they shared the failures.
    time_unit : str
    oldest_age : float
        How far the data behind the model reach.
    origin_known : bool
        False if ages count from the start of the records, and not from new.
    draw_count : int or None
        How many draws it holds. With draws, every answer has a row for each.
    """

    modes: Mapping[str, LifeCurve] = field(repr=False)
    _: KW_ONLY
    time_unit: str
    oldest_age: float
    origin_known: bool = True
    draw_count: int | None = None

    @property
    def replacing_modes(self) -> tuple[str, ...]:
        """All the modes, since every failure ends a life."""
        return tuple(self.modes)

    @property
    def covariates(self) -> tuple[Covariate, ...]:
        """There are none. `fit_life_groups` gives a model for each level of one."""
        return ()

    @property
    def provenance(self) -> None:
        """None, so a forecast follows the model as it is."""
        return None

    def survival(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age`.

        Parameters
        ----------
        age : float or array_like
            From 0 up, in the model's unit of age.
        at : mapping, optional
            Empty.

        Returns
        -------
        float or ndarray
            Shaped like `age`. From draws, it has one row for each.
        """
        with np.errstate(all="ignore"):
            return self._shaped(np.exp(self._life(at).log_survival(self._by_draw(age))), age)

    reliability = survival

    def intensity(self, age: ArrayLike, at: Conditions | None = None, *, mode: str | None = None) -> Any:
        """The hazard: failures per unit of age, among the units that have reached `age`.

        Parameters
        ----------
        age : float or array_like
            From 0 up, in the model's unit of age.
        at : mapping, optional
            Empty.
        mode : str, optional
            One mode. By default, the sum of all.

        Returns
        -------
        float or ndarray
            Shaped like `age`. From draws, it has one row for each.
        """
        term_values((), at)
        ages = self._by_draw(age)
        with np.errstate(all="ignore"):
            hazards = [np.exp(self.modes[name].log_intensity(ages)) for name in chosen_modes(self.modes, mode)]
        return self._shaped(np.sum(hazards, axis=0), age)

    def mean_life(self, at: Conditions | None = None) -> Any:
        """The mean age at failure. It is infinite where some units never fail, or the tail is heavy enough.

        Parameters
        ----------
        at : mapping, optional
            Empty.

        Returns
        -------
        float or ndarray
            From draws, one value for each.
        """
        with np.errstate(all="ignore"):
            return self._shaped(self._life(at).whole[0], 0)

    def median_life(self, at: Conditions | None = None) -> Any:
        """The age by which half of the units have failed. It is infinite if fewer than half ever do.

        Parameters
        ----------
        at : mapping, optional
            Empty.

        Returns
        -------
        float or ndarray
            From draws, one value for each.
        """
        return self._shaped(self.age_at_failure_chance(0.5, at), 0)

    mttf = mean_life
    median_time_to_failure = median_life

    def age_at_failure_chance(self, chance: float, at: Conditions | None = None) -> Array:
        """The age by which this share of the units has failed.

        Parameters
        ----------
        chance : float
            A share between 0 and 1.
        at : mapping, optional
            Empty.

        Returns
        -------
        ndarray
            One age for each draw, or a single one.
        """
        with np.errstate(all="ignore"):
            return self._life(at).quantile(chance)

    def take_draws(self, rows: Array | slice) -> Self:
        """The model of some of the draws.

        Parameters
        ----------
        rows : ndarray or slice
            Which draws, counted from 0.

        Returns
        -------
        LifeModel
        """
        if not self.draw_count:
            return self
        modes = {mode: curve.take(rows) for mode, curve in self.modes.items()}
        return replace(self, modes=modes, draw_count=len(np.arange(self.draw_count)[rows]))

    def cycle_modes(self, at: Conditions | None = None) -> CycleModes:
        """How a new unit fails, in the form that `optimal_replacement` and `cost_rate` ask of any model.

        Parameters
        ----------
        at : mapping, optional
            Empty.

        Returns
        -------
        CycleModes
        """
        term_values((), at)
        return CycleModes(self.modes)

    def unit_states(self, fleet: Fleet, units: pd.DataFrame) -> LifeUnits[Self]:
        """The present state of units in service, in the form that `forecast` and `due_list` ask of any model.

        Parameters
        ----------
        fleet : Fleet
            The records.
        units : DataFrame
            Rows of `fleet.windows`, with each unit's present `age` and its `size`.

        Returns
        -------
        object
            It gives the units' risks, and simulates their futures.
        """
        repaired = [mode for mode in fleet.modes if mode in self.modes and mode not in fleet.replacing_modes]
        if repaired:
            raise RelcoreError(
                f"In this model a failure renews the unit, but these records count age on through {quoted(repaired)}. "
                "Give the lives that the model was fitted to, such as fit.lives."
            )
        return LifeUnits(self, list(self.modes.values()), units["age"].to_numpy(), units["size"].to_numpy())

    def _life(self, at: Conditions | None) -> LifeIntegrals:
        return LifeIntegrals(list(self.cycle_modes(at).mean_functions.values()), [], self.draw_count or 1)

    def _by_draw(self, age: ArrayLike) -> Array:
        ages = checked_ages(age).ravel()
        return np.broadcast_to(ages, (self.draw_count or 1, len(ages)))

    def _shaped(self, values: Array, like: ArrayLike) -> Any:
        if self.draw_count:
            return values.reshape(self.draw_count, *np.shape(like))
        return plain(values.reshape(np.shape(like)))


def checked_ages(age: ArrayLike) -> Array:
    ages = np.asarray(age, float)
    if not (ages >= 0).all():
        raise RelcoreError("An age is negative or missing. Give ages from 0 up.")
    return ages


def plain(values: Array) -> Any:
    """A float where a single value was asked for."""
    return values if np.ndim(values) else float(values)
