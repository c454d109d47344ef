"""Under minimal repair with H(t) = k (t / 10)², replacing at τ costs c_planned / τ + c_repair k τ / 100."""

import math
import pickle

import pytest

import relcore as rc

MODEL = rc.FailureModel({"leak": rc.PowerLaw(2, 10, effects={"Load": math.log(4)})})
MIX = [({"Load": 0}, 10), ({"Load": 1}, 5)]
COSTS = rc.Costs(1, repair=1, preventive_hours=3, repair_hours=2)


def test_a_fleets_plan_adds_up_the_best_age_of_each_group():
    plan = rc.fleet_plan(MODEL, COSTS, MIX)
    assert plan.ages == pytest.approx((10, 5), rel=1e-4)
    assert plan.cost_rate == pytest.approx(10 * 0.2 + 5 * 0.4)
    assert plan.downtime_rate == pytest.approx(10 * (0.3 + 0.2) + 5 * (0.6 + 0.4), rel=1e-4)
    assert plan.run_to_failure_rate == math.inf


def test_a_fleets_costs_at_given_ages():
    parts = rc.fleet_cost_breakdown(MODEL, COSTS, MIX, ages=[20, 10])
    assert parts.to_dict() == pytest.approx({"planned": 1, "corrective": 0, "repair": 4, "downtime": 0})
    total = rc.fleet_horizon_cost(MODEL, COSTS, MIX, ages=math.inf, horizon=20)
    assert total == pytest.approx(10 * 4 + 5 * 16, rel=1e-3)


@pytest.mark.parametrize(("mix", "ages", "cause"), [([], 5, "mix is empty"), (MIX, [1, 2, 3], "each of the 2")])
def test_ages_that_do_not_match_the_mix_are_refused(mix, ages, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        rc.fleet_cost_breakdown(MODEL, COSTS, mix, ages=ages)


def test_a_scenario_that_is_refused_leaves_the_others_standing():
    scenarios = {
        "no hours": rc.Scenario(rc.Costs(1, repair=1), aim="availability"),
        "dear": rc.Scenario(rc.Costs(4, repair=1)),
    }
    comparison = rc.compare_scenarios(MODEL, scenarios, MIX)
    assert comparison.ages.loc["dear"].tolist() == pytest.approx([20, 10], rel=1e-4)
    assert comparison.fleet.loc["dear", "cost_rate"] == pytest.approx(8)
    assert math.isnan(comparison.fleet.loc["dear", "saving"])
    assert list(comparison.refusals) == ["no hours"]
    assert set(pickle.loads(pickle.dumps(comparison)).as_table().index) == set(scenarios)


@pytest.mark.parametrize(
    ("age", "best_age_seen", "action", "verdict_age"),
    [
        (50, math.inf, "replace", 50),
        (51, math.inf, "wait", 51),
        (math.inf, 7, "investigate", 7),
        (math.inf, math.inf, "run_to_failure", math.inf),
    ],
)
def test_the_verdict_weighs_the_soonest_age_against_the_ages_seen(age, best_age_seen, action, verdict_age):
    model = rc.FailureModel({"leak": rc.PowerLaw(2, 10)}, oldest_age=10)
    plans = [rc.ReplacementPlan(math.inf, 1, 1), rc.ReplacementPlan(age, 1, 2, best_age_seen=best_age_seen)]
    assert rc.replacement_verdict(model, plans) == rc.ReplacementVerdict(action, verdict_age)


def test_plans_pickle_with_the_codes_of_their_cautions():
    model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"], oldest_age=50)
    plan = rc.fleet_plan(model, rc.Costs(1, 5), [({}, 3)], max_failure_chance=0.01)
    copy = pickle.loads(pickle.dumps(plan))
    assert copy == plan
    assert [caution.code for caution in copy.cautions] == ["best_age_beyond_data", "cap_sets_age"]
