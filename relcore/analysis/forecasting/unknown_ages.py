"""Forecasts from a whole history, in which some parts are of unknown age."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.advice.assessment import Assessment, assess
from relcore.analysis.advice.recording import unknown_ages
from relcore.analysis.forecasting.roster import NO_RECORD, Roster
from relcore.core.arrays import Array, Seed
from relcore.core.thresholds import TOO_FEW_FAILURES
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.whole_history import stated_unknown_ages, with_unknown_ages


def assess_history(fleet: Fleet, options: dict[str, Any], rng: Seed) -> Assessment:
    """Too few failures of known age leave only a constant rate. That needs no age, so then every life counts alike."""
    unknown = stated_unknown_ages(fleet)
    needed = 1 if options.get("form") else TOO_FEW_FAILURES
    if unknown.any() and np.count_nonzero(~unknown[arrays_of(fleet).window]) < needed:
        constant: dict[str, Any] = {"form": "constant", "repair": None}
        return assess(with_unknown_ages(fleet, ()), rng=rng, **options | constant)
    return assess(fleet, rng=rng, **options)


def known_ages(fleet: Fleet, units: pd.DataFrame, roster: Roster, any_clock: Array) -> Array:
    """For each of the `units` in service, whether its clock counts from a start that is on record."""
    unknown = unknown_ages(fleet)
    if not unknown.any():
        unknown |= not fleet.origin_known
    just_replaced = (roster.row == NO_RECORD) & (roster.asset != NO_RECORD)
    return ~unknown[units.index] | just_replaced | (any_clock & (roster.since_repair < roster.age))
