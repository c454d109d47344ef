"""Tell a log from an asset register, and find the column that joins them."""

from collections.abc import Sequence

from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.files.table import Table, stacked
from relcore.ingest.values.column import Column, label_key
from relcore.ingest.values.vocabulary import header_score


def split_tables(tables: Sequence[Table], *, seek_register: bool) -> tuple[Table, Table | None, list[Table]]:
    """The log, the register if there is one, and the tables that are neither. Like tables are stacked."""
    merged = sorted(map(stacked, like_groups(tables)), key=lambda table: (has_figures(table), len(table)), reverse=True)
    for log in merged if seek_register else ():
        for register in merged:
            if register is not log and _is_register(register, log):
                return log, register, [table for table in merged if table is not log and table is not register]
    return merged[0], None, merged[1:]


def like_groups(tables: Sequence[Table]) -> list[list[Table]]:
    """The tables in groups that have most of their columns in common, in their order."""
    groups: list[list[Table]] = []
    for table in tables:
        if like := [group for group in groups if _alike(group[0], table)]:
            like[0].append(table)
        else:
            groups.append([table])
    return groups


def joining_columns(log: Table, register: Table, asset: Column | None, key: Column | None) -> tuple[Column, Column]:
    """The log's and the register's column of assets: the pair that shares the most names."""
    scores = {
        (ours, theirs): share
        + (label_key(ours.name) == label_key(theirs.name))
        + header_score(ours.name, "asset") / 4
        + len(theirs.labels.categories) / len(register)
        for ours in ([asset] if asset else nameable(log))
        for theirs in ([key] if key else nameable(register))
        if (share := share_among(ours, theirs)) > 0
    }
    if not scores:
        raise RelcoreError(
            f'No column of the register "{register.names[0]}" ({quoted(register.columns)}) holds the assets of '
            f'"{log.names[0]}". Both need a column with the same names for the assets.'
        )
    return max(scores, key=scores.__getitem__)


def _alike(one: Table, other: Table) -> bool:
    ours, theirs = ({label_key(name) for name in table.columns} for table in (one, other))
    return len(ours & theirs) > 0.6 * max(len(ours), len(theirs))


def has_figures(table: Table) -> bool:
    return any(column.kind in ("date", "number", "clock") for column in table.columns.values())


def _is_register(register: Table, log: Table) -> bool:
    windows = any(header_score(name, "start") for name in register.columns)
    telling = [
        max(header_score(name, role) for name in t.columns for role in ("mode", "description")) for t in (register, log)
    ]
    for key in nameable(register):
        if len(key.labels.categories) < 0.9 * len(register) and not windows:
            continue
        for ours in nameable(log):
            recurs = len(ours.labels.categories) < len(log)
            if share_among(ours, key) > 0.5 and (recurs or telling[0] <= telling[1]):
                return True
        if lists_the_headers(key, log):
            return True
    return False


def nameable(table: Table) -> list[Column]:
    return [column for column in table.columns.values() if column.kind in ("text", "number")]


def share_among(column: Column, key: Column) -> float:
    """The share of the column's labels that `key` holds too, whatever their case."""
    labels = column.sample.label_keys
    return len(labels & key.label_keys) / len(labels) if labels else 0.0


def lists_the_headers(key: Column, table: Table) -> bool:
    """Whether it names most of the table's columns, as the register of a column for each system does.

    A data dictionary does so too, but its table holds words as well as figures.
    """
    if sum(column.kind == "text" for column in table.columns.values()) > 1:
        return False
    return sum(name.lower() in key.label_keys for name in table.columns) > len(table.columns) / 2
