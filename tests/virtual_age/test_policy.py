"""Costs and forecasts from virtual ages, against check values, closed forms and a simulation of single jobs."""

import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from calibration.jobs import PLANNED, Mode, jobs, records
from tests.helpers import system

TOLEDO = rc.VirtualAgeModel({"all": rc.VirtualAge(2.45755, 15585.78, 0.528549)})
SEAL = Mode("seal", 3, 1, 0.7, 0.6)
GEAR = Mode("gear", 2, 1.5, 0.4, 0.8, "kijima2")
FRAME = Mode("frame", 2.5, 2.5, 0, 0.5, replaces=True)
RENEWED = Mode("seal", 3, 1, 1)


def model_of(modes, **options):
    typed = {mode.name: rc.VirtualAge(*mode[1:5], repair=mode.repair) for mode in modes}
    return rc.VirtualAgeModel(typed, [mode.name for mode in modes if mode.replaces], **options)


def perfect(mode):
    return mode._replace(overhaul_restores=1)


def mean_jobs(modes, until, assets, since=0, **options):
    """The mean number of each kind of job on an asset."""
    rng = np.random.default_rng(0)
    done = Counter(name for _ in range(assets) for time, name in jobs(modes, until, rng, **options) if time > since)
    return pd.Series(done) / assets


def cost_of(work):
    return 5 * work.sum() - 4 * work.get(PLANNED, 0)


@pytest.mark.parametrize(
    ("failure_cost", "period", "rate"),
    [(1.23, 15017.569, 1.2854312e-4), (5, 7224.9787, 2.3931696e-4), (15, 4498.1733, 3.7781913e-4)],
)
def test_the_best_periods_on_toledos_fit(failure_cost, period, rate):
    plan = rc.optimal_replacement(TOLEDO, rc.Costs(1, repair=failure_cost))
    assert plan.age == pytest.approx(period, rel=2e-4)
    assert plan.cost_rate == pytest.approx(rate, rel=5e-5)
    assert plan.run_to_failure_rate == math.inf


def test_the_expected_failures_on_toledos_fit():
    expected = [0, 0.3110365, 1.3382912, 4.9659755]
    assert TOLEDO.expected_failures([0, 10_000, 20_000, 40_000]) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
def test_renewal_has_the_renewal_functions_best_interval_and_a_steady_rate(repair):
    model = rc.VirtualAgeModel({"all": rc.VirtualAge(2.5, 10, 1, repair=repair)})
    plan = rc.optimal_replacement(model, rc.Costs(1, repair=5))
    assert (plan.age, plan.cost_rate) == pytest.approx((4.784131, 0.3643524), rel=2e-3)
    assert plan.run_to_failure_rate == pytest.approx(5 / (10 * math.gamma(1.4)))


def test_renewal_on_any_clock_is_age_replacement():
    ours = rc.optimal_replacement(model_of([RENEWED], clock="any"), rc.Costs(1, repair=5))
    theirs = rc.optimal_replacement(rc.FailureModel({"seal": rc.PowerLaw(3, 1)}, ["seal"]), rc.Costs(1, 5))
    assert (ours.age, ours.saving) == pytest.approx((theirs.age, theirs.saving))


def test_a_partial_overhaul_with_minimal_repair_has_its_closed_form():
    """The age runs from τ to 2τ, so the rate is (1 + 5 · 7τ³) / τ, which is least at τ³ = 1 / 70."""
    plan = rc.optimal_replacement(model_of([Mode("all", 3, 1, 0, 0.5)]), rc.Costs(1, repair=5))
    assert plan.age == pytest.approx(70 ** (-1 / 3), rel=1e-5)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
@pytest.mark.parametrize(("shape", "restores"), [(3, 0.7), (2, 0.05), (0.7, 0.6), (8, 0.95)])
def test_expected_failures_match_simulation_early_and_late(repair, shape, restores):
    mode = Mode("all", shape, 1, restores, repair=repair)
    for age, assets in ((2, 4000), (12, 300)):
        simulated = mean_jobs([mode], age, assets)["all"]
        error = math.sqrt(simulated / assets) * (1.5 if shape < 1 else 1)
        assert model_of([mode]).expected_failures(age) == pytest.approx(simulated, abs=3 * error + 0.01 * simulated)


@pytest.mark.parametrize(
    ("modes", "clock", "age"),
    [
        ([SEAL], "planned", 0.4),
        ([SEAL], "planned", 2.5),
        ([SEAL, GEAR], "planned", 0.5),
        ([GEAR], "planned", math.inf),
        ([GEAR], "any", 0.8),
        ([RENEWED, perfect(GEAR)], "any", 0.5),
        ([perfect(SEAL), perfect(FRAME)], "planned", 1.5),
        ([SEAL, FRAME], "planned", 0.6),
        ([SEAL, FRAME], "planned", math.inf),
        ([FRAME], "planned", 0.8),
    ],
)
def test_the_long_run_cost_matches_simulation(modes, clock, age):
    simulated = cost_of(mean_jobs(modes, 15_000, 1, interval=age, clock=clock)) / 15_000
    assert rc.cost_rate(model_of(modes, clock=clock), rc.Costs(1, 5, 5), age) == pytest.approx(simulated, rel=0.025)


