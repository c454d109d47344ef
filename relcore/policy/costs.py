"""What each kind of work costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from relcore.errors import RelcoreError
from relcore.nhpp.model import FailureModel
from relcore.words import quoted

Cost = float | Mapping[str, float] | None


@dataclass(frozen=True)
class Costs:
    """The cost of a planned replacement, of a failure that replaces the unit, and of a repair.

    `corrective` and `repair` are one figure, or one for each mode. Either may be left out if the model
    has no mode of its kind.
    """

    preventive: float
    corrective: Cost = None
    repair: Cost = None

    def __post_init__(self) -> None:
        _require_amount("The preventive cost", self.preventive)
        if self.preventive == 0:
            raise RelcoreError("The preventive cost is 0, which would have you replace without pause. Give its cost.")
        for kind, cost in (("corrective", self.corrective), ("repair", self.repair)):
            if isinstance(cost, Mapping):
                for mode, amount in cost.items():
                    _require_amount(f'The {kind} cost of "{mode}"', amount)
            elif cost is not None:
                _require_amount(f"The {kind} cost", cost)

    def _by_mode(self, model: FailureModel) -> dict[str, float]:
        result = {}
        for kind, cost, replaces in (("corrective", self.corrective, True), ("repair", self.repair, False)):
            modes = [mode for mode in model.modes if (mode in model.replacing_modes) == replaces]
            given = cost if isinstance(cost, Mapping) else {} if cost is None else dict.fromkeys(modes, cost)
            if missing := [mode for mode in modes if mode not in given]:
                raise RelcoreError(f"The {kind} cost of {quoted(missing)} is missing. Give it, even if it is 0.")
            if unknown := [mode for mode in given if mode not in modes]:
                raise RelcoreError(f"The model has no {kind} mode {quoted(unknown)}. Check its name and kind.")
            result.update(given)
        return result


def _require_amount(name: str, amount: object) -> None:
    if not isinstance(amount, Real) or not 0 <= float(amount) < math.inf:
        raise RelcoreError(f"{name} is {amount!r}. Give a finite amount from 0 up.")
