"""How long units lived, where some lives are known only to lie between two ages."""

from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.cautions import as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.records.columns import find_covariate, finite_numbers, own_copy, refuse_rows
from relcore.records.fleet import ALL, Fleet
from relcore.records.fleet_lives import lives_cautions, lives_table, renewed_by_repairs, survivors_fleet
from relcore.records.units import standard_unit

_NEEDED_COLUMNS = ("lower", "upper")
_OPTIONAL_COLUMNS = ("count", "entry", "mode", "unit")
LIFE_COLUMNS = _NEEDED_COLUMNS + _OPTIONAL_COLUMNS

_WHAT = "lifetimes"


class Lifetimes(NotebookDisplay):
    """The lives of units that fail once: exact, still running, or known only from inspections.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each life, which ended between the ages `lower` and `upper`. Equal ends are an exact failure. An
        `upper` that is infinite or blank is a survivor, and a `lower` of 0 means "failed some time before `upper`".

        Optional columns are `count` (how many units the row stands for), `entry` (the age at which the unit came
        under observation), `mode` (of a failure) and `unit` (a name). Any other column is a covariate.
    time_unit : str
        The unit of the ages, such as "hours" or "km".
    cautions : iterable of str
        Cautions about the data, which every fit repeats.

    Attributes
    ----------
    modes : tuple of str
        The failure modes, sorted. If the table names none, the one mode is "all".
    time_unit : str
    cautions : tuple of Caution

    Raises
    ------
    RelcoreError
        If a row is impossible, such as one whose upper end lies below its lower. The message names the row.

    Examples
    --------
    >>> table = pd.DataFrame({"lower": [410, 0, 500, 1000], "upper": [410, 500, 1000, np.inf], "count": [1, 2, 3, 14]})
    >>> lives = rc.Lifetimes(table, time_unit="hours")
    >>> lives
    Lifetimes(20 units, 6 failures, ages in hours)
    >>> lives.intervals
    5
    """

    def __init__(self, table: pd.DataFrame, *, time_unit: str, cautions: Iterable[str] = ()) -> None:
        self._table = _checked(table)
        self.modes = tuple(sorted(self._table["mode"].dropna().unique()))
        self.time_unit = standard_unit(time_unit)
        self.cautions = as_cautions(cautions)
        self._columns = np.array([self._table[name].to_numpy(float) for name in ("lower", "upper", "count", "entry")])
        self._fleet: Fleet | None = None

    @classmethod
    def of_fleet(cls, fleet: Fleet, *, between_repairs: bool = False) -> "Lifetimes":
        """The lives that a fleet's replacing modes end, with their entry ages, counts, modes and covariates.

        Parameters
        ----------
        fleet : Fleet
            The records.
        between_repairs : bool
            Take every failure to renew its unit, so that each time between two repairs is a life. A stretch whose
            start lies outside the records is left out. `times_between_repairs` also checks for a trend.

        Returns
        -------
        Lifetimes
            They remember which of their survivors are still in service.

        Raises
        ------
        RelcoreError
            If there are failures, but none that replaces its unit.
        """
        if between_repairs:
            fleet = renewed_by_repairs(fleet)
        table = lives_table(fleet)
        if between_repairs:
            table["unit"] = fleet.windows["asset"].to_numpy()[table.index]
        lives = cls(table, time_unit=fleet.time_unit, cautions=lives_cautions(fleet))
        lives._fleet = fleet
        return lives

    @property
    def table(self) -> pd.DataFrame:
        """The rows as given. It always has `count`, `entry` and `mode`, and a survivor's mode is blank."""
        return self._table.copy(deep=False)

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the columns of `table` that are covariates."""
        return tuple(name for name in self._table.columns if name not in LIFE_COLUMNS)

    @property
    def units(self) -> int:
        """How many lives there are, failed or not."""
        return int(self._table["count"].sum())

    @property
    def failures(self) -> int:
        """How many of the lives ended in failure."""
        return self._count_of(np.isfinite(self._table["upper"]))

    @property
    def intervals(self) -> int:
        """How many of the failures are known only to lie between two ages."""
        upper = self._table["upper"]
        return self._count_of(np.isfinite(upper) & (upper > self._table["lower"]))

    def groups(self, by: str) -> dict[Any, "Lifetimes"]:
        """Split the lives by a covariate, or by failure mode.

        Parameters
        ----------
        by : str
            The name of a covariate. Rows in which it is blank belong to no group. With "mode", every group holds all
            the units, and a failure of another mode counts as a survivor: at its age, or in the middle of its interval.

        Returns
        -------
        dict
            A `Lifetimes` for each value of `by`, in sorted order.
        """
        if by == "mode":
            return {mode: self._of_mode(mode) for mode in self.modes}
        column = find_covariate(by, self.covariates)
        fleets = self._fleet.groups(column) if self._fleet else {}
        counted = self._table[self._table["count"] > 0]
        return {label: self._with(rows, fleets.get(label)) for label, rows in counted.groupby(column, observed=True)}

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows.

        Returns
        -------
        pandas.DataFrame
            The same as `table`.
        """
        return self.table

    def __repr__(self) -> str:
        return f"Lifetimes({count(self.units, 'unit')}, {count(self.failures, 'failure')}, ages in {self.time_unit})"

    def _of_mode(self, mode: str) -> "Lifetimes":
        table = self._table
        other = table["mode"].notna() & (table["mode"] != mode)
        middle = (np.maximum(table["lower"], table["entry"]) + table["upper"]) / 2
        censored = table.assign(lower=table["lower"].mask(other, middle), upper=table["upper"].mask(other, np.inf))
        return self._with(censored, as_fleet(self))

    def _with(self, table: pd.DataFrame, fleet: Fleet | None) -> "Lifetimes":
        lives = Lifetimes(table, time_unit=self.time_unit, cautions=self.cautions)
        lives._fleet = fleet
        return lives

    def _count_of(self, rows: pd.Series) -> int:
        return int(self._table.loc[rows, "count"].sum())


