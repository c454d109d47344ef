"""The lessons on what hides or imitates wear, and on luck. Each expected value is worked out here, from theory."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import relcore as rc
from relcore.workshop import histories, runs
from relcore.workshop.lessons import LESSONS, restoring, worst_assets
from tests.workshop.test_lessons import repeats


def best_weibull_shape(ages, weights, survivors=0.0, seen=1.0):
    """Where the likelihood of endless data peaks, if `weights` fail at `ages` and `survivors` outlive `seen`."""

    def loss(logs):
        weibull = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -(weights @ weibull.logpdf(ages) + survivors * weibull.logsf(seen))

    return np.exp(optimize.minimize(loss, [0, np.log(weights @ ages)], method="Nelder-Mead").x[0])


def conclusion(key, **given):
    return runs.once(LESSONS[key], LESSONS[key].values(given), 1).details[0]


def test_one_line_through_a_bend_reads_as_random_and_the_steep_part_as_wear():
    edges = np.append(0, np.geomspace(1, 12_000, 2000))
    failed = 0.2 * stats.weibull_min.cdf(edges, 1.5, scale=400) + 0.8 * stats.weibull_min.cdf(edges, 3, scale=10_000)
    limit = best_weibull_shape((edges[1:] + edges[:-1]) / 2, np.diff(failed), 1 - failed[-1], 12_000)
    assert limit == pytest.approx(1, abs=0.1)
    line, steep = repeats("weibull_plot", 15, bearings=300)["median"]
    assert line == pytest.approx(limit, abs=0.08) and steep == pytest.approx(3, abs=0.2)


def test_the_plot_is_called_bent_only_where_it_is_and_the_true_b10_is_the_weibulls():
    assert "The dots leave the line" in conclusion("weibull_plot")
    straight = conclusion("weibull_plot", weak=0)
    assert "do not clearly leave" in straight
    assert straight.endswith(f"the truth is {round(10_000 * (-np.log(0.9)) ** (1 / 3), -2):,.0f}.")


def test_repairs_that_renew_give_weibull_gaps_and_repairs_that_do_nothing_a_power_law():
    rng = np.random.default_rng(0)
    renewed, minimal = (
        histories.true_history(rc.VirtualAge(3, 2, restores), np.zeros(400), rng) for restores in (1, 0)
    )
    second_gaps = renewed.groupby("unit")["year"].apply(lambda years: years.iloc[1] - years.iloc[0])
    assert stats.kstest(second_gaps, stats.weibull_min(3, scale=2).cdf).pvalue > 0.01
    assert len(minimal) / 400 == pytest.approx((10 / 2) ** 3, rel=0.015)


def test_good_repairs_hide_wear_from_the_usual_curve_and_useless_ones_do_not():
    as_old, estimated = repeats("restoring", 12, pumps=40)["median"]
    assert as_old == pytest.approx(1.3, abs=0.1) and estimated == pytest.approx(3, abs=0.25)
    assert list(repeats("restoring", 3, restores=0, pumps=10)["median"]) == pytest.approx([3, 3], abs=0.2)
    assert "hid wear" in conclusion("restoring") and "do not clearly differ" in conclusion("restoring", restores=0)


def test_the_sawtooth_drops_by_what_a_repair_restores():
    ages, rates = restoring.sawtooth(rc.VirtualAge(3, 2, 0.75), np.array([4.0, 6.0]))
    virtual_ages = {3.99999: 4, 4: 1, 5.99999: 3, 6: 0.75}
    expected = [1.5 * (age / 2) ** 2 for age in virtual_ages.values()]
    assert np.interp(list(virtual_ages), ages, rates) == pytest.approx(expected, rel=1e-3)


def test_rounds_and_better_logging_imitate_wear_until_they_are_allowed_for():
    # A belt with a mean life of two years is found on its k-th round with a geometric chance.
    rounds = np.arange(1.0, 80)
    limit = best_weibull_shape(rounds, stats.geom.pmf(rounds, -np.expm1(-1 / 2)))
    belts, belts_corrected, trips, trips_corrected = repeats("false_wear", 10)["median"]
    assert belts > limit > 1.4  # The records' end cuts off the long lives, which steepens the line further.
    assert trips > 1.2
    assert [belts_corrected, trips_corrected] == pytest.approx([1, 1], abs=0.12)
    assert list(repeats("false_wear", 6, months=0, logged=100)["median"]) == pytest.approx([1, 1, 1, 1], abs=0.1)


def test_the_advice_sees_through_both_on_the_data_that_the_lesson_sends_on():
    lesson = LESSONS["false_wear"]
    advice = rc.advise(runs.study_of(lesson, lesson.values({}), 1).fleet, rc.Costs(1, repair=5), rng=0)
    assert {"inspection_rounds", "calendar"} <= {caution.code for caution in advice.cautions}
    assert advice.table.loc["all", "action"] == "run_to_failure"


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 9999), st.sampled_from([0.25, 0.75, 1, 2]))
def test_a_round_finds_each_failed_unit_once_and_within_one_interval(seed, interval):
    rng = np.random.default_rng(seed)
    happened = histories.true_history(rc.VirtualAge(1, 2), histories.installations(10, rng), rng)
    found = histories.found_on_rounds(happened, interval)
    assert (found["year"] - happened["year"]).dropna().between(0, interval).all()
    assert len(found) == len({(unit, (10 - year) // interval) for unit, year in happened.to_numpy()})


def test_the_log_holds_the_share_of_failures_that_its_growth_gives():
    rng = np.random.default_rng(0)
    happened = histories.true_history(rc.VirtualAge(1, 1), np.zeros(2000), rng)
    logged = histories.ever_better_logged(happened, 0.2, rng)
    assert len(logged) / len(happened) == pytest.approx(0.8 / np.log(5), abs=0.011)  # three standard errors


def test_the_worst_fall_back_as_far_as_the_gamma_and_poisson_model_says():
    # The counts are negative binomial, and a pump with n failures has the mean rate (k + n) / (k / m + 1).
    k = 0.3**-2
    last_year = stats.nbinom(k, k / (k + 3)).ppf(np.linspace(0.9005, 0.9995, 100)).mean()
    this_year = (k + last_year) / (k / 3 + 1)
    assert 1 - this_year / last_year == pytest.approx(0.4, abs=0.05)
    found = runs.findings_of(LESSONS["worst_assets"], LESSONS["worst_assets"].values({}), 1, 40)
    means = found.groupby("method", sort=False)["value"].mean()
    assert list(means) == pytest.approx([last_year, this_year, this_year], abs=0.3)


def test_the_rate_less_luck_is_the_negative_binomials_and_uses_only_last_year():
    fleet = worst_assets.simulate({"scatter": 60, "failures": 3}, np.random.default_rng(0))
    counts = worst_assets.yearly_counts(fleet)[:, worst_assets.PICKED]
    mean = counts.mean()
    best = optimize.minimize_scalar(lambda k: -stats.nbinom.logpmf(counts, k, k / (k + mean)).sum(), bounds=(0.1, 100))
    expected = (best.x + counts) / (best.x / mean + 1)
    assert worst_assets.discounted_rates(fleet).sort_index().to_numpy() == pytest.approx(expected, rel=1e-3)
