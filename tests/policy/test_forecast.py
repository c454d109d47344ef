import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import relcore as rc
from tests.helpers import flowmeter_model, lifetimes, public_fleet, remade, system, wearing_fleet
from tests.policy.simulation import CRITICAL_FLOWMETER, work_done

COSTS = rc.Costs(300, 2000, 50)


def running(ages, events=(), **columns):
    windows = pd.DataFrame({"entry": 0.0, "exit": ages, **columns}).reset_index(names="unit")
    return rc.Fleet(windows, pd.DataFrame(list(events), columns=["unit", "age"]), time_unit="years")


@pytest.mark.parametrize("planned", [(np.inf, np.inf), (25.5102, 15.5536)])
def test_an_event_by_event_simulation_agrees(planned):
    units, model, rng = [(age, x) for age in (1, 6, 14, 20, 33) for x in (0, 1)], flowmeter_model(), random.Random(0)
    fleet = running([age for age, _ in units], critical=[x for _, x in units])
    ages = rc.planned_ages(model, fleet, COSTS) if planned[0] < np.inf else np.full(10, np.inf)
    assert ages.tolist() == pytest.approx([planned[x] for _, x in units], rel=1e-5)
    ours = rc.forecast(model, fleet, 10, 3, replace_at=ages, futures=4000, rng=0)
    assert ours.catch_up == sum(age >= planned[x] for age, x in units)
    modes = {mode: (*values[:2], 1, values[3]) for mode, values in CRITICAL_FLOWMETER.items()}, CRITICAL_FLOWMETER
    for row, horizon in ((1, 10), ("total", 30)):
        futures = [
            sum((work_done(modes[x], planned[x], horizon, age=age, rng=rng) for age, x in units), Counter())
            for _ in range(3000)
        ]
        work = pd.DataFrame(futures, columns=["planned", "FM1", "FM2"]).fillna(0)
        means = [table.loc[row, "mean"] for table in (ours.replacements(), ours.failures("FM1"), ours.failures("FM2"))]
        assert means == pytest.approx((work.mean() - [ours.catch_up, 0, 0]).tolist(), rel=0.04)
    totals = work @ [300, 50, 2000]
    theirs = [totals.mean(), *totals.quantile([0.025, 0.975])]
    assert ours.cost(COSTS).loc["total"].tolist() == pytest.approx(theirs, rel=0.04)


def test_spares_for_a_constant_rate_are_poissons_quantile():
    model = rc.FailureModel({"leak": rc.ConstantRate(0.3), "burst": rc.ConstantRate(0.1)}, ["burst"])
    spares = rc.forecast(model, running([2, 5], size=[20, 30]), 1, 2, lead_time=0.5, futures=4000, rng=0).spares(0.9)
    assert spares["stock"].to_dict() == {
        "whole units": stats.poisson.ppf(0.9, 2.5),
        "leak": stats.poisson.ppf(0.9, 7.5),
    }


@pytest.mark.parametrize(("frailty", "after_renewal"), [("asset", 8 / 3), ("unit", 1)])
def test_a_units_record_sets_its_frailty_which_only_an_asset_keeps(frailty, after_renewal):
    """Six failures where one was expected, and a variance of 0.5: the frailty is Gamma(2 + 6, rate 2 + 1)."""
    model = rc.FailureModel({"all": rc.ConstantRate(0.1, frailty_variance=0.5)}, frailty=frailty)
    fleet = running([10.0], [(0, age) for age in range(1, 7)])
    means = rc.forecast(model, fleet, 20, 2, replace_at=30, futures=4000, rng=0).failures()["mean"]
    assert [means[1], means[2]] == pytest.approx([2 * 8 / 3, 2 * after_renewal], rel=0.04)
    assert rc.due_list(model, fleet, 2)["chance"].item() == pytest.approx(1 - stats.nbinom.pmf(0, 8, 3 / 3.2))


def test_the_uncertainty_of_the_fit_widens_the_interval():
    """Ten failures in ten years, and twenty years ahead. The log rate is known to t(10) / √10."""
    fleet = system(np.arange(10) + 0.5, 10)
    fit = rc.fit_nhpp(fleet, "constant")
    chance, both = (
        rc.forecast(m, fleet, 20, 1, rng=0).failures().loc[1] for m in (fit.model, fit.bootstrap(rng=0).draws)
    )
    assert [chance["lower"], chance["upper"]] == pytest.approx(stats.poisson.interval(0.95, 20), abs=1)
    rng = np.random.default_rng(1)
    counts = rng.poisson(20 * np.exp(rng.standard_t(10, 100_000) / 10**0.5))
    assert [both["lower"], both["upper"]] == pytest.approx(np.quantile(counts, [0.025, 0.975]), rel=0.15)


def test_the_due_list_puts_the_worst_first_and_leaves_out_retired_assets():
    installed = pd.to_datetime(["2018-01-01", "2010-01-01", "2000-01-01"])
    fleet = running([730 / 365.25, 3652 / 365.25, 5], asset=["young", "old", "retired"], installed=installed)
    due = rc.due_list(rc.FailureModel({"wear": rc.PowerLaw(2, 10)}), fleet, 1, replace_at=8)
    assert due["asset"].tolist() == ["old", "young"]
    assert due["due_date"].dt.strftime("%Y-%m-%d").tolist() == ["2018-01-01", "2026-01-01"]
    assert due["chance"].tolist() == pytest.approx(1 - np.exp(-np.array([0.21, 0.05])), rel=1e-3)


