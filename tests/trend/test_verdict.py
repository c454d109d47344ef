import pickle

import numpy as np

import relcore as rc
from tests.helpers import system


def test_the_verdict_names_the_modes_that_truly_speed_up_and_slow_down():
    modes = {"wear": rc.PowerLaw(3, 4), "teething": rc.PowerLaw(0.4, 0.2), "shock": rc.ConstantRate(0.3)}
    fleet = rc.FailureModel(modes).simulate(20, 10, rng=0)
    verdict = rc.trend_verdict(rc.trend_table(fleet, simulations=199, rng=0))
    assert (verdict.speeding_up, verdict.slowing_down) == (("wear",), ("teething",))
    assert verdict.power_law_fits is False and not verdict.low_power
    assert pickle.loads(pickle.dumps(verdict)) == verdict


def test_without_a_failure_inside_the_observation_period_nothing_is_found():
    verdict = rc.trend_verdict(rc.trend_table(system([10], 10), rng=0))
    assert (verdict.trend, verdict.power_law_fits, verdict.cautions) == ("too few failures", None, ())
    assert np.isnan(verdict.pvalue)


def test_one_cluster_of_failures_misleads_laplace_and_a_caution_says_so():
    fleet = system([10, 40, *np.linspace(90, 91, 8)], 100)
    verdict = rc.trend_verdict(rc.trend_table(fleet, simulations=99, rng=0))
    assert verdict.trend == "no clear trend"
    assert "trend_by_laplace_only" in {caution.code for caution in verdict.cautions}
