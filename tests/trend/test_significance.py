import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import relcore as rc
from relcore.trend.table import holm
from tests.helpers import (
    assert_matches,
    example_fleet,
    lifetimes,
    public_fleet,
    reference,
    references,
    system,
    thinned_fleet,
    wearing_fleet,
)

CROW = "crow1975_three_systems_SIMULATED"


@pytest.mark.parametrize(
    ("diameter", "u", "one_sided", "shape", "c", "p"),
    [
        (4, -1.6268, 0.052, 0.9503, 0.6346, 0.0002),
        (5, -1.6651, 0.048, 0.5944, 0.1084, 0.27),
        (7, -1.5330, 0.063, 0.7524, 0.1481, 0.14),
        (9, -1.7750, 0.038, 0.6128, 0.1356, 0.18),
        (12, -1.4537, 0.073, 0.4780, 0.0274, 0.97),
    ],
)
def test_the_valves_give_the_recomputed_table(diameter, u, one_sided, shape, c, p):
    group = example_fleet("valves").groups("diameter")[diameter]
    laplace, fit = rc.laplace_test(group, alternative="decreasing"), rc.cramer_von_mises_test(group, rng=0)
    assert (laplace.statistic, fit.shape, fit.statistic) == pytest.approx((u, shape, c), abs=6e-5)
    assert laplace.pvalue == pytest.approx(one_sided, abs=6e-4)
    assert fit.pvalue == pytest.approx(p, abs=0.001 if p < 0.01 else 0.02)


@pytest.mark.parametrize(
    "name",
    ["braking_grids", CROW, "edp_turbines_modes", "grampus", "halfbeak", "offroad_engines_toledo", "valve_seats"],
)
def test_trend_tests_match_other_software(name):
    fleet = public_fleet(name)
    laplace, handbook = rc.laplace_test(fleet), rc.mil_hdbk_test(fleet)
    ours = {"laplace": laplace.statistic, "laplace_p": laplace.pvalue, "milhdbk_p": handbook.pvalue}
    ours |= {"milhdbk_chi2": handbook.statistic, "milhdbk_df": handbook.degrees_of_freedom}
    assert_matches(ours, f"fleets/{name}.csv", "trend", skip=["anderson_darling"])


def test_laplace_centres_on_all_the_windows_of_a_unit():
    assert rc.laplace_test(public_fleet("amsaa_vehicles_windows")).statistic == pytest.approx(10.994, abs=5e-4)


def test_crows_worked_example():
    fleet, published = public_fleet(CROW), dict(references(f"fleets/{CROW}.csv", "power_law"))
    test = rc.cramer_von_mises_test(fleet, rng=0)
    assert (test.shape, test.statistic) == pytest.approx((published["beta_unbiased"], published["cvm"]), abs=1e-3)
    assert rc.common_shape_test(fleet).statistic == pytest.approx(published["common_beta_statistic"], abs=1e-5)


@pytest.mark.parametrize("failures", [5, 20])
def test_the_simulated_null_law_agrees_with_crows_table(failures):
    critical = pd.read_csv(reference("crow1975_cvm_critical_values.csv"), index_col=0).loc[failures, "a0.05"]
    # Bend a perfect sample until its statistic is the table's 5% point.
    even = (np.arange(failures) + 0.5) / failures

    def bent(share):
        return system((1 - share) * even + share / 2, 1.0)

    share = brentq(lambda s: rc.cramer_von_mises_test(bent(s), 0, simulations=20).statistic - critical, 0, 0.99)
    assert rc.cramer_von_mises_test(bent(share), rng=0).pvalue == pytest.approx(0.05, abs=0.01)


def test_a_failure_that_ends_the_watch_is_left_out():
    assert rc.laplace_test(system([2, 5, 10], 10)).statistic == pytest.approx((7 - 10) / (10 * np.sqrt(2 / 12)))


def test_replacing_failures_are_tested_by_total_time_on_test():
    # The total time on test is 4, 7 and 9 at the first three failures, of 10 in all.
    assert rc.laplace_test(lifetimes([1, 2, 3, 4])).statistic == pytest.approx((2.0 - 1.5) / np.sqrt(3 / 12))


def test_false_alarms_stay_near_five_percent_under_late_entry_and_unequal_units():
    fleets = [thinned_fleet(lambda t: 0.4, 0.4, 15, seed, latest_entry=6, variance=0.7) for seed in range(300)]
    for test in (rc.laplace_test, rc.mil_hdbk_test, rc.robust_trend_test):
        assert 0.02 <= np.mean([test(fleet).pvalue < 0.05 for fleet in fleets]) <= 0.085
    rejected = [rc.cramer_von_mises_test(fleet, 0, simulations=99).pvalue <= 0.05 for fleet in fleets[:200]]
    assert 0.015 <= np.mean(rejected) <= 0.095


def test_the_robust_test_holds_where_clustered_gaps_fool_laplace():
    rng = np.random.default_rng(0)
    renewals = [np.cumsum(rng.gamma(0.3, 1 / 0.3, 400)) + 1e-9 for _ in range(300)]
    fleets = [system(ages[ages < 80], 80.0) for ages in renewals]
    assert np.mean([rc.laplace_test(fleet).pvalue < 0.05 for fleet in fleets]) > 0.2
    assert np.mean([rc.robust_trend_test(fleet).pvalue < 0.05 for fleet in fleets]) < 0.09


def test_the_table_gives_a_verdict_for_each_part():
    table = rc.trend_table(wearing_fleet(60, 0), "x", rng=0)
    assert table["trend"].to_dict() == dict.fromkeys(["Whole fleet", "0", "1"], "speeding up")


def test_a_part_with_too_few_failures_leaves_the_others_standing():
    table = rc.trend_table(example_fleet("flowmeter_location"), "unit", rng=0)
    assert table["failures"].tolist() == [6, 4, 2, 0]
    assert (table["trend"] == "too few failures").tolist() == [False, False, False, True]


def test_holm_agrees_with_statsmodels():
    from statsmodels.stats.multitest import multipletests

    pvalues = np.array([0.01, 0.04, 0.03, 0.005, 0.6])
    assert holm(np.r_[pvalues, np.nan])[:5] == pytest.approx(multipletests(pvalues, method="holm")[1])


def test_a_watch_with_no_usable_failure_is_refused():
    with pytest.raises(rc.RelcoreError, match="needs a failure within an observation period"):
        rc.laplace_test(system([10], 10))
