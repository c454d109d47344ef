import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.core.newton import differences
from relcore.nhpp.forms import FORMS
from tests.helpers import (
    assert_matches,
    example_fleet,
    flowmeter_model,
    lifetimes,
    public_fleet,
    remade,
    system,
    thinned_fleet,
    wearing_fleet,
)

CROW = "crow1975_three_systems_SIMULATED"
OF_TESTS = ["beta_unbiased", "cvm", "cvm_crit_5pct", "common_beta_statistic"]
NOT_OFFERED = ["beta_exact90_lo", "beta_exact90_hi", "common_beta_D"]


def in_reference_terms(fit, mode="all"):
    own = fit._modes[mode]
    shape, scale = fit.estimates[mode, "shape"], fit.estimates[mode, "scale"]
    ours = {"beta": shape, "theta": scale, "lambda": scale**-shape, "loglik": own.log_likelihood}
    log_shape = own.problem.likelihood.shapes.start
    return ours | {
        "se_beta": shape * own.covariance[log_shape, log_shape] ** 0.5,
        "failures": own.problem.failure_count,
    }


@pytest.mark.parametrize(
    "name",
    ["amsaa_vehicles_windows", "braking_grids", CROW, "grampus", "halfbeak", "offroad_engines_toledo", "valve_seats"],
)
def test_the_power_law_matches_other_software(name):
    ours = in_reference_terms(rc.fit_nhpp(public_fleet(name)))
    assert_matches(ours, f"fleets/{name}.csv", "power_law", skip=OF_TESTS + NOT_OFFERED)


def test_each_mode_matches_other_software_and_so_do_all_together():
    name, fleet = "fleets/edp_turbines_modes.csv", public_fleet("edp_turbines_modes")
    fit = rc.fit_nhpp(fleet)
    assert len(fleet.modes) == 5
    for mode in fleet.modes:
        assert_matches(in_reference_terms(fit, mode), name, f"power_law_mode_{mode}")
    assert_matches(
        in_reference_terms(rc.fit_nhpp(remade(fleet, events=fleet.events.drop(columns="mode")))), name, "power_law"
    )


def test_crows_systems_watched_to_their_last_failures():
    fleet = public_fleet(CROW)
    windows = fleet.windows.assign(exit=fleet.events.groupby("unit")["age"].max().to_numpy())
    assert_matches(
        in_reference_terms(rc.fit_nhpp(remade(fleet, windows))), f"fleets/{CROW}.csv", "power_law_without_end_rows"
    )


def test_a_covariate_matches_other_software():
    fit = rc.fit_nhpp(public_fleet("braking_grids"), covariates=["batch"], reference={"batch": 1})
    ours = in_reference_terms(fit) | {"coef_batch2": fit.estimates["all", "batch[2]"]}
    assert_matches(ours, "fleets/braking_grids.csv", "power_law~batch2")


@pytest.mark.parametrize("name", ["valve_seats", "braking_grids"])
def test_frailty_matches_other_software_also_at_zero(name):
    fit = rc.fit_nhpp(public_fleet(name), frailty=True)
    ours = in_reference_terms(fit) | {"frailty_var": fit.estimates["all", "frailty_variance"]}
    assert_matches(ours, f"fleets/{name}.csv", "power_law_gamma_frailty")


