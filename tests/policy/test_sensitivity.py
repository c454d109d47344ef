import math
import pickle

import numpy as np
import pytest

import relcore as rc

PERIODIC = rc.Sensitivity(rc.FailureModel({"wear": rc.PowerLaw(2, 10)}), rc.Costs(5, repair=5))


def test_the_ages_within_one_percent_solve_the_quadratic():
    # The cost over its least is (x + 1/x) / 2, with x the age over 10.
    reach = math.sqrt(1.01**2 - 1)
    assert PERIODIC.near_best() == pytest.approx((10 * (1.01 - reach), 10 * (1.01 + reach)), rel=1e-3)


def test_the_tornado_and_the_map_follow_the_square_root_law():
    low, high = 10 / math.sqrt(2), 10 * math.sqrt(2)
    assert PERIODIC.tornado().to_numpy().ravel() == pytest.approx([low, high, high, low], rel=1e-4)
    assert PERIODIC.ages_by_failure_cost([0.25, 1, 100]).tolist() == pytest.approx([20, 10, 1], rel=1e-4)


def test_the_decision_flips_at_the_break_even_cost():
    model = rc.FailureModel({"wear": rc.PowerLaw(1.6, 10)}, ["wear"])
    what_if = rc.Sensitivity(model, rc.Costs(1, 100))
    flip = what_if.break_even()
    assert rc.optimal_replacement(model, rc.Costs(0.98 * flip, 100)).age < math.inf
    assert rc.optimal_replacement(model, rc.Costs(1.02 * flip, 100)).age == math.inf
    assert rc.optimal_replacement(model, rc.Costs(what_if.break_even(0.01), 100)).saving == pytest.approx(
        0.01, rel=0.01
    )


def test_without_wear_no_cost_is_low_enough_and_with_endless_wear_none_too_high():
    assert rc.Sensitivity(rc.FailureModel({"a": rc.PowerLaw(1, 10)}, ["a"]), rc.Costs(1, 100)).break_even() == 0
    assert PERIODIC.break_even() == math.inf


def test_a_best_age_beyond_all_reach_has_no_range():
    modes = {"a": rc.PowerLaw(1.001, 10), "b": rc.PowerLaw(0.98, 60)}
    assert (
        rc.Sensitivity(rc.FailureModel(modes), rc.Costs(300, repair={"a": 1, "b": 3000})).near_best() == (np.inf,) * 2
    )


def test_the_decision_flips_at_the_break_even_factor_on_failures():
    model = rc.FailureModel({"wear": rc.PowerLaw(1.6, 10)}, ["wear"])
    what_if = rc.Sensitivity(model, rc.Costs(2, 100))
    assert (what_if.planned_cost, what_if.cost_ratio) == (2, 50)
    failure_cost = 100 * what_if.break_even_factor()
    assert rc.optimal_replacement(model, rc.Costs(2, 1.02 * failure_cost)).age < math.inf
    assert rc.optimal_replacement(model, rc.Costs(2, 0.98 * failure_cost)).age == math.inf


def test_a_sensitivity_pickles_after_use():
    ages = PERIODIC.near_best()
    assert pickle.loads(pickle.dumps(PERIODIC)).near_best() == ages
