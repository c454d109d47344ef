"""Sentences that must follow from the data."""

import re

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.sections.report.outline import report_of
from relcore.study.advised import on_papers_model
from relcore.study.decision import decision_of
from relcore.study.repair_fit import repair_hours
from relcore.study.study import Study
from tests.helpers import thinned_fleet


def counts(rows, **settings):
    table = pd.DataFrame(rows, columns=["Component", "Source", "Failures", "Exposure (hours)"])
    return rc.open_study(table).set(rates=settings)


def test_a_component_that_never_failed_is_ranked_nowhere():
    rows = [("new", "A", 0, 200), ("pump", "A", 20, 50_000), ("pump", "B", 25, 50_000)]
    section = ANALYSES["rate_components"](counts(rows, true_rates={"new": 1e-3, "pump": 5e-4}))
    assert "pump fails most often" in section.verdict and "no failure of new" in section.cautions[0]
    assert round(section.figures[1].value) == round(100_000 / 45 - 2000)


def test_the_prior_is_named_where_it_and_not_the_data_makes_the_difference():
    alike = counts([("pump", source, 1, 50_000) for source in "ABCDEFGHIJ"], prior="paper")
    assert "The data alone do not show that" in ANALYSES["rate_pictures"](alike).verdict
    assert "observed for less time" not in " ".join(ANALYSES["rates"](alike).details)
    none = counts([("pump", "A", 0, 900), ("pump", "B", 0, 900)], prior="handbook", handbook_rate=1e-5)
    leaning = ANALYSES["rates"](none).tables[1].caption
    assert "the default by" in leaning and "paper" not in leaning


def test_a_repair_that_runs_into_another_shift_stays_in_its_group():
    rows = []
    for repair, hours in enumerate(np.random.default_rng(0).weibull(1.5, 80) * 5):
        shifts = ["day", "night"][:: 1 if repair % 2 else -1]
        rows += [(repair, min(hours, 4), shifts[0])] + [(repair, hours - 4, shifts[1])] * bool(hours > 4)
    study = rc.open_study(pd.DataFrame(rows, columns=["Repair", "Duration (hours)", "Shift"]))
    section = ANALYSES["repair_groups"](study.set(repairs={"group_by": "Shift", "components": 1}))
    assert section.tables[0].frame["Repairs"].tolist() == [40, 40]


def test_the_downtime_offered_is_the_mean_that_the_page_shows():
    minutes = (
        60
        * rc.RepairModel(rc.WeibullMixture([1], [1.2], [4]), frailty_variance=1).simulate(150, rng=5).table["duration"]
    )
    study = rc.open_study(minutes.to_frame("Duration (minutes)")).set(
        repairs={"frailty": "individual", "components": 1}
    )
    mean = ANALYSES["repair_times"](study).figures[-1]
    assert "counting up to" in mean.label
    assert repair_hours(study, ["all"]) == {"all": float(f"{mean.value / 60:.3g}")}


def levelling_off():
    """Failures rise until age 5 and have nearly stopped by 10, which a mean of 20 an asset shows clearly."""
    fleet = thinned_fleet(lambda age: 6 * np.exp(-((age - 5) ** 2) / 4), 6, 30, 0)
    log = fleet.events.assign(event="failure")[["unit", "age", "event"]]
    ends = fleet.windows.rename(columns={"exit": "age"}).assign(event="end")[log.columns]
    study = rc.open_study(pd.concat([log, ends]).rename(columns={"age": "Age (years)"}))
    return on_papers_model(study.set(terms={"preventive_cost": 10, "failure_costs": {"all": 10}}))


def test_a_rejected_form_is_cautioned_where_the_decision_is_read():
    for key in ("replacement", "forecast", "forms"):
        assert any("rejects the form" in caution for caution in ANALYSES[key](levelling_off()).cautions)
    flowmeters = on_papers_model(Study.of_example("flowmeter_plant"))
    assert not any("rejects" in caution for caution in ANALYSES["replacement"](flowmeters).cautions)


def test_running_to_failure_is_not_advised_on_the_strength_of_ages_never_seen():
    study = levelling_off().set(forms={"all": "s_shaped"})
    model, ages = decision_of(study).model, np.linspace(0.5, 9, 851)
    cheapest = ages[np.argmin((10 + 10 * model.expected_failures(ages)) / ages)]
    plan = decision_of(study).plan({})
    assert plan.age == np.inf and plan.best_age_seen == pytest.approx(cheapest, abs=0.01)
    assert "No firm answer." in ANALYSES["replacement"](study).verdict
    assert ANALYSES["sensitivity"](study).verdict.startswith("If the curve holds")


