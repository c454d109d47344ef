"""Which units were watched over which ages, and when they failed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, keys, lasts, locate
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.words import count, quoted
from relcore.records.columns import find_covariate, finite_numbers, own_copy, refuse_rows
from relcore.records.units import standard_unit

ALL = "all"
WINDOW_COLUMNS = ("unit", "entry", "exit", "asset", "size", "installed")


@dataclass(frozen=True)
class FleetArrays:
    """The two tables as the estimators need them: sorted by unit and age, with labels as codes."""

    unit: Array
    asset: Array
    entry: Array
    exit: Array
    size: Array
    age: Array
    mode: Array
    window: Array
    """For each event, the window that holds it."""
    replaces: Array
    ends_watch: Array
    """For each event, whether the unit was watched until just that failure."""


class Fleet(NotebookDisplay):
    """Windows of observation and the failures within them.

    `windows` has `unit, entry, exit`, and optionally `asset`, `size`, `installed` and covariates: one row for
    each stretch of age under watch. `events` has `unit, age` and optionally `mode`. A failure in one of the
    `replacing_modes` ends its unit. `origin_known=False` says that ages count from the start of the records,
    not from new. `cautions` are doubts about the data, which every fit repeats.
    """

    def __init__(
        self,
        windows: pd.DataFrame,
        events: pd.DataFrame,
        *,
        time_unit: str,
        replacing_modes: Iterable[str] = (),
        origin_known: bool = True,
        cautions: Iterable[str] = (),
    ) -> None:
        self.time_unit = standard_unit(time_unit)
        self.replacing_modes = as_labels(replacing_modes)
        self.origin_known = origin_known
        self._windows, unit, units = _checked_windows(windows)
        self._events, self.modes, self._arrays = _checked_events(
            events, self._windows, unit, units, self.replacing_modes
        )
        unseen = [
            f'No failure has the replacing mode "{mode}". Check its spelling against {quoted(self.modes)}.'
            for mode in self.replacing_modes
            if self.modes and mode not in self.modes
        ]
        self.cautions = tuple(dict.fromkeys([*cautions, *unseen]))

    @property
    def windows(self) -> pd.DataFrame:
        return self._windows.copy(deep=False)

    @property
    def events(self) -> pd.DataFrame:
        return self._events.copy(deep=False)

    @cached_property
    def covariates(self) -> tuple[str, ...]:
        return tuple(name for name in self._windows.columns if name not in WINDOW_COLUMNS)

    @property
    def units(self) -> int:
        return int(self._arrays.unit[-1]) + 1

    @property
    def exposure(self) -> float:
        """Total time under watch, over all items."""
        return float(self._arrays.size @ (self._arrays.exit - self._arrays.entry))

    @property
    def oldest_age(self) -> float:
        return float(self._arrays.exit.max())

    def groups(self, by: str, *, most: int | None = None) -> dict[Any, "Fleet"]:
        """One fleet for each value of `by`: "unit", "asset" or a covariate. `most` keeps those that fail most."""
        code, labels = pd.factorize(self._windows[grouping_column(self, by)], sort=True)
        failures = np.bincount(code[self._arrays.window] + 1, minlength=len(labels) + 1)[1:]
        kept = np.sort(np.argsort(-failures, kind="stable")[:most])
        return {label: self.subset(code == i) for i, label in zip(kept, labels[kept].tolist(), strict=True)}

    def as_table(self) -> pd.DataFrame:
        return self.windows

    def __repr__(self) -> str:
        failures = count(len(self._events), "failure")
        return f"Fleet({count(self.units, 'unit')}, {failures}, ages in {self.time_unit})"

    def subset(self, kept: Array) -> "Fleet":
        return self.with_tables(self._windows[kept], self._events[kept[self._arrays.window]])

    def with_tables(self, windows: pd.DataFrame, events: pd.DataFrame) -> "Fleet":
        return Fleet(
            windows,
            events,
            time_unit=self.time_unit,
            replacing_modes=[mode for mode in self.replacing_modes if (events["mode"] == mode).any()],
            origin_known=self.origin_known,
            cautions=self.cautions,
        )


def arrays_of(fleet: Fleet) -> FleetArrays:
    """The fleet's tables as the estimators need them. Their layout is no promise to users."""
    return fleet._arrays


def grouping_column(fleet: Fleet, by: str) -> str:
    """The column of `fleet.windows` that `by` names. Without assets, each unit is its own."""
    if by in ("unit", "asset"):
        return by if by in fleet._windows else "unit"
    return find_covariate(by, fleet.covariates)


