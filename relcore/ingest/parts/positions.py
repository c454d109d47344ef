"""Where on its asset the part of each description sits."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.parts.descriptions import POSITION_NAMES, POSITIONS, Descriptions
from relcore.ingest.parts.language import PASSED_OVER, Kind

BOTH = "both"
_NO_NUMBER = 0
_NUMBERS = 101
"""No number, and those of up to two digits."""


def positions_of(descriptions: Descriptions, ends_part: Array) -> pd.Series:
    """For each distinct description a text such as "left", "right 4" or "drive end", and a blank where it has none.

    `ends_part` is true at the last token of the words that name the part.
    """
    counts = _counts_as_position(descriptions)
    named = np.zeros(len(descriptions.orders), np.int64)
    np.bitwise_or.at(named, descriptions.text[counts], 1 << descriptions.position[counts].astype(np.int64))
    codes, distinct = pd.factorize(named * _NUMBERS + _numbers(descriptions, ends_part))
    words = pd.array([_in_words(*divmod(each, _NUMBERS)) for each in distinct.tolist()], dtype="str")
    return pd.Series(words.take(codes))


def _counts_as_position(descriptions: Descriptions) -> Array:
    """A side counts wherever it stands. A word such as "top" does not in "leak at top of boom" or "came back"."""
    position = descriptions.position
    kind = descriptions.kind
    others = np.flatnonzero(~np.isin(kind, (*PASSED_OVER, Kind.POSITION, Kind.FIGURE, Kind.NUMBER, Kind.AND)))
    words = np.flatnonzero(position >= 0)
    following = np.searchsorted(others, words)
    after = kind[others[following]]
    before = kind[others[following - 1]]
    is_side = position[words] < len(POSITIONS[0])
    ends_a_name = np.isin(before, (Kind.THING, Kind.PAUSE)) & (after != Kind.LINK)
    return words[is_side | (after == Kind.THING) | ends_a_name | ((before == Kind.THING) & (after == Kind.LINK))]


def _numbers(descriptions: Descriptions, ends_part: Array) -> Array:
    """For each description its number plus one: that of "no. 4" or of "roller 4", but not that of "4 rollers"."""
    kind = descriptions.kind
    figures = np.flatnonzero(kind == Kind.FIGURE)
    is_marked = kind[figures - 1] == Kind.NUMBER
    follows_part = ends_part[figures - 1] | (kind[figures - 1] == Kind.POSITION) & ends_part[figures - 2]
    counts_something = np.isin(kind[figures + 1], (Kind.WITHIN, Kind.FIGURE))
    if descriptions.language.is_known:
        counts_something |= kind[figures + 1] == Kind.THING
    chosen = figures[is_marked | (follows_part & ~counts_something)][::-1]  # The first of a description prevails.
    words, of_chosen = np.unique(descriptions.tokens.word[chosen], return_inverse=True)
    values = np.array([int(descriptions.tokens.keys[word]) for word in words], int)
    numbers = np.full(len(descriptions.orders), _NO_NUMBER)
    numbers[descriptions.text[chosen]] = values[of_chosen] + 1
    return numbers


def _in_words(named: int, number: int) -> str | None:
    words = []
    for direction in POSITIONS:
        present = [name for name in direction if named >> POSITION_NAMES.index(name) & 1]
        if present:
            words.append(present[0] if len(present) == 1 else BOTH)
    if number != _NO_NUMBER:
        words.append(str(number - 1))
    return " ".join(words) or None
