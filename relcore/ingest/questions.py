"""What the data could not decide."""

from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import QuestionError, require_one_of
from relcore.ingest.choices import FAILING

OPEN_QUESTION = "open_question"
"""The code of the caution by which results say that they rest on a guess."""


class Label(NamedTuple):
    """A record type or failure mode, how many rows have it, and what it is taken to mean."""

    name: str
    rows: int
    meaning: str


@dataclass(frozen=True)
class Answer:
    """One way to answer a question."""

    words: str
    outcome: str
    """What it leads to, such as "6 failures and 8 still running"."""
    choices: Mapping[str, Any]

    @property
    def wording(self) -> str:
        return f"{self.words}: {self.outcome}" if self.outcome else self.words


@dataclass(frozen=True)
class Ticks:
    """The labels of a question whose answer is which of them are failures."""

    labels: tuple[Label, ...]
    """Each with its likeliest meaning."""
    ticked: str
    unticked: str
    """The meanings that a label takes when it is ticked or unticked against the likeliest."""
    choices: Mapping[str, Any]
    """Those that go with any set of ticks."""


@dataclass(frozen=True, eq=False)
class Question:
    r"""Something about a file that only its owner knows. `Reading.questions` holds those that are open.

    Attributes
    ----------
    question : str
        What the user is asked.
    option : str
        The reading choice at stake, such as "meanings".
    cells : pandas.DataFrame
        A few of the file's own cells that the question is about.
    changes_counts : bool
        Whether the answer changes the failures, the assets or the time observed. If not, it changes only their modes,
        their costs or the repair times.

    Examples
    --------
    >>> text = "Life (h),E\n310,1\n520,1\n640,1\n700,0\n450,0\n"
    >>> question = rc.read(text).questions[0]
    >>> likeliest = next(iter(question.answers))
    >>> likeliest
    '"1" in "E" is a failure: 3 failures and 2 still running'
    >>> rc.read(text, **question.choices(likeliest)).questions
    []
    """

    question: str
    option: str
    cells: pd.DataFrame = field(repr=False)
    changes_counts: bool
    _answers: tuple[Answer, ...] = field(repr=False)
    _ticks: Ticks | None = field(default=None, repr=False)

    @property
    def answers(self) -> dict[str, Any]:
        """For each answer's wording, which says what it leads to, the value of `option`. The likeliest is first."""
        return {answer.wording: deepcopy(answer.choices.get(self.option)) for answer in self._answers}

    @property
    def labels(self) -> tuple[Label, ...]:
        """Where any set of labels may be the failures: the `name`, `rows` and likeliest `meaning` of each."""
        return self._ticks.labels if self._ticks else ()

    @property
    def caution(self) -> Caution:
        """The sentence by which a result says that it rests on the likeliest answer."""
        text = f"Still open: {self.question} The results rest on the likeliest answer ({self._answers[0].words})."
        is_weighty = self.changes_counts or self.option == "exchange_rates"
        severity = Severity.CHANGES_ANSWER if is_weighty else Severity.WORTH_KNOWING
        return Caution(text, OPEN_QUESTION, severity)

    def choices(self, wording: str) -> dict[str, Any]:
        """The reading choices that give an answer. With them added to those given so far, it is not asked again.

        Parameters
        ----------
        wording : str
            A key of `answers`.

        Returns
        -------
        dict
            Keyword arguments of `read`.
        """
        by_wording = {answer.wording: answer for answer in self._answers}
        require_one_of("The answer", wording, by_wording)
        return deepcopy(dict(by_wording[wording].choices))

    def choices_for_failures(self, failures: Collection[str]) -> dict[str, Any]:
        """The reading choices by which just some of the `labels` are failures.

        Parameters
        ----------
        failures : collection of str
            The names of those labels.

        Returns
        -------
        dict
            Keyword arguments of `read`.
        """
        for name in failures:
            require_one_of("A failure", name, [label.name for label in self.labels])
        ticks = self._ticks
        if ticks is None:
            return {}
        choices = deepcopy(dict(ticks.choices))
        for label in ticks.labels:
            is_ticked = label.name in failures
            changed = ticks.ticked if is_ticked else ticks.unticked
            choices["meanings"][label.name] = label.meaning if is_ticked == (label.meaning in FAILING) else changed
        return choices

    def __str__(self) -> str:
        return "\n".join([self.question, *(f"  - {wording}" for wording in self.answers)])


def answers_of(question: Question) -> tuple[Answer, ...]:
    """Each answer with its words and its outcome apart."""
    return question._answers


def ticks_of(question: Question) -> Ticks | None:
    return question._ticks


def question_of(
    question: str,
    *,
    option: str,
    cells: pd.DataFrame,
    changes_counts: bool,
    answers: tuple[Answer, ...],
    ticks: Ticks | None,
) -> Question:
    """A question from its parts, as a saved study holds them."""
    return Question(question, option, cells, changes_counts=changes_counts, _answers=answers, _ticks=ticks)


def as_error(question: Question) -> QuestionError:
    """The question as a refusal."""
    return _error(question, {answer.wording: answer.choices for answer in question._answers})


def as_lasting_error(question: Question, lasting: Sequence[str]) -> QuestionError:
    """The same, where programs know the `lasting` answers by their bare words and their order."""
    by_words = {answer.words: answer.choices for answer in question._answers}
    return _error(question, {words: by_words[words] for words in lasting} | by_words)


def _error(question: Question, choices: Mapping[str, Mapping[str, Any]]) -> QuestionError:
    answers = {wording: given.get(question.option) for wording, given in choices.items()}
    return QuestionError(question.question, question.option, answers, choices=choices)
