import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relcore as rc
from tests.helpers import flowmeter_model
from tests.policy.simulation import CRITICAL_FLOWMETER, work_done

COSTS, CRITICAL = rc.Costs(preventive=300, corrective=2000, repair=50), {"critical": 1}
DOWNTIME = rc.Costs(300, 2000, 50, downtime_per_hour=20, preventive_hours=4, corrective_hours=90, repair_hours=6)


def weibull(shape, scale, **more):
    return rc.FailureModel({"wear": rc.PowerLaw(shape, scale, **more)}, ["wear"])


@pytest.mark.parametrize(
    ("critical", "formula", "age", "rate"),
    [
        (1, "exact", 15.5536, 91.6972),
        (0, "exact", 25.5102, 55.2895),
        (1, "published", 15.9292, 91.1488),
        (0, "published", 26.6557, 54.6943),
    ],
)
def test_the_flowmeters_recomputed_ages(critical, formula, age, rate):
    plan = rc.optimal_replacement(flowmeter_model(), COSTS, at={"critical": critical}, formula=formula)
    assert (plan.age, plan.cost_rate) == pytest.approx((age, rate), abs=1e-4)


def test_the_flowmeters_cost_of_running_to_failure():
    rates = [rc.optimal_replacement(flowmeter_model(), COSTS, {"critical": x}).run_to_failure_rate for x in (1, 0)]
    assert rates == pytest.approx([99.647, 60.481], abs=6e-4)


def test_rising_repair_costs_alone_can_pay_for_a_replacement():
    plan = rc.optimal_replacement(flowmeter_model(), rc.Costs(300, 300, 1000), CRITICAL)
    assert (plan.age, plan.cost_rate) == pytest.approx((14.956, 83.826), abs=6e-4)


@pytest.mark.parametrize(
    ("shape", "scale", "age"),
    [(2.5, 1000, 493.047), (2.5, 0.5, 0.246524), (2.5, 1e5, 49304.7), (1, 1000, math.inf), (0.8, 1000, math.inf)],
)
def test_weibull_lives_at_any_scale(shape, scale, age):
    assert rc.optimal_replacement(weibull(shape, scale), rc.Costs(1, 5)).age == pytest.approx(age, rel=3e-6)


def test_minimal_repair_gives_periodic_replacement_and_no_percentage_saving():
    plan = rc.optimal_replacement(rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}), rc.Costs(1, repair=5))
    assert plan.age == pytest.approx(446.66, abs=0.006)
    assert plan.run_to_failure_rate == math.inf
    assert math.isnan(plan.saving)


def test_a_level_for_which_replacing_never_pays_leaves_the_others_unharmed():
    modes = {"end": rc.PowerLaw(2, 10), "repair": rc.PowerLaw(2, 2, effects={"sealed": -60})}
    model = rc.FailureModel(modes, ["end"])
    sealed, open_ = (rc.optimal_replacement(model, rc.Costs(100, 100, 50), {"sealed": x}).age for x in (1, 0))
    assert sealed == math.inf
    assert 2 < open_ < 4
    assert rc.optimal_replacement(flowmeter_model(), rc.Costs(300, 300, 0), CRITICAL).age == math.inf


def test_failures_that_die_out_cost_nothing_in_the_long_run():
    plan = rc.optimal_replacement(weibull(2, 10, frailty_variance=3), rc.Costs(1, 5))
    assert (plan.age, plan.run_to_failure_rate) == (math.inf, 0)
    assert "die out" in plan.cautions[0]


@given(st.floats(0.4, 8), st.floats(0.4, 8), st.floats(0.05, 20), st.floats(0.2, 50), st.floats(0, 5))
def test_no_age_beats_the_optimum(shape, other, scale, corrective, repair):
    model = rc.FailureModel({"end": rc.PowerLaw(shape, 1), "repair": rc.PowerLaw(other, scale)}, ["end"])
    plan = rc.optimal_replacement(model, costs := rc.Costs(1, corrective, repair))
    assert plan.cost_rate <= rc.cost_rate(model, costs, [*np.geomspace(1e-4, 1e4, 500), math.inf]).min() * (1 + 2e-6)


@pytest.mark.parametrize("age", [10, math.inf])
def test_an_event_by_event_simulation_agrees_with_cost_its_parts_and_availability(age):
    years = 3e6
    work = work_done(CRITICAL_FLOWMETER, age, years, rng=random.Random(0))
    hours = 4 * work["planned"] + 90 * work["FM2"] + 6 * work["FM1"]
    parts = np.array([300 * work["planned"], 2000 * work["FM2"], 50 * work["FM1"], 20 * hours]) / years
    model = flowmeter_model(time_unit="years")
    assert rc.cost_breakdown(model, DOWNTIME, age, CRITICAL).to_numpy() == pytest.approx(parts, rel=0.012)
    assert rc.cost_rate(model, DOWNTIME, age, CRITICAL) == pytest.approx(parts.sum(), rel=0.01)
    assert 1 - rc.availability(model, DOWNTIME, age, CRITICAL) == pytest.approx(
        hours / (hours + 8766 * years), rel=0.01
    )


