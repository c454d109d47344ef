import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies

import relcore as rc
from calibration.jobs import Mode, records
from tests.helpers import public_fleet, reference, remade, seeds, system

NAMES = {"beta": "shape", "theta": "scale", "rho": "repair_restores", "rho_pm": "overhaul_restores"}
PARTIAL = Mode("all", 3, 3, repair_restores=0.6)


def checks(dataset, model):
    table = pd.read_csv(reference("references_lives_repair_money.csv"))
    rows = table[(table["dataset"] == f"fleets/{dataset}.csv") & (table["model"] == model)]
    return rows.groupby("quantity")["value"].first()


def simulated(modes, assets=30, seed=0, **options):
    return records(modes, assets, 10, np.random.default_rng(seed), **options)


def codes(fit):
    return {caution.code for caution in fit.cautions}


@pytest.mark.parametrize(
    ("dataset", "model", "repair", "overhaul"),
    [
        ("offroad_engines_toledo", "kijima1", "kijima1", False),
        ("offroad_engines_toledo", "kijima2", "kijima2", False),
        ("offroad_engines_toledo", "weibull_renewal", "renewal", False),
        ("offroad_engines_with_pm", "repair_kijima1+pm_kijima2", "kijima1", True),
        ("offroad_engines_with_pm", "repair_kijima2+pm_kijima2", "kijima2", True),
        ("offroad_engines_with_pm", "repair_minimal+pm_kijima2", "minimal", True),
        ("offroad_engines_with_pm", "repair_kijima1+pm_perfect", "kijima1", False),
        ("aircon_7914", "kijima1", "kijima1", False),
        ("aircon_7914", "kijima2", "kijima2", False),  # The higher of two maxima.
    ],
)
def test_public_fleets_give_the_check_values(dataset, model, repair, overhaul):
    expected = checks(dataset, model)
    fit = rc.fit_virtual_age(public_fleet(dataset), repair, overhaul=overhaul)
    assert fit.log_likelihood == pytest.approx(expected["loglik"], abs=1e-4)
    for theirs in expected.index.intersection(list(NAMES)):
        assert fit.estimates["all", NAMES[theirs]] == pytest.approx(expected[theirs], rel=2e-6)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
def test_the_interval_of_the_share_is_the_profile_likelihoods(repair):
    expected = checks("offroad_engines_toledo", repair)
    intervals = rc.fit_virtual_age(public_fleet("offroad_engines_toledo"), repair).intervals().loc["all"]
    limits = expected[["rho_profile95_lower", "rho_profile95_upper"]].tolist()
    assert intervals.loc["repair_restores"].tolist() == pytest.approx(limits, abs=1e-5)
    widths = (intervals["upper"] - intervals["lower"])[["shape", "scale"]] / (2 * 1.96)
    assert widths.tolist() == pytest.approx(expected[["se_beta", "se_theta"]].tolist(), rel=0.015)


def test_the_tests_rest_on_the_likelihoods_at_the_bounds():
    tests = rc.fit_virtual_age(public_fleet("offroad_engines_with_pm"), overhaul=True).tests.loc["all"]
    for hypothesis, model in {
        "minimal_repair": "repair_minimal+pm_kijima2",
        "overhaul_restores_nothing": "repair_kijima1+pm_useless",
        "overhaul_restores_all": "repair_kijima1+pm_perfect",
    }.items():
        expected = checks("offroad_engines_with_pm", model)["loglik"]
        assert tests.loc[hypothesis, "log_likelihood"] == pytest.approx(expected, abs=1e-4)
    # Twice 3.8839 is a normal deviate of 2.7871, whose one-sided p-value this is.
    assert tests.loc["overhaul_restores_all", "pvalue"] == pytest.approx(0.002659, rel=1e-3)


def test_draws_have_the_spread_of_the_likelihood():
    expected = checks("offroad_engines_toledo", "kijima1")
    mode = rc.fit_virtual_age(public_fleet("offroad_engines_toledo")).draws(2000, rng=0).modes["all"]
    assert [mode.shape.std(), mode.scale.std()] == pytest.approx(expected[["se_beta", "se_theta"]].tolist(), rel=0.1)
    # The likelihood of the share is skewed, so its standard error says less than its profile interval does.
    within = (mode.repair_restores > expected["rho_profile95_lower"]) & (
        mode.repair_restores < expected["rho_profile95_upper"]
    )
    assert within.mean() == pytest.approx(0.95, abs=0.025)


