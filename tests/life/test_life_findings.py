"""The plot, the comparison, the verdict, and modes and groups."""

import numpy as np
import pytest
from scipy import stats

import relcore as rc
from tests.life.made import TRUTHS, codes, lives, of_every_kind, survival_of, suspended


def test_plotting_positions_follow_johnsons_adjusted_ranks():
    ages = np.array([10, 20, 20, 20, 35, 40, 50, 60.0])
    failed = np.array([0, 1, 1, 0, 1, 0, 1, 0], bool)
    ranks = [0]
    for place in np.flatnonzero(failed):
        ranks.append(ranks[-1] + (9 - ranks[-1]) / (9 - place))
    plot = rc.life_plot(rc.fit_life(lives(ages, np.where(failed, ages, np.inf))))
    assert plot.points["share"].tolist() == pytest.approx((np.array(ranks[1:]) - 0.3) / 8.4)
    assert plot.suspensions["age"].tolist() == [10, 20, 40, 60]
    assert np.polyfit(np.log(plot.line["age"]), plot.height(plot.line["share"]), 1, full=True)[1] < 1e-12
    assert 0.1 in plot.line["share"].tolist()


def test_the_survival_of_exact_lives_is_kaplan_meiers_with_greenwoods_bounds():
    made = suspended("weibull", 40, seed=0)
    data = stats.CensoredData.right_censored(made.table["lower"], np.isinf(made.table["upper"]))
    theirs = stats.ecdf(data).sf
    ours = rc.life_plot(rc.fit_life(made)).survival.iloc[:-1]
    with np.errstate(all="ignore"), pytest.warns(RuntimeWarning):
        bounds = theirs.confidence_interval(method="log-log")
    assert ours["survival"].tolist() == pytest.approx(theirs.evaluate(ours["age"]))
    assert ours["lower"].tolist() == pytest.approx(bounds.low.evaluate(ours["age"]))


@pytest.mark.parametrize("name", ["weibull", "mixture"])
def test_under_late_entry_and_inspections_the_points_lie_on_the_truth(name):
    plot = rc.life_plot(rc.fit_life(of_every_kind(name, 3000, seed=1)))
    assert plot.positions == "Turnbull"
    assert plot.points["share"].tolist() == pytest.approx(
        1 - survival_of(name, TRUTHS[name])(plot.points["age"]), abs=0.03
    )


def test_where_all_entered_late_the_points_allow_for_the_failures_before():
    rng = np.random.default_rng(0)
    life = 1000 * rng.weibull(2, 6000)
    entry = rng.choice([600, 900], 6000)
    plot = rc.life_plot(rc.fit_life(lives(life[life > entry], entry=entry[life > entry])))
    assert plot.points["share"].tolist() == pytest.approx(-np.expm1(-((plot.points["age"] / 1000) ** 2)), abs=0.04)


def test_the_observed_hazard_of_random_failures_is_level():
    hazard = rc.life_plot(rc.fit_life(of_every_kind("exponential", 4000, seed=2))).hazard
    assert hazard["hazard"].tolist() == pytest.approx(np.full(12, 1 / 900), rel=0.2)


@pytest.mark.parametrize(
    ("name", "bend", "pattern"),
    [
        ("exponential", None, "random"),
        ("weibull", None, "wear_out"),
        ("lognormal", "long_tail", "wear_out"),
        ("weibull3", "threshold", "wear_out"),
        ("defective", "defective", "mixed"),
        ("competing", "bathtub", "bathtub"),
        ("mixture", "mixture", "mixed"),
    ],
)
def test_a_bend_is_named_for_what_made_it(name, bend, pattern):
    comparison = rc.compare_life_models(suspended(name, 400, seed=0))
    assert next(iter(comparison.bends), None) == bend
    assert comparison.table.loc[name, "fits"]
    assert ("bend" in codes(comparison)) == bool(bend)
    assert rc.life_verdict(comparison.fits["weibull"], comparison).pattern == pattern


def test_the_best_of_several_wrong_distributions_is_not_said_to_fit():
    comparison = rc.compare_life_models(suspended("mixture", 200, seed=0), ["weibull", "lognormal"])
    assert np.isnan(comparison.b10_range).all()
    assert "no_distribution_fits" in codes(comparison)


def test_failures_found_at_inspections_show_no_wear_once_they_are_intervals():
    counts = [16, 12, 8, 6, 18]
    as_exact = rc.fit_life(lives([1, 2, 3, 4, 4], [1, 2, 3, 4, np.inf], count=counts))
    assert "inspection_rounds" in codes(as_exact)
    assert rc.life_verdict(as_exact).firmness == "tentative"
    fit = rc.fit_life(lives([0, 1, 2, 3, 4], [1, 2, 3, 4, np.inf], count=counts))
    assert fit.estimates["shape"] == pytest.approx(0.97, abs=0.005)
    assert rc.life_verdict(fit).pattern == "random"
    assert rc.optimal_replacement(fit.model, rc.Costs(1, 5)).age == np.inf


def test_early_failures_are_called_so():
    verdict = rc.life_verdict(rc.fit_life(lives(np.random.default_rng(0).weibull(0.5, 50))))
    assert (verdict.pattern, verdict.firmness) == ("early_failure", "firm")


def test_a_group_without_failures_counts_as_evidence_and_sinks_no_other():
    """For constant rates, twice the gain is 2 r ln(total exposure / the exposure of the group that failed)."""
    made = lives([10, 20, 30, 40, 100], [10, 20, 30, 40, np.inf], count=[1, 1, 1, 1, 3], Make=list("AAAAB"))
    assert rc.fit_life_groups(made, "Make", "exponential").pvalue == pytest.approx(stats.chi2.sf(8 * np.log(4), 1))
    groups = rc.fit_life_groups(made, "Make")
    assert groups.differ
    assert groups.table["shape"].isna().tolist() == [False, True]
    assert "groups_without_estimate" in codes(groups)


def test_groups_that_differ_in_shape_alone_are_told_apart():
    ages = np.random.default_rng(0).weibull(np.repeat([1, 3, 3], 60))
    made = lives(ages, Make=np.repeat(list("ABC"), 60))
    assert rc.fit_life_groups(made, "Make").shape_pvalue < 1e-6
    assert not rc.fit_life_groups(rc.Lifetimes(made.table[60:], time_unit="hours"), "Make").differ


def test_the_modes_together_give_the_unit_and_a_rare_one_keeps_its_rate():
    rng = np.random.default_rng(0)
    wear, shock = 100 * rng.weibull(4, 60), 200 * rng.weibull(0.8, 60)
    modes = ["rare", *np.where(wear < shock, "wear", "shock")[1:]]
    made = lives(np.minimum(wear, shock), mode=modes)
    groups = rc.fit_life_groups(made, "mode")
    rare = np.exp(-80 / made.table["lower"].sum())
    assert groups.model.survival(80) == pytest.approx(
        rare * groups.fits["wear"].reliability(80) * groups.fits["shock"].reliability(80)
    )
    assert groups.bootstrap(50, rng=0).draws.survival([40, 80]).shape == (50, 2)
    assert rc.remaining_life(groups.fits["wear"], 10).empty


def test_a_trend_forbids_taking_the_times_between_repairs_as_lives():
    def cautions(shape):
        return codes(rc.times_between_repairs(rc.FailureModel({"leak": rc.PowerLaw(shape, 3)}).simulate(12, 15, rng=1)))

    assert "trend_forbids_renewal" in cautions(2)
    assert "trend_forbids_renewal" not in cautions(1)
