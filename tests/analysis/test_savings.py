"""Under minimal repair with H(t) = (t / scale)², replacing at τ costs 1 / τ + τ / scale², which is least at scale."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import relcore as rc

COSTS = rc.Costs(1, repair=1)
MODEL = rc.FailureModel({"leak": rc.PowerLaw(2, 10)})
SCALES = np.array([5.0, 10.0, 12.5, 20.0])
DRAWS = rc.FailureModel({"leak": rc.PowerLaw(np.full((4, 1), 2.0), SCALES[:, None])})


def test_the_saving_on_todays_interval_with_its_interval_and_chance():
    result = rc.fleet_saving(MODEL, COSTS, [({}, 100)], ages=10, against=20, draws=DRAWS)
    by_draw = 100 * (10 / SCALES**2 - 1 / 20)
    assert (result.cost_rate, result.saving, result.share) == pytest.approx((20, 5, 0.2))
    assert result.interval == pytest.approx((by_draw.min(), by_draw.max()))
    assert result.chance_of_saving == 0.75
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_interval_of_the_best_age_spans_those_of_the_draws():
    result = rc.plan_uncertainty(DRAWS, COSTS, 10)
    assert result.age_interval == pytest.approx((5, 20), rel=1e-3)
    assert (result.chance_of_saving, result.chance_never_pays) == (1, 0)


def test_a_single_model_is_not_taken_for_draws():
    with pytest.raises(rc.RelcoreError, match="bootstrap draws"):
        rc.plan_uncertainty(MODEL, COSTS, 10)


@pytest.mark.parametrize(("shape", "wears_out"), [(2.5, True), (0.6, False)])
def test_wear_is_found_only_where_failures_speed_up(shape, wears_out):
    truth = rc.FailureModel({"leak": rc.PowerLaw(shape, 10)})
    fit = rc.fit_nhpp(truth.simulate(40, 20, rng=0))
    result = rc.wear_test(fit, fit.bootstrap(100, rng=0), COSTS)
    assert (result.wears_out, result.shapes_above_one) == (wears_out, wears_out)
    assert result.chance_of_rise == pytest.approx(float(wears_out), abs=0.02)


def test_many_conditions_in_service_are_stood_for_by_eight_in_the_order_of_risk():
    model = rc.FailureModel({"leak": rc.PowerLaw(2, 10, effects={"Load": -0.05})}, oldest_age=20)
    fleet = model.simulate(pd.DataFrame({"Load": np.arange(24.0)}), 20, rng=0)
    assert rc.conditions_in_service(model, fleet) == [({"Load": load}, 3) for load in range(22, 0, -3)]


def test_the_horizon_is_the_oldest_age_seen_or_two_median_lives():
    assert rc.comparison_horizon(rc.FailureModel(MODEL.modes, oldest_age=7)) == 7
    assert rc.comparison_horizon(MODEL) == pytest.approx(20 * math.sqrt(math.log(2)), rel=1e-4)
