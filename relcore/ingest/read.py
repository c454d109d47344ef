"""The readers."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from relcore.core.errors import RelcoreError, RelcoreWarning
from relcore.core.words import count
from relcore.ingest.checks.effects import unused_choices
from relcore.ingest.choices import LAYOUTS, Choices
from relcore.ingest.detection.tables import Tables
from relcore.ingest.doubts.deliberation import deliberate
from relcore.ingest.files.opening import open_files, tables_in
from relcore.ingest.files.sources import Sources
from relcore.ingest.files.table import Table, stacked
from relcore.ingest.files.workbook import Workbook
from relcore.ingest.layouts.dispatch import build
from relcore.ingest.layouts.prepared import ABOUT, read_prepared
from relcore.ingest.questions import as_error
from relcore.ingest.reading import Reading, add_cautions, trace_of
from relcore.ingest.rules import split_rules, with_rules
from relcore.ingest.values.vocabulary import format_1_words
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes
from relcore.records.repairs import Repairs

NEEDS = {
    "fleet": "an asset and a date or age for each failure, or one lifetime a row",
    "lifetimes": "the age of each unit that failed or is still running, or what inspections found",
    "repairs": "a duration for each repair, or its start and finish",
    "counts": "the failures and the exposure of each source, or a log of failures",
}


def read(data: Sources, *, register: Sources | None = None, strict: bool = False, **choices: Any) -> Reading:
    r"""Read all the records that `data` allows, with the account of how they were read.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        Delimited text, a workbook, JSON or Parquet, perhaps in a zip, gz or xz. A str is a path or pasted text.
        Tables with like columns are stacked, and an asset register among them is recognised.
    register : same types as `data`, optional
        A table with a row for each asset, which gives its dates and covariates.
    strict : bool, default False
        Whether an open question is an error. If not, the likeliest answer is taken, with a `RelcoreWarning`.
    **choices
        Whatever should not be guessed, such as `layout`, the column for a role (`asset="Tag"`), `meanings`,
        `freeze` or `time_unit`. docs/data.md lists them all.

    Returns
    -------
    Reading
        Its `fleet`, `lifetimes`, `repairs` and `counts` are None where the data does not allow them. Its `questions`
        are what the data could not decide.

    Raises
    ------
    QuestionError
        If no reading is likelier than another, or with `strict` for any open question. The error names the choice
        that settles it.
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
    _raise_problem(reading, strict=strict)
    for question in reading.questions:
        warnings.warn(question.caution, RelcoreWarning, stacklevel=2)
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


def read_lifetimes(data: Sources, *, register: Sources | None = None, **choices: Any) -> Lifetimes:
    r"""Read lives: exact, still running or found failed at inspections; or those of a log whose failures replace.

    Parameters
    ----------
    data : path, bytes, str, file object or DataFrame, or a list of these
        As for `read`.
    register : same types as `data`, optional
        A table with a row for each asset of a log, which gives its dates and covariates.
    **choices
        As for `read`. `time_unit` is the unit of the ages.

    Returns
    -------
    Lifetimes
        Each of its `cautions`, which name any rows with a fault, is also raised as a `RelcoreWarning`.

    Examples
    --------
    >>> lives = rc.read_lifetimes("Months,Event,Count\n6,Left,1\n12,Interval,2\n12,Right,40\n")
    >>> lives.table[["lower", "upper", "count"]].to_numpy().tolist()
    [[0.0, 6.0, 1.0], [6.0, 12.0, 2.0], [12.0, inf, 40.0]]
    """
    return _read_only("lifetimes", data, register, choices)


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
    of_files, rules = split_rules(choices.given())
    return with_rules(_attempt(source, register, Choices.of(of_files), partial(deliberate, wanted=wanted)), rules)


def first_guess(source: Sources, register: Sources | None, choices: Choices) -> Reading:
    """The reading that a study had when it was saved as format 1: by the words of that time, and with no doubts."""
    with format_1_words():
        return _attempt(source, register, choices, lambda tables, given: build(tables, given, wanted=None).reading)


def _attempt(
    source: Sources, register: Sources | None, choices: Choices, read_tables: Callable[[Tables, Choices], Reading]
) -> Reading:
    opened = Reading()
    try:
        tables = Tables(_open_files(source, choices, opened), _open_register(register, choices))
    except RelcoreError as problem:
        trace_of(opened).problem = problem
        return opened

    reading = read_tables(tables, choices) if tables.each else opened
    trace = trace_of(reading)
    trace.tables = [tables.title(table) for table in tables.each]
    trace.text_form = tables.text_form
    trace.sheet_names = trace_of(opened).sheet_names
    if trace.problem is None:
        add_cautions(reading, [*trace_of(opened).cautions, *unused_choices(choices, reading)])
    return reading


def _open_register(register: Sources | None, choices: Choices) -> Table | None:
    if register is None:
        return None
    # The choice of sheets speaks of the records' workbook, and not of the register's.
    return stacked(_open_files(register, replace(choices, sheets=None), Reading()))


def _raise_problem(reading: Reading, *, strict: bool) -> None:
    problem = trace_of(reading).problem
    if problem:
        raise problem
    if strict and reading.questions:
        raise as_error(reading.questions[0])


def _read_only(wanted: str, source: Sources, register: Sources | None, choices: dict[str, Any]) -> Any:
    """One kind of records. The caller never sees the Reading, so the cautions are raised as warnings."""
    strict = choices.pop("strict", False)
    reading = attempt(source, register, Choices.of(choices), wanted=wanted)
    _raise_problem(reading, strict=strict)
    records = getattr(reading, wanted)
    if records is None:
        found = LAYOUTS.get(reading.layout or "", "prepared tables").lower()
        message = why_not(reading, wanted) or f"The file holds {found}, and this needs {NEEDS[wanted]}."
        raise trace_of(reading).refusal(message, most_cautions=1)
    for caution in records.cautions:
        warnings.warn(caution, RelcoreWarning, stacklevel=3)
    return records


def why_not(reading: Reading, wanted: str) -> str:
    """Why records that come close cannot serve as the `wanted` kind; empty if none come close."""
    lives = trace_of(reading).lifetimes
    if wanted in ("fleet", "counts") and lives and lives.intervals:
        return (
            f"{count(lives.intervals, 'failure')} here came to light only at an inspection, so the exact age is "
            "unknown. This model needs exact ages, and would see wear that is not there. Fit a life "
            "distribution, which takes such intervals."
        )
    if reading.layout == "orders":
        return "These orders have no dates, so they can only be ranked. Export them again with the date of each."
    if wanted == "lifetimes" and reading.fleet:
        return (
            "These records hold no lives, because every failure is repaired and none replaces its unit. Say which "
            "failure modes replace the unit, or take the times between repairs as lives."
        )
    return ""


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