def test_the_draws_from_a_long_log_span_the_profile_intervals():
    fit = rc.fit_virtual_age(simulated([PARTIAL._replace(repair="kijima2")], assets=900), "kijima2")
    mode = fit.draws(1000, rng=0).modes["all"]
    for name, (lower, upper) in fit.intervals().loc["all"].iterrows():
        assert lower < getattr(PARTIAL, name) < upper
        assert np.quantile(getattr(mode, name), [0.025, 0.975]) == pytest.approx(
            [lower, upper], abs=(upper - lower) / 10
        )


def test_minimal_repair_is_the_power_law():
    modes = [Mode("leak", 2, 4), Mode("burst", 3, 9, replaces=True)]
    fleet = simulated(modes, records_start=3, effect=0.5)
    ours = rc.fit_virtual_age(fleet, "minimal", covariates=["x"])
    theirs = rc.fit_nhpp(fleet, covariates=["x"])
    assert ours.complete
    assert ours.aic == pytest.approx(theirs.aic)
    assert ours.estimates[theirs.estimates.index].tolist() == pytest.approx(theirs.estimates.tolist(), rel=1e-5)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
def test_modes_overhauls_and_a_covariate_are_recovered(repair):
    modes = [Mode("seal", 3, 2, 0.7, 0.5, repair), Mode("gear", 2.5, 3, 0.2, 0.9, repair)]
    modes.append(Mode("frame", 3, 8, 0, 0.3, replaces=True))
    fleet = simulated(modes, assets=400, interval=2.7, effect=0.5)
    fit = rc.fit_virtual_age(fleet, repair, overhaul=True, covariates=["x"])
    draws = fit.draws(100, rng=0)
    for mode in modes:
        drawn = draws.modes[mode.name]
        for name in fit.estimates[mode.name].index.drop(["x", "scale"]):
            error = fit.estimates[mode.name, name] - getattr(mode, name)
            assert abs(error) < min(3.5 * getattr(drawn, name).std(), 0.5), (mode.name, name)
        assert fit.estimates[mode.name, "x"] == pytest.approx(0.5, abs=3.5 * drawn.effects["x"].std())
        assert fit.estimates[mode.name, "scale"] == pytest.approx(mode.scale, rel=0.1)


@pytest.mark.parametrize(
    "mode", [Mode("all", 3, 2, 1), Mode("all", 3, 4, 0.7), Mode("all", 3, 2, 0.5, repair="kijima2")]
)
def test_work_before_the_records_does_not_bias_the_fit(mode):
    fleet = records([mode], 500, 20, np.random.default_rng(0), records_start=12)
    fit = rc.fit_virtual_age(fleet, mode.repair)
    truth = [mode.shape, mode.scale, mode.repair_restores]
    intervals = fit.intervals(0.99)
    assert ((intervals["lower"] <= truth) & (intervals["upper"] >= truth)).all()
    assert (intervals["upper"] < 2 * intervals["lower"]).all()
    assert "starting_age_unknown" in codes(fit)


def test_overhauls_before_the_records_do_not_bias_the_fit():
    fleet = records([Mode("all", 3, 3, 0, 0.5)], 400, 20, np.random.default_rng(0), interval=2.1, records_start=9.5)
    fit = rc.fit_virtual_age(fleet, "minimal", overhaul=True)
    assert fit.estimates.tolist() == pytest.approx([3, 3, 0, 0.5], rel=0.2)


def test_without_installation_dates_only_renewal_gives_a_replacement_age():
    late = simulated([Mode("all", 3, 1, 1)], records_start=4)
    windows = late.windows.assign(entry=0.0, exit=6.0)
    fleet = remade(late, windows, late.events.assign(age=late.events["age"] - 4), origin_known=False)
    renewal = rc.fit_virtual_age(fleet, "renewal")
    assert renewal.estimates.tolist() == pytest.approx(rc.fit_virtual_age(late, "renewal").estimates.tolist())
    assert renewal.model.origin_known
    with pytest.raises(rc.RelcoreError, match="installation dates"):
        rc.optimal_replacement(rc.fit_virtual_age(fleet, "minimal").model, rc.Costs(1, repair=5))


@pytest.mark.parametrize("name", ["grampus", "amsaa_vehicles_windows"])
def test_the_records_counted_make_the_likelihood_comparable(name):
    fit = rc.fit_virtual_age(public_fleet(name))
    assert not fit.complete
    minimal = fit.tests.loc[("all", "minimal_repair"), "log_likelihood"]
    assert rc.fit_nhpp(fit.counted()).log_likelihood == pytest.approx(minimal)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(seeds, strategies.floats(-6, 6), strategies.sampled_from(["kijima1", "kijima2", "renewal"]))
