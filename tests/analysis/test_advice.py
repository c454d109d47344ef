import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from calibration.worlds import WORLDS
from relcore.analysis.advice.likelihood import Likelihood
from relcore.examples import EXAMPLES
from relcore.examples.simulated import FLOWMETERS

CASES = Path(__file__).parent / "cases"
ONE_TO_TEN = rc.Costs(1, 10, 10)
ONE_TO_FIVE = rc.Costs(1, 5, 5)

pytestmark = pytest.mark.filterwarnings("ignore::relcore.RelcoreWarning")


def case(name, records="fleet", **options):
    return rc.advise(getattr(rc.read(CASES / f"{name}.csv"), records), ONE_TO_TEN, rng=0, **options)


def codes(advice):
    return {caution.code for caution in advice.cautions}


def plant(world, failures=300):
    return WORLDS[world](failures, np.random.default_rng(0))


def lives(ages, **columns):
    return rc.Lifetimes(pd.DataFrame({"lower": ages, "upper": ages, **columns}), time_unit="hours")


def repaired(units, ages, modes="all", **columns):
    windows = pd.DataFrame({"unit": np.unique(units), "entry": 0.0, "exit": 1.01 * np.max(ages), **columns})
    return rc.Fleet(windows, pd.DataFrame({"unit": units, "age": ages, "mode": modes}), time_unit="km")


@pytest.mark.parametrize("records", ["fleet", "lifetimes"])
def test_steep_wear_is_beyond_doubt(records):
    advice = case("steep_wear", records)
    assert advice.table.loc["all", ["action", "firmness"]].tolist() == ["replace", "firm"]
    assert advice.models["all"].modes["all"].shape == pytest.approx(12.4, abs=0.05)


def test_regular_gaps_show_that_a_repair_renews():
    advice = case("regular_gaps")
    row = advice.table.loc["all"]
    assert "repair_renews" in codes(advice)
    assert (row["clock"], row["age"], row["saving"]) == (
        "any",
        pytest.approx(133, abs=2),
        pytest.approx(0.75, abs=0.01),
    )
    assert advice.models["all"].modes["all"].shape == pytest.approx(4.48, abs=0.005)


@pytest.mark.parametrize("records", ["fleet", "lifetimes"])
def test_wear_is_found_behind_early_failures(records):
    advice = case("bathtub", records)
    assert "early_failures" in codes(advice)
    assert 3200 < advice.table.loc["all", "age"] < 3600
    assert advice.table.loc["all", "saving"] == pytest.approx(0.46, abs=0.02)


@pytest.mark.parametrize("records", ["fleet", "lifetimes"])
def test_failures_found_at_inspections_are_no_wear(records):
    advice = case("found_at_inspection", records)
    assert "inspection_rounds" in codes(advice)
    assert advice.table.loc["all", ["action", "age"]].tolist() == ["run_to_failure", np.inf]
    as_weibull = case("found_at_inspection", records, form="weibull")
    assert as_weibull.models["all"].modes["all"].shape == pytest.approx(0.97, abs=0.005)


@pytest.mark.parametrize("records", ["fleet", "lifetimes"])
def test_a_level_without_failures_does_not_cost_the_others_their_covariate(records):
    table = case("level_never_failed", records).table
    assert 160 < table.loc["plain", "age"] < 230
    assert table.loc["coated", ["action", "firmness"]].tolist() == ["run_to_failure", "unsupported"]


def test_the_flowmeters_ages_cost_within_a_percent_of_the_best():
    example = EXAMPLES["flowmeter_plant"]
    fleet = rc.read_fleet(example.paths, **example.choices)
    costs = rc.Costs(300, 2000, 50)
    advice = rc.advise(fleet, costs, rng=0)
    assert list(advice.table.index) == ["critical", "normal"]
    assert any('"Fluid"' in caution for caution in advice.cautions)
    for model in (FLOWMETERS, rc.fit_nhpp(fleet, covariates=["Duty"]).model):
        for duty, age in advice.table["age"].items():
            best = rc.optimal_replacement(model, costs, at={"Duty": duty})
            assert rc.cost_rate(model, costs, age, at={"Duty": duty}) < 1.01 * best.cost_rate


