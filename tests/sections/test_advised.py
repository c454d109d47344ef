"""The replacement page rests on the advice, says how firm that is, and agrees with the other pages."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.study.advised import Advised, on_papers_model
from relcore.study.settings import Terms
from tests.helpers import ROOT

COSTS = {"preventive_cost": 1, "failure_costs": {"all": 10}}


def of_case(name, **terms):
    study = rc.open_study(ROOT / "tests/analysis/cases" / name)
    return study.set(terms={"preventive_cost": 1, "failure_costs": dict.fromkeys(study.fleet.modes, 10)} | terms)


def codes(section):
    return [caution.code for caution in section.cautions]


def figures(section):
    return {figure.label: figure.value for figure in section.figures}


def survival(age):
    return math.exp(-((age / 1000) ** 2.5))


@pytest.fixture(scope="module")
def plan():
    """Of 2,000 lives at the quantiles of a Weibull (2.5, 1000), and 100 new units, at costs of 1 and 5."""
    ages = 1000 * (-np.log1p(-(np.arange(2000) + 0.5) / 2000)) ** (1 / 2.5)
    table = pd.DataFrame({"lower": [*ages, 1], "upper": [*ages, np.inf], "count": [1] * 2000 + [100]})
    costs = rc.Costs(1, 5, preventive_hours=2, corrective_hours=30)
    return rc.advise(rc.Lifetimes(table, time_unit="hours"), costs, form="weibull", rng=0)


@pytest.mark.parametrize("age", [200, 493, 1500])
def test_a_plans_rates_are_those_of_the_renewal_formula(plan, age):
    own = plan.plans["all"]
    length = quad(survival, 0, age)[0]
    failed = 1 - survival(age)
    assert own.cost_rate(age) == pytest.approx((1 + 4 * failed) / length, rel=0.005)
    assert own.downtime_rate(age) == pytest.approx((2 + 28 * failed) / length, rel=0.005)
    assert own.failure_chance(age) == pytest.approx(failed, rel=0.01)
    assert own.cost_breakdown(age)["corrective"] == pytest.approx(5 * failed / length, rel=0.01)


def test_the_fleets_saving_is_that_of_its_units_in_service(plan):
    saving = plan.fleet_saving()
    assert saving.saving == pytest.approx(100 * (5 / (1000 * math.gamma(1.4)) - 0.00346204), rel=0.005)
    assert saving.interval[0] < saving.saving < saving.interval[1]


def test_the_aim_of_availability_weighs_the_hours(plan):
    by_hours = plan.priced(plan.costs, aim="availability").plans["all"].age
    assert by_hours == pytest.approx(plan.priced(rc.Costs(2, 30)).plans["all"].age)
    with pytest.raises(rc.RelcoreError, match="Give the planned hours"):
        plan.priced(rc.Costs(1, 5), aim="availability")


def test_a_cap_sets_the_age_and_a_loose_one_does_not(plan):
    capped = plan.priced(plan.costs, max_failure_chance=0.01)
    assert capped.plans["all"].age == pytest.approx(1000 * (-math.log(0.99)) ** 0.4, rel=0.005)
    assert "cap" in capped.reasons["all"]
    assert plan.priced(plan.costs, max_failure_chance=0.9).plans["all"].age == pytest.approx(493, rel=0.005)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(1.2, 100))
def test_the_advice_turns_at_the_break_even(plan, failure_cost):
    limit = plan.priced(rc.Costs(1, failure_cost)).plans["all"].break_even()
    actions = [plan.priced(rc.Costs(share * limit, failure_cost)).plans["all"].action for share in (0.99, 1.01)]
    assert actions[0] == "replace" != actions[1]


def test_repairs_that_renew_are_planned_from_and_the_papers_model_is_one_setting_away():
    study = of_case("regular_gaps.csv")
    section = ANALYSES["replacement"](study)
    assert "after the last repair" in section.verdict and "75% less" in section.verdict and "Firm" in section.verdict
    assert "each repair renews" in section.details[0]
    days = 365.25 if study.fleet.time_unit == "years" else 1
    assert days * figures(section)["Best age"] == pytest.approx(133, rel=0.03)
    assert days * figures(ANALYSES["replacement"](on_papers_model(study)))["Best age"] == pytest.approx(280, rel=0.03)


def test_the_candidates_include_the_ones_that_the_records_rule_out():
    weighed, ruled_out = ANALYSES["candidates"](of_case("regular_gaps.csv")).tables
    assert "each repair renews" in weighed.frame["Model"][0]
    advised = ruled_out.frame.set_index("Model")["Would replace at"]
    assert advised["A constant rate"] == "never"
    assert advised["A power law with repairs that restore nothing"] == "9.2 months"  # 280 days


def test_a_stated_repair_is_followed_and_contradicted_aloud():
    section = ANALYSES["replacement"](of_case("regular_gaps.csv").set(advice={"repair": "minimal"}))
    assert section.details[0].startswith("As you chose")
    assert "stated_model_contradicted" in codes(section) and "Firm" not in section.verdict


def test_failures_found_on_rounds_get_no_plan_on_any_tab():
    study = of_case("found_at_inspection.csv")
    assert ANALYSES["replacement"](study).verdict.startswith("Do not replace early")
    assert "found on rounds" in ANALYSES["replacement"](study).verdict
    assert ANALYSES["sensitivity"](study).verdict.startswith("No change in costs")
    assert "running to failure costs" in ANALYSES["budget"](study).verdict
    assert ANALYSES["cost_ratio"](study.set(terms={})).verdict.startswith("Do not replace early")


@pytest.mark.parametrize(
    ("name", "key", "code"),
    [
        ("found_at_inspection.csv", "ageing", "wear_imitated"),
        ("regular_gaps.csv", "ageing", "wear_hidden"),
        ("regular_gaps.csv", "trend", "wear_hidden"),
        ("bathtub.csv", "ageing", "wear_hidden"),
    ],
)
def test_a_page_that_takes_the_records_at_face_value_says_what_the_advice_found(name, key, code):
    assert code in codes(ANALYSES[key](of_case(name)))


def test_pages_that_agree_with_the_advice_add_nothing():
    study = of_case("steep_wear.csv")
    for key in ("ageing", "life", "trend"):
        assert not [code for code in codes(ANALYSES[key](study)) if code.startswith("wear_")]


def test_a_class_without_failures_gets_no_age_and_no_cost():
    section = ANALYSES["replacement"](of_case("level_never_failed.csv"))
    assert 160 < figures(section)["Best age: Coating = plain"] < 230
    assert "cannot tell where Coating is coated" in section.verdict
    assert [label for label in figures(section) if "coated" in label] == ["Best age: Coating = coated"]


def test_an_age_since_the_records_began_is_never_advised():
    days = 3000 * np.random.default_rng(0).random(400) ** (1 / 2.5)
    dates = pd.Timestamp("2010-01-01") + pd.to_timedelta(days, "D")
    study = rc.open_study(pd.DataFrame({"Asset": [f"P{row % 20}" for row in range(400)], "Date": dates}))
    section = ANALYSES["replacement"](study.set(terms=COSTS))
    assert section.verdict.startswith("These records cannot tell") and "origin_unknown" in codes(section)


def test_a_change_of_cost_or_a_scenario_fits_nothing_again():
    study = of_case("regular_gaps.csv")
    dearer = Terms(preventive_cost=3, failure_costs=study.settings.terms.failure_costs)
    assert Advised(study.set(terms=dearer)).assessment is Advised(study).assessment
    table = ANALYSES["scenarios"](study.set(scenarios={"dearer": dearer})).tables[0].frame.set_index("Quantity")
    now, then = table.filter(like="Best age", axis=0).iloc[0]
    assert now < then == figures(ANALYSES["replacement"](study.set(terms=dearer)))["Best age"]


def test_a_column_that_the_chosen_conditions_omit_is_named():
    section = ANALYSES["replacement"](of_case("level_never_failed.csv").set(covariates=()))
    assert any(caution.code == "column_not_chosen" and "Coating" in caution for caution in section.cautions)


def test_a_study_saved_as_format_1_stays_on_the_papers_model_and_keeps_that_when_saved_again(tmp_path):
    study = rc.open_study(ROOT / "tests/study/saved/format_1.relcore")
    assert study.settings.advice.basis == "papers"
    rc.save_study(study, tmp_path / "again.relcore")
    assert rc.open_study(tmp_path / "again.relcore").settings.advice.basis == "papers"


def test_the_released_figures_keep_their_labels_under_the_advice():
    study = rc.Study.of_example("flowmeter_plant")
    for key in ("replacement", "budget"):
        assert figures(ANALYSES[key](on_papers_model(study))).keys() <= figures(ANALYSES[key](study)).keys()