@pytest.mark.parametrize("frailty", ["unit", "asset"])
def test_a_simulation_agrees_under_either_frailty(frailty):
    model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10, frailty_variance=0.8)}, ["wear"], frailty=frailty)
    rng = random.Random(0)
    runs = [
        work_done({"wear": (2.5, 10, 1, True)}, 14, 400, rng=rng, variance=0.8, lasting=frailty == "asset")
        for _ in range(6000)
    ]
    cost = np.mean([work["planned"] + 5 * work["wear"] for work in runs])
    assert rc.horizon_cost(model, rc.Costs(1, 5), 14, 400) == pytest.approx(cost, rel=0.02)
    assert rc.cost_rate(model, rc.Costs(1, 5), 14) == pytest.approx(cost / 400, rel=0.03)


def test_the_cost_over_a_horizon_by_hand():
    model, costs = rc.FailureModel({"wear": rc.PowerLaw(2, 10)}), rc.Costs(7, repair=5)
    assert rc.horizon_cost(model, costs, math.inf, 25) == pytest.approx(5 * 2.5**2)
    assert rc.horizon_cost(model, costs, 10, 25) == pytest.approx(2 * (7 + 5) + 5 * 0.25, rel=3e-3)


def test_the_highest_availability_is_the_least_cost_with_hours_for_costs():
    costs = rc.Costs(900, 1000, preventive_hours=1, corrective_hours=5)
    assert rc.optimal_replacement(weibull(2.5, 1000), costs, aim="availability").age == pytest.approx(493.047, rel=3e-6)


@pytest.mark.parametrize(
    ("shape", "cap", "age"),
    [(2.5, 0.05, 1000 * (-math.log(0.95)) ** 0.4), (2.5, 0.5, 493.047), (1, 0.1, -1000 * math.log(0.9))],
)
def test_a_cap_binds_only_where_the_best_age_breaks_it(shape, cap, age):
    plan = rc.optimal_replacement(weibull(shape, 1000), rc.Costs(1, 5), max_failure_chance=cap)
    assert plan.age == pytest.approx(age, rel=3e-6)
    assert rc.failure_chance(weibull(shape, 1000), plan.age) <= cap + 1e-9


def test_one_age_for_all_has_its_closed_form_under_minimal_repair():
    model = rc.FailureModel({"wear": rc.PowerLaw(2, 10, effects={"x": math.log(4)})})
    plan = rc.common_replacement(model, rc.Costs(1, repair=5), [({"x": 0}, 3), ({"x": 1}, 1)])
    assert plan.age == pytest.approx(10 * math.sqrt(4 / (5 * 7)), rel=1e-5)


def test_the_optima_of_draws_are_those_of_each_draw():
    shapes = np.array([[0.8], [1.6], [2.5]])
    plans = rc.optimal_replacement(weibull(shapes, 1000 + 0 * shapes), rc.Costs(1, 5))
    assert plans.age == pytest.approx(
        [rc.optimal_replacement(weibull(s, 1000), rc.Costs(1, 5)).age for s in shapes[:, 0]], rel=1e-4
    )


def test_an_age_beyond_those_seen_is_warned_of():
    assert "beyond the oldest age" in rc.optimal_replacement(flowmeter_model(oldest_age=10), COSTS).cautions[0]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: rc.Costs(-1, 5), "preventive cost is -1"),
        (lambda: rc.Costs(0, 5), "preventive cost is 0"),
        (lambda: rc.Costs(1, {"FM2": math.nan}), 'corrective cost of "FM2"'),
        (lambda: rc.Costs(1, 5, repair_hours=-2), "repair downtime is -2"),
        (lambda: rc.optimal_replacement(flowmeter_model(), rc.Costs(1, 5)), 'repair cost of "FM1" is missing'),
        (lambda: rc.optimal_replacement(flowmeter_model(), COSTS, max_failure_chance=0), "No age can"),
        (lambda: rc.optimal_replacement(flowmeter_model(), COSTS, aim="availability"), "needs the downtime"),
        (lambda: rc.optimal_replacement(flowmeter_model(origin_known=False), COSTS), "installation dates"),
        (lambda: rc.availability(flowmeter_model(time_unit="miles"), DOWNTIME, 5), "hours_per_age"),
    ],
)
def test_mistakes_are_named(mistake, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        mistake()
