"""Cautions: sentences for a person, with a code and a severity for a program."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, Self


class Severity(StrEnum):
    """How much a caution matters, from most to least.

    Attributes
    ----------
    CHANGES_ANSWER
        The result may well be wrong until this is dealt with.
    WORTH_KNOWING
        The result stands, but is rougher or narrower than it looks.
    ASSUMPTION
        Something was taken for granted that the data cannot check.
    """

    CHANGES_ANSWER = "changes_answer"
    WORTH_KNOWING = "worth_knowing"
    ASSUMPTION = "assumption"


class Caution(str):
    """A sentence that limits how far a result can be trusted. It is a `str`, and compares as one.

    Parameters
    ----------
    text : str
        What a person reads. Its wording may change from one release to the next.
    code : str
        The kind of caution, such as "few_failures". A program should test this, and never the text.
    severity : Severity
        How much it matters.

    Examples
    --------
    >>> caution = rc.Caution("The meter was reset in May.", "meter_reset", rc.Severity.CHANGES_ANSWER)
    >>> caution.code, caution.upper()
    ('meter_reset', 'THE METER WAS RESET IN MAY.')
    """

    code: str
    severity: Severity

    def __new__(cls, text: str, code: str, severity: Severity = Severity.WORTH_KNOWING) -> Self:
        caution = super().__new__(cls, text)
        caution.code = code
        caution.severity = Severity(severity)
        return caution

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.code, self.severity)


def as_cautions(texts: Iterable[str]) -> tuple[Caution, ...]:
    """Each distinct caution once, in order. A plain sentence, such as a user may give, gets the code "noted"."""
    return tuple(text if isinstance(text, Caution) else Caution(text, "noted") for text in dict.fromkeys(texts))
