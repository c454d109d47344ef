"""A newer export in an old study."""

from collections.abc import Sequence
from dataclasses import replace

from relcore.core.words import count, quoted
from relcore.ingest.choices import MEANINGS, ROLES
from relcore.ingest.files.sources import File
from relcore.ingest.reading import Reading, trace_of
from relcore.study.saved import distinct
from relcore.study.study import Study

AFTER_FREEZE = "after the freeze"


def with_new_data(old: Study, files: Sequence[File], *, beside: bool = False) -> tuple[Study, list[str]]:
    """The study with these files in place of its log, or `beside` it; and what has changed, in words.

    Choices, settings and notes carry over. So does a register that came as a file of its own.
    """
    before = old.reading
    new = replace(old, files=distinct([*old.files, *files] if beside else list(files)), example=None)
    register = _register_file(old)
    if (
        not beside
        and register
        and len(trace_of(replace(new, register=None).reading).sheets) < 2
        and register.name not in {f.name for f in files}
    ):
        new = replace(new, files=(*new.files, register))
    if new.register not in {file.name for file in new.files}:
        new = replace(new, register=None)
    columns, after = _columns(new.reading), new.reading
    # A guess must not change with the month.
    new = new.choose(
        **{
            role: name
            for role, name in before.roles.items()
            if name in columns
            and after.roles.get(role) != name
            and role not in old.choices
            and before.layout not in ("rows", "columns")
        }
    )
    if before.layout and before.layout != "prepared" and after.layout != before.layout:
        new = new.choose(layout=before.layout)
    return new, _changes(before, new.reading)


def _register_file(study: Study) -> File | None:
    sheets = trace_of(study.reading).sheets
    names = [name.split(", sheet ")[0] for sheet in sheets for name in sheet.table.names]
    own = len(sheets) > 1 and names.count(names[-1]) == 1
    return next((file for file in study.files if own and file.name == names[-1]), None)


def _columns(reading: Reading) -> list[str]:
    return [name for sheet in trace_of(reading).sheets for name in sheet.table.columns]


def _changes(before: Reading, after: Reading) -> list[str]:
    changes, was, now = [], _columns(before), _columns(after)
    roles = {name: ROLES[role].lower() for role, name in before.roles.items()}
    for name in was if now else ():
        if name not in now:
            use = roles.get(name, "a covariate" if name in trace_of(before).covariates else "nothing")
            changes.append(f'The column "{name}" is missing. It served as {use}.')
    if added := [name for name in now if name not in was]:
        changes.append(f"New columns: {quoted(added)}.")
    known = {label.name for label in trace_of(before).labels}
    changes += [
        f'New label "{label.name}" ({count(label.rows, "row")}), taken as “{MEANINGS[label.meaning]}”. Check that.'
        for label in trace_of(after).labels
        if label.name not in known
    ]
    old_levels = _levels(before)
    for name, levels in _levels(after).items():
        if fresh := sorted(levels - old_levels.get(name, levels)):
            changes.append(f"New in {name}: {quoted(fresh)}.")
    if (late := _past_freeze(after) - _past_freeze(before)) > 0:
        changes.append(
            f"{count(late, 'more row')} now lie after the freeze, and are set aside. Move the freeze to use them."
        )
    if before.fleet and after.fleet and len(after.fleet.events) < len(before.fleet.events):
        changes.append(
            "There are fewer failures than before. If this export holds only the new months, add it to the old one."
        )
    if trace_of(after).duplicates > trace_of(before).duplicates:
        changes.append(
            f"{count(trace_of(after).duplicates, 'row')} repeat an earlier one. If the exports overlap, drop exact duplicates."
        )
    return list(dict.fromkeys(changes))


def _past_freeze(reading: Reading) -> int:
    account = reading.accounts.get("records")
    return int(account.set_aside["reason"].astype("str").str.contains(AFTER_FREEZE).sum()) if account else 0


def _levels(reading: Reading) -> dict[str, set[str]]:
    tables = [
        *([reading.repairs.table] if reading.repairs else []),
        *([reading.fleet.windows] if reading.fleet else []),
    ]
    tables = tables or ([reading.counts.table] if reading.counts else [])
    return {
        name: set(values.dropna().unique())
        for table in tables
        for name, values in table.items()
        if name not in ("unit", "repair") and values.dtype == "str"
    }
