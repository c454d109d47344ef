"""Splitting lines of text into rows of cells."""

import csv
from dataclasses import dataclass, field

QUOTED_LENGTH = 500  # Enough of a broken line to recognise it by.


@dataclass(frozen=True)
class SplitLines:
    """Line numbers count from 1. A quoted cell may run over several lines."""

    rows: list[list[str]] = field(default_factory=list)
    first_lines: list[int] = field(default_factory=list)
    """For each row, the number of the line on which it begins."""
    broken: dict[int, str] = field(default_factory=dict)
    """By its number, the beginning of each line that could not be split."""


def split_lines(lines: list[str], separator: str) -> SplitLines:
    """A line whose quotation mark never closes is broken, and does not swallow the lines after it."""
    split = SplitLines()
    done = 0
    while done < len(lines):
        done = _split_until_error(lines, done, separator, split)
        if done < len(lines):
            _split_leniently(lines[done], done + 1, separator, split)
            done += 1
    return split


def _split_until_error(lines: list[str], start: int, separator: str, split: SplitLines) -> int:
    """Adds the rows from index `start` on, and returns the index of the first line that was not used."""
    remaining = (lines[index] for index in range(start, len(lines)))
    if separator == " ":
        remaining = (line.replace("\t", " ").strip() for line in remaining)
    reader = csv.reader((line + "\n" for line in remaining), delimiter=separator, skipinitialspace=True, strict=True)
    done = start
    try:
        for row in reader:
            split.rows.append(row)
            split.first_lines.append(done + 1)
            done = start + reader.line_num
    except csv.Error:
        return done
    return len(lines)


def _split_leniently(line: str, number: int, separator: str, split: SplitLines) -> None:
    """Quotation marks in the middle of a cell break the rules of CSV, but do no harm if they come in pairs."""
    unclosed = line.count('"') % 2 == 1
    if unclosed or len(line) > csv.field_size_limit():
        split.broken[number] = line[:QUOTED_LENGTH]
    else:
        split.rows.append(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
        split.first_lines.append(number)
