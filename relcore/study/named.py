"""Labels and columns that a study's settings name keep the role that they had in format 1."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from relcore.ingest.choices import FAILING, ROLES
from relcore.ingest.doubts.case import merged
from relcore.ingest.explicit import explicit_choices
from relcore.ingest.reading import Reading, trace_of
from relcore.records.columns import covariate_name
from relcore.records.fleet import ALL
from relcore.study.fingerprint import covariates_of
from relcore.study.settings import Settings
from relcore.study.whole import SHARED_ROLES, as_saved, names_in

OUR_OWN_COLUMNS = {None, "", "asset", "mode", "unit", "source", "component"}
"""A setting that has one of these names no column of the file."""

MOST_ROUNDS = 3
"""A column that is freed of one role may be guessed to have another."""


class Names(NamedTuple):
    """Failure modes, and columns that serve as covariates."""

    modes: frozenset[str] = frozenset()
    columns: frozenset[str] = frozenset()

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Those that the settings speak of. The modes of a model that is typed in are none of the file's."""
        modes = {*settings.forms}
        if not settings.typed_model:
            for terms in (settings.terms, *settings.scenarios.values()):
                modes |= {*terms.failure_costs, *terms.failure_hours}
        if settings.rates.components == "mode" and settings.rates.component:
            modes.add(settings.rates.component)

        repairs = settings.repairs
        columns = {settings.trend_by, settings.group_by, settings.levels_of, repairs.strata, repairs.group_by}
        columns |= {settings.rates.source, settings.rates.components}
        columns |= {*(settings.covariates or ()), *settings.reference, *settings.conditions}
        columns |= {*(repairs.covariates or ()), *repairs.reference}
        columns |= {*repairs.first_conditions, *repairs.second_conditions}
        return cls(frozenset(modes), frozenset(filter(None, columns - OUR_OWN_COLUMNS)))

    def __bool__(self) -> bool:
        return bool(self.modes or self.columns)

    def missing_from(self, reading: Reading) -> "Names":
        histories = reading.fleet or reading.lifetimes
        covariates = covariates_of(reading)
        return Names(
            modes=self.modes.difference(histories.modes if histories else ()),
            columns=frozenset(name for name in self.columns if covariates.isdisjoint({name, covariate_name(name)})),
        )

    def without(self, others: "Names") -> "Names":
        return Names(self.modes - others.modes, self.columns - others.columns)


UNNAMED = Names(modes=frozenset({ALL}))
"""Costs that were entered for "all" failures must not keep a user from finding the modes."""


def keeping(names: Names, read: Callable[[Mapping[str, Any]], Reading], old: Callable[[], Reading]) -> dict[str, Any]:
    """The choices under which `read` finds the names that the `old` reading had. It is made only if one is missing."""
    reading = read({})
    missing = names.missing_from(reading)
    # Taking the ages of inspections as exact was a wrong result, whatever names it gave.
    if not missing or trace_of(reading).problem or reading.layout == "inspections":
        return {}
    before = old()
    names = names.without(missing.missing_from(before))
    lost = names.missing_from(reading)

    best: dict[str, Any] = {}
    choices: dict[str, Any] = {}
    for _ in range(MOST_ROUNDS):
        if not lost:
            break
        choices = merged(choices, _for_modes(names, before, reading), _for_columns(lost, before, reading))
        if reading.layout != before.layout:
            choices["layout"] = before.layout
        reading = read(choices)
        if trace_of(reading).problem:
            break
        if lost.without(names.missing_from(reading)):
            best = choices
        lost = names.missing_from(reading)
    return as_saved(best)


def _for_modes(names: Names, before: Reading, now: Reading) -> dict[str, Any]:
    if not names.missing_from(now).modes:
        return {}
    then = explicit_choices(before)
    choices: dict[str, Any] = {option: then[option] for option in ("mode", "types_are_modes") if option in then}
    if then.get("types_are_modes"):
        choices["event"] = then["event"]
    meanings = {
        label.name: label.meaning
        for label in trace_of(before).labels
        if label.name in names.modes - {ALL} and label.meaning in FAILING
    }
    return choices | {"meanings": meanings} if meanings else choices


def _for_columns(lost: Names, before: Reading, now: Reading) -> dict[str, Any]:
    """Each role that has taken one of the columns goes back to the column that it had, if it had one."""
    then = explicit_choices(before)
    choices = {}
    for role, columns in explicit_choices(now).items():
        if role in ROLES and role not in SHARED_ROLES:
            spellings = {spelling for name in names_in(columns) for spelling in (name, covariate_name(name))}
            if spellings & lost.columns:
                choices[role] = then.get(role, "")
    return choices
