"""Before and after. Expected values are counted by hand, or come from the binomial distribution or a known truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import stats

import relcore as rc
from tests.helpers import seeds, system

START = pd.Timestamp("2020-01-01")


def fleet_of(days_by_asset, until=1000):
    windows = pd.DataFrame({"unit": range(len(days_by_asset)), "entry": 0, "exit": until, "installed": START})
    events = [(unit, day) for unit, days in enumerate(days_by_asset) for day in days]
    return rc.Fleet(windows, pd.DataFrame(events, columns=["unit", "age"]), time_unit="days")


def stepped(rng, before, after, at=600):
    """`before` and `after` are each asset's failures a day."""
    return fleet_of(
        [
            np.r_[rng.uniform(0, at, rng.poisson(old * at)), rng.uniform(at, 1000, rng.poisson(new * (1000 - at)))]
            for old, new in zip(before, after, strict=True)
        ]
    )


def codes(result):
    return {caution.code for caution in result.cautions}


def test_a_log_is_split_at_midnight_and_needs_no_installation_dates():
    dates = ["2023-01-10", "2023-02-10", "2023-05-31", "2023-06-01", "2023-03-03"]
    log = pd.DataFrame({"Asset": list("AAABB"), "Date": dates, "Mode": ["leak", "leak", "crack", "crack", "leak"]})
    fleet = rc.read_fleet(log, records_start="2023-01-01", freeze="2024-01-01")
    change = rc.before_after(fleet, "2023-06-01", cost={"leak": 100, "crack": 500})
    assert change.rate_ratio == pytest.approx((1 / 214) / (4 / 151))
    assert change.failures_avoided == pytest.approx(4 / 151 * 214 - 1)
    assert change.money_avoided == pytest.approx(change.failures_avoided * (3 * 100 + 500) / 4)
    assert rc.before_after(fleet, "2023-06-01", mode="leak").interval[0] == 0


def test_with_no_scatter_to_go_by_the_test_and_the_interval_are_the_binomials():
    change = rc.before_after(system([5, 11, 19, 24, 30, 33, 38, 71], 100), 40)

    def mid_tail(ratio):
        after = stats.binom(8, 60 * ratio / (40 + 60 * ratio))
        return after.cdf(0) + after.pmf(1) / 2

    assert change.pvalue == pytest.approx(2 * mid_tail(1))
    assert [mid_tail(limit) for limit in change.interval] == pytest.approx([0.975, 0.025])
    assert change.finding == "better"


def test_a_gain_on_one_asset_of_many_is_not_as_sure_as_its_count():
    rng = np.random.default_rng(0)
    fleet = stepped(rng, [0.15] + [0.03] * 11, [0.0] + [0.03] * 11)
    change = rc.before_after(fleet, 600)
    after = int((fleet.events["age"] >= 600).sum())
    assert stats.binomtest(after, len(fleet.events), 0.4).pvalue < 0.01
    assert change.finding == "no clear change" and "scatter_allowed_for" in codes(change)


def test_assets_that_differ_steadily_do_not_hide_a_change():
    rates = np.geomspace(0.005, 0.1, 20)
    change = rc.before_after(stepped(np.random.default_rng(1), rates, rates / 2), "2021-08-23")
    assert change.finding == "better" and change.interval[0] < 0.5 < change.interval[1] < 0.75


def test_the_search_finds_a_step_and_gives_a_wider_interval_for_it():
    fleet = stepped(np.random.default_rng(2), [0.03] * 10, [0.01] * 10)
    found = rc.before_after(fleet, rng=0)
    assert found.at_interval[0] <= START + pd.Timedelta(days=600) <= found.at_interval[1]
    assert (found.at_interval[1] - found.at_interval[0]).days < 200
    known = rc.before_after(fleet, found.at)
    assert found.finding == "better" and found.rate_ratio == known.rate_ratio
    assert found.interval[0] < known.interval[0] and known.interval[1] < found.interval[1]


def test_the_search_allows_for_having_searched():
    rng = np.random.default_rng(3)
    fleets = [stepped(rng, [0.005] * 20, [0.005] * 20) for _ in range(30)]
    found = [rc.before_after(fleet, rng=0) for fleet in fleets]
    as_if_known = [rc.before_after(fleet, each.at) for fleet, each in zip(fleets, found, strict=True)]
    assert sum(each.pvalue < 0.05 for each in found) <= 3
    assert sum(each.pvalue < 0.05 for each in as_if_known) >= 8


def test_steady_wear_is_not_put_down_to_the_change():
    rng = np.random.default_rng(4)
    change = rc.before_after(fleet_of([1000 * np.sqrt(rng.random(30)) for _ in range(10)]), 500)
    assert change.finding == "worse" and "drift_not_step" in codes(change)


def test_better_assets_that_join_are_not_put_down_to_the_change():
    windows = pd.DataFrame({"unit": range(20), "entry": [0] * 5 + [500] * 15, "exit": 1000})
    events = pd.DataFrame([(unit, age) for unit in range(5) for age in range(25, 1000, 50)], columns=["unit", "age"])
    change = rc.before_after(rc.Fleet(windows, events, time_unit="days"), 500)
    assert change.rate_ratio == pytest.approx(0.25) and "assets_changed" in codes(change)


@pytest.mark.parametrize(
    ("at", "message"), [("2020-03-01", "no dates"), (100, "nothing on one side"), ("03/04/2020", "no clear date")]
)
def test_a_moment_that_cannot_be_used_is_refused(at, message):
    with pytest.raises(rc.RelcoreError, match=message):
        rc.before_after(system([5, 11], 100), at)


@given(seeds)
@settings(max_examples=10, deadline=None, derandomize=True)
def test_running_time_backwards_inverts_the_ratio(seed):
    fleet = stepped(np.random.default_rng(seed), [0.01] * 8, [0.007] * 8)
    backwards = fleet.with_tables(fleet.windows, fleet.events.assign(age=1000 - fleet.events["age"]))
    change = rc.before_after(fleet, 600)
    mirrored = rc.before_after(backwards, 400)
    assert change.rate_ratio == pytest.approx(1 / mirrored.rate_ratio)
    assert change.interval == pytest.approx([1 / limit for limit in mirrored.interval[::-1]])
    assert (change.pvalue < 0.05) == (not change.interval[0] <= 1 <= change.interval[1])
