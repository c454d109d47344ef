"""Every format of a report, by its suffix."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from relcore.core.errors import RelcoreError
from relcore.core.files import write_whole
from relcore.core.progress import announce
from relcore.core.words import listing
from relcore.export import html, json, notebook, pdf, workbook
from relcore.sections.report.outline import Report, report_of
from relcore.study.study import Study


class Format(NamedTuple):
    title: str
    export: Callable[[Report], bytes]


FORMATS = {
    ".pdf": Format("PDF", pdf.export),
    ".html": Format("Web page", html.export),
    ".xlsx": Format("Workbook", workbook.export),
    ".ipynb": Format("Jupyter notebook", notebook.export),
    ".json": Format("JSON", json.export),
}


def format_of(path: str | os.PathLike[str]) -> Format:
    if (suffix := Path(path).suffix.lower()) not in FORMATS:
        raise RelcoreError(f'"{path}" names no format of report. End it in {listing(FORMATS, last="or")}.')
    return FORMATS[suffix]


def write_report(study: Study, path: str | os.PathLike[str]) -> Report:
    """In the format that the suffix names: .pdf, .html, .xlsx, .ipynb or .json."""
    chosen, report = format_of(path), report_of(study)
    announce(f"Writing {Path(path).name}")
    write_whole(path, chosen.export(report))
    return report
