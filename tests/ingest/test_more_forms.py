"""JSON, rows with no names, and other ways to write a table that each give the records of the clean file."""

import io
import json

import pandas as pd
import pytest

import relcore as rc
from relcore.ingest.explicit import explicit_choices
from tests.ingest.owner import answers_that_reach

RECORDS = [
    {"Asset": "A", "Date": "2021-01-13", "Downtime (h)": 1.125},
    {"Asset": "B", "Date": "2021-02-14", "Downtime (h)": 2},
    {"Asset": "A", "Date": "2021-03-15", "Downtime (h)": None},
]
FRAME = pd.DataFrame(RECORDS)
JSON_FORMS = {
    "a list": json.dumps(RECORDS, indent=2),
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "fenced": f"```json\n{json.dumps(RECORDS)}\n```",
    "wrapped": json.dumps({"count": 3, "result": {"fields": [{"id": "Asset"}], "records": RECORDS}}),
    "GeoJSON": json.dumps({"features": [{"geometry": {"x": 1}, "properties": record} for record in RECORDS]}),
    "lists by column": json.dumps(FRAME.to_dict("list")),
    "cells by column": FRAME.to_json(),
    "split": FRAME.to_json(orient="split"),
    "by key": json.dumps({f"WO-{number}": record for number, record in enumerate(RECORDS)}),
}


@pytest.mark.parametrize("form", JSON_FORMS)
def test_json_gives_the_records_of_the_table(form):
    reading = rc.read(JSON_FORMS[form].encode())
    assert reading.orders["asset"].tolist() == ["A", "B", "A"]
    assert reading.repairs.table["duration"].tolist() == [1.125, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[{"a": 1},\n{"a": ', "no valid JSON on line 2"),
        ('{"a": 1}', "no list of records"),
        ('{"a":' * 10**5, "deeply"),
    ],
    ids=["cut short", "no records", "nested"],
)
def test_json_that_is_no_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        rc.read(text.encode())


@pytest.mark.parametrize("separator", [",", " "])
def test_ragged_rows_with_neither_names_nor_a_header_are_systems(separator):
    text = "55,166,205,341\n120,390\n17,88,240,300,470\n260,310,500\n".replace(",", separator)
    assert answers_that_reach({"assets": 4, "failures": 14}, text)


def test_a_closing_full_stop_makes_no_other_mode():
    text = "Asset,Date,Failure mode\nA,2021-01-13,seal\nA,2021-02-13,Seal.\nB,2021-03-13,seal\nB,2021-04-13,belt\n"
    assert rc.read(text).fleet.modes == ("belt", "seal")
    assert rc.read(text, replacing_modes=["seal."], origin="2020-01-01").fleet.replacing_modes == ("seal",)


def test_the_parts_of_a_date_may_have_exponents():
    text = "Asset,Year,Month,Day\nA,2.019e+03,1.0e+00,1.3e+01\nA,2.020e+03,1.1e+01,2.0e+00\n"
    assert rc.read(text).orders["date"].dt.strftime("%F").tolist() == ["2019-01-13", "2020-11-02"]


def test_a_merged_cell_of_an_ods_holds_for_each_of_its_rows():
    index = pd.MultiIndex.from_arrays([["Failure", "Failure", "Cleaning", "Cleaning"], list("ABAB")])
    log = pd.DataFrame({"Date": [f"2021-0{month}-13" for month in range(1, 5)]}, index.set_names(["Type", "Asset"]))
    log.to_excel(buffer := io.BytesIO(), engine="odf", merge_cells=True)
    assert rc.read(buffer.getvalue()).orders["label"].tolist() == ["Failure", "Failure", "Cleaning", "Cleaning"]


def test_the_whole_reading_states_the_encoding_and_the_separator_that_all_files_share():
    first = "Asset;Date\nKühler;2021-01-13\nKühler;2021-02-13\n".encode("cp1252")
    choices = explicit_choices(rc.read(first))
    assert (choices["encoding"], choices["separator"]) == ("Windows-1252", ";")
    assert not {"encoding", "separator"} & set(explicit_choices(rc.read([first, b"Asset,Date\nB,2021-03-13\n"])))


def test_the_last_figure_of_each_row_may_be_the_end():
    text = "88 170 218\n92 164 218\n104 135\n79\n171 218\n"
    assert answers_that_reach({"assets": 5, "failures": 6, "exposure": 3 * 218 + 135 + 79}, text)


def test_a_row_of_units_beneath_the_header_counts():
    assert rc.read_repairs("Machine,Downtime\n,mins\nA,45\nB,30\nA,20\n").time_unit == "minutes"


def test_bare_figures_beside_written_units_take_the_unit_of_the_header():
    log = "Asset,Date,Downtime (h)\nA,2021-01-13,2\nA,2021-02-13,3\nB,2021-03-13,1 h 30 min\nB,2021-04-13,4\n"
    assert rc.read(log).repairs.table["duration"].tolist() == [2, 3, 1.5, 4]
