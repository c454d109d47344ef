import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import relcore as rc

TRUCK_7 = rc.WeibullMixture([0.43, 0.57], [4.189, 0.982], [6.249, 21.166])


@pytest.mark.parametrize(
    ("variance", "crews", "expected"),
    [
        (0, 0, (0.646565, 0.049799, 6.93090, 14.6018)),
        (0.5, 0, (0.567190, 0.032762, 7.64194, 36.383)),
        (0.5, 1, (0.255141, 0.013115, 46.2118, 135.90)),
        (9.22, 0, (0.225818, 0.004703, 1462.13, np.inf)),
    ],
)
def test_truck_7_gives_the_check_values(variance, crews, expected):
    model, at = rc.RepairModel(TRUCK_7, {"crews": -1.187}, variance), {"crews": crews}
    ours = model.probability(10, at), model.repair_rate(10, at), model.median(at), model.mttr(at)
    assert ours == pytest.approx(expected, rel=4e-5, abs=6e-7)


def test_the_papers_mttr_column_is_each_processs_own_mean():
    assert TRUCK_7.means == pytest.approx((5.679, 21.333), abs=6e-4)
    assert rc.RepairModel(rc.WeibullMixture([1], [1.046], [12.836], 0.877)).mttr() == pytest.approx(13.484, abs=6e-4)


@pytest.mark.parametrize("variance", [0, 0.982, 9.22])
def test_the_restricted_mean_is_the_area_under_the_survival_curve(variance):
    model = rc.RepairModel(TRUCK_7, frailty_variance=variance)
    assert model.mttr(within=48) == pytest.approx(integrate.quad(lambda t: 1 - model.probability(t), 0, 48)[0])
    assert np.isinf(model.mttr()) == (variance >= 0.982)


def test_a_table_of_conditions_gives_the_average_repair():
    model, crews = rc.RepairModel(rc.WeibullMixture([1], [1], [2]), {"x": np.log(2)}), pd.DataFrame({"x": [0, 1]})
    assert model.probability(3, crews) == pytest.approx(1 - (np.exp(-1.5) + np.exp(-3)) / 2)
    assert model.density(3, crews) == pytest.approx((np.exp(-1.5) / 2 + np.exp(-3)) / 2)
    assert model.mttr(crews) == pytest.approx(1.5)
    assert model.median(crews) == pytest.approx(-2 * np.log((5**0.5 - 1) / 2))


def test_the_simulator_follows_the_closed_form():
    def done(t):
        plain = -np.log(0.43 * np.exp(-((t / 6.249) ** 4.189)) + 0.57 * np.exp(-((t / 21.166) ** 0.982)))
        return 1 - (1 + 0.5 * plain * np.exp(0.7)) ** -2

    model = rc.RepairModel(TRUCK_7, {"shift[night]": 0.7}, 0.5)
    table = model.simulate(pd.DataFrame({"shift": ["night"] * 5000}), rng=0).table
    assert stats.kstest(table["duration"], done).pvalue > 0.05


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0.19, 0.47, 0.35], [1] * 3, [1] * 3), "add up to 1.01"),
        (([1], [0], [1]), "shapes"),
        (([1], [1], [1], -1), "threshold"),
    ],
)
def test_impossible_values_are_refused(arguments, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        rc.WeibullMixture(*arguments)
