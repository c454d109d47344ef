"""Public life data, against publications and other software."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from tests.helpers import reference
from tests.life.made import codes, public

DATA = [
    "aarset",
    "alloy_t7987",
    "bearing_cage",
    "device_g",
    "diesel_fans",
    "heat_exchanger_tubes",
    "shock_absorbers",
    "turbine_part_cracks",
    "turbine_wheels",
]
OPTIONS = {
    "weibull_competing2_causes_unknown_best_of_30_starts": {"distribution": "competing"},
    "weibull_mixture2_best_of_30_starts": {"distribution": "mixture"},
    "weibull_rank_regression_x_on_y": {"method": "rank_regression"},
    "weibull_rank_regression_y_on_x": {"method": "rank_regression_y"},
}


def figures(lives, model):
    if model.startswith("weibull_mode_"):
        fit = rc.fit_life_groups(lives, "mode").fits[model.removeprefix("weibull_mode_")]
    else:
        fit = rc.fit_life(lives, **OPTIONS.get(model, {"distribution": model}))
    assert fit.verified
    lower, upper = fit.quantile_interval(0.1)
    return {name.replace("_", ""): value for name, value in fit.estimates.items()} | {
        "mu": np.log(fit.estimates.get("median", 1)),
        "loglik": fit.log_likelihood,
        "b10": fit.quantile(0.1),
        "b10_lr95_lower": lower,
        "b10_lr95_upper": upper,
    }


@pytest.mark.parametrize("name", DATA)
def test_every_check_value_is_reproduced(name):
    """Relcore gives no Wald bounds, and passes over the lower of the mixture's two maxima."""
    table = pd.read_csv(reference("references_lives_repair_money.csv"))
    table = table[(table["dataset"] == f"lives/{name}.csv") & ~table["quantity"].str.contains("wald|se_threshold")]
    table = table[~table["model"].str.endswith("second_maximum")].drop_duplicates(["model", "quantity"])
    assert len(table)
    for model, rows in table.groupby("model"):
        ours = figures(public(name), model)
        for quantity, value in zip(rows["quantity"], rows["value"], strict=True):
            tolerance = {"abs": 2e-5} if quantity == "loglik" else {"rel": 2e-5}
            assert ours[quantity] == pytest.approx(value, **tolerance), (model, quantity)


def test_aarsets_lives_are_a_bathtub_although_their_shape_is_near_one():
    comparison = rc.compare_life_models(public("aarset"))
    assert (comparison.best, comparison.bends) == ("competing", ("bathtub",))
    assert comparison.table.loc["weibull", "fit_p"] < 0.001
    assert rc.life_verdict(comparison.fits["weibull"], comparison).pattern == "bathtub"


def test_the_alloy_has_a_threshold():
    comparison = rc.compare_life_models(public("alloy_t7987"))
    assert comparison.bends[0] == "threshold"
    assert comparison.table.loc["weibull3", "fits"]


def test_the_bearing_cages_b10_depends_on_the_distribution():
    comparison = rc.compare_life_models(public("bearing_cage"))
    assert comparison.table.loc[["weibull", "lognormal"], "fits"].all()
    assert "b10_depends_on_distribution" in codes(comparison)
    assert "b10_beyond_data" in codes(comparison.fits["weibull"])
    assert rc.life_verdict(comparison.fits["weibull"]).pattern == "undecided"


def test_turnbulls_estimate_of_the_turbine_wheels_is_the_isotonic_regression():
    """Each wheel was inspected once, so the estimate is that of pooling adjacent violators."""
    from scipy.optimize import isotonic_regression

    table = public("turbine_wheels").table
    age = table["upper"].where(np.isfinite(table["upper"]), table["lower"])
    inspected = table["count"].groupby(age).sum()
    cracked = (table["count"] * np.isfinite(table["upper"])).groupby(age).sum()
    expected = pd.Series(isotonic_regression(cracked / inspected, weights=inspected).x, inspected.index)
    points = rc.life_plot(rc.fit_life(public("turbine_wheels"))).points
    assert len(points) >= 7
    assert points["share"].tolist() == pytest.approx(expected[points["age"]].tolist(), abs=1e-4)