@pytest.mark.parametrize(("mode", "clock"), [(SEAL, "planned"), (perfect(SEAL), "planned"), (GEAR, "any")])
def test_the_cost_to_a_horizon_matches_simulation(mode, clock):
    simulated = cost_of(mean_jobs([mode], 4, 4000, interval=0.9, clock=clock))
    ours = rc.horizon_cost(model_of([mode], clock=clock), rc.Costs(1, repair=5), 0.9, horizon=4)
    assert ours == pytest.approx(simulated, rel=0.025)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
@pytest.mark.parametrize("clock", ["planned", "any"])
@pytest.mark.parametrize("shape", [0.6, 0.97, 1])
def test_without_wear_no_plan_pays(repair, clock, shape):
    for overhaul_restores in (0.5, 1):
        model = model_of([Mode("all", shape, 1, 0.8, overhaul_restores, repair)], clock=clock)
        assert rc.optimal_replacement(model, rc.Costs(1, repair=20)).age == math.inf


@pytest.mark.parametrize("clock", ["planned", "any"])
def test_an_overhaul_that_restores_nothing_never_pays(clock):
    model = model_of([GEAR._replace(overhaul_restores=0)], clock=clock)
    assert rc.optimal_replacement(model, rc.Costs(1, repair=5)).age == math.inf


@pytest.mark.parametrize(
    ("modes", "clock", "age"),
    [([SEAL, GEAR], "planned", 1.3), ([SEAL, FRAME], "planned", 1.3), ([FRAME], "planned", 1.3)],
)
def test_a_forecast_goes_on_from_each_units_virtual_age(modes, clock, age):
    fleet = records(modes, 400, 3, np.random.default_rng(1), interval=age)
    ahead = rc.forecast(model_of(modes, clock=clock), fleet, 0.5, 4, replace_at=age, futures=100, rng=0)
    for periods in (1, 4):
        simulated = 400 * mean_jobs(modes, 3 + periods / 2, 4000, since=3, interval=age, clock=clock)
        for mode in modes:
            ours = ahead.failures(mode.name)["mean"].iloc[:periods].sum()
            assert ours == pytest.approx(simulated[mode.name], abs=0.04 * ours + math.sqrt(ours))


def test_a_forecast_on_any_clock_matches_simulation():
    modes = [SEAL, GEAR]
    ahead = rc.forecast(model_of(modes, clock="any"), system([], 1e-9), 4, 1, replace_at=0.6, futures=4000, rng=0)
    simulated = mean_jobs(modes, 4, 4000, interval=0.6, clock="any")
    assert ahead.failures().loc[1, "mean"] == pytest.approx(simulated[["seal", "gear"]].sum(), rel=0.04)
    assert ahead.replacements().loc[1, "mean"] == pytest.approx(simulated[PLANNED], rel=0.04)


def test_an_overdue_unit_keeps_what_its_overhaul_leaves():
    """At the age 4 it is overhauled to 2, and minimal repairs follow up to 3."""
    model = model_of([Mode("all", 2, 1, 0, 0.5)])
    ahead = rc.forecast(model, system([], 4), 1, 1, replace_at=3, futures=5000, rng=0)
    assert ahead.failures().loc[1, "mean"] == pytest.approx(3**2 - 2**2, rel=0.02)


def test_the_due_list_counts_from_the_last_repair_on_any_clock():
    """Repairs at 2 and 6 leave 1 and then 2.5 under Kijima II, so at 7 the virtual age is 3.5."""
    model = model_of([Mode("all", 2, 10, 0.5, repair="kijima2")])
    for clock, age in (("planned", 7), ("any", 1)):
        due = rc.due_list(model.with_clock(clock), system([2, 6], 7), 1, replace_at=8).iloc[0]
        assert (due["age"], due["due_in"]) == (age, 8 - age)
        assert due["chance"] == pytest.approx(1 - math.exp(0.35**2 - 0.45**2))


def test_a_fit_serves_every_decision():
    fleet = records([perfect(SEAL)], 60, 3, np.random.default_rng(0), effect=1)
    fit = rc.fit_virtual_age(fleet, covariates=["x"])
    costs = rc.Costs(1, repair=5)
    best = [rc.optimal_replacement(fit.model, costs, {"x": x}).age for x in (0, 1)]
    assert best[0] == pytest.approx(rc.optimal_replacement(model_of([perfect(SEAL)]), costs).age, rel=0.12)
    assert rc.planned_ages(fit.model, fleet, costs)[:2] == pytest.approx(best)
    younger, older = rc.Sensitivity(fit.model, costs, {"x": 0}).near_best()
    assert younger < best[0] < older
    sureness = rc.plan_uncertainty(fit.draws(100, rng=0), costs, best[0], {"x": 0})
    assert sureness.age_interval[0] < best[0] < sureness.age_interval[1]
    assert sureness.chance_of_saving == 1
