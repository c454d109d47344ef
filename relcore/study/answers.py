"""Answers to the reader's questions. They are reading choices of the study, and can be taken back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from relcore.study.study import Study

BY_ENTRY = ("meanings", "sheet_uses")
"""Several answers may each add entries to one of these choices."""


@dataclass(frozen=True)
class Given:
    """Reading choices that were made together, and are taken back together.

    `topic` is the question or the name of the choice, and `words` are the answer.
    """

    topic: str
    words: str
    choices: Mapping[str, Any]

    def holds_in(self, choices: Mapping[str, Any]) -> bool:
        return bool(self.choices) and not added(choices, self.choices)


def added(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    """What the choices `after` say that those `before` did not."""
    new = {}
    for option, value in after.items():
        if option in BY_ENTRY:
            earlier = before.get(option, {})
            if entries := {name: entry for name, entry in value.items() if earlier.get(name) != entry}:
                new[option] = entries
        elif before.get(option) != value:
            new[option] = value
    return new


def taken_back(study: Study, given: Given) -> Study:
    withdrawn: dict[str, Any] = dict.fromkeys(given.choices)
    for option in BY_ENTRY:
        if option in given.choices:
            entries = study.choices.get(option, {})
            withdrawn[option] = {name: entries[name] for name in entries if name not in given.choices[option]} or None
    return study.choose(**withdrawn)
