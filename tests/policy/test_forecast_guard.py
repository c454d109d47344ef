"""A forecast does not follow a fitted curve that runs away from a few failures."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.study.outlook import Outlook
from tests.helpers import reference

QUARTER = 365.25 / 4


@pytest.fixture(scope="module")
def fleet():
    """In 1,000 days, 50 evenly spread failures of the seal, and two of the shaft at the very end."""
    rows = [("A", age, "seal") for age in range(10, 1000, 20)] + [("A", 990, "shaft"), ("A", 995, "shaft")]
    return rc.read_fleet(pd.DataFrame(rows, columns=["Asset", "Age (days)", "Mode"]), freeze=1000)


@pytest.fixture(scope="module")
def draws(fleet):
    return rc.fit_nhpp(fleet).bootstrap(400, rng=0).draws


def codes(forecast):
    return {caution.code for caution in forecast.cautions}


def test_a_sparse_mode_that_runs_away_is_forecast_at_its_past_rate(fleet):
    ahead = rc.forecast(rc.fit_nhpp(fleet).model, fleet, QUARTER, rng=0)
    assert ahead.failures("shaft").loc["total", "mean"] == pytest.approx(2 / 1000 * 5 * QUARTER, rel=0.1)
    assert ahead.constant_modes == ("shaft",)
    assert "constant_rate_assumed" in codes(ahead)
    assert ahead.usable


@pytest.mark.parametrize("replace_at", [np.inf, 1200])
def test_guarded_draws_give_what_asking_for_the_constant_rate_gives(fleet, draws, replace_at):
    asked = rc.fit_nhpp(fleet, {"shaft": "constant"}).bootstrap(400, rng=0).first(100)
    given = pickle.loads(pickle.dumps(draws.take_draws(slice(100))))
    guarded = rc.forecast(given, fleet, QUARTER, replace_at=replace_at, rng=0)
    assert guarded.failures().equals(rc.forecast(asked, fleet, QUARTER, replace_at=replace_at, rng=0).failures())


def test_unseeded_draws_still_give_one_forecast_for_one_seed(fleet):
    unseeded = rc.fit_nhpp(fleet).bootstrap(100).draws
    first, second = (rc.forecast(unseeded, fleet, QUARTER, rng=0) for _ in range(2))
    assert first.failures().equals(second.failures())


def test_a_curve_that_is_kept_runs_away_with_a_caution(fleet, draws):
    ahead = rc.forecast(draws, fleet, QUARTER, keep_curves=["shaft"], rng=0)
    assert (ahead.constant_modes, ahead.runaway_modes) == ((), ("shaft",))
    assert {"runaway_curve", "no_usable_forecast"} <= codes(ahead)
    with pytest.raises(rc.RelcoreError, match='no mode "shat"'):
        rc.forecast(draws, fleet, QUARTER, keep_curves=["shat"])


def test_a_model_typed_in_or_altered_is_followed_as_given(fleet):
    modes = {"shaft": rc.PowerLaw(10, 1000)}
    for model in (rc.FailureModel(modes), replace(rc.fit_nhpp(fleet).model, modes=modes)):
        ahead = rc.forecast(model, fleet, period=1000, periods=1, rng=0)
        assert ahead.failures().loc[1, "mean"] == pytest.approx(2**10 - 1, rel=0.01)
        assert (ahead.constant_modes, ahead.runaway_modes) == ((), ())


def test_failures_are_counted_in_the_records_behind_the_fit():
    truth = rc.FailureModel({"wear": rc.PowerLaw(3, 2)}, time_unit="years")
    model = rc.fit_nhpp(truth.simulate(30, 4, rng=0)).model
    young_fleet = truth.simulate(3, 0.1, rng=0)
    ahead = rc.forecast(model, young_fleet, period=3.9, periods=1, rng=0)
    assert ahead.failures().loc[1, "mean"] == pytest.approx(3 * 2**3, rel=0.2)
    assert ahead.constant_modes == ()


@pytest.mark.parametrize(
    ("name", "runs_away"), [("logs/edp_htw-failures-2017.csv", True), ("fleets/edp_turbines_modes.csv", False)]
)
def test_the_library_gives_what_the_page_gives(name, runs_away):
    study = rc.open_study(reference(name))
    page = Outlook.of(study)
    draws = rc.fit_nhpp(study.fleet).bootstrap(rng=0).first(400)
    ahead = rc.forecast(draws, study.fleet, page.period, lead_time=page.lead_time, rng=0)
    assert bool(ahead.constant_modes) == runs_away
    assert ahead.failures().equals(page.run_to_failure.failures())
