"""The outcome of reading: the records, and how they came about."""

from dataclasses import dataclass, field
from typing import NamedTuple

from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing, number
from relcore.ingest.account import Account
from relcore.ingest.choices import LAYOUTS, MEANINGS, ROLES
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.repairs import Repairs

MOST_LISTED = 40


class Label(NamedTuple):
    """A record type or failure mode, how many rows have it, and what it is taken to mean."""

    name: str
    rows: int
    meaning: str


@dataclass
class Trace:
    """What the upload page needs in order to ask, kept even where the reading stops half way."""

    problem: RelcoreError | None = None
    sheets: list[Sheet] = field(default_factory=list)
    sheet_names: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    rule_counts: dict[str, int] = field(default_factory=dict)
    covariates: list[str] = field(default_factory=list)
    dated: bool = False
    duplicates: int = 0
    assets_without_origin: int = 0
    assets_without_end: int = 0
    time_range: tuple[float, float] | None = None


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

    _trace: Trace = field(default_factory=Trace, repr=False)

    @property
    def roles(self) -> dict[str, str]:
        """The column that plays each role."""
        return {role: column.name for sheet in self._trace.sheets for role, column in sheet.roles.items()}

    @property
    def cautions(self) -> tuple[str, ...]:
        return self._cautions_of(*self.accounts)

    def _cautions_of(self, *accounts: str) -> tuple[str, ...]:
        faults = [s for name in accounts if name in self.accounts for s in self.accounts[name].sentences(chosen=False)]
        return tuple(dict.fromkeys([*faults, *self._trace.cautions]))

    def _results(self) -> list[str]:
        results = []
        if fleet := self.fleet:
            assets = int(arrays_of(fleet).asset.max()) + 1
            results.append(
                f"Fleet: {count(assets, 'asset')}, {count(fleet.units, 'unit')}, {count(len(fleet.events), 'failure')} "
                f"in {number(fleet.exposure, 4)} {fleet.time_unit} of watch"
            )
            if len(fleet.modes) > 1:
                failures = fleet.events["mode"].value_counts().sort_index()
                results.append("Modes: " + listing((f"{mode} ({n:,})" for mode, n in failures.items()), 20))
        if repairs := self.repairs:
            table = repairs.per_repair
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
        spare = {"Covariates": self._trace.covariates, "Not used": [] if self._trace.problem else unused_columns(self)}
        columns += [f"{title}: {listing(names, 20)}" for title, names in spare.items() if names]
        parts = {
            "Read as": [*file_forms(self), *([LAYOUTS.get(self.layout, "Prepared tables")] if self.layout else [])],
            "Columns": columns,
            "Records": [f"{label.name} ({label.rows:,}): {MEANINGS[label.meaning]}" for label in self._trace.labels],
            "Rules": [f"{mode}: {count(n, 'row')}" for mode, n in self._trace.rule_counts.items()],
            "Result": self._results(),
            "Assumptions": self.assumptions,
            "Cautions": self.cautions,
            "Rows": [f"{name.capitalize()}: {account}" for name, account in self.accounts.items()]
            * (not self._trace.problem),
            "Set aside": aside,
        }
        return "\n\n".join("\n  ".join([title, *lines]) for title, lines in parts.items() if lines)


def trace_of(reading: Reading) -> Trace:
    """How far the reader got, and with what. It is no promise to users."""
    return reading._trace


def unused_columns(reading: Reading) -> list[str]:
    """The columns that have no part in any result."""
    trace = reading._trace
    of_repairs = set(reading.repairs.covariates if reading.repairs else ())
    spare = [column.name for sheet in trace.sheets for column in sheet.spare_columns()]
    return [name for name in spare if name not in trace.covariates and covariate_name(name) not in of_repairs]


def file_forms(reading: Reading) -> list[str]:
    """For each file or sheet, how it was decoded."""
    return [
        f"{name}: {', '.join([form, *sheet.conventions])}"
        for sheet in reading._trace.sheets
        for name, form in zip(sheet.table.names, sheet.table.forms, strict=True)
    ]


def stopped_reading(problem: RelcoreError) -> Reading:
    """The reading of files that could not be opened at all."""
    return Reading(_trace=Trace(problem=problem))
