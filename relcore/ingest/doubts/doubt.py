"""A doubt: one guess, and its rivals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from relcore.core.arrays import Array
from relcore.ingest.questions import Ticks
from relcore.ingest.values.column import Column

# How likely a reading is before it is tried, beside a first guess that has 1.
CERTAIN = 1000
"""Headers and values agree on it."""
LIKELY = 5
POSSIBLE = 0.3

NOTICEABLE = 0.02
"""Rows that may be no failures are worth a question if they are this share of a log."""

MANY_LABELS = 60
"""A longer list of codes is seldom one of failures alone."""

MOST_TICKS = 400
"""Of more labels than this, only the commonest get a tick each."""

DECISIVE = 20
"""A reading that is this many times as likely as every other is taken without asking."""


@dataclass(frozen=True)
class Rival:
    """One way to read the file, in the user's words and as reading choices."""

    words: str
    choices: Mapping[str, Any]
    weight: float = 1
    is_first_guess: bool = False
    """True if it is how the file reads without these choices, which then only serve to answer the question."""


def first_guess(words: str, weight: float = 1, **choices: Any) -> Rival:
    return Rival(words, choices, weight, is_first_guess=True)


@dataclass(frozen=True)
class Doubt:
    """`option` is the reading choice at stake, and `about` are the columns to show with the question."""

    question: str
    option: str
    rivals: Sequence[Rival]
    about: Sequence[Column] = ()
    rows: Array | None = field(default=None, kw_only=True)
    """The rows to show, if not just any."""
    ticks: Ticks | None = field(default=None, kw_only=True)
    is_weak: bool = field(default=False, kw_only=True)
    """True where even the likeliest rival has too little for it to be taken without asking."""