def columns_of(lives: Lifetimes) -> Array:
    """The columns `lower`, `upper`, `count` and `entry`, as the rows of one array."""
    return lives._columns


def as_lifetimes(records: Lifetimes | Fleet) -> Lifetimes:
    if isinstance(records, Fleet):
        return Lifetimes.of_fleet(records)
    if not isinstance(records, Lifetimes):
        raise RelcoreError(f"A {type(records).__name__} holds no lives yet. Give a Lifetimes or a Fleet.")
    return records


def as_fleet(records: Lifetimes | Fleet) -> Fleet:
    """The fleet that says what is in service: the one that the lives came from, or else their survivors."""
    if not isinstance(records, Lifetimes):
        return records
    return records._fleet or survivors_fleet(records._table, records.time_unit)


def lives_if_any(fleet: Fleet) -> Lifetimes | None:
    try:
        return Lifetimes.of_fleet(fleet)
    except RelcoreError:
        return None


def in_service_as(lives: Lifetimes, fleet: Fleet) -> Lifetimes:
    """The same lives, with another fleet to say what is in service."""
    changed = copy(lives)
    changed._fleet = fleet
    return changed


def origin_known(lives: Lifetimes) -> bool:
    return lives._fleet is None or lives._fleet.origin_known


def failures_by_mode(lives: Lifetimes) -> dict[str, int]:
    if len(lives.modes) == 1:
        _, upper, counts, _ = lives._columns
        return {lives.modes[0]: int(counts @ np.isfinite(upper))}
    return lives._table.groupby("mode")["count"].sum().to_dict()


def with_cautions(lives: Lifetimes, cautions: Iterable[str]) -> Lifetimes:
    cautioned = copy(lives)
    cautioned.cautions = as_cautions([*lives.cautions, *cautions])
    return cautioned


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    table = own_copy(table, _WHAT, needed=_NEEDED_COLUMNS, optional=_OPTIONAL_COLUMNS)
    if table.empty:
        raise RelcoreError("There are no lifetimes. Give at least one.")
    lower = finite_numbers(table, "lower", _WHAT)
    upper = _upper_ends(table)
    entry = finite_numbers(table, "entry", _WHAT) if "entry" in table else np.zeros(len(table))
    counts = finite_numbers(table, "count", _WHAT) if "count" in table else np.ones(len(table))

    refuse_rows((lower < 0) | (entry < 0), _WHAT, "an age is negative")
    refuse_rows(upper < lower, _WHAT, "the upper end lies below the lower")
    refuse_rows(upper == 0, _WHAT, "the failure is at age 0")
    refuse_rows((counts < 0) | (counts % 1 > 0), _WHAT, "the count is not a whole number from 0 up")
    refuse_rows((entry > lower) & (lower > 0), _WHAT, "the life ends before its entry age")
    refuse_rows(entry >= upper, _WHAT, "the failure is not after its entry age")
    if not counts.any():
        raise RelcoreError("There are no lifetimes: every count is 0. Give at least one.")

    modes = table["mode"].astype("str").fillna(ALL) if "mode" in table else pd.Series(ALL, table.index, dtype="str")
    failed = np.isfinite(upper) & (counts > 0)
    return table.assign(lower=lower, upper=upper, count=counts.astype(int), entry=entry, mode=modes.where(failed))


def _upper_ends(table: pd.DataFrame) -> Array:
    """A blank, like infinity, marks a survivor."""
    survived = (table["upper"].isna() | table["upper"].isin([np.inf])).to_numpy()
    ends = finite_numbers(table.assign(upper=table["upper"].mask(survived, 0)), "upper", _WHAT)
    return np.where(survived, np.inf, ends)
