import math

import pytest

from relcore.records.scales import duration, rate_scale, time_scale


@pytest.mark.parametrize(
    ("value", "unit", "calendar", "text"),
    [
        (1.17, "years", False, "14 months"),
        (72.4, "hours", True, "3 days"),
        (0.00024, "years", False, "2.1 hours"),
        (0.25, "hours", True, "15 minutes"),
        (60, "minutes", True, "1 hour"),
        (1100, "days", False, "3 years"),
        (2.3e9, "cycles", False, "2.3 billion cycles"),
        (0, "days", False, "0 days"),
    ],
)
def test_a_time_is_said_in_the_unit_that_suits_it(value, unit, calendar, text):
    assert duration(value, unit, calendar=calendar) == text


def test_running_hours_never_become_months():
    assert [duration(8000, "hours"), duration(8, "thousand hours")] == ["8,000 hours", "8,000 hours"]


def test_an_interval_is_in_the_unit_of_its_estimate():
    scale = time_scale(1.5, "years")
    assert [scale.span(1, 3), scale.span(1, math.inf)] == ["12 to 36 months", "12 months or more"]


@pytest.mark.parametrize(
    ("rate", "unit", "text"),
    [
        (1.4e-5, "hours", "14 per million hours"),
        (0.002, "hours", "2 per 1,000 hours"),
        (0.01, "days", "3.7 per year"),
        (0.03, "years", "3 per 100 years"),
        (4000, "years", "11 per day"),
        (2e-4, "km", "0.2 per 1,000 km"),
        (0, "hours", "0 per hour"),
    ],
)
def test_a_rate_is_said_over_a_stretch_that_holds_some_failures(rate, unit, text):
    assert rate_scale(rate, unit).text(rate) == text