def test_the_unit_of_time_and_the_order_of_rows_change_nothing(seed, power, repair):
    fleet = simulated([PARTIAL._replace(overhaul_restores=0.6)], seed=seed, interval=4, records_start=1.5, effect=0.4)
    factor = 10**power
    windows = fleet.windows.assign(entry=lambda w: w["entry"] * factor, exit=lambda w: w["exit"] * factor)
    events = fleet.events.assign(age=lambda e: e["age"] * factor)
    other = remade(fleet, windows[::-1].assign(x=lambda w: 50 * w["x"]), events[::-1], units_in_order=True)
    first, second = (rc.fit_virtual_age(each, repair, overhaul=True, covariates=["x"]) for each in (fleet, other))
    assert (second.estimates / [1, factor, 1, 1, 1 / 50]).tolist() == pytest.approx(first.estimates.tolist(), abs=1e-4)


def test_splitting_a_window_changes_nothing():
    fleet = simulated([PARTIAL])
    split = remade(fleet, pd.concat([fleet.windows.assign(exit=4.0), fleet.windows.assign(entry=4.0)]))
    assert rc.fit_virtual_age(split, "kijima2").aic == pytest.approx(rc.fit_virtual_age(fleet, "kijima2").aic)


def test_a_tie_counts_once():
    fleet = simulated([PARTIAL])
    fit = rc.fit_virtual_age(remade(fleet, events=pd.concat([fleet.events, fleet.events[:3]])))
    assert fit.estimates.tolist() == pytest.approx(rc.fit_virtual_age(fleet).estimates.tolist())
    assert codes(fit) == {"tied_failures"}


def test_dates_too_coarse_for_the_gaps_get_minimal_repair():
    fleet = simulated([Mode("all", 1.5, 0.5, 1)])
    coarse = remade(fleet, events=fleet.events.assign(age=np.ceil(fleet.events["age"])))
    fit = rc.fit_virtual_age(coarse)
    assert codes(fit) == {"too_many_ties"}
    assert fit.log_likelihood == pytest.approx(rc.fit_nhpp(coarse).log_likelihood)


@pytest.mark.parametrize(
    ("ages", "repair", "code"),
    [
        ([30], "constant", "too_few_failures"),
        ([5, 30, 42, 60, 77, 90], "minimal", "too_few_repairs"),
        (np.arange(8, 100, 8), "minimal", "repair_not_estimable"),
    ],
)
def test_a_mode_that_cannot_show_what_a_repair_restores_gets_a_simpler_model(ages, repair, code):
    fit = rc.fit_virtual_age(system(ages, 100), overhaul=True)
    assert fit.by_mode.loc["all", "repair"] == repair
    assert codes(fit) == {code, "no_overhauls"}
    lower, upper = fit.intervals().loc["all", "scale"]
    assert lower < fit.estimates["all", "scale"] < upper
    assert rc.forecast(fit.draws(50, rng=0), fit.fleet, 10, futures=50, rng=0).failures().notna().all(axis=None)


def test_hundreds_of_modes_get_a_few_cautions_and_the_common_one_its_share():
    fleet = simulated([PARTIAL._replace(name="seal")])
    rare = pd.DataFrame(
        {"unit": np.arange(200) % 30, "age": np.linspace(1, 9, 200), "mode": np.arange(200).astype(str)}
    )
    fit = rc.fit_virtual_age(remade(fleet, events=pd.concat([fleet.events, rare])))
    assert [caution.code for caution in fit.cautions] == ["many_modes", "too_few_failures"]
    assert fit.estimates["seal"].tolist() == pytest.approx(rc.fit_virtual_age(fleet).estimates.tolist())
    assert fit.estimates["7", "scale"] == pytest.approx(fleet.exposure)


def test_groups_of_items_get_minimal_repair():
    fleet = simulated([PARTIAL])
    grouped = remade(fleet, fleet.windows.assign(size=3))
    fit = rc.fit_virtual_age(grouped)
    assert codes(fit) == {"grouped_items"}
    assert fit.log_likelihood == pytest.approx(rc.fit_nhpp(grouped).log_likelihood)


def test_what_cannot_be_fitted_is_refused_with_the_reason():
    with pytest.raises(rc.RelcoreError, match="No failure occurred"):
        rc.fit_virtual_age(system([], 10))
    with pytest.raises(rc.RelcoreError, match="kijima1"):
        rc.fit_virtual_age(system([3], 10), "kijima")


def test_a_fit_and_its_model_pickle_after_use():
    fit = rc.fit_virtual_age(simulated([PARTIAL._replace(overhaul_restores=0.5)], interval=4), overhaul=True)
    age = rc.optimal_replacement(fit.model, rc.Costs(1, repair=5)).age
    again = pickle.loads(pickle.dumps(fit))
    assert rc.optimal_replacement(again.model, rc.Costs(1, repair=5)).age == age
