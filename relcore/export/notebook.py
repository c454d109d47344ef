"""A Jupyter notebook that carries its study, and so runs anywhere that Relcore is installed."""

import base64
import re

from relcore.sections.report.outline import Report
from relcore.study.saved import packed

SETUP = '''import base64
import os
import pathlib
import tempfile

import relcore as rc

saved = """
{study}
"""
study = rc.open_study(base64.b64decode(saved))
sections = rc.analyse(study)

os.chdir(tempfile.mkdtemp())  # The cells below read the source files from here.
for file in study.files:
    pathlib.Path(file.name).write_bytes(file.data)'''


def export(report: Report) -> bytes:
    from nbformat import v4, writes

    study = base64.b64encode(packed(report.study)).decode()
    cells = [
        v4.new_markdown_cell(f"# {_literal(report.title)}\n\n{_literal(report.byline)}"),
        v4.new_code_cell(SETUP.format(study=study), metadata={"jupyter": {"source_hidden": True}}),
    ]
    for entry in report.entries:
        section = entry.section
        words = [*section.details, *section.cautions, *section.method] * (not section.code)
        lines = [
            f"## {_literal(section.question)}",
            f"**{_literal(section.verdict)}**",
            *map(_literal, [*words, entry.note]),
        ]
        cells.append(v4.new_markdown_cell("\n\n".join(filter(None, lines))))
        if entry.key not in ("summary", "methods"):
            cells += map(v4.new_code_cell, filter(None, [f"sections[{entry.key!r}]", section.python]))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})).encode(errors="replace")


def _literal(text: str) -> str:
    return re.sub(r"[#$&*<>\[-`|~!]|^[-+=]", lambda mark: f"&#{ord(mark[0])};", " ".join(text.split()))
