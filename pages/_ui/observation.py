"""The observation period: where age begins, when the records start, and when they end."""

from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from pages._ui import state
from pages._ui.widgets import GUESS, amount, bound, choice, day, pick, row, several
from relcore.ingest.reading import trace_of
from relcore.ingest.values.dates import written
from relcore.records.units import DAYS_IN, UNSTATED
from relcore.sections.charts.timeline import asset_names
from relcore.sections.upload.choices import TOPICS, VALUES
from relcore.study.study import Study

UNITS = (*DAYS_IN, "miles", "km", "cycles")
MOST_NAMES = 5000
"""A longer list of assets would slow the browser."""


def observation_period(draft: Study) -> None:
    reading = draft.reading
    if trace_of(reading).dated or reading.layout in ("log", "columns", "rows"):
        st.caption("Time that counts as observed but was never recorded looks like time without failures.")
        _moment(draft, "Records start", "records_start")
        _moment(draft, "Records end (freeze)", "freeze")
        _origin(draft)
        _own_records(draft)
    _repairs(draft)
    _units(draft)


def unit_question(draft: Study) -> None:
    """The one thing that may be missing without stopping the reading."""
    reading = draft.reading
    records = reading.repairs or reading.fleet or reading.counts or reading.lifetimes
    if records and records.time_unit == UNSTATED and reading.layout != "prepared":
        pick(
            "The file does not name its unit of time. Which is it?",
            {None: "Not stated"} | {unit: unit for unit in UNITS},
            None,
            choice("duration_unit" if reading.repairs else "time_unit"),
        )


def _in_force(draft: Study, option: str) -> Any:
    """The user's choice, or else what the reader took."""
    return draft.choices.get(option, getattr(trace_of(draft.reading).choices, option))


def _named(draft: Study, label: str, option: str, unnamed: str = GUESS[None]) -> None:
    pick(label, {None: unnamed, **VALUES[option]}, _in_force(draft, option), choice(option), key=option)


def _moment(draft: Study, label: str, option: str) -> None:
    """A box for a date or an age, and beside it the moments that have a name."""
    moment = _in_force(draft, option)
    if moment in VALUES[option]:
        moment = None
    trace = trace_of(draft.reading)
    exact, named = row(2, 2)
    with named:
        _named(draft, "Or", option, GUESS[None] if moment is None else "As entered")
    with exact:
        if trace.dated:
            span = trace.time_range
            day(
                label,
                _as_date(moment),
                lambda new: state.choose(**{option: new and new.isoformat()}),
                help=f"The file runs from {written(span[0])} to {written(span[1])}." if span else None,
            )
        else:
            age = moment if isinstance(moment, int | float) else None
            amount(f"{label}, as an age", age, choice(option), min_value=0.0, placeholder="As in the file")


def _as_date(moment: Any) -> date | None:
    stamp = pd.to_datetime(str(moment), errors="coerce", format="ISO8601")
    return None if pd.isna(stamp) else stamp.date()


def _origin(draft: Study) -> None:
    reading = draft.reading
    trace = trace_of(reading)
    if trace.dated and (trace.assets_without_origin or "origin" in draft.choices):
        _moment(draft, "Assets with no date were installed on", "origin")
    if "start" in reading.roles and reading.layout != "lifetimes":
        with row(1, 2)[0]:
            _named(draft, f"At {reading.roles['start']}", "start_is")


def _own_records(draft: Study) -> None:
    reading = draft.reading
    if reading.fleet and reading.layout == "log" and trace_of(reading).dated:
        chosen = _in_force(draft, "own_records") or ()
        names = dict.fromkeys([*chosen, *asset_names(reading.fleet)[:MOST_NAMES]])
        several(TOPICS["own_records"], names, chosen, choice("own_records"), placeholder="No asset")


def _repairs(draft: Study) -> None:
    if "finish" not in draft.reading.roles and not {"blank_finish", "longest_repair"} & draft.choices.keys():
        return
    blank, longest = row(2, 2)
    with blank:
        _named(draft, TOPICS["blank_finish"], "blank_finish")
    with longest:
        bound(
            st.text_input,
            TOPICS["longest_repair"],
            str(_in_force(draft, "longest_repair") or ""),
            lambda text: state.choose(longest_repair=text.strip() or None),
            placeholder="such as 180 days, or any",
        )


def _units(draft: Study) -> None:
    reading = draft.reading
    aged = reading.fleet or reading.lifetimes
    kinds = {
        "time_unit": ("Unit of age" if aged else "Unit of exposure", aged or reading.counts),
        "duration_unit": ("Unit of repair time", reading.repairs),
    }
    present = [(name, label, records) for name, (label, records) in kinds.items() if records or name in draft.choices]
    for cell, (name, label, records) in zip(row(len(present), 2), present, strict=True):
        with cell:
            unit = records.time_unit if records else draft.choices[name]
            known = DAYS_IN if trace_of(reading).dated or name == "duration_unit" else UNITS
            options = {each: "Not stated" if each == UNSTATED else each for each in (*known, unit)}
            pick(label, options, unit, choice(name))
