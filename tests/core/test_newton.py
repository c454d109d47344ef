import numpy as np
import pytest

from relcore.core.newton import differences, maximise


def test_each_row_reaches_its_own_maximum():
    centres = np.array([[1.0, -2.0], [7.0, 3.0]])

    def objective(points, rows):
        return differences(lambda p: -np.cosh(p - centres[rows]).sum(axis=1), points)

    maxima = maximise(objective, np.zeros((2, 2)))
    assert maxima.verified.all()
    assert maxima.points == pytest.approx(centres, abs=1e-6)


@pytest.mark.parametrize("function", [lambda p: -np.exp(-p[:, 0]), lambda p: p[:, 0] ** 2])
def test_a_creeping_slope_or_a_minimum_is_not_reported_as_a_maximum(function):
    assert not maximise(lambda points, rows: differences(function, points), np.zeros((1, 1))).verified[0]
