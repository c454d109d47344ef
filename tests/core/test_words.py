import math

import pytest

from relcore.core.words import about, between, chance, listing, number, percent, span


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (15.5536, "15.6"),
        (49304.7, "49,300"),
        (0.246524, "0.247"),
        (999.7, "1,000"),
        (1.3e-7, "1.30e-07"),
        (math.inf, "infinite"),
    ],
)
def test_numbers_keep_three_digits(value, text):
    assert number(value) == text


def test_the_ends_of_an_interval_are_told_apart():
    assert span(1.003, 1.012) == "1.00 to 1.01"


def test_a_share_is_never_rounded_to_a_certainty():
    assert [percent(0.996), percent(0.99999), percent(0.004), chance(1.0)] == [
        "99.6%",
        "over 99.9%",
        "0.4%",
        "over 99%",
    ]


def test_a_long_list_is_cut_short():
    assert listing("abcdefgh", 2) == "a, b and 6 more"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (3.02, "3"),
        (31_449, "31,000"),
        (99.7, "100"),
        (999_700, "1 million"),
        (2.04e13, "20 trillion"),
        (-0.2449, "-0.24"),
        (1.4e-5, "0.000014"),
        (1e-30, "nearly 0"),
    ],
)
def test_an_estimate_has_two_digits_and_no_exponent(value, text):
    assert about(value) == text


def test_an_estimate_has_as_many_digits_as_its_interval():
    assert (about(1234, (1221, 1247)), between(1221, 1247)) == ("1,230", "1,220 to 1,250")
    assert (about(1234, (900, 1710)), between(900, 1710)) == ("1,200", "900 to 1,700")
