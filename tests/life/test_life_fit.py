import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies
from scipy import integrate, optimize, stats

import relcore as rc
from tests.life.made import TRUTHS, codes, lives, log_likelihood, of_every_kind, survival_of, suspended

DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize("name", TRUTHS)
def test_a_fit_to_lives_of_every_kind_is_the_maximum_of_a_likelihood_written_apart(name):
    made = of_every_kind(name, 240, seed=1)
    fit = rc.fit_life(made, name)
    estimates = fit.estimates[list(TRUTHS[name])]
    assert fit.verified
    assert fit.log_likelihood == pytest.approx(log_likelihood(survival_of(name, estimates), made.table), abs=1e-4)
    assert fit.log_likelihood > log_likelihood(survival_of(name, TRUTHS[name]), made.table)
    for parameter in estimates.index:
        for factor in (0.998, 1.002):
            moved = estimates.to_dict() | {parameter: estimates[parameter] * factor}
            assert log_likelihood(survival_of(name, moved), made.table) < fit.log_likelihood


@pytest.mark.parametrize("name", TRUTHS)
def test_the_answers_follow_from_the_survival_and_lie_within_their_bounds(name):
    fit = rc.fit_life(suspended(name, 150, seed=2), name)
    survival = survival_of(name, fit.estimates)
    ages = np.array([450.0, 700, 950])
    slope = (survival(ages - 1e-3) - survival(ages + 1e-3)) / 2e-3
    assert fit.reliability(ages) == pytest.approx(survival(ages))
    assert fit.hazard(ages) == pytest.approx(slope / survival(ages), rel=1e-5)
    assert survival(fit.quantile([0.01, 0.1, 0.5])) == pytest.approx([0.99, 0.9, 0.5])
    assert fit.reliability([0, np.inf]).tolist() == pytest.approx([1, 1 - fit.estimates.get("fraction", 1)])
    lower, upper = fit.hazard_interval(ages)
    assert ((lower < fit.hazard(ages)) & (fit.hazard(ages) < upper)).all()
    assert fit.intervals().eval("lower < estimate < upper").all()
    if name == "defective":
        assert fit.mean_life() == fit.quantile(0.9) == np.inf
        return
    mean = sum(integrate.quad(survival, *ends, limit=200)[0] for ends in ((0, 2000), (2000, np.inf)))
    assert fit.mean_life() == pytest.approx(mean, rel=1e-6)
    assert fit.mean_life_interval()[0] < mean < fit.mean_life_interval()[1]


@pytest.mark.parametrize("name", ["weibull", "gamma", "weibull3", "defective", "competing", "mixture"])
def test_at_the_bounds_of_b10_a_constrained_search_finds_the_likelihood_dropped_by_chi_square(name):
    made = suspended(name, 120, seed=3)
    table = made.table
    fit = rc.fit_life(made, name)
    names = list(TRUTHS[name])

    def survival(logs):
        return survival_of(name, dict(zip(names, np.exp(logs), strict=True)))

    for bound in fit.quantile_interval(0.1):
        with np.errstate(all="ignore"):
            best = optimize.minimize(
                lambda logs: np.nan_to_num(-log_likelihood(survival(logs), table) / 100, nan=1e3, posinf=1e3),
                np.log(fit.estimates[names]),
                constraints={"type": "eq", "fun": lambda logs, bound=bound: survival(logs)(bound) - 0.9},
                options={"ftol": 1e-9, "eps": 1e-6},
            )
        assert fit.log_likelihood + 100 * best.fun == pytest.approx(DROP, abs=2e-3)


def test_the_bounds_on_reliability_and_on_quantiles_are_one_band():
    fit = rc.fit_life(suspended("weibull", 20, seed=4))
    shares = np.array([0.01, 0.1, 0.5, 0.9])
    earliest, latest = fit.quantile_interval(shares)
    assert fit.reliability_interval(earliest)[0] == pytest.approx(1 - shares, rel=1e-5)
    assert fit.reliability_interval(latest)[1] == pytest.approx(1 - shares, rel=1e-5)


@settings(max_examples=25)
@given(strategies.sampled_from(list(TRUTHS)), strategies.integers(0, 10_000), strategies.floats(-6, 6))
def test_neither_the_time_unit_nor_counts_against_repeated_rows_change_the_fit(name, seed, log_factor):
    rng = np.random.default_rng(seed)
    table = of_every_kind(name, 60, seed).table.assign(count=rng.integers(0, 4, 60))
    factor = 10**log_factor
    repeated = table.loc[rng.permutation(table.index.repeat(table["count"]))].assign(count=1)
    repeated[["lower", "upper", "entry"]] *= factor
    fit = rc.fit_life(rc.Lifetimes(table, time_unit="hours"), name)
    other = rc.fit_life(rc.Lifetimes(repeated, time_unit="cycles"), name)
    exact = (repeated["lower"] == repeated["upper"]).sum()
    assert other.verified == fit.verified
    assert other.log_likelihood + exact * np.log(factor) == pytest.approx(fit.log_likelihood, abs=1e-5)
    assert other.quantile([0.1, 0.4]) == pytest.approx(factor * fit.quantile([0.1, 0.4]), rel=1e-5)
    assert other.quantile_interval(0.1) == pytest.approx(factor * np.array(fit.quantile_interval(0.1)), rel=1e-3)


def test_a_held_shape_gives_the_scale_of_weibayes():
    fit = rc.fit_life(lives([300, 500, 800], [300, np.inf, np.inf], count=[1, 4, 2]), shape=2)
    assert fit.estimates.to_dict() == pytest.approx({"shape": 2, "scale": np.sqrt(300**2 + 4 * 500**2 + 2 * 800**2)})
    assert fit.intervals().loc["shape"].tolist() == pytest.approx([2, 2, 2])
    assert "shape_held" in codes(fit)
    assert rc.life_verdict(fit).firmness == "assumed"


