import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize

import relcore as rc
from tests.helpers import example_fleet, system, wearing_fleet


def test_a_replicate_is_the_maximum_of_the_weighted_likelihood():
    fleet = wearing_fleet(20, 3, latest_entry=5, effect=0.5)
    weights, windows, events = np.random.default_rng(0).exponential(size=20), fleet.windows, fleet.events

    def loss(p):
        shape, scale, rate = np.exp(p[0]), np.exp(p[1]), np.exp(p[2] * windows["x"].to_numpy())
        expected = rate * ((windows["exit"] / scale) ** shape - (windows["entry"] / scale) ** shape)
        at_failures = np.log(rate[events["unit"]] * shape / scale * (events["age"] / scale) ** (shape - 1))
        return weights @ expected - weights[events["unit"]] @ at_failures

    best = minimize(loss, [0.5, 1.5, 0], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x
    own = rc.fit_nhpp(fleet, covariates=["x"])._modes["all"]
    assert own.problem.estimates(own.replicates(weights[None]))[0] == pytest.approx(
        [*np.exp(best[:2]), best[2]], rel=1e-4
    )


def test_default_intervals_cover_on_small_fleets_where_percentiles_do_not():
    truth, covered = np.array([2, 5, 0.5]), {"normal": [], "percentile": []}
    for seed in range(200):
        fit = rc.fit_nhpp(wearing_fleet(8, seed, latest_entry=5, effect=0.5), covariates=["x"])
        for interval, hits in covered.items():
            limits = fit.bootstrap(200, rng=seed, interval=interval).intervals
            if len(limits) == 3:
                hits.extend((limits["lower"] < truth) & (truth < limits["upper"]))
    assert 0.93 <= np.mean(covered["normal"]) <= 0.99
    assert np.mean(covered["percentile"]) < 0.88


def test_one_seed_gives_one_answer():
    fit = rc.fit_nhpp(example_fleet("flowmeter_plant"), covariates=["Duty"])
    first, again, other = (fit.bootstrap(200, rng=seed).intervals for seed in (0, 0, 1))
    pd.testing.assert_frame_equal(first, again)
    assert not first.equals(other)
    assert first.index.equals(fit.estimates.index)


def test_one_system_gets_the_likelihoods_interval_and_is_told_so():
    ages = np.sqrt(np.linspace(1, 99, 40))
    fit = rc.fit_nhpp(system(ages, 10))
    bootstrap, shape = fit.bootstrap(rng=0), 40 / np.log(10 / ages).sum()
    assert bootstrap.intervals.loc[("all", "shape")].tolist() == pytest.approx(
        shape * np.exp(np.array([-1.96, 1.96]) / 40**0.5), rel=1e-4
    )
    assert "from the likelihood" in bootstrap.method


@pytest.mark.parametrize("frailty", [False, "unit", "asset"])
@pytest.mark.parametrize("form", ["constant", "power_law", "log_linear", "s_shaped", "s_shaped_free"])
def test_every_form_and_frailty_carries_through_to_a_decision(form, frailty):
    fit = rc.fit_nhpp(example_fleet("flowmeter_plant"), form, frailty=frailty)
    bootstrap = fit.bootstrap(40, rng=0)
    lower, upper = bootstrap.interval(lambda model: model.expected_failures(10))
    assert lower < fit.model.expected_failures(10) < upper
    plans = rc.optimal_replacement(bootstrap.draws, rc.Costs(300, 2000, 50))
    assert (plans.age > 0).all()
    assert (plans.cost_rate <= plans.run_to_failure_rate).all()
    assert len(fit.model.simulate(50, 20, rng=0).events) > 10


@pytest.mark.parametrize("failures", [[300.0], [200.0, 700.0], [100.0, 300.0, 900.0]])
def test_no_draw_expects_a_flood_in_the_years_that_saw_a_trickle(failures):
    draws = rc.fit_nhpp(system(failures, 1000.0)).bootstrap(rng=0).draws
    exact = stats.chi2.ppf(0.975, 2 * len(failures) + 2) / 2
    assert exact / 2 < np.quantile(draws.expected_failures(1000.0), 0.975) < 3 * exact
