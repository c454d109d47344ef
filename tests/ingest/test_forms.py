"""One fleet, saved in the ways that people save it."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from relcore.ingest.layouts.prepared import prepared_workbook
from relcore.ingest.templates import TEMPLATES
from tests.helpers import AWKWARD_NAMES, seeds

HEADERS = [
    ["Asset", "Date", "Failure mode", "Installation date", "Load"],
    ["  ASSET ", "date", "FAILURE MODE", "installation date ", "Load"],
    ["Anlage", "Datum", "Fehlerart", "Inbetriebnahme", "Load"],
    ["Equipo", "Fecha de avería", "Modo de fallo", "Fecha de instalación", "Load"],
    ["EQUNR", "AUSVN", "FECOD", "INBDT", "Load"],
    ["ASSETNUM", "FAILDATE", "FAILURECODE", "INSTALLDATE", "Load"],
    ["c1", "c2", "c3", "c4", "Load"],
]
DATES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%d-%b-%y",
    "%Y-%m-%dT%H:%M:%SZ",
]
PERIOD = {"records_start": "2015-01-01", "freeze": "2021-01-01", "time_unit": "days"}


def random_log(seed):
    """Rows of asset, date, mode, installation and load. A 25th day of the month settles the order of dates."""
    rng = np.random.default_rng(seed)
    rows = []
    for number in range(rng.integers(2, 7)):
        installed = datetime(2010, 1, 25) + timedelta(int(rng.integers(1500)) * number // 6)
        days = np.sort(rng.choice(2000, rng.integers(3, 9), replace=False))
        load = round(1000.25 + rng.integers(9000), 2)
        modes = ["Dichtung", "Zahnräder", *rng.choice(["Dichtung", "Zahnräder"], len(days) - 2)]
        for day, mode in zip(days, modes, strict=True):
            rows.append([f"00{number}", datetime(2015, 1, 2) + timedelta(int(day)), str(mode), installed, float(load)])
    return rows


def assert_is(fleet, rows):
    assert sorted(fleet.events[["unit", "age", "mode"]].itertuples(index=False, name=None)) == sorted(
        (asset, (day - installed).days, mode) for asset, day, mode, installed, _ in rows
    )
    periods = {
        (row[0], (datetime(2015, 1, 1) - row[3]).days, (datetime(2021, 1, 1) - row[3]).days, row[4]) for row in rows
    }
    assert set(fleet.windows[["unit", "entry", "exit", "Load"]].itertuples(index=False, name=None)) == periods


def as_cell(value, dates, habits):
    if isinstance(value, float):
        text = f"{value:,.2f}" if "thousands" in habits else f"{value:.2f}"
        value = text.translate(str.maketrans(",.", ".,")) if "comma" in habits else text
    text = value.strftime(dates) if isinstance(value, datetime) else value
    return f" {text}  " if "padding" in habits else text


@settings(max_examples=80)
@given(
    seed=seeds,
    header=st.sampled_from(HEADERS),
    dates=st.sampled_from(DATES),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    habits=st.sets(
        st.sampled_from(["comma", "thousands", "title", "blanks", "totals", "padding", "crlf", "blocks", "shuffled"])
    ),
)
def test_a_random_fleet_in_a_random_form_reads_back(seed, header, dates, separator, encoding, habits):
    rows = random_log(seed)
    lines = [[as_cell(value, dates, habits) for value in row] for row in rows]
    if "blocks" in habits:
        for line, row, above in zip(lines[1:], rows[1:], rows, strict=False):
            if row[0] == above[0]:
                line[0] = ""
                line[3] = ""
    elif "shuffled" in habits:
        np.random.default_rng(seed).shuffle(lines)
    if "blanks" in habits:
        lines[3:3] = [[], [""] * 5]
    lines = [header, *lines]
    if "title" in habits:
        lines = [["Work orders, all sites"], ["Printed 2021-02-03"], [], *lines]
    if "totals" in habits:
        lines.append(["Total", "", "", "", as_cell(9.5, dates, habits)])
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\r\n" if "crlf" in habits else "\n").writerows(lines)
    reading = rc.read(text.getvalue().encode(encoding), **PERIOD)
    assert_is(reading.fleet, rows)
    account = reading.accounts["records"]
    assert (account.rows_read, account.rows_used, len(account.set_aside)) == (
        len(rows) + ("totals" in habits),
        len(rows),
        "totals" in habits,
    )


def as_xls(frame, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("log")
    for i, row in enumerate([frame.columns, *frame.to_numpy()]):
        for j, value in enumerate(row):
            sheet.write(
                i, j, value, xlwt.easyxf(num_format_str="DD/MM/YY" if isinstance(value, datetime) else "General")
            )
    book.save(path)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls", "sheets", "frame", "stream", "pasted", "serials", "files"])
def test_every_kind_of_source_gives_the_clean_result(kind, tmp_path):
    rows = random_log(1)
    frame = pd.DataFrame(rows, columns=HEADERS[0])
    path = tmp_path / f"log.{kind if kind != 'sheets' else 'xlsx'}"
    if kind in ("xlsx", "ods"):
        frame.to_excel(path, index=False, startrow=2)
    elif kind == "xls":
        as_xls(frame, path)
    elif kind == "sheets":
        with pd.ExcelWriter(path) as book:
            frame[:5].to_excel(book, sheet_name="old", index=False)
            frame[5:].iloc[:, ::-1].to_excel(book, sheet_name="new", index=False)
    serials = frame.assign(
        **{name: (frame[name] - datetime(1899, 12, 30)).dt.days for name in ("Date", "Installation date")}
    )
    sources = {
        "frame": frame,
        "stream": io.BytesIO(frame.to_csv(index=False).encode()),
        "pasted": frame.to_csv(index=False, sep="\t"),
        "serials": serials.to_csv(index=False),
        "files": [frame[:5].to_csv(index=False).encode(), frame[5:].to_csv(index=False, sep=";").encode()],
    }
    assert_is(rc.read_fleet(sources.get(kind, path), **PERIOD), rows)


def test_a_date_and_a_time_in_two_columns_and_mixed_offsets_name_the_same_moments():
    split = "Asset,Date,Time\nA,2020-03-14,06:30\nA,2020-07-20,18:00\n"
    offsets = "Asset,Date\nA,2020-03-14T07:30:00+01:00\nA,2020-07-20T14:00:00-04:00\n"
    for text in (split, offsets):
        fleet = rc.read_fleet(text, origin="2020-03-14", freeze="2020-12-31", time_unit="hours")
        assert fleet.events["age"].tolist() == [6.5, 128 * 24 + 18]


def test_durations_written_as_clock_times():
    repairs = rc.read_repairs("Duration\n2:30\n0:45\n26:00\n")
    assert (repairs.table["duration"].tolist(), repairs.time_unit) == ([2.5, 0.75, 26], "hours")


def test_an_encoding_can_be_named():
    data = "Asset,Hours,Event\nНасос,5,failure\nНасос,9,end\n".encode("cp1251")
    assert rc.read_fleet(data, encoding="cp1251").windows["asset"].item() == "Насос"


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("Asset,Date\nA,01/02/2020\nA,03/09/2020\n", "date_order", {"dmy", "mdy"}),
        ('Asset,Hours,Event\nA,"1,234",failure\nA,"2,500",end\n', "decimal", {".", ","}),
        ("A,B\n5,7\n9,8\n", "gaps", {True, False}),
        ("Asset,Reported,Started\nA,2020-01-25,2020-01-20\nA,2020-03-25,2020-04-20\n", "time", {"Reported", "Started"}),
    ],
)
def test_what_is_truly_ambiguous_gets_a_question_that_each_answer_settles(text, option, answers):
    with pytest.raises(rc.QuestionError, match=f"{option}=") as asked:
        rc.read_fleet(text, freeze="last_event")
    assert set(asked.value.answers.values()) == answers
    ages = {tuple(rc.read_fleet(text, freeze="last_event", **{option: answer}).events["age"]) for answer in answers}
    assert len(ages) == len(answers)


@pytest.mark.parametrize(
    ("layout", "failures", "exposure"),
    [
        ("Dated work orders", 3, (2800 + 2510) / 365.25),
        ("Ages or meter readings", 3, 5000 + 5200),
        ("Failures and an asset register", 3, (2190 + 2190 + 1928) / 365.25),
        ("One column for each system", 8, 730 + 730 + 700),
        ("One row for each system", 5, 3 * 730),
        ("Lifetimes", 3, 4100 + 5000 + 4700 + 2900),
        ("Failures and exposure", 6, 2 * 131_900),
    ],
)
def test_each_template_reads_with_no_question(layout, failures, exposure):
    counts = rc.read(list(TEMPLATES[layout].values())).counts.table
    assert (counts["failures"].sum(), counts["exposure"].sum()) == pytest.approx((failures, exposure))


def test_the_template_of_repairs_has_one_still_open():
    table = rc.read(list(TEMPLATES["Repair durations"].values())).repairs.table
    assert table[["duration", "censored"]].to_numpy().tolist() == [[2.5, False], [6, False], [1.5, False], [30, True]]


AWKWARD = pd.DataFrame(
    {"Asset": [*AWKWARD_NAMES, "007"], "Start": "2020-01-25 08:00", "Finish": "2020-01-26 09:20", "size": range(6)}
)


@pytest.mark.parametrize("source", [AWKWARD, *(list(files.values()) for files in TEMPLATES.values())])
def test_the_prepared_tables_read_back_to_the_same_records(source):
    first = rc.read(source)
    again = rc.read(prepared_workbook(first))
    for records, tables in (("fleet", ["windows", "events"]), ("repairs", ["table"]), ("counts", ["table"])):
        ours = getattr(first, records)
        theirs = getattr(again, records)
        assert repr(ours) == repr(theirs)
        for table in tables if ours else ():
            pd.testing.assert_frame_equal(getattr(ours, table), getattr(theirs, table), check_dtype=False, rtol=1e-14)
            assert ours.cautions == theirs.cautions
    assert not first.fleet or (first.fleet.replacing_modes, first.fleet.origin_known) == (
        again.fleet.replacing_modes,
        again.fleet.origin_known,
    )


@pytest.mark.parametrize("first", [100_001, 200_000, 20_200_101])
def test_figures_that_could_spell_a_time_of_day_or_a_date_stay_figures(first):
    counts = rc.read(f"Source,Failures,Exposure (hours)\nA,10,{first}\nB,20,{first + 1}\n".encode()).counts
    assert counts.table["exposure"].tolist() == [first, first + 1]
    rows = "".join(f"2020-0{month}-15,{first + month % 2}\n" for month in range(1, 7))
    fleet = rc.read_fleet(f"Date,Equipment\n{rows}".encode())
    assert fleet.windows["asset"].tolist() == [str(first), str(first + 1)]


def test_six_digits_beside_a_date_are_a_time_of_day_only_under_such_a_header():
    def ages(header):
        log = f"Asset,Installed,Date,{header}\nA,2020-01-01,2020-01-02,120000\nA,2020-01-01,2020-01-05,180000\n"
        return rc.read_fleet(log.encode(), time_unit="days", records_start="2020-01-01").events["age"].tolist()

    assert ages("AUZTV") == ages("Time") == [1.5, 4.75]
    assert ages("Odometer") == ages("Order") == [1, 4]
