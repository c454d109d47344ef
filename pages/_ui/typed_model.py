"""Widgets for a failure model that is typed in, with no data."""

import math
from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.observation import UNITS
from pages._ui.widgets import Write, amount, bound, pick, row
from relcore.study.decision import FLOWMETER_CASE
from relcore.study.settings import TypedMode, TypedModel

WEAR = {0.7: "Improves with age", 1.0: "No wear", 1.5: "Mild wear", 2.5: "Clear wear", 4.0: "Sharp wear"}
MOST_MODES = 6


def model_source(typed: TypedModel | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        write = lambda on: state.change(typed_model=TypedModel() if on else None)  # noqa: E731
        bound(st.toggle, "Type in a model instead of using data", typed is not None, write)
        st.button(
            "Preset: the flowmeter paper",
            on_click=state.change,
            kwargs=FLOWMETER_CASE,
            type="tertiary",
            icon=":material/article:",
        )
    if typed:
        with st.expander("The model typed in", expanded=True):
            _model(typed)


def _change(**changes: Any) -> None:
    typed = state.study().settings.typed_model or TypedModel()
    state.change(typed_model=TypedModel(**(dict(typed) | {k: v for k, v in changes.items() if v is not None})))


def _change_mode(index: int, name: str, value: Any) -> None:
    """Sharpness and typical life keep each other; shape and scale keep each other."""
    modes = list((state.study().settings.typed_model or TypedModel()).modes)
    mode = modes[index]
    if value is not None and value != "" and (isinstance(value, bool | str) or value > 0):
        shape, life = (value if name == "wear" else mode.shape), (value if name == "life" else _life(mode))
        changes = (
            {"shape": shape, "scale": life / math.log(2) ** (1 / shape)} if name in ("wear", "life") else {name: value}
        )
        modes[index] = TypedMode(**(dict(mode) | changes))
        _change(modes=modes)


def _writer(index: int, name: str) -> Write:
    return partial(_change_mode, index, name)


def _life(mode: TypedMode) -> float:
    return mode.scale * math.log(2) ** (1 / mode.shape)


def _model(typed: TypedModel) -> None:
    how, unit, units, critical = row(4)
    by_life = how.selectbox("Describe each mode by", ["Shape and scale", "Typical life and wear"]) != "Shape and scale"
    with unit:
        pick("Unit of age", UNITS, typed.time_unit, lambda value: _change(time_unit=value))
    with units:
        amount("Units on normal duty", typed.units, lambda n: _change(units=int(n or 0)), min_value=0.0)
    with critical:
        amount(
            "Units on critical duty", typed.critical_units, lambda n: _change(critical_units=int(n or 0)), min_value=0.0
        )
    for index, mode in enumerate(typed.modes):
        write, key = partial(_writer, index), f"mode {index}"
        name, first, second, ratio, kind = row(5, 5)
        with name:
            bound(st.text_input, "Failure mode", mode.name, write("name"), key)
        with first:
            if by_life:
                amount("Typical life: half fail by", float(f"{_life(mode):.4g}"), write("life"), key=key)
            else:
                amount("Shape", mode.shape, write("shape"), step=0.1, key=key, min_value=0.05, max_value=50.0)
        with second:
            if by_life:
                pick(
                    "How sharply it wears",
                    {mode.shape: f"Shape {mode.shape:g}"} | WEAR,
                    mode.shape,
                    write("wear"),
                    key=key,
                )
            else:
                amount("Scale", mode.scale, write("scale"), key=key)
        with ratio:
            amount(
                "Rate ratio on critical duty",
                float(f"{mode.critical_ratio:.4g}"),
                write("critical_ratio"),
                step=0.1,
                key=key,
            )
        with kind:
            bound(st.checkbox, "Replaces the unit", mode.replaces, write("replaces"), key)
    with st.container(horizontal=True):
        added = TypedMode(name=f"mode {len(typed.modes) + 1}", shape=1.5, scale=typed.modes[0].scale, replaces=False)
        st.button(
            "Add a mode",
            on_click=_change,
            kwargs={"modes": [*typed.modes, added]},
            disabled=len(typed.modes) == MOST_MODES,
        )
        st.button(
            "Remove the last", on_click=_change, kwargs={"modes": typed.modes[:-1]}, disabled=len(typed.modes) == 1
        )
