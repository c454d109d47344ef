"""A report laid out for reading: each caution stands once under a number, and long tables go to an appendix."""

from dataclasses import replace
from typing import NamedTuple

from relcore.core.cautions import Caution
from relcore.core.words import listing
from relcore.sections.report.cautions import CAUTIONED_ABOVE, FURTHER_CAUTIONS, OPEN_QUESTION, by_severity
from relcore.sections.report.outline import METHODS, Entry, Report
from relcore.sections.section import Section, Table

APPENDIX = "Appendix: the long tables"

LONGEST_IN_BODY = 10
"""A table with more rows than this would break up the reading."""


class Part(NamedTuple):
    """An entry as it is printed. `pointers` says where its other cautions and tables stand."""

    key: str
    section: Section
    note: str
    pointers: str


class Printed(NamedTuple):
    parts: list[Part]
    appendix: list[Table]


def printed(report: Report, *, on_paper: bool = False) -> Printed:
    """The open questions are left out, since they stand above it all. `on_paper` leaves out what no PDF prints."""
    numbers: dict[str, int] = {}
    appendix: list[Table] = []
    parts = []
    for entry in report.entries:
        cautions, caution_pointer = _cautions(entry, numbers, numbered=not report.brief)
        tables = [table for table in entry.section.tables if table.in_pdf or not on_paper]
        short, table_pointer = _tables(entry, tables, appendix)
        section = replace(entry.section, cautions=cautions, tables=short, source="")
        parts.append(Part(entry.key, section, entry.note, f"{caution_pointer} {table_pointer}".strip()))
    return Printed(parts, appendix)


def _cautions(entry: Entry, numbers: dict[str, int], *, numbered: bool) -> tuple[list[Caution], str]:
    """The cautions that are new, which join `numbers`, and a sentence that points to the others."""
    new = []
    earlier = []
    pointers = []
    for caution in by_severity([*entry.section.cautions, *entry.cautioned_above]):
        if caution.code in (OPEN_QUESTION, CAUTIONED_ABOVE):
            continue
        if caution.code == FURTHER_CAUTIONS:
            pointers.append(caution)
        elif caution in numbers:
            earlier.append(numbers[caution])
        else:
            numbers[caution] = len(numbers) + 1
            text = f"{caution} [{numbers[caution]}]" if numbered else caution
            new.append(Caution(text, caution.code, caution.severity))
    if earlier:
        marks = listing((f"[{number}]" for number in sorted(earlier)), most=len(earlier))
        pointers.append(f"Cautions above that apply here too: {marks}.")
    return new, " ".join(pointers)


def _tables(entry: Entry, tables: list[Table], appendix: list[Table]) -> tuple[list[Table], str]:
    """The tables that stay, and a sentence that points to the others, which join `appendix`."""
    short = []
    moved = []
    for table in tables:
        if entry.key == METHODS or not (table.folded or len(table.frame) > LONGEST_IN_BODY):
            short.append(table)
            continue
        title = f"A{len(appendix) + 1}. {table.title}"
        appendix.append(replace(table, title=title, caption=f"For “{entry.section.question}” {table.caption}".strip()))
        moved.append(title)
    return short, f"In the appendix: {'; '.join(moved)}." if moved else ""
