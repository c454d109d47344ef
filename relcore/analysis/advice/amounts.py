"""The costs, for the groups of modes that the advice fits."""

from dataclasses import dataclass

import numpy as np

from relcore.analysis.advice.assessment import Assessment
from relcore.core.arrays import Array
from relcore.core.words import listing
from relcore.policy.costs import Costs, direct_costs, discount_rate, downtime_hours
from relcore.policy.replacement import aimed_at

MOST_MODES_NAMED = 2


@dataclass(frozen=True, eq=False)
class Amounts:
    """Each array is for a planned job, and then for a failure in each group of modes."""

    direct: Array
    hours: Array
    per_hour: float
    discount: float
    """The interest, as a continuous rate per unit of age."""
    aim: str
    names: list[str]
    replaces: Array
    """These two are for the groups alone."""

    @classmethod
    def of(cls, costs: Costs, assessment: Assessment, aim: str) -> "Amounts":
        process = next(iter(assessment.processes.values()))
        modes = list(process.modes)
        aimed_at(costs, process, modes, aim=aim)  # Refuses an aim that these costs cannot serve.
        groups = [mode.group for mode in assessment.modes]

        def by_group(amounts: Array) -> Array:
            of_mode = dict(zip(modes, amounts[1:], strict=True))
            pooled = [sum(of_mode[name] * share for name, share in group.shares.items()) for group in groups]
            return np.array([amounts[0], *pooled])

        return cls(
            direct=by_group(direct_costs(costs, process, modes)),
            hours=by_group(downtime_hours(costs, process, modes)),
            per_hour=costs.downtime_per_hour,
            discount=discount_rate(costs, assessment.time_unit),
            aim=aim,
            names=[listing(group.shares, MOST_MODES_NAMED) for group in groups],
            replaces=np.array([next(iter(group.shares)) in process.replacing_modes for group in groups]),
        )

    @property
    def downtime(self) -> Array:
        """The cost of the hours down."""
        return self.per_hour * self.hours

    @property
    def total(self) -> Array:
        return self.direct + self.downtime

    @property
    def aimed(self) -> Array:
        """What the plan makes least: money, or hours down."""
        return self.total if self.aim == "cost" else self.hours