def events_of_mode(fleet: Fleet, mode: str | None) -> Array:
    """Which events have this mode. None takes every mode."""
    if mode is None:
        return np.ones(len(fleet._events), bool)
    if mode in fleet.modes:
        return fleet._arrays.mode == fleet.modes.index(mode)
    raise RelcoreError(f'No failure has the mode "{mode}". The modes are {quoted(fleet.modes) or "none"}.')


def as_labels(labels: Iterable[Any]) -> tuple[str, ...]:
    """Distinct labels in their order. One label may stand alone."""
    return (labels,) if isinstance(labels, str) else tuple(dict.fromkeys(map(str, labels)))


def _checked_windows(windows: pd.DataFrame) -> tuple[pd.DataFrame, Array, pd.Index]:
    windows = own_copy(windows, "windows", WINDOW_COLUMNS[:3], WINDOW_COLUMNS[3:])
    if windows.empty:
        raise RelcoreError("No unit was watched for any length of time. Give at least one window.")
    entry, exit_ = (finite_numbers(windows, name, "windows") for name in ("entry", "exit"))
    refuse_rows(entry < 0, "windows", "the entry is a negative age")
    refuse_rows(exit_ <= entry, "windows", "the exit is not after the entry")
    windows = windows.assign(entry=entry, exit=exit_)
    if "size" in windows:
        windows["size"] = finite_numbers(windows, "size", "windows")
        refuse_rows(windows["size"].to_numpy() <= 0, "windows", "the size is not above 0")
    if "asset" in windows:
        refuse_rows(windows["asset"].isna().to_numpy(), "windows", "the asset is missing")
    unit, units = pd.factorize(windows["unit"], sort=True)
    refuse_rows(unit < 0, "windows", "the unit is missing")

    order = np.lexsort((entry, unit))
    place, follows = np.argsort(order), ~firsts(unit[order])
    overlaps = follows & (entry[order] < np.roll(exit_[order], 1))
    refuse_rows(overlaps[place], "windows", "it overlaps another window of the same unit")
    windows = windows.take(order).reset_index(drop=True)
    if "asset" in windows:
        moved = follows & firsts(pd.factorize(windows["asset"])[0])
        refuse_rows(moved[place], "windows", "the unit has another asset in an earlier window")
    return windows, unit[order], pd.Index(units)


def _checked_events(
    events: pd.DataFrame, windows: pd.DataFrame, unit: Array, units: pd.Index, replacing: tuple[str, ...]
) -> tuple[pd.DataFrame, tuple[str, ...], FleetArrays]:
    events = own_copy(events, "events", ("unit", "age"), ("mode",))
    age = finite_numbers(events, "age", "events")
    mode, written = pd.factorize(events["mode"] if "mode" in events else pd.Series(ALL, events.index))
    refuse_rows(mode < 0, "events", "the mode is missing")
    place, labels = pd.factorize(written.astype("str"), sort=True)
    mode, modes = place[mode], tuple(labels.tolist())
    code, named = pd.factorize(events["unit"], use_na_sentinel=False)
    owner = units.get_indexer(named)[code]
    refuse_rows(owner < 0, "events", "its unit has no window")
    refuse_rows(age <= 0, "events", "the age is not above 0")

    entry, exit_ = windows["entry"].to_numpy(), windows["exit"].to_numpy()
    replaces = np.isin(np.array(modes, object), replacing)[mode]
    # Of failures at one age, the one that replaces the unit comes last.
    order = np.argsort(moments := keys(owner, age), kind="stable")
    rank = 2 * len(modes) * np.cumsum(firsts(moments[order])) + (mode + len(modes) * replaces)[order]
    order = order[np.argsort(rank, kind="stable")]
    owner, age, mode, replaces = owner[order], age[order], mode[order], replaces[order]
    window = locate(unit, entry, exit_, owner, age)
    ends_watch = lasts(owner) & (age == exit_[lasts(unit)][owner])
    for bad, problem in (
        (window < 0, "the age lies outside every window of its unit"),
        (replaces & ~ends_watch, "the failure replaces the unit, yet the unit lives on after it"),
    ):
        if bad.any():
            refuse_rows(bad[np.argsort(order)], "events", problem)

    size = windows["size"].to_numpy() if "size" in windows else np.ones(len(unit))
    asset = pd.factorize(windows["asset"], sort=True)[0] if "asset" in windows else unit
    arrays = FleetArrays(unit, asset, entry, exit_, size, age, mode, window, replaces, ends_watch)
    ours = pd.DataFrame({"unit": units.take(owner), "age": age, "mode": labels.take(mode)})
    others = events.drop(columns=ours.columns, errors="ignore").take(order).reset_index(drop=True)
    return pd.concat([ours, others], axis=1), modes, arrays