@pytest.mark.parametrize(
    ("diameter", "a", "b", "uncentred", "usual", "s_shaped", "power_law"),
    [
        (4, 0.2347, 815.7, 0.9875, 0.9472, -130.363, -138.001),
        (5, 1.2574, 2533.8, 0.9754, 0.8868, -61.455, -60.958),
        (7, 1.1592, 1596.2, 0.9934, 0.9715, -113.758, -111.182),
        (9, 0.9545, 2899.8, 0.9754, 0.8939, -106.602, -101.358),
        (12, 3.3017, 1068.2, 0.9728, 0.8708, -54.881, -50.685),
    ],
)
def test_the_valves_give_the_recomputed_s_shaped_table(diameter, a, b, uncentred, usual, s_shaped, power_law):
    group = example_fleet("valves").groups("diameter")[diameter]
    fit = rc.fit_nhpp(group, form="s_shaped", method="lse")
    assert (fit.estimates["all", "a"], *fit.r_squared.loc["all"]) == pytest.approx((a, usual, uncentred), abs=6e-5)
    assert fit.estimates["all", "b"] == pytest.approx(b, abs=0.06)
    likelihoods = [rc.fit_nhpp(group, form).log_likelihood for form in ("s_shaped", "power_law")]
    assert likelihoods == pytest.approx([s_shaped, power_law], abs=6e-4)


@pytest.mark.parametrize("frailty", [False, "asset"])
@pytest.mark.parametrize("form", ["constant", "power_law", "log_linear", "s_shaped"])
def test_analytic_derivatives_match_numerical_ones(form, frailty):
    for own in rc.fit_nhpp(example_fleet("flowmeter_plant"), form, ["Duty"], frailty)._modes.values():
        point = own.point[None] + 0.2
        _, gradient, hessian = own.problem.objective(point, None)
        _, slope, curvature = differences(lambda p, own=own: own.problem.objective(p, None)[0], point)
        assert gradient == pytest.approx(slope, rel=1e-4, abs=1e-4)
        assert hessian == pytest.approx(curvature, rel=1e-3, abs=2e-3)


@pytest.mark.parametrize(
    ("form", "intensity", "truth"),
    [
        ("constant", lambda t: 0.5, {"rate": 0.5}),
        ("power_law", lambda t: 2 * t / 25, {"shape": 2, "scale": 5}),
        ("log_linear", lambda t: 0.1 * np.exp(0.2 * t), {"rate": 0.1, "growth": 0.2}),
    ],
)
def test_known_parameters_are_recovered_under_late_entry(form, intensity, truth):
    fleet = thinned_fleet(intensity, 0.8, 6000, 1, latest_entry=6, effect=0.5, variance=0.4)
    estimates = rc.fit_nhpp(fleet, form, ["x"], frailty=True).estimates["all"]
    assert estimates.to_dict() == pytest.approx(truth | {"x": 0.5, "frailty_variance": 0.4}, rel=0.08)


def test_the_free_s_shaped_form_finds_the_published_one_within_it():
    truth = rc.FailureModel({"all": rc.SShaped(0.25, 800)}, time_unit="days")
    fit = rc.fit_nhpp(truth.simulate(30_000, 1500, rng=0), "s_shaped_free")
    ages = [100, 400, 900, 1500]
    assert fit.model.expected_failures(ages) == pytest.approx(truth.expected_failures(ages), rel=0.08)


def test_late_entry_does_not_inflate_the_shape_as_the_papers_way_does():
    assets = pd.DataFrame({"critical": np.arange(8000) % 2})
    fleet = flowmeter_model().simulate(assets, 33, records_start=np.linspace(0, 20, 8000), rng=0)
    exact, published = (rc.fit_nhpp(fleet, covariates=["critical"], late_entry=way) for way in ("exact", "published"))
    assert exact.estimates["FM1", "shape"] == pytest.approx(1.37, abs=0.04)
    assert published.estimates["FM1", "shape"] > 1.5
    assert "inflates wear-out" in published.cautions[0]


def test_a_covariate_may_change_within_a_unit():
    windows = pd.DataFrame({"unit": 1, "entry": [0, 10], "exit": [10, 15], "load": [0, 1]})
    fleet = rc.Fleet(windows, pd.DataFrame({"unit": 1, "age": [2, 7, 11, 12, 14]}), time_unit="years")
    assert np.exp(rc.fit_nhpp(fleet, "constant", ["load"]).estimates["all", "load"]) == pytest.approx(
        (3 / 5) / (2 / 10)
    )


