"""Which mark separates the cells of a text file."""

import re
from collections import Counter
from dataclasses import dataclass

from relcore.ingest.files.aligned import RUNS_OF_SPACES, RUNS_OF_TABS, is_aligned_with_spaces, is_aligned_with_tabs
from relcore.ingest.files.header import is_amount, is_figure, is_ragged
from relcore.ingest.files.rows import split_lines

NO_SEPARATOR = "\x1f"
"""A control character that no file holds. It stands in for the separator of a file with one column."""

_CANDIDATES = "\t;|,"  # Of two that do equally well, the earlier wins.
_LONE_NUMBER = re.compile(r'\s*"?-?[\d. ]+(,\d+)?\+?"?\s*')

# A title or a note may hold another mark, so a candidate need only split nearly as many lines as the best.
_NEARLY_AS_MANY = 0.9
# A mark that splits fewer lines than this (or than this share of a short file) is only punctuation.
_LEAST_SPLIT_LINES = 3
_LEAST_SPLIT_SHARE = 0.25
# A single column of numbers may have a few lines of title and header, and a few cells that are no numbers.
_HEADING_LINES = 3
_LEAST_NUMBER_SHARE = 0.8


@dataclass(frozen=True, order=True)
class _Score:
    split: int
    """The lines that the mark splits."""
    even: int
    """Of those, the most that it splits into the same number of cells."""


def guess_separator(lines: list[str]) -> str:
    """The mark that splits the most lines, and most evenly. Failing that, spaces or `NO_SEPARATOR`."""
    mark = _best_mark(lines)
    if mark == "\t" and is_aligned_with_tabs(lines):
        return RUNS_OF_TABS
    if mark in (",", NO_SEPARATOR) and is_aligned_with_spaces(lines):
        return RUNS_OF_SPACES
    return mark


def _best_mark(lines: list[str]) -> str:
    lines = [line for line in lines if line.strip()]
    scores = {mark: _score(lines, mark) for mark in _CANDIDATES}
    most_split = max(score.split for score in scores.values())

    def merit(mark: str) -> tuple[bool, bool, _Score]:
        score = scores[mark]
        splits_enough = score.split >= _NEARLY_AS_MANY * most_split
        # Commas also occur in numbers and prose, so any other mark that splits most lines evenly beats them.
        beats_comma = mark != "," and score.even > len(lines) / 2
        return splits_enough, beats_comma, score

    best = max(scores, key=merit)
    is_common = most_split > 0 and most_split >= min(len(lines) * _LEAST_SPLIT_SHARE, _LEAST_SPLIT_LINES)
    is_decimal_mark = best == "," and _is_one_column_of_numbers(lines)
    if is_common and not is_decimal_mark:
        return best
    return " " if _is_split_by_spaces(lines) else NO_SEPARATOR


def _score(lines: list[str], mark: str) -> _Score:
    widths = Counter(len(row) for row in split_lines(lines, mark).rows if len(row) > 1)
    return _Score(split=widths.total(), even=max(widths.values(), default=0))


def _is_one_column_of_numbers(lines: list[str]) -> bool:
    """The line "3,5" may be two cells or one number. The header tells: a decimal comma never splits it."""
    is_number = [bool(_LONE_NUMBER.fullmatch(line)) or is_amount(line) for line in lines]
    if sum(is_number) < _LEAST_NUMBER_SHARE * (len(lines) - _HEADING_LINES):
        return False
    for line, number_follows in zip(lines, is_number[1:], strict=False):
        if number_follows:
            return "," not in line
    return False


def _is_split_by_spaces(lines: list[str]) -> bool:
    if sum(map(is_amount, lines)) > len(lines) / 2:  # The space in "6 horas" divides no cells.
        return False
    widths = {len(line.split()) for line in lines}
    if is_ragged(list(widths)):  # Each system may have a row of as many figures as it had failures.
        return all(is_figure(word) for line in lines[1:] for word in line.split()[1:])
    return len(lines) > 1 and len(widths) == 1 and widths != {1}
