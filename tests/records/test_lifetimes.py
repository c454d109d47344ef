import pickle

import numpy as np
import pandas as pd
import pytest

import relcore as rc


def lives(**columns):
    return rc.Lifetimes(pd.DataFrame(columns), time_unit="hours")


def fleet(windows, events, **options):
    return rc.Fleet(pd.DataFrame(windows), pd.DataFrame(events), time_unit="days", **options)


def rows(made, *columns):
    return made.table[list(columns)].to_numpy().tolist()


def test_every_kind_of_life_is_counted():
    made = lives(lower=[4, 0, 5, 9], upper=[4, 5, 9, None], count=[1, 2, 3, 14])
    assert (made.units, made.failures, made.intervals, made.modes) == (20, 6, 5, ("all",))
    assert pickle.loads(pickle.dumps(made)).table.equals(made.table)


@pytest.mark.parametrize(
    ("second", "problem"),
    [
        ({"upper": 1}, "lies below the lower"),
        ({"lower": -1}, "negative"),
        ({"count": 1.5}, "not a whole number"),
        ({"entry": 2.5}, "before its entry"),
        ({"lower": "soon"}, "not a number"),
    ],
)
def test_an_impossible_row_is_named(second, problem):
    good = {"lower": 2, "upper": 3, "count": 1, "entry": 0}
    with pytest.raises(rc.RelcoreError, match=f"row 2: .*{problem}"):
        rc.Lifetimes(pd.DataFrame([good, good | second]), time_unit="hours")


def test_a_fleet_gives_the_lives_of_its_replacing_modes():
    windows = {"unit": list("ABC"), "entry": [0, 2, 0], "exit": [5, 8, 9], "size": [1, 3, 4], "Duty": list("xyx")}
    events = {"unit": list("AAB"), "age": [3, 5, 8], "mode": ["leak", "wear", "wear"]}
    made = rc.Lifetimes.of_fleet(fleet(windows, events, replacing_modes=["wear"]))
    assert rows(made, "unit", "entry", "lower", "upper", "count", "Duty") == [
        ["A", 0, 5, 5, 1, "x"],
        ["B", 2, 8, 8, 1, "y"],
        ["B", 2, 8, np.inf, 2, "y"],
        ["C", 0, 9, np.inf, 4, "x"],
    ]
    assert made.modes == ("wear",)
    assert [caution.code for caution in made.cautions] == ["repaired_modes_left_out"]


def test_a_fleet_that_is_only_repaired_is_told_the_next_step():
    with pytest.raises(rc.RelcoreError, match="times between repairs"):
        rc.Lifetimes.of_fleet(fleet({"unit": [1], "entry": [0], "exit": [9]}, {"unit": [1], "age": [4]}))


def test_times_between_repairs_start_only_where_a_renewal_was_seen():
    """A's windows touch, so its life runs on. B enters late, has two failures at once, and a gap in its records."""
    windows = {"unit": list("AABB"), "entry": [0, 6, 2, 12], "exit": [6, 10, 9, 20], "installed": pd.Timestamp(0)}
    events = {"unit": list("AABBBBB"), "age": [4, 9, 3, 7, 7, 15, 20]}
    made = rc.Lifetimes.of_fleet(fleet(windows, events), between_repairs=True)
    assert rows(made, "unit", "entry", "lower", "upper") == [
        ["A", 0, 4, 4],
        ["A", 0, 2, np.inf],
        ["A", 2, 5, 5],
        ["A", 0, 1, np.inf],
        ["B", 0, 4, 4],
        ["B", 0, 2, np.inf],
        ["B", 0, 5, 5],
    ]
    codes = {caution.code for caution in made.cautions}
    assert codes == {"repair_taken_to_renew", "unknown_starts_left_out", "tied_failures_merged"}


def test_with_an_unknown_origin_the_first_stretch_is_no_life():
    records = fleet({"unit": [1], "entry": [0], "exit": [9]}, {"unit": 1, "age": [4, 6]}, origin_known=False)
    assert rows(rc.Lifetimes.of_fleet(records, between_repairs=True), "lower", "upper") == [[2, 2], [3, np.inf]]