def test_the_backtest_holds_where_the_model_is_true_and_fails_where_things_changed():
    fleet = wearing_fleet(300, 0)
    test = rc.backtest(fleet, 6, rng=0)
    last = test.table.iloc[-1]
    assert last["observed"] == (fleet.events["age"] > 6).sum() == len(fleet.events) - len(test.fit.fleet.events)
    assert last["median"] == pytest.approx(((fleet.windows["exit"] / 5) ** 2 - 1.44).sum(), rel=0.15)
    assert test.held
    late = fleet.events[fleet.events["age"] > 6]
    assert not rc.backtest(remade(fleet, events=pd.concat([fleet.events, late])), 6, rng=0).held


def test_a_date_cuts_each_unit_at_its_own_age():
    installed = pd.to_datetime(["2000-01-01", "2006-01-01"])
    fleet = running([12.0, 6.0], [(0, 2), (0, 7), (0, 9), (1, 1), (1, 3), (1, 5)], installed=installed)
    test = rc.backtest(fleet, "2008-01-01", form="constant", rng=0)
    assert test.fit.estimates.item() == pytest.approx(3 / 10, rel=1e-3)
    assert test.table["observed"].iloc[-1] == 3


def test_the_valve_seats_backtest_counts_the_later_failures():
    fleet = public_fleet("valve_seats")
    assert rc.backtest(fleet, 400, rng=0).table["observed"].iloc[-1] == (fleet.events["age"] > 400).sum()


def test_what_cannot_be_forecast_is_explained():
    model = rc.FailureModel({"all": rc.PowerLaw(2, 10)}, ["all"])
    for call, cause in (
        (lambda: rc.forecast(model, lifetimes([3, 4]), 1), "No unit is in service"),
        (lambda: rc.forecast(model, running([3]), 0), "above 0"),
        (lambda: rc.forecast(model, running([3]), 1).spares(1), "service level"),
        (lambda: rc.backtest(running([3], [(0, 2)]), 1), "Move the cut"),
        (lambda: rc.backtest(running([3], [(0, 2)]), "2020-01-01"), "no dates"),
    ):
        with pytest.raises(rc.RelcoreError, match=cause):
            call()


def test_a_few_wild_draws_do_not_make_up_the_mean():
    fleet = system([2.0, 6.0, 7.0, 9.5], 10)
    total = rc.forecast(rc.fit_nhpp(fleet).bootstrap(rng=0).draws, fleet, 2, 1, rng=0).failures().loc["total"]
    assert total["lower"] < total["mean"] < total["upper"]


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_lifetimes_does_not_decide_which_are_in_service(seed):
    lives = [
        (f"P{n}", 50 * life + n, status)
        for n in range(6)
        for life, status in ((9, "failed"), (2, "suspended"), (7, "failed"))
    ]
    table = pd.DataFrame(lives, columns=["Asset", "Lifetime (hours)", "Status"]).sample(frac=1, random_state=seed)
    fleet = rc.read_fleet(table)
    assert sorted(rc.due_list(rc.fit_nhpp(fleet).model, fleet, 10)["age"]) == list(range(100, 106))


def test_with_dates_a_unit_last_seen_at_a_repair_has_aged_since():
    fleet = running([4.0, 12.0], [(0, 4.0), (1, 12.0)], installed=pd.to_datetime(["2000-01-01"] * 2))
    due = rc.due_list(rc.FailureModel({"all": rc.PowerLaw(2, 10)}), fleet, 1, replace_at=8)
    assert due["age"].tolist() == [12, 12] and set(due["due_date"]) == {pd.Timestamp("2008-01-01")}


def test_an_asset_that_failed_monthly_and_then_fell_silent_for_years_is_retired():
    monthly = [(unit, month / 12) for unit, months in enumerate([48, 144]) for month in range(1, months + 1)]
    fleet = running([4.0, 12.0], monthly, asset=["sold", "kept"], installed=pd.to_datetime(["2000-01-01"] * 2))
    model = rc.FailureModel({"all": rc.ConstantRate(12)})
    assert rc.due_list(model, fleet, 1)["asset"].tolist() == ["kept"]
    assert "assets_retired" in {caution.code for caution in rc.forecast(model, fleet, 1, rng=0).cautions}


def test_a_backtest_from_few_failures_is_vague():
    fleet = running([10.0] * 2, [(0, 3), (0, 4.5), (1, 4.8), (0, 7), (1, 8), (1, 9)])
    assert rc.backtest(fleet, 5, rng=0).vague
    assert not rc.backtest(wearing_fleet(300, 0), 6, rng=0).vague


def test_the_backtest_names_what_it_leaves_out():
    events = [(0, 1), (0, 3), (0, 8), (1, 2), (1, 4), (2, 7), (2, 8), (2, 9)]
    fleet = running([10.0] * 3, events, entry=[0, 0, 6], make=["a", "b", "new"])
    (caution,) = rc.backtest(fleet, 5, form="constant", covariates=["make"], rng=0).cautions
    assert "1 stretch of observation and 3 failures" in caution