@pytest.mark.parametrize("world", WORLDS)
def test_a_simulated_plant_gets_its_cause_named_and_nearly_the_best_advice(world):
    simulated = plant(world)
    fleet = simulated.read()
    advice = rc.advise(fleet, ONE_TO_FIVE, rng=0)
    assert simulated.regret(advice.table) < 0.06
    assert simulated.cause is None or simulated.cause in codes(advice)
    assert np.sort(simulated.fleet().events["age"]) == pytest.approx(np.sort(fleet.events["age"]))


def test_a_stated_power_law_gives_the_papers_answer():
    fleet = plant("minimal_repair", 50).fleet()
    advice = rc.advise(fleet, ONE_TO_FIVE, form="power_law")
    best = rc.optimal_replacement(rc.fit_nhpp(fleet).model, ONE_TO_FIVE)
    assert advice.table.loc["all", "age"] == pytest.approx(best.age, rel=0.005)
    assert advice.cost_curves["all"].min() == pytest.approx(best.cost_rate, rel=0.005)
    assert np.isnan(advice.table.loc["all", "saving"])
    assert "stated_model_contradicted" not in codes(advice)


@pytest.mark.parametrize("form", ["power_law", "log_linear", "constant"])
def test_a_stated_form_is_followed_and_contradicted_aloud(form):
    advice = rc.advise(plant("repair_renews").fleet(), ONE_TO_FIVE, form=form, rng=0)
    assert advice.models["all"].modes["all"].name == form
    assert "stated_model_contradicted" in codes(advice)
    assert advice.table.loc["all", "firmness"] != "firm"


def test_a_stated_form_that_has_no_maximum_is_given_up_aloud():
    advice = rc.advise(plant("repair_renews").fleet(), ONE_TO_FIVE, form="s_shaped_free", rng=0)
    assert {"stated_model_unfit", "repair_renews"} <= codes(advice)


def test_a_long_log_is_fitted_whole():
    fleet = plant("repair_renews", 5000).fleet()
    mode = rc.advise(fleet, ONE_TO_FIVE, repair="renewal", form="weibull").models["all"].modes["all"]
    assert mode.shape == pytest.approx(rc.fit_virtual_age(fleet, "renewal").estimates["all", "shape"], rel=1e-4)


def test_repairs_that_are_called_replacements_are_contradicted_aloud():
    simulated = plant("minimal_repair", 100)
    simulated.choices["meanings"] = {"Failure": "replacement"}
    assert "replacement_contradicted" in codes(rc.advise(simulated.read(), ONE_TO_FIVE, rng=0))


def test_a_repair_in_any_mode_may_renew_them_all():
    fleet = plant("repair_renews").fleet()
    modes = np.random.default_rng(0).choice(["leak", "noise", "heat"], len(fleet.events))
    advice = rc.advise(fleet.with_tables(fleet.windows, fleet.events.assign(mode=modes)), ONE_TO_FIVE, rng=0)
    pd.testing.assert_frame_equal(advice.table, rc.advise(fleet, ONE_TO_FIVE, rng=0).table)


def test_a_change_of_cost_fits_nothing_even_after_pickling(monkeypatch):
    fleet = plant("one_class_wears", 100).fleet()
    afresh = rc.advise(fleet, ONE_TO_TEN, rng=0)
    kept = pickle.loads(pickle.dumps(rc.advise(fleet, ONE_TO_FIVE, rng=0)))
    monkeypatch.delattr(Likelihood, "by_group")
    pd.testing.assert_frame_equal(kept.priced(ONE_TO_TEN).table, afresh.table)
    assert kept.priced(ONE_TO_TEN).reasons == afresh.reasons


def test_the_seasons_and_the_frailty_are_kept_for_forecasts():
    factors = rc.advise(plant("seasons").fleet(), ONE_TO_FIVE).month_factors.loc["all"]
    assert factors.idxmax() in (12, 1) and factors.mean() == pytest.approx(1)
    frail = plant("assets_differ")
    variance = rc.advise(frail.fleet(), ONE_TO_FIVE).frailty_variances["all"]
    assert variance == pytest.approx(frail.design.frailty_variance, rel=0.5)


