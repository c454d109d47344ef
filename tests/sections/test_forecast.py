import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.study import advised, advised_outlook
from relcore.study.advised import Advised, on_papers_model
from relcore.study.study import Study
from tests.helpers import ROOT

CASES = ROOT / "tests/analysis/cases"
PLANT = Study.of_example("flowmeter_plant")


def log_study(tmp_path, heading, labels):
    rng = np.random.default_rng(0)
    dates = pd.Timestamp("2018-01-01") + pd.to_timedelta(np.sort(rng.choice(2000, 120, replace=False)), "D")
    log = pd.DataFrame({"Asset": rng.choice(list("ABCDEF"), 120), "Date": dates, heading: rng.choice(labels, 120)})
    log.to_csv(tmp_path / "log.csv", index=False)
    return rc.open_study(tmp_path / "log.csv", mode=heading).set(forecast={"periods": 1})


def test_the_due_list_has_the_ages_of_the_replacement_page():
    table = ANALYSES["due"](PLANT).tables[0].frame
    shown = {figure.value for figure in ANALYSES["replacement"](PLANT).figures}
    planned = table.groupby("Class")["Planned age (years)"].unique()
    assert {label: ages.item() for label, ages in planned.items()} == Advised(PLANT).planned.table["age"].to_dict()
    assert {ages.item() for ages in planned} <= shown


def test_a_change_of_cost_moves_the_plan_and_fits_nothing(monkeypatch):
    before = ANALYSES["forecast"](PLANT)
    monkeypatch.delattr(advised, "assess")
    monkeypatch.delattr(advised_outlook, "forecaster_from")
    terms = dict(PLANT.settings.terms) | {"preventive_cost": PLANT.settings.terms.preventive_cost / 5}
    assert ANALYSES["forecast"](PLANT.set(terms=terms)).figures[0].value < before.figures[0].value


def test_six_failures_are_forecast_without_costs_and_say_what_was_chosen():
    section = ANALYSES["forecast"](rc.open_study(CASES / "six_failures.csv", freeze="2016-01-02"))
    assert 5 <= section.tables[0].frame["Failures"].iloc[-1] <= 65
    assert "Of the models weighed" in section.details[-1]


def test_the_bad_actor_is_named_with_its_record():
    section = ANALYSES["due"](rc.open_study(CASES / "one_bad_actor.csv"))
    assert section.verdict.startswith("Asset “MIX-1” is the likeliest to fail")
    assert "28 of the 36 failures" in section.details[0]


@pytest.mark.parametrize("basis", [lambda study: study, on_papers_model])
def test_spares_are_counted_only_for_a_part_or_a_unit(basis, tmp_path):
    symptoms = ANALYSES["spares"](basis(log_study(tmp_path, "Symptom", ["Noise", "Leak"])))
    assert "name no part or unit" in symptoms.verdict
    assert not symptoms.shown_figures and not symptoms.tables

    parts = ANALYSES["spares"](basis(log_study(tmp_path, "Component", ["Seal", "Bearing"])))
    assert {figure.caption for figure in parts.shown_figures} == {"Spares of “Seal”", "Spares of “Bearing”"}
    # Each fails 60 times in 2,000 days, or 2.5 times in a lead time, for which Poisson's 95% quantile is 5.
    assert all(4 <= figure.value <= 9 for figure in parts.shown_figures)

    units = ANALYSES["spares"](basis(PLANT))
    assert [figure.caption for figure in units.shown_figures] == ["Whole units"]


def test_the_backtest_has_four_cuts_beside_a_simple_rate():
    section = ANALYSES["backtest"](PLANT)
    assert "of 4 cuts" in section.verdict and "simple recent rate" in section.verdict
    one = ANALYSES["backtest"](PLANT.set(forecast={"backtest_date": section.tables[0].frame["Cut"][0].date()}))
    assert one.figures[1].value == pytest.approx(section.figures[1].value, abs=1)
    assert len(one.tables[0].frame) == 1


def test_the_part_in_focus_gets_its_own_stock(tmp_path):
    log_study(tmp_path, "Component", ["Seal", "Bearing"])
    study = rc.open_study(tmp_path / "log.csv").focused(part="Seal").set(forecast={"periods": 1}, renewals="all")
    (figure,) = ANALYSES["spares"](study).shown_figures
    assert figure.caption == "Spares of “Seal”" and 4 <= figure.value <= 9
