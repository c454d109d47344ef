"""A typeset PDF with vector charts. All text reaches Typst as JSON, so it stays text."""

import json
from pathlib import Path
from typing import Any

from relcore.core.progress import announce
from relcore.export.formulas import as_typst
from relcore.sections.charts.image import svg
from relcore.sections.report.outline import Entry, Report
from relcore.sections.section import Table

TEMPLATE = Path(__file__).with_name("report.typ")
MOST_ROWS = 25
WIDE, HALF = 760, 400


def export(report: Report) -> bytes:
    import typst

    content = {
        "title": report.title,
        "byline": report.byline,
        "sections": list(map(_section, report.entries)),
        "methods": [[question, words, list(map(as_typst, formulas))] for question, words, formulas in report.methods],
    }
    return typst.compile(
        TEMPLATE.read_bytes(), format="pdf", sys_inputs={"report": json.dumps(content, ensure_ascii=False)}
    )


def _section(entry: Entry) -> dict[str, Any]:
    section, rows = entry.section, 100 if entry.key == "methods" else MOST_ROWS
    announce(f"Drawing: {section.question}")
    alone = len(section.charts) % 2
    return {
        "question": section.question,
        "verdict": section.verdict,
        "details": [detail for detail in section.details if detail.strip()],
        "note": entry.note,
        "figures": [[figure.label, figure.text, figure.note] for figure in section.figures],
        "cautions": section.cautions,
        "charts": [
            {"title": c.title, "caption": c.caption, "wide": n < alone, "svg": svg(c, WIDE if n < alone else HALF, 0.8)}
            for n, c in enumerate(section.charts)
        ],
        "tables": [_table(table.head(rows)) for table in section.tables if not table.title.startswith("Prepared")],
    }


def _table(table: Table) -> dict[str, Any]:
    text = table.text()
    cells = {"header": list(map(str, text.columns)), "cells": text.to_numpy().ravel().tolist()}
    return {"title": table.title, "caption": table.caption, **cells}