def test_with_no_failures_a_held_shape_gives_a_lower_bound():
    fit = rc.fit_life(lives([500, 800], np.inf, count=[4, 2]), shape=2)
    scale = np.sqrt((4 * 500**2 + 2 * 800**2) / -np.log(0.05))
    assert fit.quantile_interval(0.1) == pytest.approx((scale * np.sqrt(-np.log(0.9)), np.inf))
    assert fit.reliability_interval(400) == pytest.approx((np.exp(-((400 / scale) ** 2)), 1))
    assert fit.intervals().loc["scale"].tolist() == pytest.approx([np.inf, scale, np.inf])
    assert "no_failures" in codes(fit)


SHAPELESS = {
    "no failures": lives([500, 800], np.inf, count=[40, 20]),
    "none has run": lives([0, 0], np.inf),
    "one failure": lives([300, 500], [300, np.inf], count=[1, 9]),
    "equal lives": lives([100.0] * 8),
    "equal lives and survivors": lives([100, 300], [100, np.inf], count=[5, 5]),
    "equal intervals": lives([100, 300], [200, np.inf], count=[5, 5]),
    "one inspection": lives([0, 100], [100, np.inf], count=[4, 16]),
    "all found failed": lives([0, 0, 0], [100, 200, 300]),
    "fewer failed at the later inspection": lives([0, 1, 0, 2], [1, np.inf, 2, np.inf], count=[6, 4, 3, 7]),
}


@pytest.mark.parametrize("made", SHAPELESS.values(), ids=SHAPELESS)
def test_lives_that_show_no_shape_get_none_from_any_function(made):
    comparison = rc.compare_life_models(made, TRUTHS)
    assert comparison.best is None
    assert not comparison.table["fits"].any()
    for name in set(TRUTHS) - {"exponential"}:
        fit = comparison.fits[name]
        assert not fit.has_estimate
        assert fit.intervals().isna().all(axis=None)
        assert np.isnan([fit.quantile(0.1), fit.mean_life(), fit.reliability(50)]).all()
        assert codes(fit) & {"no_shape", "no_failures"}
    fit = rc.fit_life(made)
    assert rc.life_verdict(fit, comparison).pattern == "unknown"
    assert rc.life_plot(fit).line.empty
    assert rc.remaining_life(fit, 10)["chance"].isna().all()
    with pytest.raises(rc.RelcoreError, match="no model to plan with"):
        fit.bootstrap()


def test_without_a_shape_the_bounds_are_binomial():
    fit = rc.fit_life(SHAPELESS["one inspection"])
    assert fit.reliability_interval(100) == pytest.approx(stats.binomtest(16, 20).proportion_ci())
    assert rc.fit_life(SHAPELESS["no failures"]).quantile_interval(0.1) == (500, np.inf)
    assert rc.fit_life(SHAPELESS["equal lives"]).quantile_interval(0.5) == pytest.approx((100, 100))


def test_a_threshold_whose_likelihood_has_no_bound_is_not_passed_off_as_found():
    made = lives(100 * np.random.default_rng(0).weibull(0.6, 40))
    fit = rc.fit_life(made, "weibull3")
    assert not fit.verified
    assert "maximum_not_verified" in codes(fit)
    assert fit.estimates.to_dict() == rc.fit_life(made).estimates.to_dict() | {"threshold": 0}


def test_a_fleet_gives_the_fit_of_the_power_law_that_replaces():
    fleet = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10)}, ["wear"]).simulate(20, 40, records_start=15, rng=0)
    expected = rc.fit_nhpp(fleet).estimates["wear"]
    assert rc.fit_life(fleet).estimates.to_dict() == pytest.approx(expected.to_dict(), rel=1e-6)


def test_many_lives_reach_the_maximum_that_few_were_scouted_for():
    made = suspended("mixture", 3000, seed=5)
    estimates = rc.fit_life(made, "mixture").estimates
    assert estimates[list(TRUTHS["mixture"])].to_dict() == pytest.approx(TRUTHS["mixture"], rel=0.08)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distribution": "normal"}, "Choose from"),
        ({"shape": -1}, "above 0"),
        ({"shape": 2, "distribution": "mixture"}, "no one shape"),
        ({"method": "rank_regression", "distribution": "gamma"}, "straight line"),
        ({"method": "rank_regression"}, "exact failures"),
    ],
)
def test_a_wrong_option_is_told_the_next_step(options, message):
    with pytest.raises(rc.RelcoreError, match=message):
        rc.fit_life(of_every_kind("weibull", 30, seed=0), **options)


def test_a_table_or_a_percentage_is_refused():
    with pytest.raises(rc.RelcoreError, match="Give a Lifetimes"):
        rc.fit_life(pd.DataFrame())
    with pytest.raises(rc.RelcoreError, match=r"give 0\.1"):
        rc.fit_life(lives([1, 2, 3])).quantile(10)


def test_results_pickle_after_use():
    comparison = rc.compare_life_models(suspended("mixture", 40, seed=0))
    fit = comparison.fits["mixture"]
    bounds = fit.quantile_interval(0.1)
    used = (fit, fit.bootstrap(20, rng=0), rc.life_plot(comparison.fits["weibull"]), comparison)
    assert pickle.loads(pickle.dumps(used))[0].quantile_interval(0.1) == bounds
    assert all("<table" in each._repr_html_() for each in used)
