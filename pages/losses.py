"""Where do we lose most? The rankings, chronic against acute, the course by month, the orders and the parts."""

from dataclasses import replace

import streamlit as st

from pages._ui import state
from pages._ui.frame import guarded, next_step, page, tabs, working
from pages._ui.parts import offer_parts, parts_tab
from pages._ui.picking import choose_group, clickable_table, way_on
from pages._ui.remedies import ORDERS_TAB
from pages._ui.show import download, render, show
from pages._ui.widgets import amount, day, pick, row, setting
from relcore.core.words import count
from relcore.sections.losses import jack_knife, months, pareto, wording
from relcore.sections.losses.tables import ORDER_KINDS, orders_table
from relcore.study.losses import Ranked, offer
from relcore.study.parts import has_descriptions
from relcore.study.site_plan import can_plan
from relcore.study.study import Study

MOST_GROUPS_OFFERED = 500  # A longer list makes the box slow, and further down little is lost.
MOST_ORDERS_SHOWN = 5000  # The download has them all.
MONEY_COLUMN = {"Cost": st.column_config.NumberColumn(format="%,.2f")}


def rank_by(way: str) -> None:
    state.change(losses=dict(state.study().settings.losses) | {"by": way, "group": None})


def controls(study: Study, *, with_measure: bool = True, with_group: bool = False) -> None:
    with working():
        offered = offer(study)
    settings = study.settings.losses
    across = 5 if with_group else 4
    cells = iter(row(across, across))
    with next(cells):
        pick("Rank by", {way: wording.heading(way) for way in offered.ways}, value=settings.by, write=rank_by)
    if with_group:
        with next(cells), guarded():
            groups = {name: name for name in Ranked(study).ranking.table.index[:MOST_GROUPS_OFFERED]}
            everything = "All in focus" if study.focus else "All"
            pick("Only", {None: f"({everything})"} | groups, value=settings.group, write=setting("losses", "group"))
    if with_measure:
        with next(cells):
            measures = {measure: wording.MEASURES[measure] for measure in offered.measures}
            pick("Measure", measures, value=settings.measure, write=setting("losses", "measure"))
    if offered.dated:
        with next(cells):
            day("First day", settings.first_day, setting("losses", "first_day"))
        with next(cells):
            day("Last day", settings.last_day, setting("losses", "last_day"))
    elif offered.aged:
        unit = study.focused().fleet.time_unit
        with next(cells):
            amount(f"From age ({unit})", settings.from_age, setting("losses", "from_age"), min_value=0.0)
        with next(cells):
            amount(f"To age ({unit})", settings.to_age, setting("losses", "to_age"), min_value=0.0)


def ranking_tab(study: Study) -> None:
    controls(study)
    with working():
        section = pareto.losses(study)
    ranked = Ranked(study)
    render(
        replace(section, tables=[]),
        on_click=choose_group,
        paired=pareto.companion(ranked) is not None,
        beneath_verdict=lambda: way_on(study),
        beneath_chart=lambda: offer_parts(study),
        room=0,  # The table takes it.
        before_folds=lambda: clickable_table(section.tables[0], ranked.by),
    )


def jack_knife_tab(study: Study) -> None:
    controls(study, with_measure=False)
    with working():
        section = jack_knife.jack_knife(study)
    render(section, on_click=choose_group, beneath_verdict=lambda: way_on(study))


def months_tab(study: Study) -> None:
    controls(study, with_group=True)
    show(months.losses_by_month, study)


def orders_tab(study: Study) -> None:
    controls(study, with_group=True)
    ranked = Ranked(study, chosen_only=True)
    orders = ranked.ranking.orders()
    left, right = row(2, across=5)
    kind = left.selectbox("Which orders", list(ORDER_KINDS), format_func=ORDER_KINDS.__getitem__)
    month = None
    if ranked.offer.dated and len(orders):
        offered = list(ranked.ranking.by_month().index[::-1])
        month = right.selectbox("Begun in", offered, None, lambda first: f"{first:%Y-%m}", placeholder="Any month")
    table = orders_table(orders, kind, month)
    st.text(wording.sentence(ranked, f"{count(len(table), 'order')}, the largest loss first."))
    st.dataframe(table.head(MOST_ORDERS_SHOWN), hide_index=True, placeholder="", column_config=MONEY_COLUMN)
    if len(table) > MOST_ORDERS_SHOWN:
        st.caption(f"The first {MOST_ORDERS_SHOWN:,} are shown. The download has them all.")
    download("Download", "orders.xlsx", {"orders": table})


with page(pareto.QUESTION) as study:
    questions = {
        "Pareto": ranking_tab,
        "Chronic or acute": jack_knife_tab,
        "By month": months_tab,
        ORDERS_TAB: orders_tab,
    }
    with working():
        offer(study)
    tabs(questions | {"Parts": parts_tab} if has_descriptions(study) else questions)
    next_step("trend_tests", *(["site_plan"] if can_plan(study) else []))
