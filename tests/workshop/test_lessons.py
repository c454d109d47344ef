"""Each lesson's point, on seeded repeats."""

import numpy as np
import pytest

import relcore as rc
from relcore.workshop import mystery, runs
from relcore.workshop.lessons import LESSONS, late_entry


def repeats(key, times, **given):
    return runs.summary(runs.findings_of(LESSONS[key], LESSONS[key].values(given), 1, times))


def test_few_failures_hide_a_trend_and_false_alarms_stay_at_one_in_twenty():
    few, many = repeats("luck", 200)["alarms"], repeats("luck", 20, failures=150)["alarms"]
    assert few["This machine"] == pytest.approx(0.21, abs=0.08)  # three standard errors
    assert few["A machine with no trend"] == pytest.approx(0.05, abs=0.045)
    assert many["This machine"] > 0.9


def test_a_wrong_form_is_sure_of_a_wrong_answer_and_the_test_warns():
    wrong, right = (row for _, row in repeats("wrong_form", 20).iterrows())
    assert wrong["median"] / wrong["truth"] == pytest.approx(2, abs=0.3)
    assert wrong["coverage"] < 0.3 < 0.8 < right["coverage"] and right["alarms"] < 0.2 < 0.7 < wrong["alarms"]


def test_ignoring_late_entry_invents_wear_and_ignoring_survivors_shortens_life():
    right, *wrong = (row for _, row in repeats("late_entry", 15).iterrows())
    assert right["median"] == pytest.approx(1, abs=0.15)
    assert all(row["median"] > 1.3 and row["coverage"] < 0.5 for row in wrong)
    lesson = LESSONS["late_entry"]
    fleet = lesson.simulate(lesson.values({"before": 0}), np.random.default_rng(0))
    assert late_entry.fits(fleet)["Survivors ignored too"].model.mean_life() < late_entry.SCALE / 4


def test_a_hidden_condition_flattens_the_shape_and_frailty_recovers_it():
    hidden, *recovered = repeats("hidden", 10)["median"]
    assert hidden < 1.9 and recovered == pytest.approx([2.5, 2.5], abs=0.2)


def test_the_mean_is_far_from_the_typical_repair_and_the_mixture_is_not():
    table, lesson = repeats("two_kinds", 10), LESSONS["two_kinds"]
    average, single, mixture = table["median"] / table["truth"]
    assert average > 3 and single > 1.4 and mixture == pytest.approx(1, abs=0.1)
    times = lesson.simulate(lesson.values({}) | {"repairs": 3000}, np.random.default_rng(0)).table["duration"]
    assert (times < times.mean()).mean() == pytest.approx(0.8, abs=0.03)


def test_pooling_wins_for_one_site_and_not_for_the_average():
    table = repeats("few_failures", 60)
    assert table.loc["One site, by HBM", "error"] < 0.7 * table.loc["One site, alone", "error"]
    assert table.loc["One site, alone", "median"] == 0
    assert table.loc["Average, by HBM", "error"] == pytest.approx(table.loc["Average, by MLE", "error"], rel=0.1)


def test_replacing_pays_only_with_wear_and_a_dear_failure():
    # With no wear, replacing at τ costs (R + 5(1 - R)) / (10 (1 - R)), against 5 / 10.
    assert repeats("replacing", 2).loc["Every five years", "median"] == pytest.approx(100 + 20 / np.expm1(0.5))
    assert repeats("replacing", 2, shape=3, ratio=1)["truth"].iloc[0] == pytest.approx(100)
    fitted = repeats("replacing", 20, shape=3).iloc[0]
    assert fitted["truth"] < fitted["median"] < fitted["truth"] + 1 < 60


@pytest.mark.parametrize("key", LESSONS)
def test_a_lesson_runs_at_both_ends_of_its_controls_and_sends_on_its_data(key):
    lesson = LESSONS[key]
    for end in ("-1e99", "inf"):
        assert runs.once(lesson, lesson.values(dict.fromkeys(lesson.controls, end)), 2).charts
    values = lesson.values(dict.fromkeys(lesson.controls, "nan"))
    assert values == {name: control.default for name, control in lesson.controls.items()}
    reading = runs.study_of(lesson, values, 1).reading
    if reading.fleet:
        size = len(reading.fleet.events)
    else:
        size = len(reading.repairs.table) if reading.repairs else reading.lifetimes.failures
    assert f"with {size:,} " in runs.once(lesson, values, 1).verdict


@pytest.mark.parametrize("seed", [1, 2])
def test_the_mystery_plant_is_solved_by_following_its_brief(seed):
    log = mystery.raw_log(seed).choose(replacing_modes=["casing"], records_start="1999-01-01", freeze="2020-01-31")
    age = rc.optimal_replacement(rc.fit_nhpp(log.fleet).model, mystery.COSTS).age
    yours, best, never = (figure.value for figure in mystery.judged(seed, age).figures)
    assert best <= yours < 1.05 * best < never
