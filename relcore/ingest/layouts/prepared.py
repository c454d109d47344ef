"""The prepared tables as a workbook, which reads back to the same records."""

import json
import re
from typing import Any

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.ingest.files.workbook import Sheets, write_workbook
from relcore.ingest.reading import Reading, trace_of
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs

FORMAT = 1
ABOUT = "About Relcore tables"


def prepared_workbook(reading: Reading) -> bytes:
    """A sheet for each table, and one that holds what the tables cannot: units, replacing modes, cautions."""
    tables: dict[str, pd.DataFrame] = {}
    about = {"format": FORMAT, "assumptions": reading.assumptions}
    if fleet := reading.fleet:
        tables |= {"windows": fleet.windows, "events": fleet.events}
        about["fleet"] = _settings(fleet, "replacing_modes", "origin_known")
    if repairs := reading.repairs:
        tables["repairs"], about["repairs"] = repairs.table, _settings(repairs)
    if counts := reading.counts:
        tables["counts"], about["counts"] = counts.table, _settings(counts)
    rows = [(name, json.dumps(value, ensure_ascii=False)) for name, value in about.items()]
    return write_workbook(tables | {ABOUT: pd.DataFrame(rows, columns=["item", "value"])})


def read_prepared(name: str, sheets: Sheets, reading: Reading) -> None:
    try:
        about = {item: json.loads(str(value)) for item, value in sheets[ABOUT][1:]}
        if about["format"] > FORMAT:
            raise RelcoreError(f'"{name}" was prepared by a newer Relcore. Update Relcore to open it.')
        if "fleet" in about:
            reading.fleet = Fleet(_table(sheets, "windows"), _table(sheets, "events"), **about["fleet"])
            reading.counts = counts_of(reading.fleet)
        elif "counts" in about:
            reading.counts = Counts(_table(sheets, "counts"), **about["counts"])
        if "repairs" in about:
            reading.repairs = Repairs(_table(sheets, "repairs"), **about["repairs"])
        reading.assumptions = [str(note) for note in about["assumptions"]]
    except RelcoreError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise RelcoreError(f'A sheet of "{name}" is missing or was altered. Download the tables again.') from error
    reading.layout = "prepared"
    records = (reading.fleet, reading.repairs, reading.counts)
    trace_of(reading).cautions = [caution for each in records if each for caution in each.cautions]


def _settings(records: Any, *more: str) -> dict[str, Any]:
    return {name: getattr(records, name) for name in ("time_unit", "cautions", *more)}


def _table(sheets: Sheets, title: str) -> pd.DataFrame:
    rows = [row for name, part in sheets.items() if re.fullmatch(rf"{title}( \d+)?", name) for row in part[1:]]
    table = pd.DataFrame([[None if cell == "" else cell for cell in row] for row in rows], columns=sheets[title][0])
    for name, values in table.infer_objects().items():
        whole = values.dtype == float and name not in ("entry", "exit", "age") and (values % 1 == 0).all()
        table[name] = pd.to_datetime(values) if name == "installed" else values.astype(int) if whole else values
    return table
