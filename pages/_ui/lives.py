"""Widgets for a life distribution, and for whether plans rest on it."""

from functools import partial

import streamlit as st

from pages._ui import focus, state
from pages._ui.frame import link
from pages._ui.typed_model import GREATEST_SHAPE, LEAST_SHAPE
from pages._ui.widgets import amount, percentage, pick, setting, tick
from relcore.life.distributions import DISTRIBUTIONS
from relcore.sections.common.fleet_views import mode_name
from relcore.sections.common.life_views import METHODS, capital, title_of
from relcore.study.advised import rests_on_advice
from relcore.study.focus_options import has_parts
from relcore.study.life_fit import FittedLife, planning_life, plans_from_lives
from relcore.study.parts import parts_are_proposed
from relcore.study.study import Study

TITLES = {name: capital(title_of(name)) for name in ("weibull", *DISTRIBUTIONS)}
WEIBAYES = "With few failures or none, give the shape that like parts have shown. Then only the scale is fitted."
HIGHEST_B_LIFE = 99.9

_life_setting = partial(setting, "life")


def _write_above_zero(name: str, value: float | None) -> None:
    """0 counts as not given."""
    _life_setting(name)(value or None)


def distribution_box(fitted: FittedLife) -> None:
    pick("Distribution", TITLES, value=fitted.distribution.name, write=_life_setting("distribution"))


def mode_box(fitted: FittedLife) -> None:
    modes = {None: "All modes together"} | {mode: mode for mode in fitted.all_lives.modes}
    pick("Failure mode", modes, value=fitted.mode, write=_life_setting("mode"))


def shape_box(fitted: FittedLife) -> None:
    can_hold = fitted.distribution.can_hold_shape
    amount(
        "Hold the shape at (Weibayes)",
        fitted.options.get("shape"),
        _life_setting("shape"),
        step=0.1,
        min_value=LEAST_SHAPE,
        max_value=GREATEST_SHAPE,
        placeholder="Fit it" if can_hold else "No one shape",
        disabled=not can_hold,
        help=WEIBAYES,
    )


def method_box(fitted: FittedLife) -> None:
    methods = {name: capital(title) for name, title in METHODS.items()}
    allowed = fitted.allows_regression
    pick("Fit by", methods, value=fitted.options.get("method"), write=_life_setting("method"), disabled=not allowed)
    if not allowed:
        st.caption("Rank regression takes a straight line, and exact failures of units seen from new.")


def share_box(fitted: FittedLife) -> None:
    percentage("B-life (% failed)", fitted.settings.share, partial(_write_above_zero, "share"), most=HIGHEST_B_LIFE)


def age_box(fitted: FittedLife, age: float | None) -> None:
    label = f"Reliability at age ({fitted.lives.time_unit})"
    amount(label, age, partial(_write_above_zero, "age"), min_value=0.0, placeholder="Such as the warranty")


def period_box(fitted: FittedLife, period: float) -> None:
    amount(f"Look ahead ({fitted.lives.time_unit})", period, partial(_write_above_zero, "period"), min_value=0.0)


def between_repairs_box(study: Study) -> None:
    tick("Take the times between repairs as lives", study.settings.life.between_repairs, _use_times_between_repairs)


def _use_times_between_repairs(use: bool) -> None:
    _life_setting("between_repairs")(use)
    st.rerun()  # The whole page, since its tabs come or go.


def ways_to_lives(study: Study) -> None:
    """For a log in which every failure is repaired."""
    st.markdown("#### These records hold no lives yet, since every failure counts as repaired.", anchors=False)
    left, right = st.columns(2, border=True)
    with left:
        if study.focus.part:
            st.markdown("**Every order on this part renews it**")
            st.caption("Too few of its orders say so. If they all do, each ends one life and begins the next.")
            st.button("Count every order as a renewal", on_click=partial(state.change, renewals="all"))
        elif has_parts(study) or parts_are_proposed(study):
            st.markdown("**Each part has lives of its own**")
            st.caption("They run from one renewal to the next, on each asset and position.")
            focus.part_box(study)
        else:
            _replacing_modes(study)
    with right:
        st.markdown("**Every repair makes it as good as new**")
        st.caption(
            "Then each time between two repairs is a life. That is wrong for a machine that goes on ageing through its "
            "repairs, so Relcore tests for such a trend and says if it finds one."
        )
        st.button("Use the times between repairs", on_click=_use_times_between_repairs, args=(True,))
        link("nhpp_fit", "Otherwise, fit the failures by age")


def _replacing_modes(study: Study) -> None:
    st.markdown("**Some failures end the part's life**")
    st.caption("Say which. Each of them then ends one life, and a new unit starts from age 0.")
    modes = st.multiselect("Failures that replace the unit", study.fleet.modes, format_func=mode_name)
    st.button("Use these lives", on_click=partial(state.choose, replacing_modes=modes), disabled=not modes)
    st.caption("That changes how the records are read, on every page.")


def planning_choice(fitted: FittedLife) -> None:
    """Lives without an estimate leave nothing to plan from."""
    if fitted.fit.has_estimate or fitted.settings.plan_from:
        label = "Plan replacements and spares from this distribution"
        hint = "Otherwise they rest on the model chosen under “When to replace”: by default, all that fit."
        tick(label, fitted.settings.plan_from, _life_setting("plan_from"), help=hint)


def way_back(study: Study) -> None:
    """Lives without an estimate stop a plan before its controls are drawn."""
    if rests_on_advice(study) or study.settings.typed_model:
        return
    if plans_from_lives(study) and not planning_life(study).fit.has_estimate:
        link("life_data", "Choose the life distribution")
