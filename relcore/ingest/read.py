"""The readers."""

import warnings
from dataclasses import replace
from typing import Any

from relcore.core.cautions import Severity
from relcore.core.errors import RelcoreError, RelcoreWarning
from relcore.core.words import quoted
from relcore.ingest.choices import LAYOUTS, Choices
from relcore.ingest.detection.register import split_tables
from relcore.ingest.files.opening import open_files, tables_in
from relcore.ingest.files.sources import Sources
from relcore.ingest.files.table import Table, stacked
from relcore.ingest.files.workbook import Workbook
from relcore.ingest.layouts.dispatch import read_sheets
from relcore.ingest.layouts.prepared import ABOUT, read_prepared
from relcore.ingest.reading import Reading, Trace, trace_of
from relcore.ingest.sheet import Sheet
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs

NEEDS = {
    "fleet": "an asset and a date or age for each failure, or one lifetime a row",
    "repairs": "a duration for each repair, or its start and finish",
    "counts": "the failures and the exposure of each source, or a log of failures",
}


def read(data: Sources, *, register: Sources | None = None, **choices: Any) -> Reading:
    r"""Read all the records that `data` allows, with the account of how they were read.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        Delimited text, a workbook or Parquet, perhaps in a zip, gz or xz. A str is a path or pasted text. Tables with
        like columns are stacked, and an asset register among them is recognised.
    register : same types as `data`, optional
        A table with a row for each asset, which gives its dates and covariates.
    **choices
        Whatever should not be guessed, such as `layout`, the column for a role (`asset="Tag"`), `meanings`,
        `freeze` or `time_unit`. docs/data.md lists them all.

    Returns
    -------
    Reading
        Its `fleet`, `repairs` and `counts` are None where the data does not allow them.

    Raises
    ------
    QuestionError
        If the data can be read in more than one way. The error names the choice that settles it.
    RelcoreError
        If the data cannot be read.

    Examples
    --------
    >>> reading = rc.read("Asset,Hours,Event\nA,120,failure\nA,soon,failure\nA,300,end\nB,250,end\n")
    >>> reading.fleet
    Fleet(2 units, 1 failure, ages in hours)
    >>> reading.roles["time"]
    'Hours'
    >>> print(reading.accounts["records"])
    4 rows read = 3 used + 1 set aside
    """
    reading = attempt(data, register, Choices.of(choices))
    _raise_problem(reading)
    return reading


def read_fleet(data: Sources, *, register: Sources | None = None, **choices: Any) -> Fleet:
    r"""Read the observation periods and failures in a log, or in a table of lifetimes.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        As for `read`.
    register : same types as `data`, optional
        A table with a row for each asset, which gives its dates and covariates.
    **choices
        As for `read`. `time_unit` is the unit of the ages; for a log of dates it is "years" by default.

    Returns
    -------
    Fleet
        Each of its `cautions`, which name any rows with a fault, is also raised as a `RelcoreWarning`.

    Examples
    --------
    >>> fleet = rc.read_fleet("Asset,Hours,Event\nA,120,failure\nA,300,end\nB,250,end\n")
    >>> fleet.exposure, fleet.time_unit
    (550.0, 'hours')
    """
    return _read_only("fleet", data, register, choices)


def read_repairs(data: Sources, *, register: Sources | None = None, **choices: Any) -> Repairs:
    r"""Read repairs from a table of their durations, or from a log that says when each finished.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        As for `read`.
    register : same types as `data`, optional
        A table with a row for each asset of a log, which gives its covariates.
    **choices
        As for `read`, except that `time_unit` is the unit of the durations.

    Returns
    -------
    Repairs
        Each of its `cautions`, which name any rows with a fault, is also raised as a `RelcoreWarning`.

    Examples
    --------
    A figure with a + is a repair that has not finished.

    >>> repairs = rc.read_repairs("Repair time (hours)\n1.5\n4\n7+\n")
    >>> repairs.table["censored"].tolist()
    [False, False, True]
    """
    duration_unit = choices.pop("time_unit", None)
    choices.setdefault("duration_unit", duration_unit)
    return _read_only("repairs", data, register, choices)


