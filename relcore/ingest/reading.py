"""The outcome of reading: the records, and how they came about."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing, number
from relcore.ingest.account import Account
from relcore.ingest.choices import LAYOUTS, MEANINGS, ROLES
from relcore.ingest.sheet import Sheet
from relcore.records.columns import covariate_name
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.repairs import Repairs

# These keep the printed account to about a screen. The accounts themselves hold every row.
MOST_ROWS_LISTED = 40
MOST_NAMES_LISTED = 20


class Label(NamedTuple):
    """A record type or failure mode, how many rows have it, and what it is taken to mean."""

    name: str
    rows: int
    meaning: str


@dataclass
class Trace:
    """What the reader notes on its way. The upload page asks from it, even where the reading stopped half way."""

    problem: RelcoreError | None = None
    sheets: list[Sheet] = field(default_factory=list)
    """The table of records, followed by the register if there is one."""
    sheet_names: list[str] = field(default_factory=list)
    """The titles of all the sheets in the workbooks, whether or not they were read."""
    accounts: dict[str, Account] = field(default_factory=dict)
    assumptions: list[Caution] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    """Those about the file as a whole. The accounts hold those about single rows."""
    labels: list[Label] = field(default_factory=list)
    rule_counts: dict[str, int] = field(default_factory=dict)
    """For each mode that has a description rule, the number of rows that the rule caught."""
    covariates: list[str] = field(default_factory=list)
    dated: bool = False
    duplicates: int = 0
    assets_without_origin: int = 0
    assets_without_end: int = 0
    time_range: tuple[float, float] | None = None

    def assume(self, text: str, code: str) -> None:
        """Note something that was taken for granted."""
        self.assumptions.append(Caution(text, code, Severity.ASSUMPTION))

    def caution(self, text: str, code: str, severity: Severity) -> None:
        """Note something that may make the results wrong."""
        self.cautions.append(Caution(text, code, severity))

    def cautions_of(self, *accounts: str) -> tuple[Caution, ...]:
        """The faulty rows of the named accounts, and then the cautions about the file as a whole."""
        faults: list[str] = []
        for name in accounts:
            if name in self.accounts:
                faults += self.accounts[name].sentences(chosen=False)
        return as_cautions([*faults, *self.cautions])

    def all_cautions(self) -> tuple[Caution, ...]:
        return self.cautions_of(*self.accounts)

    def refusal(self, message: str, *, most_cautions: int = 2) -> RelcoreError:
        """An error that also quotes a few cautions, since they often name its cause."""
        causes = " ".join(self.all_cautions()[:most_cautions])
        return RelcoreError(f"{message} {causes}")


@dataclass
class Reading:
    """The records that some files hold, with the account of how they were read.

    `read` returns one. `str(reading)` is the whole account in words.

    Attributes
    ----------
    fleet : Fleet or None
        The observation periods and the failures, if the data holds them.
    repairs : Repairs or None
        The durations of repairs, if the data holds them.
    counts : Counts or None
        The failures and the exposure of each source, if the data holds them or a fleet.
    layout : str or None
        What the table was read as: "log", "lifetimes", "columns", "rows", "repairs", "counts" or "prepared".
    accounts : dict of str to Account
        What became of every row, under "records" and, where they apply, "register" and "repairs".
    assumptions : list of Caution
        What was taken for granted. Each has the severity `Severity.ASSUMPTION`.
    """

    fleet: Fleet | None = None
    repairs: Repairs | None = None
    counts: Counts | None = None
    layout: str | None = None
    accounts: dict[str, Account] = field(default_factory=dict)
    assumptions: list[Caution] = field(default_factory=list)

    _trace: Trace = field(default_factory=Trace, repr=False)

    def __post_init__(self) -> None:
        # The two are shared, so that the steps of reading need only the trace to add to them.
        self._trace.accounts = self.accounts
        self._trace.assumptions = self.assumptions

    @property
    def roles(self) -> dict[str, str]:
        """The column that plays each role."""
        return {role: column.name for sheet in self._trace.sheets for role, column in sheet.roles.items()}

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """What may make the results wrong: rows with a fault, and signs that the file means something else."""
        return self._trace.all_cautions()

    def __str__(self) -> str:
        trace = self._trace
        parts: dict[str, Sequence[str]] = {
            "Read as": _form_lines(self),
            "Columns": _column_lines(self),
            "Records": [f"{label.name} ({label.rows:,}): {MEANINGS[label.meaning]}" for label in trace.labels],
            "Rules": [f"{mode}: {count(rows, 'row')}" for mode, rows in trace.rule_counts.items()],
            "Result": _result_lines(self),
            "Assumptions": self.assumptions,
            "Cautions": self.cautions,
            "Rows": _account_lines(self),
            "Set aside": _set_aside_lines(self),
        }
        paragraphs = ["\n  ".join([title, *lines]) for title, lines in parts.items() if lines]
        return "\n\n".join(paragraphs)


def trace_of(reading: Reading) -> Trace:
    """How far the reader got, and with what. It is no promise to users."""
    return reading._trace


def stopped_reading(problem: RelcoreError) -> Reading:
    """The reading of files that could not be opened at all."""
    return Reading(_trace=Trace(problem=problem))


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


def _form_lines(reading: Reading) -> list[str]:
    lines = file_forms(reading)
    if reading.layout:
        lines.append(LAYOUTS.get(reading.layout, "Prepared tables"))
    return lines


def _column_lines(reading: Reading) -> list[str]:
    trace = reading._trace
    lines = [f"{ROLES[role]}: {column}" for role, column in reading.roles.items()]
    if trace.covariates:
        lines.append(f"Covariates: {listing(trace.covariates, MOST_NAMES_LISTED)}")
    unused = [] if trace.problem else unused_columns(reading)
    if unused:
        lines.append(f"Not used: {listing(unused, MOST_NAMES_LISTED)}")
    return lines


def _result_lines(reading: Reading) -> list[str]:
    lines = []
    if reading.fleet:
        lines += _fleet_lines(reading.fleet)
    if reading.repairs:
        table = reading.repairs.per_repair
        lines.append(
            f"Repairs: {len(table):,}, of which {table['censored'].sum():,} still open; "
            f"{number(table['duration'].sum(), 4)} {reading.repairs.time_unit} in all"
        )
    if reading.counts and not reading.fleet:
        table = reading.counts.table
        lines.append(
            f"Counts: {count(len(table), 'source')}, {count(table['failures'].sum(), 'failure')} "
            f"in {number(table['exposure'].sum(), 4)} {reading.counts.time_unit}"
        )
    return lines


def _fleet_lines(fleet: Fleet) -> list[str]:
    assets = int(arrays_of(fleet).asset.max()) + 1
    lines = [
        f"Fleet: {count(assets, 'asset')}, {count(fleet.units, 'unit')}, {count(len(fleet.events), 'failure')} "
        f"in {number(fleet.exposure, 4)} {fleet.time_unit} of watch"
    ]
    if len(fleet.modes) > 1:
        failures_by_mode = fleet.events["mode"].value_counts().sort_index()
        modes = [f"{mode} ({failures:,})" for mode, failures in failures_by_mode.items()]
        lines.append(f"Modes: {listing(modes, MOST_NAMES_LISTED)}")
    return lines


def _account_lines(reading: Reading) -> list[str]:
    if reading._trace.problem:
        return []
    return [f"{name.capitalize()}: {account}" for name, account in reading.accounts.items()]


def _set_aside_lines(reading: Reading) -> list[str]:
    lines = [
        f"{row.file}, line {row.line}: {row.reason}"
        for account in reading.accounts.values()
        for row in account.set_aside.itertuples()
    ]
    lines = list(dict.fromkeys(lines))
    if len(lines) > MOST_ROWS_LISTED:
        return [*lines[:MOST_ROWS_LISTED], f"and {len(lines) - MOST_ROWS_LISTED:,} more"]
    return lines
