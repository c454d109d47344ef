import numpy as np
import pandas as pd
import pytest

import relcore as rc

WINDOWS = {"unit": ["a", "a", "b"], "entry": [0, 6, 2], "exit": [4, 9, 5]}


def fleet(windows=(), events=None, **options):
    events = pd.DataFrame(events or {"unit": ["a"], "age": [3]})
    return rc.Fleet(pd.DataFrame(WINDOWS | dict(windows)), events, time_unit="years", **options)


def test_exposure_counts_gaps_late_entry_sizes_and_units_that_never_failed():
    assert fleet({"size": [2, 2, 10]}).exposure == 2 * 4 + 2 * 3 + 10 * 3


def test_without_a_mode_the_one_mode_is_all():
    assert fleet().modes == ("all",)


@pytest.mark.parametrize(
    ("windows", "events", "options", "cause"),
    [
        ({"entry": [0, 3, 2]}, None, {}, "row 2: it overlaps"),
        ({"exit": [4, 6, 5]}, None, {}, "row 2: the exit is not after"),
        ({"entry": [-1, 6, 2]}, None, {}, "negative age"),
        ({"exit": [4, "soon", 5]}, None, {}, "not a number"),
        ({"size": [1, 0, 1]}, None, {}, "size"),
        ({}, {"unit": ["a", "a"], "age": [3, 5]}, {}, "row 2: the age lies outside"),
        ({}, {"unit": ["c"], "age": [3]}, {}, "no window"),
        ({}, {"unit": ["a"], "age": [0]}, {}, "not above 0"),
        ({}, {"unit": ["a"], "age": [3]}, {"replacing_modes": ["all"]}, "lives on"),
        ({}, {"unit": ["a"]}, {}, 'lacks "age"'),
    ],
)
def test_impossible_records_are_refused_by_row(windows, events, options, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        fleet(windows, events, **options)


def test_a_misspelt_replacing_mode_has_a_caution():
    (caution,) = fleet(replacing_modes=["FM3"]).cautions
    assert "FM3" in caution
    assert caution.code == "unseen_replacing_mode"


def test_the_order_of_units_is_unknown_unless_it_is_given():
    assert fleet().units_in_order is False


@pytest.mark.parametrize("in_order", [True, False])
def test_each_part_of_a_fleet_knows_whether_its_units_are_in_order(in_order):
    whole = fleet(units_in_order=in_order)
    parts = [
        whole.subset(np.array([True, True, False])),
        whole.with_tables(whole.windows, whole.events),
        *whole.groups("unit").values(),
    ]
    assert {part.units_in_order for part in parts} == {in_order}


def test_changing_a_returned_table_leaves_the_fleet_alone():
    own = fleet()
    windows = own.windows
    windows.loc[0, "exit"] = 99
    assert own.windows["exit"][0] == 4


def test_groups_can_be_limited_to_those_that_fail_most():
    assert list(fleet(events={"unit": ["b"], "age": [3]}).groups("unit", most=1)) == ["b"]
