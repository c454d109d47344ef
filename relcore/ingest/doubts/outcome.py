"""What a reading comes to, and how plausible that is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relcore.core.words import count, number, rounded
from relcore.ingest.account import faulty_share
from relcore.ingest.layouts.dispatch import Draft
from relcore.records.fleet import arrays_of
from relcore.records.units import UNSTATED

NOTHING_FAILED = 0.02
"""People rarely bring a file in which nothing failed."""
NO_SURVIVORS = 0.5
"""A table of lives often leaves the survivors out, so that is only a hint."""
FAULT_POWER = 4
"""A reading loses about half its weight for every sixth of the rows that it cannot use."""
LEAST_WEIGHT = 0.01

# Such rows were understood. Whether they should count is for the doubts about the observation period.
_OUTSIDE_THE_PERIOD = ("age_unknown", "before_records", "after_freeze")

NEAR = 0.1
"""Numbers of failures within this share of each other look alike at a glance."""

COMPARED_DIGITS = 3
"""Totals that agree to this many digits lead to the same results."""


@dataclass(frozen=True)
class Outcome:
    """Two readings with equal outcomes give the same results, so there is no need to ask which is right."""

    kind: str = ""
    """"lives", "log", "repairs" or "counts"; empty if the reading stopped."""
    assets: int = 0
    units: int = 0
    failures: int = 0
    intervals: int = 0
    exposure: float = 0
    oldest: float = 0
    mean_age: float = 0
    """At failure. It tells apart two columns of times that span the same period."""
    unit: str = UNSTATED
    modes: int = 0
    repairs: int = 0
    open_repairs: int = 0
    repair_time: float = 0
    repair_unit: str = UNSTATED

    @property
    def counts(self) -> "Outcome":
        """Without the modes, and without the repair times of a log."""
        if self.kind == "repairs":
            return self
        return replace(self, modes=0, repairs=0, open_repairs=0, repair_time=0, repair_unit=UNSTATED)


def outcome_of(draft: Draft) -> Outcome:
    reading = draft.reading
    if draft.trace.problem:
        return Outcome()
    outcome = _of_failures(draft)
    if not reading.repairs:
        return outcome
    table = reading.repairs.per_repair
    return replace(
        outcome,
        kind=outcome.kind or "repairs",
        repairs=len(table),
        open_repairs=int(table["censored"].sum()),
        repair_time=_compared(table["duration"].mean()),
        repair_unit=reading.repairs.time_unit,
    )


def _of_failures(draft: Draft) -> Outcome:
    reading = draft.reading
    lives = draft.trace.lifetimes
    if reading.fleet:
        fleet = reading.fleet
        are_lives = reading.layout in ("lifetimes", "inspections") and set(fleet.modes) <= set(fleet.replacing_modes)
        return Outcome(
            kind="lives" if are_lives else "log",
            assets=int(arrays_of(fleet).asset.max()) + 1,
            units=fleet.units,
            failures=len(fleet.events),
            exposure=_compared(fleet.exposure),
            oldest=_compared(fleet.oldest_age),
            mean_age=_compared(fleet.events["age"].mean()),
            unit=fleet.time_unit,
            modes=len(fleet.modes),
        )
    if lives:
        exposure = _compared(np.dot(lives.table["lower"], lives.table["count"]))
        outcome = Outcome(kind="lives", units=lives.units, failures=lives.failures, intervals=lives.intervals)
        return replace(outcome, exposure=exposure, unit=lives.time_unit, modes=len(lives.modes))
    if reading.layout == "orders" and (log := draft.log):
        modes = len(np.unique(log.meanings.mode[log.failures]))
        failures = int(log.quantity[log.failures].sum())
        return Outcome(kind="log", assets=int(log.assets.kept.sum()), failures=failures, modes=modes)
    if reading.counts:
        table = reading.counts.table
        outcome = Outcome(kind="counts", assets=len(table), failures=int(table["failures"].sum()))
        return replace(outcome, exposure=_compared(table["exposure"].sum()), unit=reading.counts.time_unit)
    return Outcome()


def _compared(total: float) -> float:
    return rounded(float(total), COMPARED_DIGITS) if total > 0 else 0


def unreadable_share(draft: Draft) -> float:
    account = draft.trace.accounts.get("records")
    return faulty_share(account, apart_from=_OUTSIDE_THE_PERIOD) if account else 0


def plausibility(draft: Draft, outcome: Outcome) -> float:
    """From 0, for a reading that stopped, to 1 for one with nothing odd about it."""
    if not outcome.kind:
        return 0
    weight = max((1 - unreadable_share(draft)) ** FAULT_POWER, LEAST_WEIGHT)
    if outcome.kind != "repairs" and not outcome.failures:
        return weight * NOTHING_FAILED
    if outcome.kind == "lives" and outcome.failures == outcome.units:
        return weight * NO_SURVIVORS
    return weight


def in_words(outcome: Outcome, among: Sequence[Outcome]) -> str:
    """The counts, and whatever else sets this outcome apart from those that it stands `among`."""
    if not outcome.kind:
        return "the file cannot be read so"
    same_counts = [other for other in among if _is_much_the_same(other, outcome)]

    parts = [_counts_in_words(outcome)] if outcome.kind != "repairs" else []
    if len({(other.exposure, other.unit) for other in same_counts}) > 1:
        parts.append(f"a total time observed of {_with_unit(outcome.exposure, outcome.unit)}")
    elif len({other.oldest for other in same_counts}) > 1:
        parts.append(f"ages up to {_with_unit(outcome.oldest, outcome.unit)}")
    if len({other.modes for other in same_counts}) > 1:
        parts.append(count(outcome.modes, "failure mode"))
    repairs_differ = len({(other.repairs, other.open_repairs, other.repair_time) for other in same_counts}) > 1
    if outcome.repairs and (outcome.kind == "repairs" or repairs_differ):
        parts.append(_repairs_in_words(outcome))
    return ", ".join(parts)


def _is_much_the_same(one: Outcome, other: Outcome) -> bool:
    """Whether their counts alone would hardly tell them apart."""
    if one.kind != other.kind or abs(one.failures - other.failures) > NEAR * one.failures:
        return False
    return one.assets == other.assets if one.kind == "log" else one.units == other.units


def _counts_in_words(outcome: Outcome) -> str:
    failures = count(outcome.failures, "failure")
    if outcome.kind == "counts":
        return f"{failures} from {count(outcome.assets, 'source')}"
    if outcome.kind == "log":
        return f"{failures} of {count(outcome.assets, 'asset')}"
    if outcome.intervals:
        failures += " found at inspections"
    running = outcome.units - outcome.failures
    return f"{failures} and {f'{running:,}' if running else 'none'} still running"


def _repairs_in_words(outcome: Outcome) -> str:
    words = f"{count(outcome.repairs, 'repair')} of {_with_unit(outcome.repair_time, outcome.repair_unit)} on average"
    return f"{words} ({outcome.open_repairs:,} still open)" if outcome.open_repairs else words


def _with_unit(value: float, unit: str) -> str:
    return number(value) if unit == UNSTATED else f"{number(value)} {unit}"
