"""The watch: where age begins, when the records start, and when they end."""

from datetime import date

import streamlit as st

from pages._ui import state
from pages._ui.widgets import amount, choice, day, pick, row, tick
from relcore.ingest.choices import LAST_EVENT, RECORDS_START
from relcore.ingest.reading import trace_of
from relcore.ingest.values.dates import written
from relcore.records.units import DAYS_IN, UNSTATED
from relcore.study.study import Study

UNITS = (*DAYS_IN, "miles", "km", "cycles")


def observation_period(draft: Study) -> None:
    reading = draft.reading
    choices = draft.choices
    if trace_of(reading).dated or reading.layout in ("log", "columns", "rows"):
        start, end, stops = row(3, 3)
        with start:
            _moment(draft, "Records start", "records_start")
        with end:
            _moment(draft, "Records end (freeze)", "freeze")
        with stops:
            write = lambda on: state.choose(freeze=LAST_EVENT if on else None)  # noqa: E731
            tick("Each watch stopped at its last record", choices.get("freeze") == LAST_EVENT, write)
        st.caption("Left blank, each follows the file. What is then assumed stands in the result below.")
        _origin(draft)
    _units(draft)


def unit_question(draft: Study) -> None:
    """The one thing that may be missing without stopping the reading."""
    reading = draft.reading
    records, option = (
        (reading.fleet or reading.counts, "time_unit") if not reading.repairs else (reading.repairs, "duration_unit")
    )
    if records and records.time_unit == UNSTATED and reading.layout != "prepared":
        with row(1, 2)[0]:
            pick(
                "The file does not name its unit of time. Which is it?",
                {None: "Not stated"} | {u: u for u in UNITS},
                None,
                choice(option),
            )


def _moment(draft: Study, label: str, option: str) -> None:
    given = draft.choices.get(option)
    given = None if given in (LAST_EVENT, RECORDS_START) else given
    if not trace_of(draft.reading).dated:
        amount(
            f"{label}, as an age",
            given if isinstance(given, int | float) else None,
            choice(option),
            min_value=0.0,
            placeholder="As in the file",
        )
        return
    span = trace_of(draft.reading).time_range
    day(
        label,
        date.fromisoformat(given[:10]) if isinstance(given, str) else None,
        lambda new: state.choose(**{option: new and new.isoformat()}),
        help=f"The file runs from {written(span[0])} to {written(span[1])}." if span else None,
    )


def _origin(draft: Study) -> None:
    reading = draft.reading
    choices = draft.choices
    first, second, third = row(3, 3)
    if "start" in reading.roles and reading.layout != "lifetimes":
        with third:
            meanings = {None: "Work it out", "installation": "The asset was new", "watch": "Its records begin"}
            pick(f"At {reading.roles['start']}", meanings, choices.get("start_is"), choice("start_is"))
    if trace_of(reading).dated and (trace_of(reading).assets_without_origin or "origin" in choices):
        with first:
            _moment(draft, "Assets with no date were installed on", "origin")
        with second:
            write = lambda on: state.choose(origin=RECORDS_START if on else None)  # noqa: E731
            tick("They were new when the records began", choices.get("origin") == RECORDS_START, write)


def _units(draft: Study) -> None:
    reading = draft.reading
    kinds = {
        "time_unit": ("Unit of age" if reading.fleet else "Unit of exposure", reading.fleet or reading.counts),
        "duration_unit": ("Unit of repair time", reading.repairs),
    }
    present = [(name, label, records) for name, (label, records) in kinds.items() if records or name in draft.choices]
    for cell, (name, label, records) in zip(row(len(present), 3), present, strict=True):
        with cell:
            unit = records.time_unit if records else draft.choices[name]
            known = DAYS_IN if trace_of(reading).dated or name == "duration_unit" else UNITS
            options = {each: "Not stated" if each == UNSTATED else each for each in (*known, unit)}
            pick(label, options, unit, choice(name))
