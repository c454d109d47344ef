"""What a log shows of how something is maintained today."""

from dataclasses import dataclass

from relcore.analysis.focus.prices import Price


@dataclass(frozen=True)
class Practice:
    """The work that was done in all the time on record, whether or not the ages are known.

    Attributes
    ----------
    exposure : float
        The time in service, over all assets and positions, in the fleet's unit of time.
    failures, repairs : int
        The failures that renewed the part or the unit, and those that were repaired.
    planned_renewals : int
        The planned jobs that renewed it.
    planned_age : float or None
        Their median age, where that is known.
    other_planned : Price
        The planned jobs that renewed nothing, such as inspections: how many, and what one costs.
    """

    exposure: float
    failures: int
    repairs: int
    planned_renewals: int
    planned_age: float | None
    other_planned: Price