def read_counts(data: Sources, *, register: Sources | None = None, **choices: Any) -> Counts:
    r"""Read the failures and the exposure of each source, from a table of them or from a log.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        As for `read`.
    register : same types as `data`, optional
        A table with a row for each asset of a log, which gives its dates and covariates.
    **choices
        As for `read`. `time_unit` is the unit of the exposure.

    Returns
    -------
    Counts
        Each of its `cautions`, which name any rows with a fault, is also raised as a `RelcoreWarning`.

    Examples
    --------
    >>> counts = rc.read_counts("Source,Failures,Exposure (hours)\nNorth,3,44000\nSouth,1,52000\n")
    >>> int(counts.table["failures"].sum()), counts.time_unit
    (4, 'hours')
    """
    return _read_only("counts", data, register, choices)


def attempt(source: Sources, register: Sources | None, choices: Choices, wanted: str | None = None) -> Reading:
    """Read without refusing: what stopped the reading is left in its trace, beside what was understood by then.

    `wanted` is a key of NEEDS, or None for all the records that the data allows.
    """
    reading = Reading()
    trace = trace_of(reading)
    try:
        tables = _open_files(source, choices, reading)
        if tables:
            sheet, register_sheet = _records_and_register(tables, register, choices, trace)
            read_sheets(sheet, register_sheet, reading, wanted=wanted)
    except RelcoreError as problem:
        trace.problem = problem
    return reading


def _raise_problem(reading: Reading) -> None:
    problem = trace_of(reading).problem
    if problem:
        raise problem


def _read_only(wanted: str, source: Sources, register: Sources | None, choices: dict[str, Any]) -> Any:
    """One kind of records. The caller never sees the Reading, so the cautions are raised as warnings."""
    reading = attempt(source, register, Choices.of(choices), wanted=wanted)
    _raise_problem(reading)
    records = getattr(reading, wanted)
    if records is None:
        found = LAYOUTS.get(reading.layout or "", "prepared tables").lower()
        raise trace_of(reading).refusal(f"The file holds {found}, and this needs {NEEDS[wanted]}.", most_cautions=1)
    for caution in records.cautions:
        warnings.warn(caution, RelcoreWarning, stacklevel=3)
    return records


def _open_files(source: Sources, choices: Choices, reading: Reading) -> list[Table]:
    """The tables in the files. A prepared workbook gives none, since its records go straight into `reading`."""
    files, cautions = open_files(source, choices)
    trace_of(reading).cautions += cautions
    tables = []
    for file in files:
        if isinstance(file, Workbook):
            trace_of(reading).sheet_names += file.titles
            if ABOUT in file.sheets and len(files) == 1:
                read_prepared(file.name, file.sheets, reading)
                continue
        tables += tables_in(file, choices)
    if tables and all(len(table) == 0 for table in tables):
        raise RelcoreError(f'"{tables[0].names[0]}" has a header but no rows. Choose a file with records in it.')
    return tables


def _records_and_register(
    tables: list[Table], register: Sources | None, choices: Choices, trace: Trace
) -> tuple[Sheet, Sheet | None]:
    """The table of records, and the register: the one that the user gave, or else one found among the tables."""
    if register is None:
        records, register_table, unused = split_tables(tables, seek_register=True)
    else:
        # The choice of sheets speaks of the records' workbook, and not of the register's.
        register_table = stacked(_open_files(register, replace(choices, sheets=None), Reading()))
        records, _, unused = split_tables(tables, seek_register=False)

    if unused:
        names = quoted(name for table in unused for name in table.names)
        trace.caution(
            f'{names} was not used: its columns match neither "{records.names[0]}" nor a register.',
            "unused_table",
            Severity.WORTH_KNOWING,
        )
    if not records.has_header:
        trace.assume("The first row looks like data, so the table is taken to have no header.", "no_header")

    if register_table is None:
        return Sheet(records, choices), None
    return Sheet(records, choices), Sheet(register_table, choices)
