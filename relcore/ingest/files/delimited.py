"""Delimited text: CSV, TSV, and what is pasted from a spreadsheet."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from relcore.core.errors import RelcoreError
from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.table import HEAD_ROWS, Rejected, Table, find_header, table_of_columns, table_of_rows

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NONE = "\x1f"  # separates nothing: the file has one column
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_SMALL = 200  # lines


def read_delimited(name: str, data: bytes, choices: Choices) -> Table:
    text, encoding = _decoded(name, data, choices.encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\n")
    if "\x00" in text[:100_000] or text.lstrip()[:5].lower().startswith(
        ("%pdf", "<!doc", "<html", "<?xml", "<tabl", '{"', "[{")
    ):
        raise RelcoreError(f'"{name}" is not a table that Relcore can read. Save it as CSV or as an Excel workbook.')
    lines = text.count("\n") + 1
    limits.require_shape(name, rows=lines - HEAD_ROWS)
    declared = re.match(r'"?sep=(.)"?\s*?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    head = text[:1_000_000].split("\n")[:_SMALL]
    separator = choices.separator or (declared[1] if declared else _separator(head))
    rows, numbers, _ = _parsed(name, head, separator)
    limits.require_shape(name, columns=max(map(len, rows), default=0))

    table = _regular(name, text, lines, separator, rows, numbers, choices) if lines > _SMALL else None
    if table is None:
        rows, numbers, broken = _parsed(name, text.split("\n"), separator)
        table = table_of_rows(name, rows, numbers, choices.header_line)
        table.rejected.extend(broken)
    cut = "one column" if separator == _NONE else f"separated by {SEPARATORS.get(separator, repr(separator))}"
    return replace(table, forms=(f"{encoding} text, {cut}",), point_is_decimal=separator in (",", " ", _NONE))


def _decoded(name: str, data: bytes, told: str | None) -> tuple[str, str]:
    """A byte-order mark, then UTF-8, then Windows-1252: statistical guessers do worse on short files."""
    sure = told or next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    for encoding, zeros in (("UTF-16LE", data[1:200:2]), ("UTF-16BE", data[0:200:2])):
        if not sure and zeros.count(0) > len(zeros) * 0.7 and data[:200].count(0) < len(data[:200]) * 0.6:
            sure = encoding
    for encoding in [sure] if sure else ["UTF-8", "Windows-1252", "Latin-1"]:
        try:
            return data.decode(encoding), encoding
        except UnicodeError:
            if encoding == "UTF-8" and not sure and (text := _mostly_utf8(data)):
                return text, encoding
        except LookupError:
            raise RelcoreError(f'There is no encoding "{told}". Give one such as "utf-8" or "cp1251".') from None
    raise RelcoreError(f'"{name}" is not {sure} text. Choose another encoding, or save it as UTF-8.')


def _mostly_utf8(data: bytes) -> str | None:
    """One stray byte must not turn every accent in the file into two wrong letters."""
    text = data.decode("UTF-8", "replace")
    accents = len(text) - len(text.encode("ascii", "ignore"))
    return text if 4 * text.count("\ufffd") <= accents else None


def _separator(lines: list[str]) -> str:
    """The mark that splits the most lines, and most evenly. A decimal comma never splits a header."""
    lines = [line for line in lines if line.strip()]

    def score(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _parsed("", lines, separator)[0] if len(row) > 1)
        return widths.total(), max(widths.values(), default=0)

    scores = {separator: score(separator) for separator in "\t;|,"}
    most = max(split for split, _ in scores.values())
    best = max(
        scores,
        key=lambda mark: (
            scores[mark][0] >= 0.9 * most,
            mark != "," and scores[mark][1] > len(lines) / 2,
            scores[mark],
        ),
    )
    figures = [bool(re.fullmatch(r'\s*"?-?[\d. ]+(,\d+)?\+?"?\s*', line)) for line in lines]
    header = next((line for line, follows in zip(lines, figures[1:], strict=False) if follows), ",")
    lone_figures = best == "," and sum(figures) >= 0.8 * (len(lines) - 3) and "," not in header
    if most >= min(len(lines) / 4, 3) and most and not lone_figures:
        return best
    widths = {len(line.split()) for line in lines}
    return " " if len(widths) == 1 and widths != {1} and len(lines) > 1 else _NONE


def _parsed(name: str, lines: list[str], separator: str) -> tuple[list[list[str]], list[int], list[Rejected]]:
    """Rows, their first lines, and the lines whose quotes never close. Such a line does not swallow the next."""
    rows, numbers, broken, done = [], [], [], 0
    while done < len(lines):
        begun = done
        source = ((lines[i].strip() if separator == " " else lines[i]) + "\n" for i in range(begun, len(lines)))
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                rows.append(row)
                numbers.append(done + 1)
                done = begun + reader.line_num
        except csv.Error:
            if lines[done].count('"') % 2 or len(lines[done]) > csv.field_size_limit():
                broken.append(
                    (name, done + 1, "A quotation mark is never closed, or a cell is too long", lines[done][:500])
                )
            else:
                rows.append(next(csv.reader([lines[done]], delimiter=separator, skipinitialspace=True)))
                numbers.append(done + 1)
            done += 1
    return rows, numbers, broken


def _regular(
    name: str, text: str, lines: int, separator: str, head: list[list[str]], numbers: list[int], choices: Choices
) -> Table | None:
    """The fast way, for a file in which each line below the header is one full row."""
    spaced_quotes = '"' in text and f'{separator} "' in text  # One letter is far quicker to look for.
    if separator == " " or not separator.isascii() or not any(map(any, head)) or spaced_quotes:
        return None
    start, headed = find_header(head[: HEAD_ROWS + (choices.header_line or 0)], numbers, choices.header_line)
    if not headed or start + 1 == len(head):
        return None
    skipped, names = numbers[start + 1] - 1, [str(i) for i in range(len(head[start]))]
    limits.require_shape(name, rows=lines - skipped)
    try:
        parsed = pyarrow.csv.read_csv(
            pa.py_buffer(text.encode()),
            pyarrow.csv.ReadOptions(skip_rows=skipped, column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(parsed) != lines - skipped:
        return None
    cells = [column.combine_chunks() for column in parsed.columns]
    return table_of_columns(name, head[start], cells, np.arange(skipped, lines) + 1)
