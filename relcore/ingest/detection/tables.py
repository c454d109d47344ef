"""Which of the tables in the files holds the records, and what the others are for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.detection.alignment import aligned
from relcore.ingest.detection.register import like_groups, split_tables
from relcore.ingest.files.table import Table, stacked
from relcore.ingest.values.column import label_key

MEANING_OF_USE = {"planned": "planned", "overhauls": "preventive", "survivors": "end"}
"""The uses that add a table's rows to the records, and what each of those rows then means."""

SAMPLED_ROWS = 20_000
"""Rival readings of a longer table are weighed on this many of its rows."""

SAMPLED_BLOCKS = 10
"""The sample is taken in runs of neighbouring rows, which keeps an asset's records together."""


@dataclass(frozen=True)
class Arrangement:
    """The tables in their places."""

    records: Table
    register: Table | None = None
    unused: Sequence[Table] = ()
    """Those that have no use, and that the user has not left out."""
    meaning_of_file: Mapping[str, str] = field(default_factory=dict)
    """For the files or sheets within `records` whose rows all mean one thing, that meaning."""

    @cached_property
    def sample(self) -> "Arrangement":
        """The same, with so few records that they are quickly read."""
        if len(self.records) <= 2 * SAMPLED_ROWS:
            return self
        block = SAMPLED_ROWS // SAMPLED_BLOCKS
        starts = np.linspace(0, len(self.records) - block, SAMPLED_BLOCKS).astype(int)
        return replace(self, records=self.records.take((starts[:, None] + np.arange(block)).ravel()))


class Tables:
    """Every table in the files, and the register if the user handed one over as such."""

    def __init__(self, tables: Sequence[Table], register: Table | None = None) -> None:
        self.each = _with_distinct_names(tables)
        self.given_register = register
        self._arrangements: dict[tuple[tuple[str, str], ...], Arrangement] = {}

    @property
    def are_long(self) -> bool:
        """Whether a sample could save time."""
        return sum(map(len, self.each)) > 2 * SAMPLED_ROWS

    @property
    def text_form(self) -> dict[str, str]:
        """The choices `encoding` and `separator`. Each holds for all the files, so they must agree on it."""
        tables = self.each if self.given_register is None else [*self.each, self.given_register]
        forms = [form for table in tables for form in table.text_forms]
        found = {option: {form[option] for form in forms if option in form} for option in ("encoding", "separator")}
        return {option: min(values) for option, values in found.items() if len(values) == 1 and "" not in values}

    def arranged(self, uses: Mapping[str, str]) -> Arrangement:
        """`uses` is the choice `sheet_uses`. A table that it does not name goes with those that it is like."""
        key = tuple(uses.items())
        if key not in self._arrangements:
            self._arrangements[key] = self._arrange(uses)
        return self._arrangements[key]

    def title(self, table: Table) -> str:
        """The sheet's own title, which outlasts a change of the file's name; or the full name if titles clash."""
        titles = [_sheet_title(other) for other in self.each]
        return _sheet_title(table) if titles.count(_sheet_title(table)) == 1 else table.names[0]

    def use_of(self, table: Table, uses: Mapping[str, str]) -> str | None:
        names = (label_key(table.names[0]), label_key(_sheet_title(table)))
        return next((use for name, use in uses.items() if label_key(name) in names), None)

    def _arrange(self, uses: Mapping[str, str]) -> Arrangement:
        by_use: dict[str | None, list[Table]] = {}
        for table in self.each:
            by_use.setdefault(self.use_of(table, uses), []).append(table)
        register = self.given_register
        if register is None and "register" in by_use:
            register = stacked(by_use["register"])

        unnamed = by_use.get(None, [])
        if "records" in by_use:
            like_records = like_groups([by_use["records"][0], *unnamed])[0][1:]
            parts = [*by_use["records"], *like_records]
            others = [table for table in unnamed if not any(table is part for part in parts)]
            unused = [stacked(group) for group in like_groups(others)]
        elif unnamed:
            records, found, unused = split_tables(unnamed, seek_register=register is None)
            register = register or found
            parts = [table for table in unnamed if table.names[0] in records.names]
            if not by_use.keys() & MEANING_OF_USE:
                return Arrangement(records, register, unused)
        else:
            titles = quoted(map(self.title, self.each))
            raise RelcoreError(f'No table is left to hold the records. Give one of {titles} the use "records".')

        if "records" in by_use and len(groups := like_groups(parts)) > 1:  # The others are put under its headers.
            longest = max(groups, key=lambda group: sum(map(len, group)))[0]
            parts.sort(key=lambda table: table is not longest)
        meanings = {}
        for use, meaning in MEANING_OF_USE.items():
            for table in by_use.get(use, ()):
                parts.append(table)
                meanings[table.names[0]] = meaning
        first, *rest = parts
        records = stacked([first, *(aligned(table, first) for table in rest)])
        return Arrangement(records, register, unused=unused, meaning_of_file=meanings)


def _with_distinct_names(tables: Sequence[Table]) -> list[Table]:
    """Two DataFrames, or two files from different folders, may have one name. The later ones are numbered."""
    seen: Counter[str] = Counter()
    named = []
    for table in tables:
        name = table.names[0]
        seen[name] += 1
        named.append(replace(table, names=(f"{name} {seen[name]}",)) if seen[name] > 1 else table)
    return named


def _sheet_title(table: Table) -> str:
    return table.names[0].rpartition(", sheet ")[2]
