"""Planned orders that do not say what was done are judged by the failures that follow them."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc


def log(renews):
    """Bearings with Weibull (3, 500 days) lives on 200 pumps, and a planned order on each every 400 days."""
    rng = np.random.default_rng(0)
    rows = []
    for pump in range(200):
        planned = rng.uniform(0, 400)
        failure = 500 * rng.weibull(3)
        while (day := min(planned, failure)) < 3600:
            is_planned = planned < failure
            rows.append((f"P{pump}", day, *(("PM02", "PM bearing") if is_planned else ("PM01", "replace bearing"))))
            if is_planned:
                planned += 400
            if renews or not is_planned:
                failure = day + 500 * rng.weibull(3)
    table = pd.DataFrame(rows, columns=["Asset", "Date", "Order type", "Description"])
    table["Date"] = (pd.Timestamp("2012-01-01") + pd.to_timedelta(table["Date"], "D")).dt.date
    return rc.read(table, part_rules={"bearing": ["bearing"]}, meanings={"PM01": "repair", "PM02": "planned"})


@pytest.mark.parametrize("renews", [True, False])
def test_the_true_life_is_found_whether_or_not_they_renew(renews):
    bearings = rc.focus_on(log(renews), part="bearing")
    assert ("planned_work_renews" in [caution.code for caution in bearings.cautions]) == renews
    fit = rc.fit_life(bearings.lifetimes)
    assert 365.25 * fit.estimates["scale"] == pytest.approx(500, rel=0.1)
    assert fit.estimates["shape"] == pytest.approx(3, rel=0.2)
