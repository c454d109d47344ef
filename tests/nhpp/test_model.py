import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import relcore as rc
from tests.helpers import flowmeter_model

CURVES = [
    rc.ConstantRate(0.2),
    rc.PowerLaw(0.7, 4),
    rc.LogLinear(0.1, 0.3),
    rc.LogLinear(0.4, -0.2),
    rc.SShaped(0.25, 800, "years"),
    rc.SShapedFree(0.5, 30, 1.2, 0.9),
]


def test_the_papers_mean_times_to_failure():
    earlier = {"FM1": rc.PowerLaw(1.313, 30.512 ** (1 / 1.313)), "FM2": rc.PowerLaw(1.613, 89.204 ** (1 / 1.613))}
    assert rc.FailureModel(earlier).mttf() == pytest.approx(8.2963, abs=6e-5)
    assert [flowmeter_model().mttf(at={"critical": x}) for x in (1, 0)] == pytest.approx([10.1758, 12.5680], abs=6e-5)


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 20])
def test_the_mean_life_is_weibulls(shape):
    model = rc.FailureModel({"a": rc.PowerLaw(shape, 1e5), "b": rc.ConstantRate(1)}, ["a"])
    assert model.mean_life() == pytest.approx(1e5 * math.gamma(1 + 1 / shape), rel=1e-7)


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_expected_failures_are_the_integral_of_the_intensity(curve):
    model = rc.FailureModel({"a": curve})
    assert model.expected_failures(3) == pytest.approx(quad(model.intensity, 0, 3)[0], rel=1e-6)
    assert curve.age_at(curve.cumulative(np.array(3.0))) == pytest.approx(3)


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_the_simulator_gives_the_expected_failures_within_the_records(curve):
    model = rc.FailureModel({"a": curve}, time_unit="years")
    failures = len(model.simulate(20_000, 4, records_start=1, rng=0).events) / 20_000
    assert failures == pytest.approx(quad(model.intensity, 1, 4)[0], rel=0.04)


def test_under_frailty_the_life_is_burrs_and_may_have_no_mean():
    light, heavy = (rc.FailureModel({"a": rc.PowerLaw(2, 10, frailty_variance=v)}, ["a"]) for v in (0.5, 2))
    assert light.mean_life() == pytest.approx(quad(lambda t: (1 + 0.5 * (t / 10) ** 2) ** -2, 0, np.inf)[0], rel=1e-7)
    assert heavy.mean_life() == math.inf
    assert heavy.median_life() == pytest.approx(10 * math.sqrt(3 / 2))


def test_a_curve_that_levels_off_has_no_mean_time_to_failure():
    assert rc.FailureModel({"a": rc.SShaped(1.2, 1600)}).mttf() == math.inf


def test_simulated_replacements_start_new_units():
    fleet = flowmeter_model().simulate(pd.DataFrame({"critical": [1] * 300}), 100, replace_at=12, rng=0)
    assert fleet.oldest_age == 12
    assert fleet.exposure == pytest.approx(300 * 100)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: rc.PowerLaw(-1, 2), '"shape" is -1'),
        (lambda: flowmeter_model().mttf(at={"critcal": 1}), 'no covariate "critcal"'),
        (lambda: flowmeter_model().intensity(-1), "negative"),
        (lambda: rc.FailureModel({"a": rc.PowerLaw(1, 2)}, ["b"]), 'no mode "b"'),
    ],
)
def test_mistakes_are_named(mistake, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        mistake()
