"""Everything that a user can say about how a file is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from difflib import get_close_matches
from typing import Any, Self

from relcore.core.errors import RelcoreError, require_one_of
from relcore.records.fleet import as_labels

LAYOUTS = {
    "log": "A log, by date or age",
    "lifetimes": "One lifetime a row",
    "columns": "A column for each system",
    "rows": "A row for each system",
    "repairs": "Repair durations",
    "counts": "Counts for each source",
}
MEANINGS = {
    "repair": "Failure, repaired",
    "replacement": "Failure that replaces the unit",
    "preventive": "Planned replacement",
    "installation": "Installation",
    "start": "Start of watch",
    "end": "End of watch",
    "conditions": "Change of conditions",
    "ignore": "Nothing: leave out",
}
ROLES = {
    "asset": "Asset",
    "time": "Date or age",
    "time_of_day": "Time of day",
    "event": "Record type",
    "mode": "Failure mode",
    "description": "Description",
    "finish": "Repair finished",
    "finish_time_of_day": "Time of day finished",
    "duration": "Repair duration",
    "repair": "Repair, where each has several rows",
    "installed": "Installed",
    "start": "Start of watch",
    "end": "End of watch",
    "size": "Items in the group",
    "quantity": "Units in the row",
    "register_asset": "Asset in the register",
    "source": "Source",
    "component": "Component",
    "failures": "Failures",
    "exposure": "Exposure",
}
LAST_EVENT = "last_event"
RECORDS_START = "records_start"

Moment = str | float | date


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The keyword arguments of the readers. None leaves a choice to be guessed; "" says that no column has a role."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_line: int | None = None
    sheets: Sequence[str] | None = None
    layout: str | None = None

    asset: str | None = None
    time: str | None = None
    time_of_day: str | None = None
    event: str | None = None
    mode: str | None = None
    description: str | None = None
    finish: str | None = None
    finish_time_of_day: str | None = None
    duration: str | None = None
    repair: str | None = None
    installed: str | None = None
    start: str | None = None
    end: str | None = None
    size: str | None = None
    quantity: str | None = None
    register_asset: str | None = None
    source: str | None = None
    component: str | None = None
    failures: str | None = None
    exposure: str | None = None
    covariates: Sequence[str] | None = None
    categorical: Sequence[str] = ()

    meanings: Mapping[str, str] = field(default_factory=dict)
    replacing_modes: Sequence[str] = ()
    merge_modes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    mode_rules: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    group_levels: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    merge_within: str | float | None = None
    duplicates: str = "keep"

    gaps: bool | None = None
    start_is: str | None = None
    origin: Moment | None = None
    records_start: Moment | None = None
    freeze: Moment | None = None
    time_unit: str | None = None
    duration_unit: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """From keyword arguments, in which one label may stand for a list of one."""
        known = [option.name for option in fields(cls)]
        for name in given:
            if name not in known:
                hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name, known, 1))
                raise RelcoreError(f'There is no reading choice "{name}".{hint}')
        tidy = {name: value for name, value in given.items() if value is not None}
        for name in {"sheets", "covariates", "categorical", "replacing_modes"} & tidy.keys():
            tidy[name] = as_labels(tidy[name])
        for name in {"merge_modes", "mode_rules", "keep"} & tidy.keys():
            tidy[name] = _label_lists(tidy[name])
        if "group_levels" in tidy:
            tidy["group_levels"] = {name: _label_lists(groups) for name, groups in tidy["group_levels"].items()}
        return cls(**tidy)

    def __post_init__(self) -> None:
        require_one_of("decimal", self.decimal, (None, ".", ","))
        require_one_of("date_order", self.date_order, (None, "dmy", "mdy", "ymd"))
        require_one_of("layout", self.layout, (None, *LAYOUTS))
        require_one_of("duplicates", self.duplicates, ("keep", "drop"))
        require_one_of("start_is", self.start_is, (None, "installation", "watch"))
        for label, meaning in self.meanings.items():
            require_one_of(f'The meaning of "{label}"', meaning, MEANINGS)
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise RelcoreError(f'separator is {self.separator!r}. Give one character, such as ";".')


def _label_lists(lists: Mapping[Any, Any]) -> dict[str, tuple[str, ...]]:
    return {str(name): as_labels(v if hasattr(v, "__iter__") else [v]) for name, v in lists.items()}
