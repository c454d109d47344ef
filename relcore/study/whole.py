"""The whole of a reading, as a saved study holds it, and the arithmetic of reading choices."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Self

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, model_validator

from relcore.ingest.choices import ROLES, Choices
from relcore.ingest.doubts.case import BY_ENTRY, merged
from relcore.ingest.explicit import explicit_choices
from relcore.ingest.questions import Answer, Question, Ticks, answers_of, question_of, ticks_of
from relcore.ingest.reading import Reading
from relcore.ingest.values.column import label_key
from relcore.study.fingerprint import Fingerprint

SHARED_ROLES = ("cost", "asset_class", "part", "register_asset")
"""A column with one of these roles may have another as well."""


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class SavedQuestion(_Frozen):
    """A question that was open, which stays open even if a later release would not ask it."""

    question: str
    option: str
    columns: list[str]
    cells: list[list[str]]
    lines: list[int | str]
    changes_counts: bool
    answers: tuple[Answer, ...] = Field(min_length=1)
    ticks: Ticks | None

    @model_validator(mode="after")
    def _can_be_asked(self) -> Self:
        self.asked()
        return self

    @classmethod
    def of(cls, question: Question) -> Self:
        ticks = ticks_of(question)
        content = {
            "question": question.question,
            "option": question.option,
            "columns": list(map(str, question.cells.columns)),
            "cells": question.cells.fillna("").astype(str).to_numpy(),
            "lines": question.cells.index,
            "changes_counts": question.changes_counts,
            "answers": [vars(answer) for answer in answers_of(question)],
            "ticks": vars(ticks) if ticks else None,
        }
        return cls(**as_saved(content))

    def asked(self) -> Question:
        cells = pd.DataFrame(self.cells, index=self.lines, columns=self.columns)
        return question_of(
            self.question,
            option=self.option,
            cells=cells,
            changes_counts=self.changes_counts,
            answers=self.answers,
            ticks=self.ticks,
        )

    def is_answered_by(self, given: Mapping[str, Any]) -> bool:
        at_stake = {self.option: self.answers[0].choices.get(self.option, "")}
        return not without(at_stake, given)


class WholeReading(_Frozen):
    """Every choice that a reading rests on, whoever made it; what it came to; and what it left open."""

    choices: dict[str, Any]
    fingerprint: Fingerprint
    questions: tuple[SavedQuestion, ...] = ()

    @classmethod
    def of(cls, reading: Reading) -> Self:
        return cls(
            choices=as_saved(explicit_choices(reading)),
            fingerprint=Fingerprint.of(reading),
            questions=tuple(map(SavedQuestion.of, reading.questions)),
        )


def differing(choices: Mapping[str, Any], reading: Reading) -> dict[str, Any]:
    """Those of the choices that the reading does not follow."""
    present = as_saved(explicit_choices(reading))
    different = {}
    for option, value in choices.items():
        if option in BY_ENTRY:
            entries = {name: each for name, each in value.items() if present.get(option, {}).get(name) != each}
            if entries:
                different[option] = entries
        elif value != present.get(option) and (value or option in present):
            different[option] = value
    return different


def without(choices: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the choices that `given` leaves open."""
    left = {}
    for option, value in choices.items():
        if option in BY_ENTRY and isinstance(value, Mapping):
            told = set(map(label_key, given.get(option, ())))
            entries = {name: each for name, each in value.items() if label_key(name) not in told}
            if entries:
                left[option] = entries
        elif option not in given:
            left[option] = value
    return left


def in_force(carried: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the `carried` choices that the user has neither replaced nor contradicted."""
    if not carried:
        return {}
    if given.get("layout", carried.get("layout")) != carried.get("layout", given.get("layout")):
        return {}
    told = Choices.of(given)
    exclusive = [role for role in ROLES if role not in SHARED_ROLES]
    taken = {name for role in exclusive for name in told.columns_for(role)}
    left = without(carried, given)
    if "covariates" in left:
        left["covariates"] = [name for name in left["covariates"] if name not in taken]
    taken |= set(told.covariates or ())
    return {
        option: value for option, value in left.items() if option not in exclusive or taken.isdisjoint(names_in(value))
    }


def beneath(carried: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """The user's choices, and the `carried` ones wherever those leave room."""
    return merged(in_force(carried, given), given)


def names_in(columns: str | Iterable[str]) -> list[str]:
    """The columns that the choice of a role names."""
    if isinstance(columns, str):
        return [columns] if columns else []
    return list(columns)


def as_saved(value: Any) -> Any:
    """The value as it comes back from JSON."""
    return json.loads(json.dumps(value, default=_as_json))


def _as_json(value: Any) -> Any:
    """What stands in JSON for a value that it has no form for, such as an array, a set or a date."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable):
        return list(value)
    return str(value)
