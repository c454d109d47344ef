"""From whatever the user hands over to tables, by the reader that each file's content calls for."""

from typing import TypeAlias

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.words import quoted
from relcore.ingest.choices import Choices
from relcore.ingest.files.archives import unpack
from relcore.ingest.files.delimited import read_delimited
from relcore.ingest.files.json_records import is_json, read_json
from relcore.ingest.files.markup import is_markup, read_markup
from relcore.ingest.files.parquet import is_parquet, read_parquet
from relcore.ingest.files.sources import File, Sources, frame_table, load
from relcore.ingest.files.table import Table
from relcore.ingest.files.workbook import Workbook, is_workbook, open_workbook, workbook_tables
from relcore.records.columns import MOST_CHOICES_LISTED

Opened: TypeAlias = File | Workbook | pd.DataFrame


def open_files(sources: Sources, choices: Choices) -> tuple[list[Opened], list[Caution]]:
    """The files, with archives unpacked and workbooks opened, and a caution for whatever was passed over."""
    opened: list[Opened] = []
    cautions = []
    for source in load(sources):
        if not isinstance(source, File):
            opened.append(source)
            continue
        unpacking = unpack(source)
        if unpacking.passed_over:
            cautions.append(_members_passed_over(source.name, unpacking.passed_over))
        for file in unpacking.files:
            opened.append(open_workbook(file.name, file.data, choices.sheets) if is_workbook(file.data) else file)
    cautions += [_sheets_passed_over(book) for book in opened if isinstance(book, Workbook) and book.hidden]
    return opened, cautions


def tables_in(file: Opened, choices: Choices) -> list[Table]:
    """A workbook has one for each sheet that holds anything, and any other file has one."""
    if isinstance(file, Workbook):
        return workbook_tables(file, choices)
    if not isinstance(file, File):
        return [frame_table(file)]
    if is_parquet(file.data):
        return [read_parquet(file.name, file.data)]
    if is_json(file.data):
        return read_json(file.name, file.data, choices)
    if is_markup(file.data) and (tables := read_markup(file.name, file.data, choices)):
        return tables
    return [read_delimited(file.name, file.data, choices)]


def _members_passed_over(name: str, members: list[str]) -> Caution:
    text = f'Only the tables in "{name}" were read, and not {quoted(members, MOST_CHOICES_LISTED)}.'
    return Caution(text, "unread_member", Severity.WORTH_KNOWING)


def _sheets_passed_over(book: Workbook) -> Caution:
    text = (
        f'What is hidden in "{book.name}" was not read: {quoted(book.hidden, MOST_CHOICES_LISTED)}. '
        "To read a hidden sheet, choose it under sheets."
    )
    return Caution(text, "hidden_sheet", Severity.WORTH_KNOWING)
