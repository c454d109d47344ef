"""Widgets for a failure model that is typed in, with no data."""

import math
from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.navigation import tab_key
from pages._ui.observation import UNITS
from pages._ui.remedies import TYPED_MODEL_TAB
from pages._ui.widgets import amount, bound, pick, row
from relcore.study.decision import FLOWMETER_CASE, without_typed_model
from relcore.study.settings import TypedMode, TypedModel

WEAR = {0.7: "Improves with age", 1.0: "No wear", 1.5: "Mild wear", 2.5: "Clear wear", 4.0: "Sharp wear"}
"""Weibull shapes in words."""

NEW_MODE_SHAPE = 1.5
"""A mode that is added starts with mild wear."""

MOST_MODES = 6
"""Each mode takes a row of boxes, and more would push the answer far down the page."""

# Wide enough for any real part, and narrow enough to catch a scale typed into the box for the shape.
LEAST_SHAPE = 0.05
GREATEST_SHAPE = 50.0

DESCRIPTIONS = {"Shape and scale": False, "Typical life and wear": True}
"""The ways to describe a mode, and whether each is by its typical life."""


def model_source(typed: TypedModel | None) -> None:
    """The choice between the data and a model typed in, and that model's boxes."""
    with st.container(horizontal=True, vertical_alignment="center"):
        bound(st.toggle, "Type in a model instead of using data", value=typed is not None, write=_use_typed_model)
        st.button("Preset: the flowmeter paper", on_click=_use_preset, type="tertiary", icon=":material/article:")
    if typed:
        _model_boxes(typed)


def _model_boxes(typed: TypedModel) -> None:
    description_cell, unit_cell, normal_cell, critical_cell = row(4)
    by_life = DESCRIPTIONS[description_cell.selectbox("Describe each mode by", list(DESCRIPTIONS))]
    with unit_cell:
        pick("Unit of age", UNITS, value=typed.time_unit, write=partial(_write_field, "time_unit"))
    with normal_cell:
        amount("Units on normal duty", typed.units, partial(_write_count, "units"), min_value=0.0)
    with critical_cell:
        amount("Units on critical duty", typed.critical_units, partial(_write_count, "critical_units"), min_value=0.0)
    for index, mode in enumerate(typed.modes):
        _ModeEditor(index).show(mode, by_life=by_life)
    _add_and_remove_buttons(typed.modes)


def _add_and_remove_buttons(modes: tuple[TypedMode, ...]) -> None:
    new_mode = TypedMode(name=f"mode {len(modes) + 1}", shape=NEW_MODE_SHAPE, scale=modes[0].scale, replaces=False)
    add = partial(_write_field, "modes", [*modes, new_mode])
    remove_last = partial(_write_field, "modes", modes[:-1])
    with st.container(horizontal=True):
        st.button("Add a mode", on_click=add, disabled=len(modes) == MOST_MODES)
        st.button("Remove the last", on_click=remove_last, disabled=len(modes) == 1)


class _ModeEditor:
    """One mode's row of boxes. An entry that is blank, or a number that is not above 0, changes nothing."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.key = f"mode {index}"

    def show(self, mode: TypedMode, *, by_life: bool) -> None:
        name_cell, first_cell, second_cell, ratio_cell, kind_cell = row(5, across=5)
        with name_cell:
            bound(st.text_input, "Failure mode", value=mode.name, write=self._write_name, key=self.key)
        if by_life:
            with first_cell:
                amount("Typical life: half fail by", _shortened(_median_life(mode)), self._write_life, key=self.key)
            with second_cell:
                shapes = {mode.shape: f"Shape {mode.shape:g}"} | WEAR
                pick("How sharply it wears", shapes, value=mode.shape, write=self._write_wear, key=self.key)
        else:
            with first_cell:
                write = partial(self._write_number, "shape")
                amount(
                    "Shape", mode.shape, write, step=0.1, key=self.key, min_value=LEAST_SHAPE, max_value=GREATEST_SHAPE
                )
            with second_cell:
                amount("Scale", mode.scale, partial(self._write_number, "scale"), key=self.key)
        with ratio_cell:
            write = partial(self._write_number, "critical_ratio")
            amount("Rate ratio on critical duty", _shortened(mode.critical_ratio), write, step=0.1, key=self.key)
        with kind_cell:
            bound(st.checkbox, "Replaces the unit", value=mode.replaces, write=self._write_replaces, key=self.key)

    def _write_name(self, name: str | None) -> None:
        if name:
            self._change(name=name)

    def _write_replaces(self, replaces: bool) -> None:
        self._change(replaces=replaces)

    def _write_number(self, field: str, value: float | None) -> None:
        if value is not None and value > 0:
            self._change(**{field: value})

    def _write_life(self, life: float | None) -> None:
        """The shape stays as it is."""
        if life is not None and life > 0:
            self._change(scale=life / _median_over_scale(self._stored_mode().shape))

    def _write_wear(self, shape: float) -> None:
        """The typical life stays as it is, so the scale moves with the shape."""
        self._change(shape=shape, scale=_median_life(self._stored_mode()) / _median_over_scale(shape))

    def _stored_mode(self) -> TypedMode:
        return _stored_model().modes[self.index]

    def _change(self, **changes: Any) -> None:
        modes = list(_stored_model().modes)
        modes[self.index] = TypedMode(**(dict(modes[self.index]) | changes))
        _write_field("modes", modes)


def _stored_model() -> TypedModel:
    """Callbacks read the model afresh, since another box may have changed it after the page was drawn."""
    return state.study().settings.typed_model or TypedModel()


def _use_typed_model(typed: bool) -> None:
    if typed:
        state.change(typed_model=TypedModel())
        st.session_state[tab_key()] = TYPED_MODEL_TAB
    else:
        state.put(study=without_typed_model(state.study()))
    st.rerun()  # The whole page, since its source changes.


def _use_preset() -> None:
    state.change(**FLOWMETER_CASE)
    st.rerun()


def _write_field(field: str, value: Any) -> None:
    if value is not None:
        state.change(typed_model=TypedModel(**(dict(_stored_model()) | {field: value})))


def _write_count(field: str, units: float | None) -> None:
    _write_field(field, int(units or 0))


def _median_life(mode: TypedMode) -> float:
    return mode.scale * _median_over_scale(mode.shape)


def _median_over_scale(shape: float) -> float:
    return math.log(2) ** (1 / shape)


def _shortened(value: float) -> float:
    """A value that was worked out, and not typed, would fill its box with digits."""
    return float(f"{value:.4g}")
