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
MOST_ROWS = 500
LONGEST_PLAIN_TABLE = 30


def heading(question: str) -> None:
    st.divider()
    st.subheader(question, anchor=False)


def show(analysis: Analysis, study: Study) -> Section | None:
    with guarded():
        with working():
            section = analysis(study)
        render(section)
        return section
    return None


def render(section: Section, key: str = "") -> None:
    with st.container(border=True):
        st.markdown(f"#### {literal(section.verdict)}", anchors=False)
        if details := [literal(detail) for detail in section.details if detail.strip()]:
            st.markdown("  \n".join(details) if len(details) < 3 else "\n".join(f"- {detail}" for detail in details))
        if section.source:
            st.caption(literal(section.source))
        if terms := section.terms:
            st.caption(f"Terms: {', '.join(terms)}", help=explained(terms))
    _figures(section.figures)
    lead = len(section.charts) % 2
    _charts(section.charts[: lead or 2])
    for caution in section.cautions[:MOST_CAUTIONS]:
        st.warning(literal(caution), icon=":material/warning:")
    if more := section.cautions[MOST_CAUTIONS:]:
        with st.expander(f"More cautions ({len(more)})", icon=":material/warning:"):
            st.markdown("\n".join(f"- {literal(caution)}" for caution in more))
    _charts(section.charts[lead or 2 :])
    for table in section.tables:
        _table(table, key)
    if section.method or section.code:
        _method(section, key)


def download(label: str, name: str, tables: dict[str, pd.DataFrame], key: str = "") -> None:
    st.download_button(
        label, lambda: write_workbook(tables), name, key=f"{label} {key}", on_click="ignore", icon=":material/download:"
    )


def _figures(figures: Sequence[Figure]) -> None:
    for cell, figure in zip(st.columns(max(len(figures), 3)) if figures else (), figures, strict=False):
        with cell.container(border=True, height="stretch", gap=None):
            st.markdown(literal(figure.label), help=explained(terms_in(figure.label)))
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
    with (box := _fold(literal(table.title), key, opened=not table.folded)):
        if not box.open:
            return
        whole = table.frame
        table = table.head(MOST_ROWS)
        text = table.text()
        if len(text) > LONGEST_PLAIN_TABLE:
            st.dataframe(text, hide_index=True)
        else:
            st.table(text.map(literal).rename(columns=literal), hide_index=True, border="horizontal")
        if table.caption:
            st.caption(literal(table.caption))
        download("Download", "relcore_table.xlsx", {"table": whole}, key + table.title)


def _method(section: Section, key: str) -> None:
    title = "Method, and the Python that reproduces this" if section.code else "Method"
    with (box := _fold(title, key + section.question)):
        if not box.open:
            return
        for paragraph in section.method:
            st.markdown(literal(paragraph))
        for formula in section.formulas:
            st.latex(formula)
        if section.code:
            st.code(section.python, wrap_lines=True)
