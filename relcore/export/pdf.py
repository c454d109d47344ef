"""A typeset PDF with vector charts. All text reaches Typst as JSON, so it stays text."""

import json
from pathlib import Path
from typing import Any

from relcore.core.progress import announce
from relcore.export.formulas import as_typst
from relcore.sections.charts.image import svg
from relcore.sections.report.outline import METHODS, Entry, Report
from relcore.sections.section import Chart, Table

TEMPLATE = Path(__file__).with_name("report.typ")

MOST_ROWS = 25
"""A table is cut to about half a page."""

MOST_GLOSSARY_ROWS = 100
"""More than the glossary has terms, so that it is never cut."""

# A chart's size: its width in pixels, across the page or beside another, and its height against that on a screen.
FULL_WIDTH = 760
HALF_WIDTH = 400
HEIGHT_SHARE = 0.8


def export(report: Report) -> bytes:
    import typst

    content = {
        "title": report.title,
        "byline": report.byline,
        "sections": [_section(entry) for entry in report.entries],
        "methods": [
            [method.question, method.paragraphs, [as_typst(formula) for formula in method.formulas]]
            for method in report.methods
        ],
    }
    inputs = {"report": json.dumps(content, ensure_ascii=False)}
    return typst.compile(TEMPLATE.read_bytes(), format="pdf", sys_inputs=inputs)


def _section(entry: Entry) -> dict[str, Any]:
    section = entry.section
    announce(f"Drawing: {section.question}")
    most_rows = MOST_GLOSSARY_ROWS if entry.key == METHODS else MOST_ROWS
    # Charts stand in pairs. Of an odd number, the first takes the whole width.
    is_odd = len(section.charts) % 2 == 1
    return {
        "question": section.question,
        "verdict": section.verdict,
        "details": [detail for detail in section.details if detail.strip()],
        "note": entry.note,
        "figures": [[figure.caption, figure.text, figure.note] for figure in section.shown_figures],
        "cautions": section.cautions,
        "charts": [_chart(chart, wide=is_odd and place == 0) for place, chart in enumerate(section.charts)],
        "tables": [_table(table.head(most_rows)) for table in section.tables if table.in_pdf],
    }


def _chart(chart: Chart, *, wide: bool) -> dict[str, Any]:
    drawing = svg(chart, FULL_WIDTH if wide else HALF_WIDTH, HEIGHT_SHARE)
    return {"title": chart.title, "caption": chart.caption, "wide": wide, "svg": drawing}


def _table(table: Table) -> dict[str, Any]:
    text = table.text()
    return {
        "title": table.title,
        "caption": table.caption,
        "header": [str(name) for name in text.columns],
        "cells": text.to_numpy().ravel().tolist(),
    }
