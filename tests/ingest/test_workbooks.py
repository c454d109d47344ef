"""What only a workbook can hold: merged, hidden and stray cells, errors, and durations stored as dates."""

import io
import zipfile
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

import relcore as rc
from relcore.ingest.choices import Choices
from relcore.ingest.files.workbook import open_workbook, workbook_tables
from tests.ingest.tables import rows_of, text_table

CASES = Path(__file__).parent / "cases"
LOG = [
    ["Asset", "Start", "Finish"],
    ["A", "2020-01-25 08:00", "2020-01-25 10:00"],
    ["A", "2020-03-25 08:00", "2020-03-25 11:00"],
    ["B", "2020-02-25 08:00", "2020-02-25 12:00"],
    ["B", "2020-04-25 08:00", "2020-04-25 13:00"],
]


def xlsx(rows, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, value in cells.items():
        book.active[address] = value
    for cell_range in merged:
        book.active.merge_cells(cell_range)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def table_of(data):
    (table,) = workbook_tables(open_workbook("book", data, None), Choices())
    return table


def test_a_merged_status_holds_for_each_of_its_rows():
    reading = rc.read(CASES / "merged_status.xlsx")
    assert (len(reading.fleet.windows), len(reading.fleet.events)) == (24, 16)
    assert reading.accounts["records"].rows_used == 24


def test_merging_makes_no_header_of_a_title_and_no_record_of_a_blank_row():
    rows = [
        ["Pumps of the north site"],
        ["Asset", "Repair"],
        [None, "Start", "Finish"],
        ["A", 1, 2],
        [],
        ["B", 3],
        [None, 5, 6],
        ["Checked by the planner"],
    ]
    merged = ["A1:C1", "A2:A3", "B2:C2", "A4:A5", "B4:B5", "C4:C5", "A6:A7", "B6:C6", "A8:C8"]
    assert rows_of(table_of(xlsx(rows, merged))) == [
        ["Asset", "Start", "Finish"],
        ["A", "1", "2"],
        ["B", "3", "3"],
        ["B", "5", "6"],
        ["Checked by the planner", "", ""],
    ]


def test_an_error_for_a_finish_loses_the_repair_and_keeps_the_failure():
    reading = rc.read(CASES / "error_cells.xlsx")
    assert (len(reading.fleet.events), len(reading.repairs.table)) == (30, 24)
    assert not reading.repairs.table["censored"].any()
    assert reading.accounts["repairs"].set_aside["line"].tolist() == [6, 11, 16, 21, 26, 31]


def xls_with_error(text):
    book = xlwt.Workbook()
    book.add_sheet("empty")
    sheet = book.add_sheet("log")
    for line, row in enumerate([*LOG[:-1], LOG[-1][:2]]):
        for place, cell in enumerate(row):
            sheet.write(line, place, cell)
    sheet.row(4).set_cell_error(2, {"#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#N/A": 42}[text])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods_with_error(text):
    """As LibreOffice writes it: a string whose value is empty, with the error as the text shown."""
    plain = io.BytesIO()
    pd.DataFrame([*LOG[1:-1], [*LOG[-1][:2], text]], columns=LOG[0]).to_excel(plain, engine="odf", index=False)
    source = zipfile.ZipFile(plain)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for entry in source.namelist():
            stored = f'office:string-value="{text}"'.encode()
            assert entry != "content.xml" or stored in source.read(entry)
            copy.writestr(
                entry, source.read(entry).replace(stored, b'office:string-value="" calcext:value-type="error"')
            )
    return buffer.getvalue()


@pytest.mark.parametrize("text", ["#N/A", "#DIV/0!"])
@pytest.mark.parametrize("write", [lambda text: xlsx(LOG, C5=text), xls_with_error, ods_with_error])
def test_an_error_in_the_last_finish_is_no_repair_still_open(write, text):
    reading = rc.read(write(text))
    assert reading.repairs.table["duration"].tolist() == [2, 3, 4]
    ((line, reason),) = reading.accounts["repairs"].set_aside[["line", "reason"]].to_numpy()
    assert line == 5
    assert text in reason


def test_an_error_is_no_asset_and_no_status():
    log = rc.read(xlsx([LOG[0], LOG[1], LOG[3]], A4="#REF!", B4="2020-05-25 08:00"))
    assert log.accounts["records"].set_aside["line"].tolist() == [4]
    lives = rc.read(xlsx([["Life", "Failed"], [5, "x"], [7], [8, "#N/A"], [9, "x"], [11]]))
    assert (len(lives.fleet.windows), len(lives.fleet.events)) == (4, 2)


def test_an_error_in_a_spare_column_costs_no_row_and_is_no_level():
    fleet = rc.read_fleet(xlsx([["Life", "Event", "Maker"], [5, "failure", "X"], [7, "end", "#N/A"], [8, "end", "Y"]]))
    assert fleet.windows["Maker"].fillna("").tolist() == ["X", "", "Y"]


def test_durations_over_a_day_are_kept():
    assert rc.read(CASES / "over_24_hours.xlsx").repairs.table["duration"].sum() == pytest.approx(455.9)


@pytest.mark.parametrize("date_1904", [False, True])
def test_durations_formatted_as_times_of_day_read_at_any_length(date_1904):
    hours = [2.5, 24, 26.25, 100, 2000.5]
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"date_1904": date_1904}) as book:
        cells = ["Downtime", *(each / 24 for each in hours)]
        book.add_worksheet().write_column(0, 0, cells, book.add_format({"num_format": "h:mm"}))
    assert rc.read_repairs(buffer.getvalue()).table["duration"].tolist() == hours


