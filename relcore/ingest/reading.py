"""The outcome of reading: the records, and how they came about."""

from dataclasses import dataclass, field
from typing import NamedTuple

from relcore.errors import RelcoreError
from relcore.ingest.account import Account
from relcore.ingest.choices import LAYOUTS, MEANINGS, ROLES
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs
from relcore.words import count, listing, number

MOST_LISTED = 40


class Label(NamedTuple):
    """A record type or failure mode, how many rows have it, and what it is taken to mean."""

    name: str
    rows: int
    meaning: str


@dataclass
class Reading:
    """Each of `fleet`, `repairs` and `counts` that the data allows, and None for the others.

    `assumptions` are what was taken for granted; `cautions` are what may make the results wrong.
    `str(reading)` is the whole account in words.
    """

    fleet: Fleet | None = None
    repairs: Repairs | None = None
    counts: Counts | None = None
    layout: str | None = None
    accounts: dict[str, Account] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)

    # What the upload page needs in order to ask, kept even where the reading stops half way.
    _problem: RelcoreError | None = field(default=None, repr=False)
    _sheets: list[Sheet] = field(default_factory=list, repr=False)
    _sheet_names: list[str] = field(default_factory=list, repr=False)
    _doubts: list[str] = field(default_factory=list, repr=False)
    _labels: list[Label] = field(default_factory=list, repr=False)
    _rule_counts: dict[str, int] = field(default_factory=dict, repr=False)
    _covariates: list[str] = field(default_factory=list, repr=False)
    _dated: bool = field(default=False, repr=False)
    _duplicates: int = field(default=0, repr=False)
    _ageless: int = field(default=0, repr=False)
    _open_watches: int = field(default=0, repr=False)
    _time_range: tuple[float, float] | None = field(default=None, repr=False)

    @property
    def roles(self) -> dict[str, str]:
        """The column that plays each role."""
        return {role: column.name for sheet in self._sheets for role, column in sheet.roles.items()}

    @property
    def _unused(self) -> list[str]:
        """The columns that have no part in any result."""
        of_repairs = set(self.repairs.covariates if self.repairs else ())
        spare = [column.name for sheet in self._sheets for column in sheet.spare_columns()]
        return [name for name in spare if name not in self._covariates and covariate_name(name) not in of_repairs]

    @property
    def cautions(self) -> tuple[str, ...]:
        return self._cautions_of(*self.accounts)

    def _cautions_of(self, *accounts: str) -> tuple[str, ...]:
        faults = [s for name in accounts if name in self.accounts for s in self.accounts[name]._summary(chosen=False)]
        return tuple(dict.fromkeys([*faults, *self._doubts]))

    def _forms(self) -> list[str]:
        return [
            f"{name}: {', '.join([form, *sheet.conventions])}"
            for sheet in self._sheets
            for name, form in zip(sheet.table.names, sheet.table.forms, strict=True)
        ]

    def _results(self) -> list[str]:
        results = []
        if fleet := self.fleet:
            assets = int(fleet._arrays.asset.max()) + 1
            results.append(
                f"Fleet: {count(assets, 'asset')}, {count(fleet.units, 'unit')}, {count(len(fleet.events), 'failure')} "
                f"in {number(fleet.exposure, 4)} {fleet.time_unit} of watch"
            )
            if len(fleet.modes) > 1:
                failures = fleet.events["mode"].value_counts().sort_index()
                results.append("Modes: " + listing((f"{mode} ({n:,})" for mode, n in failures.items()), 20))
        if repairs := self.repairs:
            table = repairs._whole
            results.append(
                f"Repairs: {len(table):,}, of which {table['censored'].sum():,} still open; "
                f"{number(table['duration'].sum(), 4)} {repairs.time_unit} in all"
            )
        if (counts := self.counts) and not fleet:
            table = counts.table
            results.append(
                f"Counts: {count(len(table), 'source')}, {count(table['failures'].sum(), 'failure')} "
                f"in {number(table['exposure'].sum(), 4)} {counts.time_unit}"
            )
        return results

    def __str__(self) -> str:
        aside = [
            f"{row.file}, line {row.line}: {row.reason}"
            for account in self.accounts.values()
            for row in account.set_aside.itertuples()
        ]
        aside = list(dict.fromkeys(aside))
        if len(aside) > MOST_LISTED:
            aside[MOST_LISTED:] = [f"and {len(aside) - MOST_LISTED:,} more"]
        columns = [f"{ROLES[role]}: {column}" for role, column in self.roles.items()]
        spare = {"Covariates": self._covariates, "Not used": [] if self._problem else self._unused}
        columns += [f"{title}: {listing(names, 20)}" for title, names in spare.items() if names]
        parts = {
            "Read as": [*self._forms(), *([LAYOUTS.get(self.layout, "Prepared tables")] if self.layout else [])],
            "Columns": columns,
            "Records": [f"{label.name} ({label.rows:,}): {MEANINGS[label.meaning]}" for label in self._labels],
            "Rules": [f"{mode}: {count(n, 'row')}" for mode, n in self._rule_counts.items()],
            "Result": self._results(),
            "Assumptions": self.assumptions,
            "Cautions": self.cautions,
            "Rows": [f"{name.capitalize()}: {account}" for name, account in self.accounts.items()]
            * (not self._problem),
            "Set aside": aside,
        }
        return "\n\n".join("\n  ".join([title, *lines]) for title, lines in parts.items() if lines)
