"""A workbook with real numbers: the findings, the key figures, and a sheet for each table."""

import re

import pandas as pd

from relcore.ingest.files.workbook import write_workbook
from relcore.sections.report.outline import Report


def export(report: Report) -> bytes:
    findings, figures = [("", "Title", report.title), ("", "Source", report.byline)], []
    tables: dict[str, pd.DataFrame] = {}
    for entry in report.entries:
        section = entry.section
        texts = {
            "Verdict": [section.verdict],
            "Detail": section.details,
            "Note": [entry.note],
            "Caution": section.cautions,
        }
        for table in section.tables:
            name = f"{len(tables) + 1} " + re.sub(r"[\\/?*\[\]:'\x00-\x1f]", "", table.title)[:26].strip()
            tables[name] = table.frame
            texts[f"Sheet {name}"] = [f"{table.title}. {table.caption}"]
        findings += [(section.question, kind, text) for kind, lines in texts.items() for text in lines if text.strip()]
        figures += [(section.question, f.label, f.value, f.text, f.note) for f in section.figures if f.expression]
    findings += [(question, "Method", text) for question, paragraphs, _ in report.methods for text in paragraphs]
    opening = {
        "Findings": pd.DataFrame(findings, columns=["Question", "Kind", "Text"]),
        "Figures": pd.DataFrame(figures, columns=["Question", "Figure", "Value", "As shown", "Note"]),
    }
    return write_workbook(opening | tables)
