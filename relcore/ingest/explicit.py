"""A reading as the complete choices that give it, with nothing left to guess."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from relcore.core.errors import QuestionError
from relcore.ingest.choices import ANY_LENGTH, FIRST_RECORD, FROM_INSTALLATION, LAST_RECORD, LAYOUTS
from relcore.ingest.detection.roles import ROLES_OF
from relcore.ingest.layouts.tallies import is_tallied
from relcore.ingest.notation import guess_date_order, guess_decimal_mark
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.values.column import Column, label_key
from relcore.ingest.values.combined import parts_of
from relcore.records.columns import covariate_name
from relcore.records.fleet import ALL
from relcore.records.units import UNSTATED

_OF_WIDE_TABLES = ("installed", "start", "end", "size", "register_asset")
"""A wide table's own roles are fixed by its shape, which leaves those of the register."""

_OF_TALLIES = ("event", "quantity", "failures", "survivors")
"""The reader rebuilds these columns of a table that has its survivors apart, so only the choices tell of them."""


def explicit_choices(reading: Reading) -> dict[str, Any]:
    """The keyword arguments of `read` that state every table's use, role, meaning, notation and period."""
    trace = trace_of(reading)
    made = {option: value for option, value in trace.choices.given().items() if option != "likeliest"}
    if trace.problem or reading.layout not in LAYOUTS:
        return made
    guessed = {"layout": reading.layout, **_roles(reading), **_notation(reading), **_conventions(reading)}
    choices = guessed | trace.text_form | made
    if len(trace.tables) > 1:
        choices["sheet_uses"] = _uses(reading)
    if trace.labels:
        choices["meanings"] = {label.name: label.meaning for label in trace.labels}
    return choices


def _uses(reading: Reading) -> dict[str, str]:
    trace = trace_of(reading)
    chosen = {label_key(name): use for name, use in trace.choices.sheet_uses.items()}
    for sheet, use in zip(trace.sheets, ("records", "register"), strict=False):
        for name in sheet.table.names:
            title = name if name in trace.tables else name.rpartition(", sheet ")[2]
            told = chosen.get(label_key(name)) or chosen.get(label_key(name.rpartition(", sheet ")[2]))
            chosen[label_key(title)] = told or use
    return {title: chosen.get(label_key(title), "ignore") for title in trace.tables}


def _roles(reading: Reading) -> dict[str, Any]:
    """Every role that the layout has, with "" for those that no column plays."""
    sheets = trace_of(reading).sheets
    columns: dict[str, list[Column]] = {"cost": sheets[0].costs}
    for sheet in sheets:
        for role, column in (sheet.roles | sheet.overlays).items():
            columns[role] = [part for part in parts_of(column) if sheet.table.columns.get(part.name) is part]
    if reading.layout == "lifetimes" and trace_of(reading).dated:
        columns.pop("start", None)  # It only repeats the installation.

    roles = ROLES_OF.get(reading.layout or "", _OF_WIDE_TABLES)
    if reading.layout != "counts" and is_tallied(sheets[0]):
        roles = tuple(role for role in roles if role not in _OF_TALLIES)
    names = {role: [column.name for column in columns.get(role, ())] for role in roles}
    return {role: each if len(each) > 1 else "".join(each) for role, each in names.items()}


def _notation(reading: Reading) -> dict[str, str]:
    sheets = trace_of(reading).sheets
    tables = [sheet.table for sheet in sheets]
    table_of = {column: sheet.table for sheet in sheets for column in sheet.roles.values()}
    dates = [column for column in table_of if column.kind == "date"]
    figures = [
        column
        for column in table_of
        if column.kind == "number" and not column.typed and (column.sample.labels.categories.str.contains("[.,]")).any()
    ]
    notation = {
        "date_order": _common(dates, lambda column: guess_date_order(column, tables)),
        "decimal": _common(figures, lambda column: guess_decimal_mark(column, table_of[column])),
    }
    return {option: value for option, value in notation.items() if value}


def _common(columns: Iterable[Column], notation_of: Callable[[Column], str | None]) -> str | None:
    """A choice holds for all the columns, so it can state only what they have in common."""
    found = set()
    for column in columns:
        with suppress(QuestionError):  # Then the user has answered, or the column's figures were never needed.
            found.add(notation_of(column))
    found.discard(None)
    return found.pop() if len(found) == 1 else None


def _conventions(reading: Reading) -> dict[str, Any]:
    """The modes, the covariates, the units and the observation period."""
    trace = trace_of(reading)
    roles = reading.roles
    choices: dict[str, Any] = {}
    histories = reading.fleet or trace.lifetimes
    if histories and "event" in roles and "mode" not in roles:
        choices["types_are_modes"] = histories.modes != (ALL,)
    if histories and histories.time_unit != UNSTATED:
        choices["time_unit"] = histories.time_unit
    if reading.repairs and reading.repairs.time_unit != UNSTATED:
        choices["duration_unit"] = reading.repairs.time_unit

    # A log's repairs may have covariates that its fleet has not, and one choice cannot state both.
    of_repairs = set(reading.repairs.covariates if reading.repairs else ()) - {"asset"}
    if of_repairs <= set(map(covariate_name, trace.covariates)):
        choices["covariates"] = list(trace.covariates)

    if reading.layout == "log":
        choices["gaps"] = bool(trace.sheets[0].choices.gaps)
        if "finish" in roles:
            choices |= {"blank_finish": "open", "longest_repair": ANY_LENGTH}
        if trace.dated:
            choices |= {"records_start": _records_start(reading), "freeze": LAST_RECORD, "own_records": []}
    return choices


def _records_start(reading: Reading) -> str:
    assumed = {caution.code for caution in (*reading.assumptions, *reading.cautions)}
    has_stated_starts = "start" in reading.roles or any(label.meaning == "start" for label in trace_of(reading).labels)
    some_from_new = bool(assumed & {"complete_since_installation", "silent_years"})
    if "start_of_records" in assumed and not some_from_new and not has_stated_starts:
        return FIRST_RECORD
    return FROM_INSTALLATION
