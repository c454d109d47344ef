"""What each kind of work costs, and how long it stops the unit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.nhpp.model import FailureModel

Amount = float | Mapping[str, float] | None


@dataclass(frozen=True)
class Costs:
    """The cost of a planned replacement, of a failure that replaces the unit, and of a repair.

    `corrective` and `repair` are one figure, or one for each mode. Either may be left out if the model has no
    mode of its kind. The hours are the downtime of each, and every such hour costs `downtime_per_hour`.
    """

    preventive: float
    corrective: Amount = None
    repair: Amount = None
    _: KW_ONLY
    downtime_per_hour: float = 0.0
    preventive_hours: float = 0.0
    corrective_hours: Amount = 0.0
    repair_hours: Amount = 0.0

    def __post_init__(self) -> None:
        _require_amount("The preventive cost", self.preventive)
        _require_amount("The preventive downtime", self.preventive_hours)
        _require_amount("The cost of an hour of downtime", self.downtime_per_hour)
        if self.preventive + self.preventive_hours * self.downtime_per_hour == 0:
            raise RelcoreError("The preventive cost is 0, which would have you replace without pause. Give its cost.")
        for what, amount in (self._of_failures("cost") | self._of_failures("downtime")).items():
            if isinstance(amount, Mapping):
                for mode, each in amount.items():
                    _require_amount(f'The {what} of "{mode}"', each)
            elif amount is not None:
                _require_amount(f"The {what}", amount)

    def _direct(self, model: FailureModel, modes: Sequence[str]) -> Array:
        """The cost of a planned replacement and of a failure of each mode, without downtime."""
        return np.array([self.preventive, *self._by_mode(model, modes, "cost")], float)

    def _hours(self, model: FailureModel, modes: Sequence[str]) -> Array:
        return np.array([self.preventive_hours, *self._by_mode(model, modes, "downtime")], float)

    def _total(self, model: FailureModel, modes: Sequence[str]) -> Array:
        return self._direct(model, modes) + self.downtime_per_hour * self._hours(model, modes)

    def _of_failures(self, what: str) -> dict[str, Amount]:
        amounts = (self.corrective, self.repair) if what == "cost" else (self.corrective_hours, self.repair_hours)
        return {f"corrective {what}": amounts[0], f"repair {what}": amounts[1]}

    def _by_mode(self, model: FailureModel, order: Sequence[str], what: str) -> list[float]:
        result: dict[str, float] = {}
        for (name, amount), replaces in zip(self._of_failures(what).items(), (True, False), strict=True):
            modes = [mode for mode in model.modes if (mode in model.replacing_modes) == replaces]
            given = amount if isinstance(amount, Mapping) else {} if amount is None else dict.fromkeys(modes, amount)
            if missing := [mode for mode in modes if mode not in given]:
                raise RelcoreError(f"The {name} of {quoted(missing)} is missing. Give it, even if it is 0.")
            if unknown := [mode for mode in given if mode not in modes]:
                kind = name.split()[0]
                raise RelcoreError(f"The model has no {kind} mode {quoted(unknown)}. Check its name and kind.")
            result.update(given)
        return [result[mode] for mode in order]


def _require_amount(name: str, amount: object) -> None:
    if not isinstance(amount, Real) or not 0 <= float(amount) < math.inf:
        raise RelcoreError(f"{name} is {amount!r}. Give a finite amount from 0 up.")
