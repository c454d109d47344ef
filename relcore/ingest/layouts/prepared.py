"""The prepared tables as a workbook, which reads back to the same records."""

import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.errors import RelcoreError
from relcore.ingest.files.workbook import Sheets, write_workbook
from relcore.ingest.reading import Reading, records_of, trace_of
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes
from relcore.records.repairs import Repairs

FORMAT = 1
ABOUT = "About Relcore tables"
"""The title of the sheet that holds what the tables cannot, such as units and cautions, as items in JSON."""

_AGE_COLUMNS = ("entry", "exit", "age", "lower", "upper")


def prepared_workbook(reading: Reading) -> bytes:
    """A workbook with a sheet for each table, and the sheet ABOUT."""
    tables: dict[str, pd.DataFrame] = {}
    about: dict[str, Any] = {"format": FORMAT, "assumptions": reading.assumptions}
    kinds = {"assumptions": _kinds(reading.assumptions)}
    if reading.fleet:
        tables["windows"] = reading.fleet.windows
        tables["events"] = reading.fleet.events
        about["fleet"] = _keywords(reading.fleet, "replacing_modes", "origin_known")
        # It is an item of its own, since a reader of this format may refuse a keyword that it does not know.
        about["units_in_order"] = reading.fleet.units_in_order
        kinds["fleet"] = _kinds(reading.fleet.cautions)
    lives = None if reading.fleet else reading.lifetimes
    for title, records in (("lifetimes", lives), ("repairs", reading.repairs), ("counts", reading.counts)):
        if records:
            tables[title] = records.table.replace(np.inf, np.nan)  # A workbook has no infinity, and a blank serves.
            about[title] = _keywords(records)
            kinds[title] = _kinds(records.cautions)
    about["caution_kinds"] = kinds
    items = [(item, json.dumps(value, ensure_ascii=False)) for item, value in about.items()]
    tables[ABOUT] = pd.DataFrame(items, columns=["item", "value"])
    return write_workbook(tables)


def _keywords(records: Fleet | Lifetimes | Repairs | Counts, *more: str) -> dict[str, Any]:
    """The keyword arguments that rebuild the records from their tables."""
    return {name: getattr(records, name) for name in ("time_unit", "cautions", *more)}


def _kinds(texts: Iterable[str]) -> list[dict[str, str]]:
    """The code and severity of each caution, which JSON would drop from its text."""
    return [{"code": caution.code, "severity": caution.severity} for caution in as_cautions(texts)]


def read_prepared(name: str, sheets: Sheets, reading: Reading) -> None:
    """Fill `reading` from the sheets of a prepared workbook."""
    try:
        about = {item: json.loads(str(value)) for item, value in sheets[ABOUT][1:]}
        if about["format"] > FORMAT:
            raise RelcoreError(f'"{name}" was prepared by a newer Relcore. Update Relcore to open it.')
        if "fleet" in about:
            reading.fleet = _fleet(sheets, about)
            reading.counts = counts_of(reading.fleet)
        elif "counts" in about:
            reading.counts = Counts(_table(sheets, "counts"), **_saved_keywords(about, "counts"))
        if "lifetimes" in about:
            trace_of(reading).lifetimes = Lifetimes(_table(sheets, "lifetimes"), **_saved_keywords(about, "lifetimes"))
        if "repairs" in about:
            reading.repairs = Repairs(_table(sheets, "repairs"), **_saved_keywords(about, "repairs"))
        assumptions = _saved_cautions(about["assumptions"], about, "assumptions")
    except RelcoreError:  # It is a ValueError too, and has a better message than the one below.
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise RelcoreError(f'A sheet of "{name}" is missing or was altered. Download the tables again.') from error

    reading.layout = "prepared"
    trace = trace_of(reading)
    for assumption in assumptions:
        trace.assume(assumption, assumption.code)
    for records in records_of(reading):
        trace.cautions += as_cautions(records.cautions)


def _fleet(sheets: Sheets, about: dict[str, Any]) -> Fleet:
    windows = _table(sheets, "windows")
    if "units_in_order" in about:
        units_in_order = bool(about["units_in_order"])
    else:
        # In a workbook without that item, names such as "Pump #2" are the only record of the order.
        units_in_order = "unit" in windows and bool(windows["unit"].astype("str").str.contains(r" #\d+$").all())
    return Fleet(windows, _table(sheets, "events"), units_in_order=units_in_order, **_saved_keywords(about, "fleet"))


def _saved_keywords(about: dict[str, Any], item: str) -> dict[str, Any]:
    keywords = dict(about[item])
    keywords["cautions"] = _saved_cautions(keywords.get("cautions", ()), about, item)
    return keywords


def _saved_cautions(texts: Iterable[object], about: dict[str, Any], item: str) -> tuple[Caution, ...]:
    """The item's cautions with their codes and severities, or as plain notes if the workbook lacks those."""
    notes = as_cautions(str(text) for text in texts)
    kinds = about.get("caution_kinds", {}).get(item, [])
    if len(kinds) != len(notes):
        return notes
    return tuple(
        Caution(note, kind["code"], Severity(kind["severity"])) for note, kind in zip(notes, kinds, strict=True)
    )


def _table(sheets: Sheets, title: str) -> pd.DataFrame:
    """A table that is too long for one sheet goes on in "events 2" and so on, each with the header again."""
    header = sheets[title][0]
    rows = []
    for name, sheet in sheets.items():
        if re.fullmatch(rf"{title}( \d+)?", name):
            rows += [[None if cell == "" else cell for cell in row] for row in sheet[1:]]
    table = pd.DataFrame(rows, columns=header)
    for name, values in table.infer_objects().items():
        table[name] = _with_own_type(name, values)
    return table


def _with_own_type(name: str, values: pd.Series) -> pd.Series:
    """A workbook stores every number as a float, so whole numbers other than ages become integers again."""
    if name == "installed":
        return pd.to_datetime(values)
    if values.dtype == float and name not in _AGE_COLUMNS and (values % 1 == 0).all():
        return values.astype(int)
    return values