def test_a_placeholder_among_dates_is_no_duration():
    rows = [["Asset", "Date"], ["A", datetime(1900, 1, 1, 6)], ["A", datetime(2020, 1, 1, 6)], ["A", time(6)]]
    assert rows_of(table_of(xlsx(rows)))[1] == ["A", "1900-01-01 06:00:00"]


@pytest.mark.parametrize("as_text", [False, True])
def test_rows_longer_than_the_header_keep_every_cell(as_text):
    path = CASES / "ragged_rows.xlsx"
    rows = [[str(cell) for cell in row if cell is not None] for row in openpyxl.load_workbook(path).active.values]
    table = text_table("\n".join(map(",".join, rows))) if as_text else table_of(path.read_bytes())
    header, *read = rows_of(table)
    assert header == ["Kiln", *(f"Failure Times {place}" for place in range(1, 17))]
    assert [[cell for cell in row if cell] for row in read] == rows[1:]


def test_short_first_rows_are_kept_where_there_is_no_header():
    rows = [["K1", 5], ["K2", 1, 3, 4, 5, 7, 9], ["K3", 2, 4, 6, 8, 9], ["K4", 1, 3, 5, 7, 8, 9, 10]]
    assert table_of(xlsx(rows)).lines.tolist() == [1, 2, 3, 4]


def test_limits_count_only_for_the_sheets_that_are_read():
    assert len(rc.read(CASES / "hidden_wide_sheet.xlsx").fleet.events) == 30
    with pytest.raises(rc.RelcoreError, match=r"sheet Lookup.*500 columns"):
        rc.read(CASES / "hidden_wide_sheet.xlsx", sheets=["Lookup"])


def test_a_stray_cell_is_named_before_the_sheet_is_built():
    with pytest.raises(rc.RelcoreError, match="reaches to cell BZ1048576"):
        rc.read(CASES / "stray_cell.xlsx")
    with pytest.raises(rc.RelcoreError, match="reaches to cell CZ2 and A900000"):
        rc.read(xlsx(LOG, CZ2="x", A900000="x"))


def test_a_hidden_sheet_is_mentioned_unless_the_user_chose_the_sheets():
    def mentions(**choices):
        cautions = rc.read(CASES / "hidden_sheet.xlsx", **choices).cautions
        return [caution for caution in cautions if caution.code == "hidden_sheet"]

    (mention,) = mentions()
    assert '"2019"' in mention
    assert not mentions(sheets=["Log", "2019"])
