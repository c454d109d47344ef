"""Replacement, forecasts and spares from a life distribution, against quadrature and simulation written apart."""

from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import relcore as rc
from tests.life.made import TRUTHS, codes, draw_lives, lives, survival_of, suspended

COSTS = rc.Costs(1, 5)
AGES = np.linspace(0, 4000, 400_001)


@cache
def fitted(name):
    return rc.fit_life(suspended(name, 150, seed=2), name)


def cost_rates(survival):
    alive = survival(AGES)
    return (5 - 4 * alive[1:]) / integrate.cumulative_trapezoid(alive, AGES)


@pytest.mark.parametrize("name", TRUTHS)
def test_the_cost_curve_and_the_best_age_agree_with_quadrature(name):
    fit = fitted(name)
    rates = cost_rates(survival_of(name, fit.estimates))
    chosen = [20_000, 45_000, 90_000, 105_000, 250_000]
    assert rc.cost_rate(fit.model, COSTS, AGES[1:][chosen]) == pytest.approx(rates[chosen], rel=1e-5)
    plan = rc.optimal_replacement(fit.model, COSTS)
    assert plan.run_to_failure_rate == pytest.approx(5 / fit.mean_life(), rel=1e-5)
    assert fit.model.mean_life() == pytest.approx(fit.mean_life(), rel=1e-5)
    if name == "exponential":
        assert plan.age == np.inf
    elif name == "defective":
        assert "failures_die_out" in codes(plan)
        assert rc.replacement_verdict(fit.model, [plan]).action != "replace"
    else:
        assert plan.age == pytest.approx(AGES[1 + rates.argmin()], rel=1e-3)
        assert plan.cost_rate == pytest.approx(rates.min(), rel=1e-5)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "loglogistic", "gamma"])
def test_a_very_steep_life_is_integrated_as_well(name):
    fit = rc.fit_life(lives(np.random.default_rng(0).normal(1000, 8, 40)), name)
    with np.errstate(over="ignore"):
        rates = cost_rates(survival_of(name, fit.estimates))
    assert rc.optimal_replacement(fit.model, COSTS).cost_rate == pytest.approx(rates.min(), rel=1e-5)
    assert rc.cost_rate(fit.model, COSTS, np.inf) == pytest.approx(rates[-1], rel=1e-4)


def test_a_lognormal_whose_hazard_soon_falls_is_run_to_failure():
    fit = rc.fit_life(lives(stats.lognorm.ppf(np.linspace(0.01, 0.99, 60), 1.3, scale=100)), "lognormal")
    plan = rc.optimal_replacement(fit.model, COSTS)
    assert plan.age == np.inf
    assert plan.cost_rate < cost_rates(survival_of("lognormal", fit.estimates)).min()


@pytest.mark.parametrize("name", TRUTHS)
def test_a_forecast_from_the_survivors_agrees_with_a_simulation(name):
    fit = fitted(name)
    survival = survival_of(name, fit.estimates)
    rng = np.random.default_rng(0)
    running = np.array([0.0, 350, 600])
    start = np.repeat(running, 20_000)
    life = draw_lives(survival, len(start), rng, start)
    clock = np.minimum(life, 800) - start
    failures = 0
    while (clock < 1500).any():
        failures += np.sum((clock < 1500) & (life < 800)) / 2000
        life = draw_lives(survival, len(start), rng)
        clock += np.minimum(life, 800)
    in_service = lives([*running, 100], [np.inf, np.inf, np.inf, 100], count=10)
    ahead = rc.forecast(fit.model, in_service, 500, 3, replace_at=800, futures=1000, rng=0)
    assert ahead.units == 30
    assert ahead.failures().loc["total", "mean"] == pytest.approx(failures, rel=0.025)
    due = rc.due_list(fit.model, lives(running, np.inf), 200).sort_values("age")
    assert due["chance"].tolist() == pytest.approx(1 - survival(running + 200) / survival(running), abs=1e-6)


