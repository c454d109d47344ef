"""One failure mode: a Weibull hazard, and how far each job turns its age back."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Self

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError, require_one_of

_PARAMETERS = ("shape", "scale", "repair_restores", "overhaul_restores")


@dataclass(frozen=True)
class VirtualAge:
    """A mode whose intensity is (shape / scale) (v / scale)^(shape - 1) · exp(Σ effect · covariate) at virtual age v.

    The virtual age grows with time, and each job takes a share of it away (Kijima, 1989). In draws of a model, each
    number is a column.

    Parameters
    ----------
    shape, scale : float
        Those of the Weibull life of a new unit. The scale is in the unit of age.
    repair_restores : float
        From 0, a minimal repair, to 1, a repair that renews.
    overhaul_restores : float
        The share of the virtual age that a planned job takes away.
    repair : {"kijima1", "kijima2"}
        Whether a repair restores its share of the age gained since the last job, or of the whole virtual age.
    effects : mapping, optional
        The logarithm of the rate ratio of each term, such as "load" or "duty[acid]".
    centre : mapping, optional
        The value of each term at which `scale` holds. By default it is 0.

    Examples
    --------
    >>> rc.VirtualAge(2.5, 1000, repair_restores=0.6).overhaul_restores
    1.0
    """

    shape: Any
    scale: Any
    repair_restores: Any = 0.0
    overhaul_restores: Any = 1.0
    _: KW_ONLY
    repair: str = "kijima1"
    effects: Mapping[str, Any] = field(default_factory=dict)
    centre: Mapping[str, float] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        require_one_of("repair", self.repair, ("kijima1", "kijima2"))
        for name in ("shape", "scale"):
            value = getattr(self, name)
            if not np.all((value > 0) & (value < np.inf)):
                raise RelcoreError(f"The {name} is {value!r}. Give a finite number above 0.")
        for name in ("repair_restores", "overhaul_restores"):
            value = getattr(self, name)
            if not np.all((value >= 0) & (value <= 1)):
                raise RelcoreError(f"{name} is {value!r}. Give a share from 0 (nothing) to 1 (all).")

    def _map(self, change: Callable[[Any], Any]) -> Self:
        """With each of the parameters that are columns changed."""

        def changed(value: Any) -> Any:
            return change(value) if np.ndim(value) else value

        parameters = {name: changed(getattr(self, name)) for name in _PARAMETERS}
        return replace(self, **parameters, effects={term: changed(value) for term, value in self.effects.items()})

    def _log_factor(self, values: Mapping[str, Any]) -> Any:
        return sum(effect * (values[term] - self.centre.get(term, 0)) for term, effect in self.effects.items())

    def _ageing(self, values: Mapping[str, Any], rows: int) -> "Ageing":
        """The mode at these values of the terms."""
        ones = np.ones((rows, 1))
        return Ageing(
            shape=self.shape * ones,
            scale=self.scale * np.exp(-self._log_factor(values) / self.shape) * ones,
            repair_keeps=(1 - self.repair_restores) * ones,
            overhaul_keeps=(1 - self.overhaul_restores) * ones,
            whole_age=self.repair == "kijima2",
        )


@dataclass(frozen=True)
class Ageing:
    """A mode under fixed conditions. Its parameters are columns with a row for each draw, unless they were picked.

    It is also the `MeanFunction` of a mode that replaces the unit, or that is repaired minimally.
    """

    shape: Array
    scale: Array
    repair_keeps: Array
    overhaul_keeps: Array
    whole_age: bool

    @property
    def is_minimal(self) -> bool:
        """Whether repairs leave the hazard as it was."""
        return bool(((self.repair_keeps == 1) | (self.shape == 1)).all())

    @property
    def overhaul_renews(self) -> bool:
        return bool(((self.overhaul_keeps == 0) | (self.shape == 1)).all())

    @property
    def typical_age(self) -> Array:
        return self.scale

    def pick(self, index: Any) -> "Ageing":
        """With every parameter indexed alike, after all have been given the form of the scale."""

        def picked(value: Array) -> Array:
            return np.broadcast_to(value, self.scale.shape)[index]

        return Ageing(
            shape=picked(self.shape),
            scale=self.scale[index],
            repair_keeps=picked(self.repair_keeps),
            overhaul_keeps=picked(self.overhaul_keeps),
            whole_age=self.whole_age,
        )

    def cumulative(self, age: Array) -> Array:
        return (age / self.scale) ** self.shape

    def log_intensity(self, age: Array) -> Array:
        return np.log(self.shape / self.scale) + (self.shape - 1) * np.log(age / self.scale)

    def age_at(self, cumulative: Array) -> Array:
        return self.scale * cumulative ** (1 / self.shape)

    def after_repair(self, age: Array, after_last_job: Array) -> Array:
        """The virtual age that is left, from that at the failure and that which the job before it left."""
        if self.whole_age:
            return self.repair_keeps * age
        return after_last_job + self.repair_keeps * (age - after_last_job)
