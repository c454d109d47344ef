"""Everything that a user can say about how a file is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from difflib import get_close_matches
from typing import Any, Self

from relcore.core.errors import RelcoreError, require_one_of
from relcore.records.fleet import as_labels

# In each of these three, the key is what a program gives and the value is what a page shows.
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
"""As `freeze`: the observation period of each asset ends at its own last event."""

RECORDS_START = "records_start"
"""As `origin`: ages count from the start of the records."""

Moment = str | float | date
"""A date, or an age where the records have no dates."""

_LABEL_LISTS = ("sheets", "covariates", "categorical", "replacing_modes")
_NAMED_LABEL_LISTS = ("merge_modes", "mode_rules", "keep")


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The keyword arguments of the readers. None leaves a choice to be guessed; "" says that no column has a role."""

    # The form of the file.
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_line: int | None = None
    sheets: Sequence[str] | None = None
    layout: str | None = None

    # The column that has each role.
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

    # What the labels mean, and which rows count.
    meanings: Mapping[str, str] = field(default_factory=dict)
    replacing_modes: Sequence[str] = ()
    merge_modes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    mode_rules: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    group_levels: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    merge_within: str | float | None = None
    duplicates: str = "keep"

    # How time is counted.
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
            _require_known(name, known)
        return cls(**{name: _normalised(name, value) for name, value in given.items() if value is not None})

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


def _require_known(name: str, known: Sequence[str]) -> None:
    if name in known:
        return
    message = f'There is no reading choice "{name}".'
    if similar := get_close_matches(name, known, n=1):
        message += f' Did you mean "{similar[0]}"?'
    raise RelcoreError(message)


def _normalised(name: str, value: Any) -> Any:
    """The value of the choice `name`, with each list of labels as a tuple of texts."""
    if name in _LABEL_LISTS:
        return as_labels(value)
    if name in _NAMED_LABEL_LISTS:
        return _named_label_lists(value)
    if name == "group_levels":
        return {covariate: _named_label_lists(groups) for covariate, groups in value.items()}
    return value


def _named_label_lists(lists: Mapping[Any, Any]) -> dict[str, tuple[str, ...]]:
    return {str(name): as_labels(labels if hasattr(labels, "__iter__") else [labels]) for name, labels in lists.items()}