@pytest.mark.parametrize("name", TRUTHS)
def test_the_draws_hold_the_uncertainty_and_serve_every_decision(name):
    fit = fitted(name)
    bootstrap = fit.bootstrap(400, rng=0)
    lower, upper = bootstrap.interval(lambda model: model.survival(700))
    assert (lower, upper) == pytest.approx(fit.reliability_interval(700), abs=0.15 * (upper - lower))
    draws = bootstrap.first(40)
    mix = rc.conditions_in_service(fit.model, fit.lives)
    assert mix == [({}, fit.lives.units - fit.lives.failures)]
    saving = rc.fleet_saving(fit.model, COSTS, mix, ages=600, draws=draws)
    assert saving.interval[0] < saving.saving < saving.interval[1]
    age = rc.optimal_replacement(fit.model, COSTS).age
    assert (rc.planned_ages(fit.model, fit.lives, COSTS) == age).all()
    least, most = rc.plan_uncertainty(draws, COSTS, 600).age_interval
    assert least <= age <= most
    assert rc.forecast(draws, fit.lives, 300, futures=100, rng=0).spares(0.95)["stock"].item() > 0
    assert rc.wear_test(fit, bootstrap, COSTS).wears_out == (name != "exponential")


def test_sensitivity_takes_a_life_model():
    fit = fitted("lognormal")
    rates = cost_rates(survival_of("lognormal", fit.estimates))
    near_best = AGES[1:][rates < 1.01 * rates.min()]
    assert rc.Sensitivity(fit.model, COSTS).near_best() == pytest.approx(near_best[[0, -1]], rel=1e-3)


def test_a_bathtub_is_replaced_before_it_wears_out():
    early = [2, 10, 25, 50, 96, 220]
    late = [2758, 3328, 3643, 3874, 4062, 4226, 4374, 4511, 4640, 4766, 4890, 5015, 5144, 5280, 5428, 5600, 5819, 6185]
    comparison = rc.compare_life_models(lives([*early, *late]))
    plan = rc.optimal_replacement(comparison.fits[comparison.best].model, rc.Costs(1, 10))
    assert 3200 < plan.age < 3600
    assert plan.saving == pytest.approx(0.46, abs=0.02)
    assert rc.life_verdict(comparison.fits["weibull"], comparison).pattern in ("bathtub", "mixed")


def test_steep_wear_is_beyond_doubt():
    """The lives are the 20 mid-quantiles of a Weibull of shape 12."""
    fit = rc.fit_life(lives(stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 12, scale=1000).round()))
    assert fit.estimates["shape"] == pytest.approx(12.4, abs=0.05)
    assert rc.life_verdict(fit).firmness == "firm"
    assert rc.wear_test(fit, fit.bootstrap(100, rng=0), COSTS).wears_out


def test_modes_fitted_as_one_are_priced_by_their_shares():
    made = lives(1000 * np.random.default_rng(0).weibull(3, 40), mode=["seal"] * 30 + ["shaft"] * 10)
    model = rc.fit_life(made).model
    by_mode = rc.optimal_replacement(model, rc.Costs(1, {"seal": 3, "shaft": 11}))
    assert by_mode.age == pytest.approx(rc.optimal_replacement(model, COSTS).age)


def test_of_a_fleet_only_the_units_in_service_are_running():
    fleet = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10)}, ["wear"]).simulate(20, 50, replace_at=9, rng=0)
    fit = rc.fit_life(rc.Lifetimes.of_fleet(fleet))
    assert fit.lives.units - fit.lives.failures > 20
    assert len(rc.remaining_life(fit, 1)) == rc.forecast(fit.model, fit.lives, 1, futures=40, rng=0).units == 20


def test_a_model_of_the_times_between_repairs_is_not_run_on_the_ages_since_new():
    fleet = rc.FailureModel({"leak": rc.ConstantRate(1)}).simulate(5, 10, rng=0)
    fit = rc.fit_life(rc.times_between_repairs(fleet))
    last_repair = fleet.events.groupby("unit")["age"].max()
    assert sorted(rc.due_list(fit.model, fit.lives, 1)["age"]) == pytest.approx(sorted(10 - last_repair))
    with pytest.raises(rc.RelcoreError, match=r"fit\.lives"):
        rc.due_list(fit.model, fleet, 1)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "mixture"])
def test_remaining_life_is_that_of_the_survival_beyond_each_age(name):
    fit = fitted(name)
    survival = survival_of(name, fit.estimates)
    table = rc.remaining_life(fit, 100)
    age = table["age"].to_numpy()
    assert table["chance"].tolist() == pytest.approx(1 - survival(age + 100) / survival(age))
    assert survival(age + table["median_left"].to_numpy()) == pytest.approx(survival(age) / 2)
    assert table["mean_left"][0] == pytest.approx(
        integrate.quad(survival, age[0], 20_000)[0] / survival(age[0]), rel=1e-4
    )
    assert table.eval(
        "chance_lower < chance < chance_upper and median_left_lower < median_left < median_left_upper"
    ).all()