def test_assets_of_one_age_and_no_known_origin_are_not_ranked_and_no_costs_are_asked():
    days = np.random.default_rng(0).integers(0, 900, 60)
    log = pd.DataFrame({"Asset": list("ABC") * 20, "Date": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D")})
    study = on_papers_model(rc.open_study(log))
    assert ANALYSES["due"](study).verdict.startswith("No asset stands out.")
    summary = report_of(study).entries[0].section.verdict
    assert "installation dates" in summary and "Costs" not in summary


def test_an_average_rate_says_when_its_sources_are_far_apart():
    apart = counts([("pump", "A", 10, 100_000), ("pump", "B", 200, 100_000)])
    assert "single sources run from 500 to 9,400 hours" in ANALYSES["rates"](apart).verdict
    assert "single" not in ANALYSES["rates"](counts([("pump", "A", 10, 1000), ("pump", "B", 12, 1000)])).verdict


def test_a_report_gives_each_caution_once_between_its_summary_and_its_account():
    cautions = [caution for entry in report_of(levelling_off()).entries[1:] for caution in entry.section.cautions]
    assert sum("rejects the form" in caution for caution in cautions) == 1


def test_a_mode_that_failed_twice_does_not_set_the_stock():
    rows = [("A", age, "seal") for age in range(10, 1000, 20)] + [("A", 900, "shaft"), ("A", 970, "shaft")]
    study = rc.open_study(pd.DataFrame(rows, columns=["Asset", "Age (days)", "Part"]), mode="Part", freeze=1000)
    section = ANALYSES["spares"](on_papers_model(study).set(forms={"shaft": "power_law"}))
    assert "seal" in section.verdict and "shaft" not in section.verdict and '"shaft"' in section.cautions[0]
    assert "shaft" in " ".join(section.tables[0].frame["Item"])


def test_a_rate_that_leans_on_the_prior_says_so_and_counts_are_not_sent_to_lse():
    study = counts([("pump", "A", 0, 1), ("pump", "B", 5, 1e6), ("pump", "C", 1, 10)], trial=True)
    assert any("leans heavily" in caution for caution in ANALYSES["rates"](study).cautions)
    assert "LSE" not in ANALYSES["rate_trial"](study).verdict


def test_a_rate_that_changes_with_age_is_no_headline_but_stays_for_programs():
    section = ANALYSES["rates"](Study.of_example("flowmeter_plant"))
    assert not re.search(r"\d", section.verdict) and section.shown_figures == []
    assert "Maximum likelihood (MLE)" in [figure.label for figure in section.figures]


def test_the_mtbf_is_the_same_in_the_verdict_and_its_figure():
    section = ANALYSES["rates"](counts([("pump", "A", 7, 500_000)]))
    assert section.verdict == "pump: The MTBF is about 71,000 hours. That is a failure rate of 14 per million hours."
    assert [section.shown_figures[0].text, section.shown_figures[2].text] == ["71,000 hours", "14 per million hours"]


def test_no_chance_is_headlined_for_an_age_that_no_unit_reached():
    section = ANALYSES["prediction"](Study.of_example("flowmeter_location").set(prediction_age=90))
    assert section.verdict.startswith("These records cannot tell") and section.shown_figures == []
    assert (section.cautions[0].code, section.cautions[0].severity) == ("age_not_seen", rc.Severity.CHANGES_ANSWER)


def test_time_since_the_records_began_is_drawn_as_dates():
    dates = pd.date_range("2020-01-01", "2021-12-31", periods=60).normalize()
    study = rc.open_study(pd.DataFrame({"Asset": list("ABC") * 20, "Date": dates}))
    spec = ANALYSES["trend"](study).charts[0].spec
    drawn = pd.to_datetime([row["x"] for row in spec["datasets"]["steps"]], unit="ms")
    assert spec["layer"][0]["encoding"]["x"]["type"] == "temporal"
    assert abs(drawn.min() - dates[0]).days <= 1 and abs(drawn.max() - dates[-1]).days <= 1


def test_a_table_has_headings_for_people_and_keeps_its_column_names():
    table = rc.Table("T", pd.DataFrame({"CvM C": [1.0], "Lower": [0.5]}), headings={"CvM C": "Test of fit"})
    assert (list(table.text()), list(table.frame)) == (["Test of fit", "95% from"], ["CvM C", "Lower"])
