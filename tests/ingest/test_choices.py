"""What the user can say about a log, and what becomes of rows that are wrong."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from relcore.ingest.files import limits
from relcore.ingest.templates import TEMPLATES

LOG = """Asset,Hours,Type,Description,Site,Fluid
A,100,CM,Seal leaking,north,sulfuric
A,101,CM,seal leak again,north,sulfuric
A,400,CM,Pump replaced,north,sulfuric
A,450,inspection,all well,north,sulfuric
A,900,end,,north,sulfuric
B,300,CM,cracked casing,south,water
B,800,end,,south,water
C,700,end,,south,nitric
"""
RULES = {"replaced": ["replaced"], "leak": ["leak"]}


def events(fleet):
    return fleet.events.to_numpy().tolist()


def test_rules_assign_modes_and_count_what_they_catch():
    reading = rc.read(LOG, mode_rules=RULES, replacing_modes=["replaced"])
    assert events(reading.fleet) == [
        ["A #1", 100, "leak"],
        ["A #1", 101, "leak"],
        ["A #1", 400, "replaced"],
        ["B #1", 300, "other"],
    ]
    assert reading.fleet.windows["exit"].tolist() == [400, 500, 800, 700]
    assert "leak: 2 rows" in str(reading)


def test_modes_can_be_merged():
    assert rc.read_fleet(LOG, mode_rules=RULES, merge_modes={"small": ["leak", "other"]}).modes == ("replaced", "small")


def test_a_filter_on_a_site_removes_its_exposure_too():
    reading = rc.read(LOG, keep={"Site": ["south"]})
    assert (reading.fleet.exposure, len(reading.fleet.events)) == (1500, 1)
    assert reading.accounts["records"].set_aside["line"].tolist() == [2, 3, 4, 5, 6]


def test_a_filter_on_the_kind_of_order_keeps_the_watch():
    assert rc.read_fleet(LOG, keep={"Type": ["CM"]}).exposure == 2400


def test_levels_can_be_grouped():
    fleet = rc.read_fleet(LOG, group_levels={"Fluid": {"critical": ["sulfuric", "nitric"]}})
    assert fleet.windows["Fluid"].tolist() == ["critical", "water", "critical"]


def test_orders_close_together_are_one_failure():
    assert rc.read_fleet(LOG, merge_within="1 day").events["age"].tolist() == [100, 400, 300]


def test_a_planned_replacement_renews_and_is_no_failure():
    fleet = rc.read_fleet(LOG, meanings={"inspection": "preventive"})
    assert (fleet.windows["exit"].tolist(), len(fleet.events)) == ([450, 450, 800, 700], 4)


def test_duplicates_are_flagged_and_kept_until_the_user_says_otherwise():
    text = "Asset,Hours,Event\nA,5,failure\nA,5,failure\nA,9,end\n"
    assert "duplicates of an earlier row: 1 (line 3)" in rc.read(text).assumptions[0]
    assert [len(rc.read_fleet(text, duplicates=way).events) for way in ("keep", "drop")] == [2, 1]


def test_a_clashing_column_is_a_covariate_unless_given_our_role():
    text = "Asset,Hours,Event,size\nA,5,failure,4\nA,9,end,4\nB,10,end,6\n"
    plain = rc.read_fleet(text)
    told = rc.read_fleet(text, size="size")
    assert (plain.covariates, plain.exposure, told.covariates, told.exposure) == (("size (covariate)",), 19, (), 96)


def test_conditions_that_change_split_the_watch():
    text = "Asset,Hours,Event,Load\nA,0,start,1\nA,4,failure,\nA,6,conditions,3\nA,9,end,\n"
    assert rc.read_fleet(text).windows[["entry", "exit", "Load"]].to_numpy().tolist() == [[0, 6, 1], [6, 9, 3]]


def test_a_dated_log_ends_at_one_date_for_all_and_says_so():
    text = "Asset,Date,Installed\nA,2020-03-01,2020-01-01\nB,2020-12-31,2020-01-01\n"
    reading = rc.read(text, time_unit="days")
    each = rc.read_fleet(text, time_unit="days", freeze="last_event")
    assert (reading.fleet.windows["exit"].tolist(), each.windows["exit"].tolist()) == ([365, 365], [60, 365])
    assert "until 2020-12-31" in reading.assumptions[0]
    assert "invents wear-out" in each.cautions[0]


def test_without_an_installation_there_is_no_origin_until_the_user_gives_one():
    text = "Asset,Date\nA,2020-03-01\nA,2020-12-31\n"
    assert [rc.read_fleet(text, origin=origin).origin_known for origin in (None, "2019-01-01", "records_start")] == [
        False,
        True,
        True,
    ]


def test_an_origin_fills_in_only_where_the_file_has_none():
    text = "Asset,Date,Installed\nA,2020-03-01,2020-01-01\nB,2020-03-01,\n"
    assert rc.read_fleet(text, origin="2020-02-01", time_unit="days").events["age"].tolist() == [60, 29]


def test_a_registers_start_gets_a_question():
    files = ["Asset,Day\nA,50\nA,70\nB,60\n", "Asset,Start,End\nA,10,100\nB,20,100\nC,0,100\n"]
    with pytest.raises(rc.QuestionError, match="start_is"):
        rc.read_fleet(files)
    assert [rc.read_fleet(files, start_is=way).events["age"].tolist() for way in ("installation", "watch")] == [
        [40, 60, 40],
        [50, 70, 60],
    ]


def test_each_impossible_failure_is_named_by_its_line():
    text = """Asset,Date,Installed
