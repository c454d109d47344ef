"""Text that is lined up for the eye, and rows of uneven length."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

import relcore as rc
from tests.helpers import reference
from tests.ingest.tables import rows_of, text_table

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("name", ["aligned_tabs", "cylinders", "heat_exchanger", "turbine_wheels"])
def test_aligned_files_give_a_cell_for_each_word(name):
    path = CASES / f"{name}.txt" if name == "aligned_tabs" else reference(f"field/{name}.txt")
    text = path.read_text()
    assert rows_of(text_table(text)) == [line.split() for line in text.splitlines()]


def test_runs_of_spaces_divide_cells_that_hold_spaces_commas_or_nothing():
    table = text_table(
        "Pump failures\n\n"
        "Asset name    Failure mode     Hours   Event\n"
        "----------    ------------     -----   -----\n"
        "Pump 1        seal leak      1,200.5   failure\n"
        "Pump 2                       3,400.0   end\n"
        "Pump 3        worn, noisy         80   failure\n"
    )
    assert rows_of(table) == [
        ["Asset name", "Failure mode", "Hours", "Event"],
        ["Pump 1", "seal leak", "1,200.5", "failure"],
        ["Pump 2", "", "3,400.0", "end"],
        ["Pump 3", "worn, noisy", "80", "failure"],
    ]
    assert table.lines.tolist() == [5, 6, 7]


def test_a_row_that_does_not_line_up_is_set_aside_by_line():
    table = text_table(
        "Asset   Mode   Hours\nA       seal   5\nLong name seal 7\nB       seal   9\n" + "C       seal   9\n" * 3
    )
    assert (len(table), [row.line for row in table.rejected]) == (5, [3])


def test_two_tabs_around_a_blank_cell_are_no_padding():
    rows = rows_of(text_table("Km\tMode\tEvent\tNote\n5\t\tEnd\n7\tCrack\tFailure\n9\t\tEnd\tsold\n"))
    assert rows[1:] == [["5", "", "End", ""], ["7", "Crack", "Failure", ""], ["9", "", "End", "sold"]]


def test_hundreds_of_covariates_raise_no_warning_from_pandas():
    log = pd.DataFrame({"Asset": list("AABB"), "Date": [f"2020-0{month}-25" for month in range(1, 5)], "Downtime": 2})
    spare = pd.DataFrame({f"Field {place}": [place, place, 500, 500] for place in range(120)})
    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.PerformanceWarning)
        reading = rc.read(log.join(spare).to_csv(index=False), covariates=list(spare))
    assert len(reading.fleet.covariates) == 120
    assert set(spare) < set(reading.repairs.table)


def test_double_spaces_in_a_title_and_in_the_cells_leave_a_csv_as_it_is():
    table = text_table("Site A  Work orders\nAsset,Date\n" + "P1,2020-01-25  08:00\n" * 9)
    assert rows_of(table)[:2] == [["Asset", "Date"], ["P1", "2020-01-25  08:00"]]


def test_a_header_that_numbers_the_failures_stays_the_header_below_a_title():
    table = text_table("Site,North\nKiln,1,2,3,4\nA,5,9\nB,3,6,8,11\nC,7\nD,2,4,9\n")
    assert (list(table.columns), len(table)) == (["Kiln", "1", "2", "3", "4"], 4)


def test_padding_with_zero_bytes_and_full_width_letters_make_no_new_label():
    table = text_table("Hours,Mode\n5,seal\x00\x00\n7,seal\n9,ｓｅａｌ\n")
    assert table.columns["Mode"].labels.tolist() == ["seal"] * 3
