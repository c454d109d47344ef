"""Refusals and warnings. Every message is written for the user."""

from collections.abc import Collection, Mapping
from typing import Any


class RelcoreError(ValueError):
    """Base of every refusal. The message names the cause and the next step."""


class QuestionError(RelcoreError):
    """The input can be read in more than one way, and only the user knows which.

    `answers` maps the wording of each answer to the value that `option` should take.
    """

    def __init__(self, question: str, option: str, answers: Mapping[str, Any]) -> None:
        ways = "; ".join(f"{option}={value!r} ({wording})" for wording, value in answers.items())
        super().__init__(f"{question} Give {ways}.")
        self.question, self.option, self.answers = question, option, dict(answers)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.option, self.answers)


class MissingDataError(RelcoreError):
    """An analysis lacks the `records` that it needs: "fleet", "covariates", "repairs" or "counts"."""

    def __init__(self, message: str, records: str) -> None:
        super().__init__(message)
        self.records = records

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.records)


class RelcoreWarning(UserWarning):
    """Something in the data that changes how far the result can be trusted."""


def require_one_of(option: str, value: object, allowed: Collection[object]) -> None:
    if value not in list(allowed):
        raise RelcoreError(f"{option} cannot be {value!r}. Choose from {', '.join(map(repr, allowed))}.")


def require_confidence_level(level: float) -> None:
    if not 0 < level < 1:
        raise RelcoreError(f"confidence_level is {level}. Give a share between 0 and 1, such as 0.95.")