A,2019-06-01,2018-01-01
A,2017-06-01,2018-01-01
A,2018-01-01,2018-01-01
A,2021-06-01,2018-01-01
A,2019-02-31,2018-01-01
,2019-07-01,2018-01-01
A,2019-09-01,2018-01-01
"""
    with pytest.warns(rc.RelcoreWarning, match="Line 3"):
        fleet = rc.read_fleet(text, freeze="2020-01-01")
    aside = rc.read(text, freeze="2020-01-01").accounts["records"].set_aside
    causes = {3: "before the installation", 4: "age 0", 5: "after the freeze", 6: "is not a date", 7: "Asset is blank"}
    assert aside["line"].tolist() == list(causes)
    assert all(cause in reason for cause, reason in zip(causes.values(), aside["reason"], strict=True))
    assert len(fleet.events) == 2


def test_overlapping_outages_are_down_once():
    text = "Asset,Start,Finish\nA,2020-01-25 08:00,2020-01-25 18:00\nA,2020-01-25 09:00,2020-01-25 17:00\n"
    assert rc.read_repairs(text).table["duration"].tolist() == [10]


def test_negative_durations_and_early_finishes_are_set_aside_by_line_and_a_zero_is_kept():
    plain = rc.read("Duration (h)\n0\n1.5\n-2\n4\n")
    dated = rc.read("Asset,Start,Finish\nA,2020-01-25,2020-01-26\nA,2020-02-25,2020-02-20\n")
    assert plain.repairs.table["duration"].tolist() == [0, 1.5, 4]
    assert (plain.accounts["records"].set_aside["line"].item(), dated.accounts["repairs"].set_aside["line"].item()) == (
        4,
        3,
    )


def test_impossible_counts_are_set_aside_by_line():
    reading = rc.read("Source,Failures,Exposure\na,1,10\nb,1.5,10\nc,-1,10\nd,2,0\ne,NA,5\n")
    assert reading.accounts["records"].set_aside["line"].tolist() == [3, 4, 5, 6]


@pytest.mark.parametrize(
    ("source", "choices", "cause"),
    [
        (b"", {}, "is empty"),
        (b"Asset,Date\n", {}, "no rows"),
        (b"%PDF-1.7 ...", {}, "not a table"),
        (b"PK\x03\x04 broken", {}, "could not be opened"),
        (b"Asset,Colour\nA,red\nA,blue\n", {}, "seems to hold the date or age"),
        ("no such file.csv", {}, "cannot be read"),
        (LOG, {"time": "When"}, 'no column "When"'),
        (LOG, {"freez": 5}, 'Did you mean "freeze"'),
        (LOG, {"replacing_modes": ["FM9"]}, 'No record is "FM9"'),
        (LOG, {"keep": {"Site": ["west"]}}, "holds only"),
        ("Source,Failures,Exposure\na,1,10\n", {}, "this needs an asset"),
    ],
)
def test_bad_input_is_refused_with_its_cause(source, choices, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        rc.read_fleet(source, **choices)


def test_each_limit_is_named(tmp_path):
    with (huge := tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with zipfile.ZipFile(bomb := io.BytesIO(), "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "x")
        archive.infolist()[0].file_size = limits.UNPACKED_BYTES + 1
    too_much = {
        "200 MB": huge,
        "2,000,000 rows": b"Hours\n" + b"1\n" * 2_000_001,
        "500 columns": b"a," * 501 + b"a\n1\n",
        "1 GB": bomb.getvalue(),
    }
    for limit, source in too_much.items():
        with pytest.raises(rc.RelcoreError, match=limit):
            rc.read(source)


SAMPLES = [LOG, *(text for files in TEMPLATES.values() for text in files.values())]
DAMAGE = ["", ",", "\n", '"', "-", "0", "x", "NA", "1e999", "+", ";", " ", "é", "99999999999999999999"]


@settings(max_examples=120)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(DAMAGE)), max_size=4),
)
def test_a_damaged_file_is_refused_or_has_every_row_accounted_for(text, edits):
    for place, length, insert in edits:
        at = int(place * len(text))
        text = text[:at] + insert + text[at + length :]
    with suppress(rc.RelcoreError):
        for account in rc.read(text.encode()).accounts.values():
            assert account.rows_read == account.rows_used + len(account.set_aside)


def test_an_entry_age_counts_also_where_no_column_gives_the_status():
    fleet = rc.read_fleet("Unit,Entry (hours),Lifetime (hours)\nA,0,4100\nB,0,5000\nC,1500,6200\n")
    assert fleet.windows["entry"].tolist() == [0, 0, 1500]


@pytest.mark.parametrize(
    "text",
    [
        "System,Gap 1 (days),Gap 2 (days),Remarks\nA,120,290+,checked\nB,85,305+,leaks\n",
        "A (days),B (days),Remarks\n120,85,checked\n410+,390+,leaks\n",
    ],
)
def test_remarks_beside_a_wide_table_are_no_system(text):
    assert rc.read_fleet(text, gaps="Gap" in text).windows["exit"].tolist() == [410, 390]


def test_a_stray_byte_leaves_the_other_accents_whole():
    data = "Source,Failures,Exposure (hours)\nKöln Süd,1,50\nMünchen Ost é,2,70\nX".encode() + b"\xff,0,20\n"
    assert rc.read_counts(data).table["source"].tolist()[:2] == ["Köln Süd", "München Ost é"]


def test_a_registers_watch_may_be_in_spreadsheet_day_numbers():
    register = "Asset,Installation date,Start of watch,End of watch\nA,2016-01-01,43101,43466\n"  # all of 2018
    fleet = rc.read_fleet("Asset,Date\nA,2018-06-01\n", register=register, time_unit="days")
    assert fleet.windows[["entry", "exit"]].to_numpy().tolist() == [[731, 1096]]
