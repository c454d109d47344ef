"""A Section on the page."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import streamlit as st

from pages._ui.frame import guarded, working
from pages._ui.widgets import explained, literal
from relcore.ingest.files.workbook import write_workbook
from relcore.sections.glossary import terms_in
from relcore.sections.section import Analysis, Chart, Figure, Section, Table
from relcore.study.study import Study

MOST_CAUTIONS = 4
"""Further cautions are folded, so that they do not push the tables out of sight."""

MOST_ROWS = 500
"""A longer table is cut on the page, to keep the page quick. Its download is whole."""

LONGEST_PLAIN_TABLE = 30
"""A table with more rows than fit on a screen gets a box that scrolls."""

FEWEST_BULLETS = 3
"""Fewer details than this read better as plain lines than as a list."""

FEWEST_FIGURE_COLUMNS = 3
"""So that a lone figure does not stretch across the page."""


def heading(question: str) -> None:
    st.divider()
    st.subheader(question, anchor=False)


def show(analysis: Analysis, study: Study) -> Section | None:
    """Runs the analysis and draws its Section. If it refuses, shows why and returns None."""
    with guarded():
        with working():
            section = analysis(study)
        render(section)
        return section
    return None


def render(section: Section, key: str = "") -> None:
    """`key` tells apart the widgets of Sections that share a page and a title."""
    _verdict(section)
    _figures(section.shown_figures)
    # Charts stand in pairs, and of an odd number the first stands alone. Only their first row precedes the cautions.
    in_first_row = 1 if len(section.charts) % 2 else 2
    _charts(section.charts[:in_first_row])
    _cautions(section.cautions)
    _charts(section.charts[in_first_row:])
    for table in section.tables:
        _table(table, key)
    if section.method or section.code:
        _method(section, key)


def download(label: str, name: str, tables: dict[str, pd.DataFrame], key: str = "") -> None:
    st.download_button(
        label, lambda: write_workbook(tables), name, key=f"{label} {key}", on_click="ignore", icon=":material/download:"
    )


def _verdict(section: Section) -> None:
    details = [detail for detail in section.details if detail.strip()]
    with st.container(border=True):
        st.markdown(f"#### {literal(section.verdict)}", anchors=False)
        if len(details) >= FEWEST_BULLETS:
            _bullets(details)
        elif details:
            st.markdown("  \n".join(map(literal, details)))
        if section.source:
            st.caption(literal(section.source))
        if section.terms:
            st.caption(f"Terms: {', '.join(section.terms)}", help=explained(section.terms))


def _bullets(texts: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {literal(text)}" for text in texts))


def _cautions(cautions: Sequence[str]) -> None:
    for caution in cautions[:MOST_CAUTIONS]:
        st.warning(literal(caution), icon=":material/warning:")
    more = cautions[MOST_CAUTIONS:]
    if more:
        with st.expander(f"More cautions ({len(more)})", icon=":material/warning:"):
            _bullets(more)


def _figures(figures: Sequence[Figure]) -> None:
    if not figures:
        return
    cells = st.columns(max(len(figures), FEWEST_FIGURE_COLUMNS))
    for cell, figure in zip(cells, figures, strict=False):
        with cell.container(border=True, height="stretch", gap=None):
            st.markdown(literal(figure.caption), help=explained(terms_in(figure.caption)))
            st.markdown(f"### {literal(figure.text)}", anchors=False)
            st.caption(literal(figure.note))


def _charts(charts: Sequence[Chart]) -> None:
    for first in range(0, len(charts), 2):
        pair = charts[first : first + 2]
        for cell, chart in zip(st.columns(len(pair), gap="medium"), pair, strict=True):
            cell.markdown(f"**{literal(chart.title)}**")
            cell.vega_lite_chart(spec=_with_arrow(chart.spec), width="stretch", alt=chart.title)
            if chart.caption:
                cell.caption(literal(chart.caption))


def _with_arrow(spec: dict[str, Any]) -> dict[str, Any]:
    """Streamlit would take each list of records through pandas on its way to Arrow."""
    return spec | {"datasets": {name: pa.Table.from_pylist(rows) for name, rows in spec["datasets"].items()}}


def _fold(title: str, key: str, *, opened: bool = False) -> Any:
    """An expander that knows whether it is open. Filling the closed ones would slow every run."""
    return st.expander(title, opened, key=f"fold {key} {title}", on_change="rerun")


def _table(table: Table, key: str) -> None:
    box = _fold(literal(table.title), key, opened=not table.folded)
    if not box.open:
        return
    shown = table.head(MOST_ROWS)
    text = shown.text()
    with box:
        if len(text) > LONGEST_PLAIN_TABLE:
            st.dataframe(text, hide_index=True)
        else:
            st.table(text.map(literal).rename(columns=literal), hide_index=True, border="horizontal")
        if shown.caption:
            st.caption(literal(shown.caption))
        download("Download", "relcore_table.xlsx", {"table": table.frame}, key=key + table.title)


def _method(section: Section, key: str) -> None:
    title = "Method, and the Python that reproduces this" if section.code else "Method"
    box = _fold(title, key + section.question)
    if not box.open:
        return
    with box:
        for paragraph in section.method:
            st.markdown(literal(paragraph))
        for formula in section.formulas:
            st.latex(formula)
        if section.code:
            st.code(section.python, wrap_lines=True)
