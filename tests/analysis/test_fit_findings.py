"""The default covariates, and what is read from a fit: rate ratios, changes with age and bad actors."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.analysis.rate_changes import unconfirmed_changes
from tests.helpers import remade, thinned_fleet, wearing_fleet


def two_duties(normal_failures, hard_failures):
    """Three normal units and a hard one, each observed for ten years."""
    windows = pd.DataFrame({"unit": range(4), "entry": 0, "exit": 10, "duty": ["normal", "normal", "normal", "hard"]})
    units = np.r_[np.arange(normal_failures) % 3, np.full(hard_failures, 3)]
    events = pd.DataFrame({"unit": units, "age": np.random.default_rng(0).uniform(0, 10, len(units))})
    return rc.Fleet(windows, events, time_unit="years")


def test_a_covariate_needs_ten_failures_and_is_compared_against_its_commonest_level():
    assert rc.default_covariates(two_duties(5, 5)) == rc.CovariateChoice(("duty",), {"duty": "normal"})
    assert rc.default_covariates(two_duties(5, 4)) == rc.CovariateChoice((), {})


def test_only_finished_repairs_count_towards_the_default_covariates():
    table = pd.DataFrame({"duration": np.arange(1.0, 11), "shift": np.resize(["day", "day", "night"], 10)})
    assert rc.default_covariates(rc.Repairs(table, time_unit="hours")).reference == {"shift": "day"}
    one_open = table.assign(censored=table.index == 0)
    assert rc.default_covariates(rc.Repairs(one_open, time_unit="hours")).covariates == ()


def test_a_rate_ratio_at_a_constant_rate_is_that_of_the_failures_per_year():
    fit = rc.fit_nhpp(two_duties(30, 40), "constant", ["duty"], reference={"duty": "normal"})
    row = rc.rate_ratios(fit, fit.bootstrap(20, rng=0)).table.loc[("all", "duty[hard]")]
    assert row["ratio"] == pytest.approx((40 / 10) / (30 / 30))
    assert row["upper"] == pytest.approx(4 * np.exp(1.96 * np.sqrt(1 / 30 + 1 / 40)), rel=1e-4)
    assert row["clear"]


@pytest.mark.parametrize(("growth", "direction"), [(0.2, "rises"), (-0.2, "falls")])
def test_the_change_with_age_is_the_planted_one(growth, direction):
    fleet = thinned_fleet(lambda age: 0.5 * np.exp(growth * age), 4, 200, 0)
    fit = rc.fit_nhpp(fleet, "log_linear")
    change = rc.rate_changes(fit, fit.bootstrap(100, rng=0)).loc["all"]
    assert change["direction"] == direction
    assert change["ratio"] == pytest.approx(np.exp(growth * (change["old"] - change["young"])), rel=0.3)


def test_a_change_is_unconfirmed_only_where_a_trend_test_was_made_and_differs():
    changes = pd.DataFrame({"direction": {"a": "rises", "b": "rises", "c": "unclear", "untested": "falls"}})
    found = {"Whole fleet": "speeding up", "a": "speeding up", "b": "no clear trend", "c": "speeding up"}
    assert unconfirmed_changes(changes, pd.DataFrame({"trend": found})) == ["b"]


def test_a_planted_bad_actor_is_the_only_one_named():
    fleet = wearing_fleet(40, 0)
    extra = pd.DataFrame({"unit": 7, "age": np.linspace(1, 6.9, 30), "mode": "all"})
    found = rc.heterogeneity(rc.fit_nhpp(remade(fleet, events=pd.concat([fleet.events, extra])), frailty=True))
    assert (found.differing_modes, found.bad_actors) == (("all",), (7,))
