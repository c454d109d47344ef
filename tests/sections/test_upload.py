"""The sentence on how a file was read, its pictures, and the answers that can be taken back."""

from dataclasses import fields

import pandas as pd
import pytest

import relcore as rc
from relcore.ingest.choices import Choices
from relcore.sections.charts.timeline import MOST_MARKS
from relcore.sections.upload.account import data_account
from relcore.sections.upload.choices import TOPICS, given_so_far
from relcore.study.answers import Given, added, taken_back

ORDERS = "Asset,Date,Order type\nP1,2020-03-13,ZB01\nP2,2020-05-20,ZB02\nP1,2023-06-29,ZB01\n"
INSPECTIONS = "Months,Event,Count\n6,Left,1\n12,Interval,2\n12,Right,40\n"


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        (ORDERS, "3 failures of 2 assets from 2020 to 2023. One question is open."),
        ("Asset,Date\nA,2020-03-13\nB,2020-05-20\n", "2 failures of 2 assets from March to May 2020."),
        (
            "Asset,Hours,Event\nA,120,failure\nA,?!,failure\nA,300,end\n",
            "1 failure of 1 asset at ages up to 300 hours, leaving out 1 row.",
        ),
        (
            "Life (h),Status\n310,failed\n520,failed\n700,suspended\n",
            "the lives of 3 units: 2 failures and 1 without one.",
        ),
        (INSPECTIONS, "inspections of 43 units: 3 found failed and 40 still working."),
        ("Repair time (hours)\n1.5\n4\n7+\n", "3 repair times (1 still open)."),
        ("Source,Failures,Exposure (hours)\nN,3,44000\nS,1,52000\n", "4 failures from 2 sources in 96,000 hours."),
    ],
)
def test_each_layout_is_told_in_a_sentence_and_drawn(text, read_as):
    section = data_account(rc.open_study(text.encode()))
    assert section.verdict == f"I read this as {read_as}"
    assert any(section.charts[0].spec["datasets"].values())


def test_inspections_are_drawn_as_far_as_they_are_known():
    stretches = data_account(rc.open_study(INSPECTIONS.encode())).charts[0].spec["datasets"]["stretches"]
    drawn = {(each["series"].split()[0], each["x"], each["right"], each["top"] - each["bottom"]) for each in stretches}
    assert drawn == {("Known", 0, 12, 40), ("Known", 0, 6, 2), ("Failed", 6, 12, 2), ("Failed", 0, 6, 1)}


def test_a_lone_failure_stays_in_a_crowded_timeline():
    hours = [*range(1, 3000), 50_000, *range(97_000, 100_000)]
    log = pd.DataFrame({"Asset": "A", "Hours": hours, "Event": "failure"})
    drawn = data_account(rc.open_study(log, freeze=100_000)).charts[0].spec["datasets"]["failures"]
    assert len(drawn) <= MOST_MARKS
    assert 50_000 in [mark["x"] for mark in drawn]


def test_an_answer_is_taken_back_alone_and_its_question_returns():
    before = rc.open_study(ORDERS.encode(), meanings={"ZB01": "repair"}, freeze="2024-01-01")
    (question,) = before.reading.questions
    after = before.choose(**question.choices_for_failures(["ZB02"]))
    answer = Given(question.question, "ZB02", added(before.choices, after.choices))
    assert not after.reading.questions
    assert [given.words for given in given_so_far(after, [answer])] == [
        "ZB02",
        'Failure, repaired ("ZB01")',
        "2024-01-01",
    ]
    assert taken_back(after, answer) == before
    assert answer not in given_so_far(before, [answer])


def test_every_reading_choice_has_words():
    assert {option.name for option in fields(Choices)} <= TOPICS.keys()
