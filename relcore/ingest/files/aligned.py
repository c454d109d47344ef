"""Text whose columns are lined up for the eye, with several tabs or runs of spaces between the cells."""

import re
from collections import Counter
from dataclasses import dataclass

from relcore.ingest.files.header import find_start, rows_searched
from relcore.ingest.files.rows import QUOTED_LENGTH, SplitLines

RUNS_OF_TABS = "\t\t"
RUNS_OF_SPACES = "  "

_CELL = {RUNS_OF_TABS: re.compile(r"[^\t ](?:[^\t]*[^\t ])?"), RUNS_OF_SPACES: re.compile(r"\S+(?: \S+)*")}
_RULE = re.compile(r"[-=_+\s]*[-=_]{3}[-=_+\s]*")  # A line drawn under the header.
# Titles and notes take a few lines, and a few rows may lack a cell.
_MOST_ROWS = 0.8


@dataclass(frozen=True)
class _Cell:
    text: str
    start: int
    end: int

    def overlap(self, other: "_Cell") -> int:
        """In characters. It is negative by their distance where the two lie apart."""
        return min(self.end, other.end) - max(self.start, other.start)


def is_aligned_with_tabs(lines: list[str]) -> bool:
    """Whether two tabs in a row are padding. Where they enclose a blank cell, that row has fewer filled ones."""
    if not any(RUNS_OF_TABS in line.strip() for line in lines):
        return False
    header, *rows = _from_header(lines, RUNS_OF_TABS)
    rows = [row for row in rows if row.strip()]
    width = _width(header, RUNS_OF_TABS)
    if len({line.count("\t") for line in [header, *rows]}) == 1:
        return False
    padded = [line for line in [header, *rows] if RUNS_OF_TABS in line.strip()]
    full = sum(_width(line, RUNS_OF_TABS) == width for line in padded)
    too_wide = any(_width(row, RUNS_OF_TABS) > width for row in rows)
    return bool(padded) and full >= _MOST_ROWS * len(padded) and not too_wide


def is_aligned_with_spaces(lines: list[str]) -> bool:
    """Whether runs of spaces split the header and most rows, and commas do not divide the cells instead."""
    if not any(RUNS_OF_SPACES in line.strip() for line in lines):
        return False
    header, *rows = _from_header(lines, RUNS_OF_SPACES)
    widths = Counter(_width(row, RUNS_OF_SPACES) for row in rows if _cells(row, RUNS_OF_SPACES))
    width = _width(header, RUNS_OF_SPACES)
    fitting = sum(rows for cells, rows in widths.items() if 1 < cells <= width)
    has_commas_alone = any("," in row and _width(row, RUNS_OF_SPACES) == 1 for row in rows)
    if "," in header or has_commas_alone:
        return False
    return widths[width] > 0 and fitting >= max(1, _MOST_ROWS * widths.total())


def split_aligned(lines: list[str], padding: str, header_line: int | None) -> SplitLines:
    """A row with fewer cells than the header has each put under the title that it stands beneath."""
    header_row = _header_row(lines, padding, header_line)
    titles = _cells(lines[header_row], padding)
    split = SplitLines()
    for index, line in enumerate(lines):
        cells = _cells(line, padding)
        is_short = index > header_row and 0 < len(cells) < len(titles)
        row = _placed(cells, titles) if is_short else [cell.text for cell in cells]
        if row is None:
            split.broken[index + 1] = line[:QUOTED_LENGTH]
        else:
            split.rows.append(row)
            split.first_lines.append(index + 1)
    return split


def _placed(cells: list[_Cell], titles: list[_Cell]) -> list[str] | None:
    """None where a cell stands beneath two titles, or two beneath one."""
    row = [""] * len(titles)
    for cell in cells:
        overlaps = [cell.overlap(title) for title in titles]
        place = overlaps.index(max(overlaps))
        if row[place] or sum(overlap > 0 for overlap in overlaps) > 1:
            return None
        row[place] = cell.text
    return row


def _cells(line: str, padding: str) -> list[_Cell]:
    if _RULE.fullmatch(line):
        return []
    cells = []
    for found in _CELL[padding].finditer(line):
        start = len(line[: found.start()].expandtabs())
        is_quoted = found[0].startswith('"') and found[0].endswith('"')
        text = found[0][1:-1] if is_quoted else found[0]
        cells.append(_Cell(text, start, start + len(found[0])))
    return cells


def _width(line: str, padding: str) -> int:
    return len(_cells(line, padding))


def _from_header(lines: list[str], padding: str) -> list[str]:
    return lines[_header_row(lines, padding, None) :]


def _header_row(lines: list[str], padding: str, header_line: int | None) -> int:
    head = [[cell.text for cell in _cells(line, padding)] for line in lines[: rows_searched(header_line)]]
    if not any(text.strip() for row in head for text in row):
        return 0
    return find_start(head, range(1, len(head) + 1), header_line).row
