"""A newer export in an old study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from relcore.core.words import count, quoted
from relcore.ingest.account import rows_set_aside
from relcore.ingest.choices import MEANINGS, ROLES
from relcore.ingest.files.sources import File
from relcore.ingest.reading import Reading, trace_of
from relcore.study.carry_over import columns_of, guided, newly_silent_assets, with_moved_freeze, with_table_uses
from relcore.study.fingerprint import Fingerprint
from relcore.study.past import Past
from relcore.study.saved import distinct
from relcore.study.study import Study

IDENTIFIERS = ("unit", "repair")
"""Every export has new values in these columns of the records, so those are no news."""


def with_new_data(old: Study, files: Sequence[File], *, beside: bool = False) -> tuple[Study, list[str]]:
    """The study with these files in place of its log, or `beside` it; and what has changed, in words.

    Answers, settings and notes carry over, and so does a register that came as a file of its own. The old reading
    guides the new.
    """
    sources = [*old.files, *files] if beside else list(files)
    new = replace(old, files=distinct(sources), example=None, past=Past())
    if not beside:
        new = _with_old_register(new, old)
    if new.register not in {file.name for file in new.files}:
        new = replace(new, register=None)
    new, of_tables = with_table_uses(new, old)
    new, of_freeze = with_moved_freeze(guided(new, old), old)
    changes = [*of_tables, *of_freeze, *_changes(old.reading, new.reading), *newly_silent_assets(new)]
    if not new.problem and new.focus_problem:
        changes.append(f"The focus is on {new.focus}. {new.focus_problem}")
    return new, changes


def _with_old_register(new: Study, old: Study) -> Study:
    """Adds the old study's register, unless the new files bring one."""
    register = _register_file(old)
    if register is None or register.name in {file.name for file in new.files}:
        return new
    alone, _ = with_table_uses(replace(new, register=None), old)
    if _has_register(alone.reading):
        return new
    return replace(new, files=(*new.files, register))


def _has_register(reading: Reading) -> bool:
    """A reading's sheets are the log and then, if there is one, the register."""
    return len(trace_of(reading).sheets) > 1


def _register_file(study: Study) -> File | None:
    """The file that holds the register and no part of the log."""
    if not _has_register(study.reading):
        return None
    sheets = trace_of(study.reading).sheets
    *others, register = (_file_of(name, study.files) for sheet in sheets for name in sheet.table.names)
    return None if register in others else register


def _file_of(table_name: str, files: Sequence[File]) -> File | None:
    """A table's name begins with that of its file. Of "log" and "log 2", the longer match is the right one."""
    matches = [file for file in files if table_name.startswith(file.name)]
    return max(matches, key=lambda file: len(file.name), default=None)


def _changes(before: Reading, after: Reading) -> list[str]:
    changes = [
        *_changed_columns(before, after),
        *_new_labels(before, after),
        *_new_levels(before, after),
        *_changed_rows(before, after),
    ]
    return list(dict.fromkeys(changes))


def _changed_columns(before: Reading, after: Reading) -> Iterator[str]:
    old_columns = columns_of(before)
    new_columns = columns_of(after)
    if not new_columns:  # The new files could not be opened, which the reading itself reports.
        return
    uses = dict.fromkeys(trace_of(before).covariates, "a covariate")
    uses |= {name: ROLES[role].lower() for role, name in before.roles.items()}
    for name in old_columns:
        if name not in new_columns:
            yield f'The column "{name}" is missing. It served as {uses.get(name, "nothing")}.'
    added = [name for name in new_columns if name not in old_columns]
    if added:
        yield f"New columns: {quoted(added)}."


def _new_labels(before: Reading, after: Reading) -> Iterator[str]:
    known = {label.name for label in trace_of(before).labels}
    for label in trace_of(after).labels:
        if label.name not in known:
            rows = count(label.rows, "row")
            yield f'New label "{label.name}" ({rows}), taken as “{MEANINGS[label.meaning]}”. Check that.'


def _new_levels(before: Reading, after: Reading) -> Iterator[str]:
    known = _levels(before)
    for name, levels in _levels(after).items():
        if name in known and not levels <= known[name]:
            yield f"New in {name}: {quoted(sorted(levels - known[name]))}."


def _changed_rows(before: Reading, after: Reading) -> Iterator[str]:
    late = _rows_after_freeze(after) - _rows_after_freeze(before)
    if late > 0:
        yield f"{count(late, 'more row')} now lie after the freeze, and are set aside. Move the freeze to use them."
    have_histories = all(reading.fleet or reading.lifetimes for reading in (before, after))
    if have_histories and Fingerprint.of(after).failures < Fingerprint.of(before).failures:
        yield "There are fewer failures than before. If this export holds only the new months, add it to the old one."
    duplicates = trace_of(after).duplicates
    if duplicates > trace_of(before).duplicates:
        yield f"{count(duplicates, 'row')} repeat an earlier one. If the exports overlap, drop exact duplicates."


def _rows_after_freeze(reading: Reading) -> int:
    account = reading.accounts.get("records")
    return rows_set_aside(account, "after_freeze") if account else 0


def _levels(reading: Reading) -> dict[str, set[str]]:
    """The distinct values in each column of text of the records."""
    tables: list[pd.DataFrame] = []
    if reading.repairs:
        tables.append(reading.repairs.table)
    if reading.fleet:
        tables.append(reading.fleet.windows)
    elif reading.lifetimes:
        tables.append(reading.lifetimes.table)
    if reading.counts and not tables:
        tables.append(reading.counts.table)
    return {
        name: set(values.dropna().unique())
        for table in tables
        for name, values in table.items()
        if name not in IDENTIFIERS and values.dtype == "str"
    }
