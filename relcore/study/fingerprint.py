"""A few totals of the records, by which a study knows whether it is still read as it was."""

import math
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from relcore.core.words import count, listing, number
from relcore.ingest.reading import Reading, trace_of
from relcore.records.fleet import arrays_of
from relcore.records.units import UNSTATED

TOLERANCE = 1e-9
"""Sums of the same figures differ by less than this share, in whatever order they are added."""


class Fingerprint(BaseModel):
    """All its figures are 0 for a reading that stopped."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    assets: int = 0
    units: int = 0
    failures: int = 0
    intervals: int = 0
    modes: dict[str, int] = {}
    """The failures of each mode."""
    replacing_modes: tuple[str, ...] = ()
    exposure: float = 0
    sum_of_ages: float = 0
    time_unit: str = UNSTATED
    repairs: int = 0
    open_repairs: int = 0
    repair_time: float = 0
    duration_unit: str = UNSTATED
    covariates: tuple[str, ...] = ()

    @classmethod
    def of(cls, reading: Reading) -> Self:
        if trace_of(reading).problem:
            return cls()
        return cls(**_of_failures(reading), **_of_repairs(reading), covariates=tuple(sorted(covariates_of(reading))))

    def matches(self, other: "Fingerprint") -> bool:
        return not self.differences(other)

    def differences(self, other: "Fingerprint") -> set[str]:
        """The names of the figures that differ."""
        return {name for name, value in self if not _same(value, getattr(other, name))}

    def in_words(self, beside: "Fingerprint") -> str:
        """The failures, and whatever else sets it apart from the other."""
        differing = self.differences(beside)
        parts = []
        if self.exposure or self.units:
            parts.append(self._failures_in_words(differing, beside))
        if "units" in differing and self.units and self.units != self.assets:
            parts.append(count(self.units, "unit"))
        if "exposure" in differing and self.exposure:
            parts.append(f"{_with_unit(self.exposure, self.time_unit)} of observation")
        if self.repairs and (not parts or differing & {"repairs", "open_repairs", "repair_time"}):
            time = _with_unit(self.repair_time, self.duration_unit)
            parts.append(f"{count(self.repairs, 'repair')} ({self.open_repairs:,} still open, {time} in all)")
        if differing == {"covariates"}:
            parts.append(count(len(self.covariates), "covariate"))
        return listing(parts)

    def _failures_in_words(self, differing: set[str], beside: "Fingerprint") -> str:
        words = count(self.failures, "failure")
        if self.modes and max(len(self.modes), len(beside.modes)) > 1:
            words += f" in {count(len(self.modes), 'mode')}"
        if self.intervals:
            words += f" ({self.intervals:,} found only at inspections)"
        if self.assets and "assets" in differing:
            words += f" of {count(self.assets, 'asset')}"
        return words


def covariates_of(reading: Reading) -> set[str]:
    """Those of any of the records."""
    records = (reading.fleet, trace_of(reading).lifetimes, reading.repairs)
    names = {name for each in records if each for name in each.covariates}
    if reading.layout == "counts":
        names |= set(trace_of(reading).covariates)
    return names


def _of_failures(reading: Reading) -> dict[str, Any]:
    if fleet := reading.fleet:
        by_mode = fleet.events["mode"].value_counts()
        return {
            "assets": int(arrays_of(fleet).asset.max()) + 1,
            "units": fleet.units,
            "failures": len(fleet.events),
            "modes": {str(mode): int(failures) for mode, failures in by_mode.items() if failures},
            "replacing_modes": tuple(fleet.replacing_modes),
            "exposure": fleet.exposure,
            "sum_of_ages": float(fleet.events["age"].sum()),
            "time_unit": fleet.time_unit,
        }
    if lives := reading.lifetimes:
        failed = lives.table[np.isfinite(lives.table["upper"])]
        return {
            "units": lives.units,
            "failures": lives.failures,
            "intervals": lives.intervals,
            "modes": {str(mode): int(n) for mode, n in failed.groupby("mode")["count"].sum().items()},
            "exposure": float(np.dot(lives.table["lower"], lives.table["count"])),
            "sum_of_ages": float(np.dot(failed["upper"], failed["count"])),
            "time_unit": lives.time_unit,
        }
    if counts := reading.counts:
        return {
            "assets": len(counts.table),
            "failures": int(counts.table["failures"].sum()),
            "exposure": float(counts.table["exposure"].sum()),
            "time_unit": counts.time_unit,
        }
    return {}


def _of_repairs(reading: Reading) -> dict[str, Any]:
    if not reading.repairs:
        return {}
    table = reading.repairs.per_repair
    return {
        "repairs": len(table),
        "open_repairs": int(table["censored"].sum()),
        "repair_time": float(table["duration"].sum()),
        "duration_unit": reading.repairs.time_unit,
    }


def _same(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=TOLERANCE)
    return one == other


def _with_unit(value: float, unit: str) -> str:
    return f"{number(value, 4)} {'units of time' if unit == UNSTATED else unit}"
