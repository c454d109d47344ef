"""The Sections about losses and about a change, and the cases whose verdicts used to contradict the records."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.sections.losses.tables import orders_table
from relcore.sections.report.outline import brief_of
from relcore.study.losses import Ranked
from tests.analysis.test_losses import LOG, REGISTER
from tests.helpers import ROOT, lifetimes, system
from tests.sections.test_sections import check_form

CASES = ROOT / "tests/analysis/cases"


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(LOG)
    (tmp_path / "register.csv").write_text(REGISTER)
    study = rc.open_study("log.csv", register="register.csv", asset_class="Class", part="Component", likeliest=True)
    return study.set(currency="EUR")


def test_the_ranking_says_who_loses_most_and_what_was_never_booked(site):
    section = ANALYSES["losses"](site)
    assert section.verdict.startswith("The asset that loses most is P1, with 1,000 EUR (98.0% of what failures cost)")
    assert "Among the parts, seal comes first, with 850 EUR." in section.verdict
    details = " ".join(section.details)
    assert "No cost was booked on 2 of 7 orders" in details and "1 credit, worth 50 EUR" in details
    assert "1 order for 400 EUR. With the failures that makes 1,420 EUR" in details
    titles = ["Cost of failures by asset", "Cost of failures by part", "Downtime by asset", "Failures by asset"]
    assert [chart.title for chart in section.charts] == titles


def test_the_last_day_belongs_to_the_period_and_the_ranking_keeps_to_the_focus(site):
    february = site.set(losses={"first_day": "2024-02-01", "last_day": "2024-02-29"})
    assert Ranked(february).ranking.table["failures"].to_dict() == {"P1": 1, "F1": 1, "P3": 0, "P2": 1}
    pumps = february.focused(asset_class="Pump")
    assert list(Ranked(pumps, "part").ranking.table.index) == ["motor", "seal"]
    assert set(Ranked(pumps, "asset_class").ranking.table.index) == {"Pump", "Fan"}
    assert "In place 3 is P2, with -50 EUR." in ANALYSES["losses"](pumps.focused("Pump", asset="P2")).verdict
    orders = Ranked(pumps, chosen_only=True).ranking.orders()
    assert orders_table(orders, "credits", pd.Timestamp("2024-02-01"))["Line"].tolist() == [6]


@pytest.mark.parametrize("key", ["losses", "jack_knife", "losses_by_month", "change"])
def test_each_sections_python_gives_its_numbers_within_a_focus(site, key):
    study = site.focused(asset_class="Pump").set(losses={"first_day": "2024-01-15"}, change={"day": "2024-02-15"})
    section = ANALYSES[key](study)
    check_form(section)
    scope = {}
    exec(section.python, scope)
    assert scope["figures"] == pytest.approx({figure.label: figure.value for figure in section.figures})


def test_a_period_with_no_exposure_shows_no_mtbf(site):
    section = ANALYSES["losses"](site.set(losses={"first_day": "2030-01-01"}))
    assert section.verdict == "From 2030-01-01: no asset was observed."
    assert "MTBF" not in " ".join([*section.tables[0].header, *(figure.label for figure in section.figures)])


def test_orders_with_no_dates_still_give_a_pareto():
    study = rc.open_study("Asset,Description,Cost\nP1,seal leak,100\nP2,new seal,200\nP1,noise,150\nP3,leak,20\n")
    section = ANALYSES["losses"](study)
    assert section.verdict.startswith("The asset that loses most is P1, with 250")
    assert [row["x"] for row in section.charts[0].spec["datasets"]["rows"]] == [250, 200, 20]


def test_the_losses_are_in_the_briefs_money(site):
    money = next(entry.section for entry in brief_of(site).entries if entry.key == "money")
    assert ANALYSES["losses"](site).verdict in [money.verdict, *money.details]


def test_a_change_that_worked_is_given_in_failures_and_money():
    days = [*range(10, 730, 20), *range(780, 1460, 120)]
    dates = [pd.Timestamp("2020-01-01") + pd.Timedelta(days=day + asset) for asset in range(5) for day in days]
    log = pd.DataFrame({"Asset": np.repeat(list("ABCDE"), len(days)), "Date": dates, "Cost": 1000})
    study = rc.open_study(log, records_start="2020-01-01", freeze="2024-01-02").set(change={"day": "2022-01-01"})
    section = ANALYSES["change"](study)
    assert section.verdict == "Yes: failures have come 83% less often since 2022-01-01."
    figures = {figure.label: figure.value for figure in section.shown_figures}
    assert (figures["Failures avoided"], figures["Money avoided"]) == pytest.approx((5 * (36 - 6), 150_000))


def test_one_bad_actor_comes_first_and_no_section_denies_it():
    study = rc.open_study(CASES / "one_bad_actor.csv")
    assert ANALYSES["losses"](study).verdict == "The asset that loses most is MIX-1, with 28 of 36 failures."
    for key in ("frailty", "due"):
        verdict = ANALYSES[key](study).verdict
        assert "MIX-1" in verdict and "No asset stands out" not in verdict


def test_steep_wear_is_beyond_doubt():
    section = ANALYSES["trend"](rc.open_study(CASES / "steep_wear.csv"))
    assert section.verdict.startswith("Failures are speeding up")
    assert "trend_by_laplace_only" not in {caution.code for caution in section.cautions}


@pytest.mark.parametrize("failures", [6, 20])
def test_the_verdict_on_lives_only_grows_firmer_as_wear_steepens(failures):
    hazards = -np.log(1 - (np.arange(failures) + 0.5) / failures)
    tables = [rc.trend_table(lifetimes(hazards ** (1 / shape)), simulations=19) for shape in (4, 8, 16, 50)]
    pvalues = [rc.trend_verdict(table).pvalue for table in tables]
    assert pvalues == sorted(pvalues, reverse=True) and pvalues[0] < 0.05


@pytest.mark.parametrize("shape", [4, 12, 50])
def test_steep_wear_of_one_repaired_system_is_not_taken_for_bursts(shape):
    ages = np.sort(np.random.default_rng(0).random(20)) ** (1 / shape)
    assert rc.robust_trend_test(system(ages, 1.0)).pvalue < 0.01


def test_a_level_without_failures_keeps_its_covariate_in_the_model():
    section = ANALYSES["effects"](rc.open_study(CASES / "level_never_failed.csv"))
    assert section.verdict.startswith("No failure has come where Coating is coated")
    assert "level_without_failures" in {caution.code for caution in section.cautions}


def test_a_level_without_failures_leaves_the_ratio_of_the_others_as_it_is():
    windows = pd.DataFrame({"unit": list("abc"), "entry": 0, "exit": 10, "lining": ["none", "rubber", "ceramic"]})
    events = pd.DataFrame({"unit": ["a"] * 12 + ["b"] * 3, "age": np.linspace(0.5, 9.5, 15)})
    fleet = rc.Fleet(windows, events, time_unit="years")
    fit = rc.fit_nhpp(fleet, "constant", ["lining"], reference={"lining": "none"})
    assert np.exp(fit.estimates["all", "lining[rubber]"]) == pytest.approx(3 / 12)
    assert fit.model.expected_failures(10, {"lining": "ceramic"}) == pytest.approx(0.5)


def test_every_column_that_is_not_in_the_model_is_named_with_its_reason():
    rows = [
        {"Asset": f"A{n}", "Hours": hours, "Event": event, "Duty": "ab"[n % 2], "Maker": f"m{n % 8}", "Site": "x"}
        | {"Load": None if n == 3 else n}
        for n in range(16)
        for hours, event in ((10 + n, "failure"), (60 + 2 * n, "failure"), (100, "end"))
    ]
    details = " ".join(ANALYSES["effects"](rc.open_study(pd.DataFrame(rows))).details)
    assert all(text in details for text in ('"Maker" has 8 levels', '"Load" has blanks', '"Site" is the same for all'))
