"""A virtual-age model: what it expects of a unit under given conditions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.life import CycleModes, LifeIntegrals, MeanFunction
from relcore.core.modes import chosen_modes
from relcore.records.covariate_rows import term_columns
from relcore.records.covariates import Conditions, Covariate, covariates_behind, term_values
from relcore.records.fleet import Fleet, arrays_of, as_labels
from relcore.records.units import UNSTATED
from relcore.virtual_age.futures import VirtualAgeUnits
from relcore.virtual_age.long_run import PlannedWork
from relcore.virtual_age.mean_function import RepairCurve
from relcore.virtual_age.mode import Ageing, VirtualAge
from relcore.virtual_age.paths import Plan


@dataclass(frozen=True)
class VirtualAgeModel(NotebookDisplay):
    """Independent failure modes, each with its own virtual age. It serves wherever policy takes a `FailureModel`.

    A planned job restores its share of every mode's age, and a failure in one of `replacing_modes` all of it. Long-run
    costs are those of the steady state, after many planned jobs.

    Parameters
    ----------
    modes : mapping of str to VirtualAge
        Each mode's hazard, and what its jobs restore.
    replacing_modes : iterable of str, optional
        The modes whose failure replaces the unit.
    clock : {"planned", "any"}
        What a planned age counts from: the last planned job or replacement, or the last job of any kind.
    time_unit : str, optional
        The unit of age.
    oldest_age : float, optional
        How far the data behind the model reach.
    origin_known : bool, optional
        False if ages count from the start of the records, and not from new.
    covariates : tuple, optional
        The levels or the range of each covariate. By default they follow from the modes' effects.

    Examples
    --------
    >>> model = rc.VirtualAgeModel({"seal": rc.VirtualAge(2.5, 1000, repair_restores=1)}, time_unit="hours")
    >>> costs = rc.Costs(1, repair=5)
    >>> [round(rc.optimal_replacement(model.with_clock(clock), costs).age) for clock in ("planned", "any")]
    [478, 493]
    """

    modes: Mapping[str, VirtualAge]
    replacing_modes: Iterable[str] = ()
    _: KW_ONLY
    clock: str = "planned"
    time_unit: str = UNSTATED
    oldest_age: float = np.inf
    origin_known: bool = True
    covariates: tuple[Covariate, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not self.modes or not all(isinstance(mode, VirtualAge) for mode in self.modes.values()):
            raise RelcoreError('A model needs a VirtualAge for each mode, such as {"seal": VirtualAge(2.5, 1000, 1)}.')
        require_one_of("clock", self.clock, ("planned", "any"))
        object.__setattr__(self, "replacing_modes", as_labels(self.replacing_modes))
        for name in self.replacing_modes:
            chosen_modes(self.modes, name)
        if not self.covariates:
            terms = [term for mode in self.modes.values() for term in mode.effects]
            object.__setattr__(self, "covariates", covariates_behind(terms))

    @property
    def provenance(self) -> None:
        """None, so a forecast follows the model as given. The fit has already given sparse modes a constant rate."""
        return None

    @cached_property
    def draw_count(self) -> int | None:
        """How many draws the parameters hold; None for an ordinary model."""
        scale = next(iter(self.modes.values())).scale
        return len(scale) if np.ndim(scale) else None

    def with_clock(self, clock: str) -> Self:
        """The same model under a plan that counts its age from another moment.

        Parameters
        ----------
        clock : {"planned", "any"}
            With "any", every repair restarts the clock too. That is the better plan where a repair renews.

        Returns
        -------
        VirtualAgeModel
        """
        return replace(self, clock=clock)

    def take_draws(self, rows: Array | slice) -> Self:
        """The model of some of the draws.

        Parameters
        ----------
        rows : ndarray or slice
            Which draws, counted from 0.

        Returns
        -------
        VirtualAgeModel
        """
        return replace(self, modes={name: mode._map(lambda column: column[rows]) for name, mode in self.modes.items()})

    def expected_failures(self, age: ArrayLike, at: Conditions | None = None, *, mode: str | None = None) -> Any:
        """The failures from new up to `age`, were the unit only ever repaired.

        Parameters
        ----------
        age : float or array_like
            From 0 up, in the model's unit of age.
        at : mapping, optional
            The value of each covariate. One that is left out is at its reference level, or at 0.
        mode : str, optional
            One mode. By default, the sum of all.

        Returns
        -------
        float or ndarray
            Shaped like `age`. From draws, it has one row for each.
        """
        curves = [self._curve(name, own) for name, own in self._ageing(at, chosen_modes(self.modes, mode)).items()]
        return self._at_ages(age, lambda ages: sum(curve.cumulative(ages) for curve in curves))

    def reliability(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age` with no failure of any mode.

        Parameters
        ----------
        age, at
            As for `expected_failures`.

        Returns
        -------
        float or ndarray
        """
        return self._at_ages(age, lambda ages: np.exp(self._life(at, self.modes).log_survival(ages)))

    def survival(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age` with no failure that replaces it.

        Parameters
        ----------
        age, at
            As for `expected_failures`.

        Returns
        -------
        float or ndarray
        """
        return self._at_ages(age, lambda ages: np.exp(self._life(at, self.replacing_modes).log_survival(ages)))

    @np.errstate(all="ignore")
    def age_at_failure_chance(self, chance: float, at: Conditions | None = None) -> Array:
        """The age by which a failure has replaced this share of new units; where no mode replaces, has struck them.

        Parameters
        ----------
        chance : float
            A share between 0 and 1.
        at : mapping, optional
            As for `expected_failures`.

        Returns
        -------
        ndarray
            One age for each draw, or a single one.
        """
        return self._life(at, self.replacing_modes or self.modes).quantile(chance)

    def cycle_modes(self, at: Conditions | None = None) -> CycleModes:
        """How a unit fails under a plan, in the form that `optimal_replacement` and `cost_rate` ask of any model.

        Parameters
        ----------
        at : mapping, optional
            As for `expected_failures`.

        Returns
        -------
        CycleModes
        """
        replacing = list(self.replacing_modes)
        repaired = [name for name in self.modes if name not in replacing]
        modes = self._ageing(at, [*replacing, *repaired])
        any_clock = self.clock == "any" and bool(repaired)
        overhauls_renew = all(mode.overhaul_renews for mode in modes.values())
        if any_clock and not replacing and overhauls_renew and len(modes) == 1:
            (only,) = modes.values()
            if ((only.repair_keeps == 0) | (only.shape == 1)).all():
                return CycleModes(modes, renewing=tuple(repaired))
        curves = {name: self._curve(name, mode) for name, mode in modes.items()}
        if replacing and overhauls_renew and not any_clock:
            return CycleModes(curves)
        plan = Plan(list(modes.values()), len(replacing), any_clock)
        return CycleModes(curves, long_run=PlannedWork(plan, list(curves.values())))

    def unit_states(self, fleet: Fleet, units: pd.DataFrame) -> VirtualAgeUnits["VirtualAgeModel"]:
        """The present state of units in service, in the form that `forecast` and `due_list` ask of any model.

        Parameters
        ----------
        fleet : Fleet
            The records, from which each unit's virtual ages follow.
        units : DataFrame
            Rows of `fleet.windows` under their own index, with each unit's present `age` and its `size`.

        Returns
        -------
        object
            It gives the units' risks, and simulates their futures.
        """
        values = term_columns(self, units)
        modes = {}
        for name, mode in self.modes.items():
            ageing = mode._ageing(values, self.draw_count or 1)
            modes[name] = replace(ageing, scale=ageing.scale * np.ones(len(units)))
        restores = self.clock == "any" or not all(mode.is_minimal for mode in modes.values())
        if restores and (arrays_of(fleet).size != 1).any():
            raise RelcoreError(
                "The records do not say which item of a group was repaired, so no item's own age is known. Give each "
                "item as a unit, or use minimal repair."
            )
        return VirtualAgeUnits(
            modes,
            fleet,
            units,
            replacing=[name in self.replacing_modes for name in self.modes],
            any_clock=self.clock == "any",
            with_scales=self._with_scales,
        )

    def _with_scales(self, scales: Array) -> "VirtualAgeModel":
        modes = {
            name: replace(mode, scale=scales[:, [column]], effects={}, centre={})
            for column, (name, mode) in enumerate(self.modes.items())
        }
        return replace(self, modes=modes, covariates=())

    def _ageing(self, at: Conditions | None, names: Iterable[str]) -> dict[str, Ageing]:
        values = term_values(self.covariates, at)
        return {name: self.modes[name]._ageing(values, self.draw_count or 1) for name in names}

    def _curve(self, name: str, mode: Ageing) -> MeanFunction:
        return mode if name in self.replacing_modes or mode.is_minimal else RepairCurve(mode)

    def _life(self, at: Conditions | None, ending: Iterable[str]) -> LifeIntegrals:
        return LifeIntegrals(list(self._ageing(at, ending).values()), [], self.draw_count or 1)

    @np.errstate(all="ignore")
    def _at_ages(self, age: ArrayLike, answer: Callable[[Array], Any]) -> Any:
        ages = np.asarray(age, float)
        if not (ages >= 0).all():
            raise RelcoreError("An age is negative or missing. Give ages from 0 up.")
        by_draw = answer(np.tile(ages.ravel(), (self.draw_count or 1, 1)))
        if self.draw_count:
            return by_draw.reshape(-1, *ages.shape)
        return by_draw.reshape(ages.shape) if ages.ndim else by_draw.item()
