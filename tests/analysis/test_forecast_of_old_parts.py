"""Sites that are older than their log. The truth comes from the simulator's own ages, or from plain counts."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

import relcore as rc
from calibration.worlds.old_site import ASSETS, LOG_YEARS, SIDES, START, old_site
from relcore.records.whole_history import stated_unknown_ages, whole_history
from relcore.sections.forecast.backtest import looking_back
from relcore.sections.forecast.due import due
from relcore.sections.forecast.failures import coming_failures, spares
from relcore.study.advised import on_papers_model

POSITIONS = ASSETS * len(SIDES)


def site_and_study(life, *, seed=0, planned=False):
    site = old_site(life, 3, np.random.default_rng([seed, 3 * life, 3, planned]), planned=planned)
    return site, rc.open_study(site.export).focused(part="bearing").set(forecast={"period": "year"})


def bearings(site):
    return site.orders.query("Part == 'bearing'")


def codes(section):
    return {caution.code for caution in section.cautions}


@pytest.mark.parametrize("life", [1, 2, 3])
def test_the_forecast_of_a_long_lived_part_is_near_its_true_future(life):
    stated = came = 0
    for seed in range(4):
        site, study = site_and_study(life, seed=seed)
        stated += coming_failures(study).figures[0].value
        came += site.future_failures(1, np.random.default_rng(0), futures=200).mean()
    assert 0.75 < stated / came < 1.33


def test_the_stock_meets_the_true_demand():
    site, study = site_and_study(2)
    settings_ = study.settings.forecast
    demand = site.future_failures(settings_.lead_weeks / 52, np.random.default_rng(0), futures=1000)
    assert 0 <= spares(study).figures[0].value - np.quantile(demand, settings_.service_level) <= 3


def test_the_due_list_says_which_ages_are_not_known():
    site, study = site_and_study(2)
    orders = bearings(site)
    renewed = set(orders["Asset"] + ", " + orders["Description"].str.split().str[1])
    section = due(study)
    table = section.tables[0].frame
    assert len(table) == POSITIONS
    assert set(table.loc[table["Age known"] == "Yes", "Asset"]) == renewed
    assert table.loc[table["Age known"] == "No", "Age (years)"].to_numpy() == pytest.approx(LOG_YEARS, abs=0.1)
    assert f"The age is not known for {POSITIONS - len(renewed)} of the {POSITIONS}" in " ".join(section.details)


def test_where_every_failure_came_at_an_unknown_age_no_age_is_given_as_known():
    _, study = site_and_study(3)
    assert not study.fleet.origin_known
    assert set(due(study).tables[0].frame["Age known"]) == {"No"}


def test_the_backtest_counts_every_failure_after_the_cut():
    site, study = site_and_study(2)
    cut = START + pd.Timedelta(days=800)
    came = next(
        figure.value
        for figure in looking_back(study.set(forecast={"backtest_date": cut.date()})).figures
        if figure.label == "What happened"
    )
    assert came == (bearings(site)["Date"] > cut).sum()


def test_the_cautions_say_whether_the_unknown_ages_were_counted():
    _, study = site_and_study(2)
    advised = codes(coming_failures(study))
    assert "unknown_ages_counted" in advised
    assert not advised & {"first_lives_unknown", "planned_work_goes_on"}
    assert "unknown_ages_left_out" in codes(due(on_papers_model(study)))
    assert "planned_work_goes_on" in codes(coming_failures(site_and_study(2, planned=True)[1]))


def test_the_forecast_leaves_the_advice_as_it_is():
    fleet = pickle.loads(pickle.dumps(site_and_study(1)[1].fleet))
    costs = rc.Costs(1, 5)
    forecaster = rc.fit_forecaster(fleet, rng=0)
    pd.testing.assert_frame_equal(forecaster.advise(costs).table, rc.advise(fleet, costs, rng=0).table)
    assert not forecaster.due_list(1)["age_known"].all()


@settings(max_examples=5, deadline=None, derandomize=True)
@given(seed=some.integers(0, 999), planned=some.booleans())
def test_the_whole_history_has_all_the_time_and_its_known_part_is_the_fleet(seed, planned):
    _, study = site_and_study(1, seed=seed, planned=planned)
    whole = whole_history(study.fleet)
    assert whole.exposure == pytest.approx(study.fleet_over_time.exposure, rel=1e-5)
    assert len(whole.events) == len(study.fleet_over_time.events)
    known = whole.subset(~stated_unknown_ages(whole))
    assert known.exposure == pytest.approx(study.fleet.exposure, rel=1e-5)
    assert sorted(known.events["age"]) == sorted(study.fleet.events["age"])
