"""The readers."""

import warnings
from dataclasses import replace
from typing import Any

from relcore.core.errors import RelcoreError, RelcoreWarning
from relcore.core.words import quoted
from relcore.ingest.checks.signs import log_doubts
from relcore.ingest.choices import LAYOUTS, Choices
from relcore.ingest.detection.layout import guess_layout
from relcore.ingest.detection.register import joining_columns, split_tables
from relcore.ingest.detection.roles import ROLES_OF, Guesser
from relcore.ingest.files.delimited import read_delimited
from relcore.ingest.files.sources import File, Sources, frame_table, load
from relcore.ingest.files.table import Table, stacked
from relcore.ingest.files.workbook import is_workbook, open_workbook, workbook_tables
from relcore.ingest.layouts.dated_lives import as_watches, by_dates
from relcore.ingest.layouts.log import understand_log
from relcore.ingest.layouts.log_fleet import fleet_of
from relcore.ingest.layouts.outages import merge_orders, repairs_of
from relcore.ingest.layouts.plain import read_durations, read_lifetimes, read_totals
from relcore.ingest.layouts.prepared import ABOUT, read_prepared
from relcore.ingest.layouts.wide import as_log
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.vocabulary import header_score
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs

NEEDS = {
    "fleet": "an asset and a date or age for each failure, or one lifetime a row",
    "repairs": "a duration for each repair, or its start and finish",
    "counts": "the failures and the exposure of each source, or a log of failures",
}
_EITHER_TABLE = ("installed", "start", "end", "size")


def read(data: Sources, *, register: Sources | None = None, **choices: Any) -> Reading:
    """All the records that `data` allows, with the account of how they were read.

    `data` is a path, bytes, pasted text, a file object or a DataFrame, or a list of these. An asset register
    among them is recognised, or can be given as `register`. docs/data.md lists the `choices`.
    """
    reading = attempt(data, register, Choices.of(choices))
    if problem := trace_of(reading).problem:
        raise problem
    return reading


def read_fleet(data: Sources, *, register: Sources | None = None, **choices: Any) -> Fleet:
    """The Fleet in `data`, as for `read`. Rows with a fault are named in a warning and in its `cautions`."""
    return _one("fleet", data, register, choices)


def read_repairs(data: Sources, *, register: Sources | None = None, **choices: Any) -> Repairs:
    """The Repairs in `data`, as for `read`. `time_unit` is that of the durations."""
    return _one("repairs", data, register, {"duration_unit": choices.pop("time_unit", None)} | choices)


def read_counts(data: Sources, *, register: Sources | None = None, **choices: Any) -> Counts:
    """The Counts in a table of them or in a log, as for `read`."""
    return _one("counts", data, register, choices)


def attempt(source: Sources, register: Sources | None, choices: Choices, wanted: str | None = None) -> Reading:
    """Never refuses: what stopped the reading is left in it, beside what had been understood by then."""
    reading = Reading()
    try:
        if tables := _tables(source, choices, reading):
            listed = None if register is None else stacked(_tables(register, replace(choices, sheets=None), Reading()))
            _read_tables(tables, listed, choices, wanted, reading)
    except RelcoreError as problem:
        trace_of(reading).problem = problem
    return reading


def _one(wanted: str, source: Sources, register: Sources | None, choices: dict[str, Any]) -> Any:
    reading = attempt(source, register, Choices.of(choices), wanted)
    if problem := trace_of(reading).problem:
        raise problem
    if (records := getattr(reading, wanted)) is None:
        found = LAYOUTS.get(reading.layout or "", "prepared tables").lower()
        raise RelcoreError(f"The file holds {found}, and this needs {NEEDS[wanted]}. {' '.join(reading.cautions[:1])}")
    for caution in records.cautions:
        warnings.warn(caution, RelcoreWarning, stacklevel=3)
    return records


def _tables(source: Sources, choices: Choices, reading: Reading) -> list[Table]:
    tables, files = [], load(source)
    for file in files:
        if not isinstance(file, File):
            tables.append(frame_table(file))
        elif not is_workbook(file.data):
            tables.append(read_delimited(file.name, file.data, choices))
        else:
            sheets, titles = open_workbook(file.name, file.data, choices.sheets)
            trace_of(reading).sheet_names += titles
            if ABOUT in sheets and len(files) == 1:
                read_prepared(file.name, sheets, reading)
            else:
                tables += workbook_tables(file.name, sheets, choices)
    if tables and not any(map(len, tables)):
        raise RelcoreError(f'"{tables[0].names[0]}" has a header but no rows. Choose a file with records in it.')
    return tables


