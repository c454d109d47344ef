import math

import pytest

import relcore as rc
from tests.helpers import assert_matches, example_fleet, lifetimes, public_fleet


def test_the_mean_cumulative_function_and_its_robust_error_match_other_software():
    table = rc.mean_cumulative_function(public_fleet("valve_seats"), [200, 400, 600, 653])
    ours = {f"mcf@{row.age:g}": row.mean for row in table.itertuples()}
    ours |= {f"robust_se@{row.age:g}": row.standard_error for row in table.itertuples()}
    assert_matches(ours, "fleets/valve_seats.csv", "mcf")


def test_a_group_counts_per_item():
    eight_valves = example_fleet("valves").groups("diameter")[4]
    assert rc.mean_cumulative_function(eight_valves)["mean"].iloc[-1] == pytest.approx(29 / 8)


def test_total_time_on_test_by_hand():
    assert rc.total_time_on_test(lifetimes([1, 2, 3, 4]))["exposure"].tolist() == pytest.approx([0.4, 0.7, 0.9, 1])


def test_with_one_watch_for_all_the_interval_is_that_of_a_mean():
    counts = [1, 2, 3, 4, 10]  # Mean 4, standard deviation √12.5; Student's t on 4 degrees of freedom is 2.776445.
    rows = [f"{unit},{age + 1}" for unit, n in zip("ABCDE", counts, strict=True) for age in range(n)]
    fleet = rc.read_fleet("Asset,Age\n" + "\n".join(rows), freeze=20)
    assert rc.mean_cumulative_function(fleet, 20)["upper"].item() == pytest.approx(
        4 * math.exp(2.776445 * 2.5**0.5 / 4)
    )
