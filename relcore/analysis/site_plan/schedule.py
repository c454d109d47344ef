"""When each part in service is next due."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.site_plan.courses import Course
from relcore.analysis.site_plan.rows import Row
from relcore.analysis.site_plan.survey import Key, Survey
from relcore.records.units import DAYS_IN

COLUMNS = (
    "asset",
    "position",
    "asset_class",
    "part",
    "due",
    "due_in",
    "overdue",
    "age",
    "age_known",
    "replace_at",
    "interval",
    "cost",
)


def schedule_of(
    chosen: Iterable[tuple[Row, Course]], survey: Survey, *, intervals: Mapping[tuple[Key, Any], float]
) -> pd.DataFrame:
    """Of the parts that are due at once, those furthest past their age come first."""
    records = []
    for row, course in chosen:
        for label, planned_age in course.ages.items():
            assert row.group.evidence is not None
            units = row.group.evidence.cohorts[label].units
            interval = intervals.get((row.group.key, label), np.nan)
            for name, age, is_known, size in zip(units.name, units.age, units.is_known, units.size, strict=True):
                due_in = max(planned_age - age, 0)
                cost = size * (row.terms.preventive_cost or 0)
                place = _asset_and_position(name, survey.assets)
                ages = (age, is_known, planned_age, interval)
                records.append((*place, *row.group.key, pd.NaT, due_in, not due_in, *ages, cost))
    table = pd.DataFrame(records, columns=list(COLUMNS))
    if survey.end is not None:
        days = np.floor(table["due_in"].to_numpy(float) * DAYS_IN[survey.time_unit])
        table["due"] = survey.end.normalize() + pd.to_timedelta(days, unit="D")
    order = np.lexsort((-(table["age"] / table["replace_at"]).to_numpy(float), table["due_in"].to_numpy(float)))
    return table.iloc[order].reset_index(drop=True)


def _asset_and_position(place: str, assets: frozenset[str]) -> tuple[str, str]:
    """A focus names a place as its asset, a comma and its position."""
    asset, _, position = place.rpartition(", ")
    return (asset, position) if place not in assets and asset in assets else (place, "")
