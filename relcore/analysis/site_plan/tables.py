"""The tables of a site plan that have a row for each group."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.focus.part import FAILURE, REPAIR
from relcore.analysis.site_plan.appraised import Appraised
from relcore.analysis.site_plan.cautions import rests_on_share
from relcore.analysis.site_plan.courses import Course
from relcore.analysis.site_plan.rows import Row
from relcore.analysis.site_plan.survey import Key
from relcore.analysis.site_plan.terms import GroupTerms, SiteTerms, main_modes, mean_over
from relcore.records.fleet import Fleet

Chosen = Sequence[tuple[Row, Course]]

OF_COURSE = ("action", "age", "chance", "saving", "outlay", "own_saving", "code", "reason")
OF_ROW = ("pays_below", "age_today", "cost_today", "units")


def plan_table(chosen: Chosen) -> pd.DataFrame:
    rows = {
        row.group.key: [*(getattr(course, name) for name in OF_COURSE), *(getattr(row, name) for name in OF_ROW)]
        for row, course in chosen
    }
    return _by_group(rows, [*OF_COURSE, *OF_ROW])


def interval_table(chosen: Chosen, appraised: Appraised) -> pd.DataFrame:
    """Where a column splits a group, the age and the interval are those of the cohort that leads its row."""
    rows = {}
    for row, course in chosen:
        intervals = appraised.fixed_intervals(row, course)
        if not intervals or not row.group.evidence:
            continue
        cohorts = row.group.evidence.cohorts
        extra = sum(
            cohorts[label].units.size.sum() * fixed.cost_rate * fixed.extra / (1 + fixed.extra)
            for label, fixed in intervals.items()
        )
        leading = min(intervals, key=lambda label: course.ages[label] != course.age)
        rows[row.group.key] = [course.ages[leading], intervals[leading].interval, extra * appraised.ages_per_year]
    return _by_group(rows, ["age", "interval", "extra"]).astype(float)


def cost_table(chosen: Chosen, site: SiteTerms) -> pd.DataFrame:
    rows = {row.group.key: _costs(row, site) for row, _ in chosen if row.group.evidence}
    numbers = ["failure_cost", "failure_hours", "planned_cost", "planned_hours", "repair_cost"]
    table = _by_group(rows, [*numbers, "planned_cost_from", "failures_booked", "planned_booked"])
    return table.astype(dict.fromkeys(numbers, float))


def _costs(row: Row, site: SiteTerms) -> list[Any]:
    assert row.group.evidence and row.group.prices
    fleet = row.group.evidence.assessment.records
    assert isinstance(fleet, Fleet)
    terms = row.terms
    prices = row.group.prices
    main = main_modes(fleet)
    return [
        mean_over(main, terms.failure_costs, fleet) if set(main) <= terms.failure_costs.keys() else np.nan,
        mean_over(main, terms.failure_hours, fleet) or np.nan,
        terms.preventive_cost,
        terms.preventive_hours or np.nan,
        terms.failure_costs.get(REPAIR) if FAILURE in main else np.nan,
        _source(row, site),
        max((prices.failures[mode].costed for mode in main if mode in prices.failures), default=0),
        prices.planned.costed,
    ]


def _source(row: Row, site: SiteTerms) -> str:
    if row.terms.preventive_cost is None:
        return ""
    if site.costs.get(row.group.key, GroupTerms()).preventive_cost is not None:
        return "entered"
    return "share" if rests_on_share(row, site) else "orders"


def _by_group(rows: dict[Key, list[Any]], columns: list[str]) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples(list(rows), names=["asset_class", "part"])
    return pd.DataFrame(list(rows.values()), index, columns)