def test_each_mode_may_take_its_own_form():
    fit = rc.fit_nhpp(example_fleet("flowmeter_plant"), {"FM1": "constant"})
    assert fit.estimates.index.tolist() == [("FM1", "rate"), ("FM2", "shape"), ("FM2", "scale")]


@pytest.mark.parametrize("scale", [1e9, 1, 1e-6])
def test_lifetimes_give_one_shape_at_any_scale(scale):
    fit = rc.fit_nhpp(lifetimes(np.array([1.1, 2.3, 3.2, 4.8, 7.5]) * scale))
    assert fit.estimates["all", "shape"] == pytest.approx(1.796, abs=5e-4)


def test_a_late_watch_of_steady_failures_shows_no_wear():
    fit = rc.fit_nhpp(system([1100, 1300, 1500, 1700, 1900], 2000, entry=1000))
    assert fit.estimates["all", "shape"] == pytest.approx(1.02, abs=5e-3)


def test_with_no_finite_shape_a_constant_rate_stands_in():
    fit = rc.fit_nhpp(lifetimes([900], [200, 450, 700]))
    assert "no finite shape" in fit.cautions[0]
    assert fit.estimates["all", "rate"] == pytest.approx(1 / 2250)


def test_with_no_failure_only_an_upper_bound_is_given():
    with pytest.raises(rc.RelcoreError, match=r"at most 0\.001198"):
        rc.fit_nhpp(lifetimes([], [500, 800, 1200]))


@pytest.mark.parametrize(
    ("column", "remedy"),
    [
        (lambda w: 5.0, "same for every unit"),
        (lambda w: 3 * w["x"] + 1, "Keep only one"),
        (lambda w: np.select([w["unit"] == -1, w["unit"] == -2], [1, 2], 0), "No failure occurred where other is"),
    ],
)
def test_a_covariate_with_no_estimate_is_named_and_left_out(column, remedy):
    fleet = wearing_fleet(30, 0)
    windows = pd.concat([fleet.windows, pd.DataFrame({"unit": [-1, -2], "entry": 0, "exit": 9, "x": 0})])
    fit = rc.fit_nhpp(remade(fleet, windows.assign(other=column)), covariates=["x", "other"])
    assert remedy in fit.cautions[0]
    assert fit.estimates["all"].index.tolist() == ["shape", "scale", "x"]


@pytest.mark.parametrize("name", ["age", "shape", "scale"])
def test_a_covariate_under_one_of_our_names_is_not_mistaken_for_it(name):
    fleet = wearing_fleet(30, 0, effect=0.5)
    fit = rc.fit_nhpp(remade(fleet, fleet.windows.rename(columns={"x": name})), covariates=[name])
    assert fit.estimates.to_numpy() == pytest.approx(rc.fit_nhpp(fleet, covariates=["x"]).estimates.to_numpy())
    assert fit.model.mttf(at={name: 1}) < fit.model.mttf(at={name: 0})


def test_one_sparse_mode_leaves_the_others_standing():
    fleet = wearing_fleet(30, 0)
    oldest = fleet.windows.loc[fleet.windows["exit"].idxmax()]
    rare = pd.DataFrame({"unit": [int(oldest["unit"])], "age": oldest["exit"], "mode": "rare"})
    fit = rc.fit_nhpp(remade(fleet, events=pd.concat([fleet.events, rare])))
    assert fit.estimates["all"].to_numpy() == pytest.approx(rc.fit_nhpp(fleet).estimates.to_numpy())
    assert fit.cautions and all(caution.startswith("rare: ") for caution in fit.cautions)


def test_the_s_shaped_form_refuses_miles():
    with pytest.raises(rc.RelcoreError, match="unit of time"):
        rc.fit_nhpp(system([1, 2, 3], 4, time_unit="miles"), "s_shaped")


def test_an_unknown_form_lists_the_known_ones():
    with pytest.raises(rc.RelcoreError, match=list(FORMS)[-1]):
        rc.fit_nhpp(system([1, 2, 3], 4), "weibull")
