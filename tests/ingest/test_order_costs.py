"""Bad input in the costs of orders, and orders with no dates."""

import numpy as np
import pytest

import relcore as rc


def log(*costs, header="Cost", extra=None):
    rows = [f"P{row % 2};2020-{row + 1:02}-13;{cost}" for row, cost in enumerate(costs)]
    if extra:
        return "\n".join([f"Asset;Date;{header};Cur", *map(";".join, zip(rows, extra, strict=True))])
    return "\n".join([f"Asset;Date;{header}", *rows])


def costs_of(reading):
    return reading.orders["cost"].fillna(-1).tolist()


def test_credits_and_zeros_are_kept():
    reading = rc.read(log("120.50", "0", "-30", "(15.00)", ""))
    assert costs_of(reading) == [120.5, 0, -30, -15, -1]
    assert len(reading.fleet.events) == 5 and not reading.questions


def test_of_several_columns_of_costs_the_one_that_adds_up_the_others_is_the_cost():
    header = "Damage cost;Cleanup cost;Booked cost"
    assert costs_of(rc.read(log("10;5;15", "0;7;7", "30;;30", header=header))) == [15, 7, 30]
    unrelated = rc.read(log("10;5;1", "0;7;2", "30;;3", header=header))
    assert "costs_left_out" in [assumption.code for assumption in unrelated.assumptions]


def test_text_among_the_costs_is_named_by_line_and_its_failure_stays():
    reading = rc.read(log("120", "warranty", "80", "60", "inf", "10", "20"))
    assert costs_of(reading) == [120, -1, 80, 60, -1, 10, 20]
    assert len(reading.fleet.events) == reading.orders["failures"].sum() == 7
    (caution,) = [caution for caution in reading.cautions if caution.code == "unreadable_costs"]
    assert 'line 3 ("warranty") and line 6 ("inf")' in caution


@pytest.mark.parametrize(
    "text",
    [
        log("100 €", "USD 50", "EUR 200", "300 €"),
        log("100", "USD 50", "200", "300", header="Cost (EUR)"),
        log("100", "50", "200", "300", extra=["EUR", "USD", "EUR", "eur"]),
    ],
)
def test_mixed_currencies_are_a_question_and_are_never_added_unasked(text):
    reading = rc.read(text)
    (question,) = [question for question in reading.questions if question.option == "exchange_rates"]
    assert costs_of(reading) == [100, -1, 200, 300]
    assert "EUR and USD" in question.question and question.caution.severity == rc.Severity.CHANGES_ANSWER
    totals = []
    for wording in question.answers:
        answered = rc.read(text, **question.choices(wording))
        assert "exchange_rates" not in [question.option for question in answered.questions]
        totals.append(answered.orders["cost"].sum())
    assert totals == [600, 50, 650]
    assert costs_of(rc.read(text, exchange_rates={"€": 1, "USD": 0.9})) == [100, 45, 200, 300]


def test_one_currency_written_in_several_ways_is_no_question():
    reading = rc.read(log("100 €", "EUR 50", "200", "3 euros"))
    assert not reading.questions and reading.orders["cost"].sum() == 353


@pytest.mark.parametrize("rates", ["EUR", {"EUR": 0}, {"EUR": "high"}, {"EUR": np.nan}])
def test_a_rate_that_is_no_rate_is_refused(rates):
    with pytest.raises(rc.RelcoreError, match="a number above 0"):
        rc.read(log("100", "50"), exchange_rates=rates)


ORDERS = [
    ("P1", "Corrective", "replace seal", 100),
    ("P1", "Corrective", "bearing noisy", 40),
    ("P2", "Inspection", "check seal", 5),
    ("P2", "Corrective", "seal leaking", 0),
    ("P3", "Corrective", "replace bearing", 70),
]


@pytest.mark.parametrize(
    ("header", "cell"), [("", ""), (",Date", ","), (",Order no", ",4711"), (",Downtime (h)", ",2")]
)
def test_orders_with_no_dates_keep_their_meanings_parts_and_costs(header, cell):
    rows = [",".join(map(str, order)) + cell for order in ORDERS]
    text = "\n".join([f"Asset,Order type,Description,Cost{header}", *rows])
    reading = rc.read(text, part_rules={"seal": ["seal"], "bearing": ["bearing"]})
    orders = reading.orders
    assert reading.fleet is None and orders["date"].isna().all() and orders["age"].isna().all()
    assert orders["failures"].tolist() == [1, 1, 0, 1, 1]
    assert orders.groupby("part")["cost"].sum().to_dict() == {"bearing": 110, "seal": 105}
    assert orders["line"].tolist() == [2, 3, 4, 5, 6]
    assert str(reading)


def test_a_cost_or_a_remark_beside_ages_does_not_make_them_undated_orders():
    by_age = "Asset,Engine hours,Cost\nA,100,5\nA,300,7\nB,200,9\n"
    assert len(rc.read(by_age, freeze=400).fleet.events) == 3
    wide = "Unit 1,Unit 2,Remarks\n100,150,first\n200,150,second\n300,400,third\n"
    assert rc.read(wide, freeze=500, gaps=False).layout == "columns"


def test_the_types_of_undated_orders_are_asked_about_like_any_others():
    text = "Asset,Order type,Cost\nP1,ZB01,10\nP2,ZB02,20\nP1,ZB01,40\n"
    (question,) = rc.read(text).questions
    orders = rc.read(text, **question.choices_for_failures(["ZB01"])).orders
    assert orders["meaning"].tolist() == ["repair", "planned", "repair"]


def test_an_order_that_lost_its_date_stays_among_the_orders():
    orders = rc.read(log("10", "20", "30") + "\nP1;;40\nP0;soon;50").orders
    assert orders["cost"].sum() == 150 and orders["date"].isna().sum() == 2
    assert set(orders["meaning"]) == {"repair"}