def test_a_number_of_many_values_is_cut_into_bands():
    rng = np.random.default_rng(0)
    load = rng.uniform(1, 4, 150)
    table = rc.advise(lives(1000 / load * rng.weibull(3, 150), load=load), ONE_TO_FIVE, rng=0).table
    assert len(table) == 3 and table["age"].is_monotonic_decreasing


def test_a_hundred_classes_each_get_their_own_age():
    rng = np.random.default_rng(0)
    scales = np.geomspace(100, 800, 100)
    kinds = np.repeat([f"K{place:03d}" for place in range(100)], 4)
    table = rc.advise(lives(scales.repeat(4) * rng.weibull(3, 400), kind=kinds), ONE_TO_FIVE, rng=0).table
    assert np.median(np.abs(np.log(table["age"] / (0.5 * scales)))) < 0.2


@pytest.mark.parametrize(
    ("records", "code"),
    [
        (lives([500.0] * 12), "ties"),
        (repaired(np.repeat([1, 2], 10), np.tile([3.0, 3, 7, 7, 12, 12, 13, 13, 20, 20], 2)), "ties"),
        (repaired([1] * 6, [3.0, 9, 11, 20, 22, 31]), "single_asset"),
        (lives([400.0, 500, 600]), "too_few_failures"),
        (repaired(np.arange(600) % 20, np.random.default_rng(0).random(600), np.arange(600) // 2), "modes_pooled"),
    ],
)
def test_thin_records_get_the_simpler_model_and_a_reason(records, code):
    advice = rc.advise(records, ONE_TO_FIVE, rng=0)
    assert code in codes(advice)
    assert advice.table.loc["all", "action"] != "replace"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"form": "normal"}, "form"), ({"form": {"seal": "weibull"}}, "seal"), ({"by": "site"}, "site")],
)
def test_a_wrong_option_is_refused_by_name(options, message):
    with pytest.raises(rc.RelcoreError, match=message):
        rc.advise(lives([1.0, 2, 3]), ONE_TO_FIVE, **options)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 10_000),
    failures=st.integers(1, 40),
    shape=st.floats(0.5, 8),
    factor=st.sampled_from([1e-3, 7, 1e5]),
    replaces=st.booleans(),
)
def test_advice_is_consistent_and_free_of_the_units(seed, failures, shape, factor, replaces):
    gaps = np.random.default_rng(seed).weibull(shape, failures)

    def advice(unit):
        records = lives(unit * gaps) if replaces else repaired([1] * failures, unit * gaps.cumsum())
        return rc.advise(records, rc.Costs(unit, 5 * unit, 5 * unit), rng=0)

    plain = advice(1)
    row = plain.table.loc["all"]
    scaled = advice(factor).table.loc["all"]
    assert (scaled["action"], scaled["age"]) == (row["action"], pytest.approx(factor * row["age"], rel=0.01))
    assert np.isfinite(row["age"]) == (row["action"] == "replace")
    assert row["firmness"] != "firm" or row["chance"] >= 0.95
    assert plain.candidates["weight"].sum() == pytest.approx(1)
    if replaces:  # A planned job that costs as much as the failure can never pay.
        assert plain.priced(rc.Costs(1, 1)).table.loc["all", "action"] != "replace"


def test_a_column_that_is_filled_in_only_at_a_failure_gives_no_classes():
    lives = 100 * np.random.default_rng(0).exponential(size=200)
    failed = lives < 50
    table = pd.DataFrame({"lower": lives.clip(max=50), "upper": np.where(failed, lives, np.inf)})
    table["Kind of break"] = pd.Series(["crack", "hole"] * 100).where(failed)
    advice = rc.advise(rc.Lifetimes(table, time_unit="years"), rc.Costs(1, 5), rng=0)
    assert advice.table.index.tolist() == ["all"]
    assert any(caution.code == "column_left_out" and "Kind of break" in caution for caution in advice.cautions)
