"""Refusals and warnings. Every message is written for the user."""

from collections.abc import Collection, Mapping
from typing import Any


class RelcoreError(ValueError):
    """Base of every refusal. The message names the cause and the next step.

    Every refusal can be pickled with its attributes, so it can come back from another process.

    Examples
    --------
    >>> try:
    ...     rc.read([])
    ... except rc.RelcoreError as error:
    ...     print(error)
    No file was given. Give at least one.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        # By default pickle calls the class with the message alone, which fails for a subclass that takes more.
        return _restored, (type(self), self.args), self.__dict__


def _restored(kind: type[RelcoreError], args: tuple[Any, ...]) -> RelcoreError:
    """An error with its message, made without calling `__init__`. Pickle then sets its attributes."""
    return kind.__new__(kind, *args)


class QuestionError(RelcoreError):
    """The input can be read in more than one way, and only the user knows which.

    Parameters
    ----------
    question : str
        What the user is asked.
    option : str
        The reading choice that settles it, such as "date_order".
    answers : mapping
        For the wording of each answer, the value that `option` should take.
    choices : mapping, optional
        For the wording of each answer, all the reading choices that it takes, where `option` alone does not do.

    Attributes
    ----------
    question, option, answers
        As given.

    Examples
    --------
    >>> try:
    ...     rc.read_fleet(b"Asset,Date\\nA,01/02/2020\\nA,03/09/2020\\n")
    ... except rc.QuestionError as error:
    ...     print(error.option, sorted(error.answers.values()))
    date_order ['dmy', 'mdy']
    """

    def __init__(
        self,
        question: str,
        option: str,
        answers: Mapping[str, Any],
        *,
        choices: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        self._choices = dict(choices or {wording: {option: value} for wording, value in answers.items()})
        ways = "; ".join(f"{_as_keywords(given)} ({wording})" for wording, given in self._choices.items())
        super().__init__(f"{question} Give {ways}.")
        self.question = question
        self.option = option
        self.answers = dict(answers)

    def choices(self, wording: str) -> dict[str, Any]:
        """The reading choices that give an answer.

        Parameters
        ----------
        wording : str
            A key of `answers`.

        Returns
        -------
        dict
            Keyword arguments of `read`.
        """
        require_one_of("The answer", wording, self._choices)
        return dict(self._choices[wording])


def _as_keywords(choices: Mapping[str, Any]) -> str:
    return ", ".join(f"{option}={value!r}" for option, value in choices.items())


class MissingDataError(RelcoreError):
    """An analysis needs a kind of records that the data do not hold.

    Parameters
    ----------
    message : str
        What is missing, and how to supply it.
    records : str
        The kind that is needed: "fleet", "covariates", "repairs" or "counts"; or "any" if there are no data at all.

    Attributes
    ----------
    records : str
        As given.
    """

    def __init__(self, message: str, records: str) -> None:
        super().__init__(message)
        self.records = records


class RelcoreWarning(UserWarning):
    """Something in the data that changes how far the result can be trusted."""


def require_one_of(option: str, value: object, allowed: Collection[object]) -> None:
    # A list also takes a value that cannot be hashed, which a set or a mapping would not.
    if value not in list(allowed):
        raise RelcoreError(f"{option} cannot be {value!r}. Choose from {', '.join(map(repr, allowed))}.")


def require_confidence_level(level: float) -> None:
    if not 0 < level < 1:
        raise RelcoreError(f"confidence_level is {level}. Give a share between 0 and 1, such as 0.95.")
