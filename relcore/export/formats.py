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
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise RelcoreError(f'"{path}" names no format of report. End it in {listing(FORMATS, last="or")}.')
    return FORMATS[suffix]


def write_report(study: Study, path: str | os.PathLike[str]) -> Report:
    """Run every analysis that a study allows, and write them as one report.

    Parameters
    ----------
    study : Study
        The data and the settings. `Study.arrange` sets the report's title, order and notes.
    path : str or path
        Where to write it. The suffix names the format: .pdf, .html, .xlsx, .ipynb or .json.

    Returns
    -------
    Report
        What was written.

    Examples
    --------
    >>> report = rc.write_report(rc.Study.of_example("pressure_regulator"), "regulators.json")
    >>> [entry.key for entry in report.entries]
    ['summary', 'rates', 'rate_pictures', 'data', 'methods']
    """
    file_format = format_of(path)
    report = report_of(study)
    announce(f"Writing {Path(path).name}")
    write_whole(path, file_format.export(report))
    return report