def _read_tables(
    tables: list[Table], listed: Table | None, choices: Choices, wanted: str | None, reading: Reading
) -> None:
    table, found, unused = split_tables(tables, seek_register=listed is None)
    if unused:
        names = quoted(name for other in unused for name in other.names)
        trace_of(reading).cautions.append(
            f'{names} was not used: its columns match neither "{table.names[0]}" nor a register.'
        )
    if not table.has_header:
        reading.assumptions.append("The first row looks like data, so the table is taken to have no header.")
    listed = listed if listed is not None else found
    sheet, register = Sheet(table, choices), None if listed is None else Sheet(listed, choices)
    _enlist(reading, sheet, register)
    reading.layout = layout = choices.layout or guess_layout(sheet, wanted, register is not None)
    if layout in ("columns", "rows"):
        sheet = as_log(sheet, reading)
        _enlist(reading, sheet, register)
    else:
        sheet.set_aside_shifted_rows()
    if register and layout in ("lifetimes", "repairs", "counts"):
        raise RelcoreError(f"A register goes with a log, and this file holds {LAYOUTS[layout].lower()}. Remove it.")
    _assign_told_roles(sheet, register, ROLES_OF.get(layout, (*_EITHER_TABLE, "register_asset")))

    if layout == "repairs":
        Guesser(sheet).repairs()
        reading.repairs = read_durations(sheet, reading)
    elif layout == "counts":
        Guesser(sheet).counts()
        reading.counts = read_totals(sheet, reading)
    elif layout == "lifetimes" and by_dates(sheet):
        as_watches(sheet)
        reading.fleet = fleet_of(understand_log(sheet, None, reading), reading)
    elif layout == "lifetimes":
        Guesser(sheet).lifetimes()
        reading.fleet = read_lifetimes(sheet, reading)
    else:
        _read_log(sheet, register, wanted, reading)
    if reading.fleet and wanted != "fleet":
        reading.counts = counts_of(reading.fleet)


def _read_log(sheet: Sheet, register: Sheet | None, wanted: str | None, reading: Reading) -> None:
    if register:
        pair = joining_columns(
            sheet.table, register.table, sheet.roles.get("asset"), register.roles.get("register_asset")
        )
        sheet.roles["asset"], register.roles["register_asset"] = pair
    Guesser(sheet).log()
    time = sheet.require("time")
    if register:
        Guesser(register).register(sheet.is_dated(time))
    if sheet.choices.gaps is None and header_score(time.name, "gap") and not sheet.is_dated(time):
        sheet.choices = replace(sheet.choices, gaps=True)
        reading.assumptions.append(f'"{time.name}" is taken to hold the gaps between failures, in their order.')
    log = understand_log(sheet, register, reading)
    merge_orders(log, reading)
    trace_of(reading).cautions += log_doubts(log)
    if wanted in (None, "repairs") and (log.finish is not None or log.duration is not None):
        reading.repairs, reading.accounts["repairs"] = repairs_of(log, reading)
        if reading.repairs:
            reading.repairs.cautions = reading._cautions_of("repairs", "register")
    if wanted != "repairs":
        reading.fleet = fleet_of(log, reading)


def _enlist(reading: Reading, sheet: Sheet, register: Sheet | None) -> None:
    trace_of(reading).sheets = [sheet, register] if register else [sheet]
    reading.accounts = dict(
        zip(("records", "register"), (each.account for each in trace_of(reading).sheets), strict=False)
    )
    for each in trace_of(reading).sheets:
        each.peers = trace_of(reading).sheets


def _assign_told_roles(sheet: Sheet, register: Sheet | None, roles: tuple[str, ...]) -> None:
    for role in roles:
        name = getattr(sheet.choices, role)
        holders = [sheet, register] if role in _EITHER_TABLE else [register if role == "register_asset" else sheet]
        holder = next((each for each in holders if each and each.table.find(name)), None)
        if name:
            (holder or sheet).roles[role] = (holder or sheet).column(name, role)
