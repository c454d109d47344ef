"""Numbers as people write them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.values.quantities import quantities_in

# In seconds.
MINUTE = 60
HOUR = 3600

COULD_BE_NUMBER = r"^[^A-Za-z]*\d|^-?[Pp][Tt]?\d[\d.,]*[A-Za-z]"
"""A loose pattern that every number matches. It spares most columns of text the work of parsing."""

# For each decimal mark, the marks that may group the thousands.
_GROUP_MARKS = {".": "[, ']", ",": "[. ']"}
_HOURS_MINUTES_SECONDS = r"^(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?$"

# Patterns and their replacements, which leave a plain number. They are applied in this order.
_TIDYING = {
    "[\u00a0\u202f\u2009’]": " ",  # unusual marks between thousands
    r"^[−–]|^\((.*)\)$|^([\d., ]+)-$": r"-\1\2",  # negative numbers written −5, (5) or 5-
    r"^(-?)[$€£] ?| ?[$€£+]$": r"\1",  # a currency, or a closing "+"
}


def parse_numbers(texts: pa.Array, decimal: str, header_unit: str | None = None) -> Array:
    """NaN where a text is no number. "2:30" is 2.5, and a closing "+" is left for the caller to notice.

    Figures with units, such as "1 h 30 min", come out in the unit that `written_units` gives for the same texts.
    """
    values = _cast_plain_numbers(texts) if decimal == "." else None
    if values is None:
        values = _parse_written_numbers(_tidied(texts), decimal, header_unit)
    return np.where(np.isfinite(values), values, np.nan)


def parse_plain_numbers(texts: pa.Array, decimal: str) -> Array:
    """NaN where a text is anything but a sign, digits and their marks."""
    is_number = pc.match_substring_regex(texts, _number_pattern(decimal))
    ungrouped = pc.replace_substring_regex(texts, _GROUP_MARKS[decimal], "")
    with_point = pc.replace_substring(ungrouped, ",", ".")
    values = floats(pc.if_else(is_number, with_point, ""))
    return np.where(np.isfinite(values), values, np.nan)


def decimal_votes(texts: pa.Array) -> tuple[int, int, str | None]:
    """How many texts need a decimal point, how many a decimal comma, and one that reads either way."""
    texts = _tidied(texts)
    if quantities := quantities_in(texts):
        texts = pa.concat_arrays([texts, quantities.figures])
    reads_with_point = matches(texts, _number_pattern("."))
    reads_with_comma = matches(texts, _number_pattern(","))
    need_point = int((reads_with_point & ~reads_with_comma).sum())
    need_comma = int((reads_with_comma & ~reads_with_point).sum())
    ambiguous = np.flatnonzero(reads_with_point & reads_with_comma & matches(texts, "[.,]"))
    example = texts[ambiguous[0]].as_py() if len(ambiguous) else None
    return need_point, need_comma, example


def written_units(texts: pa.Array, header_unit: str | None = None) -> list[str]:
    """The units written with the numbers, as in "2.5 h". Mixed units of time give the one that they are brought to."""
    if not matches(texts, "[A-Za-z]").any():
        return []
    quantities = quantities_in(_tidied(texts), header_unit)
    return quantities.units if quantities else []


def matches(texts: pa.Array, pattern: str) -> Array:
    """A mask of the texts in which the pattern is found. Patterns are in RE2's syntax."""
    return pc.match_substring_regex(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def floats(digits: pa.Array) -> Array:
    """The values of texts that are well-formed numbers. NaN where one is empty or null."""
    filled = pc.if_else(pc.equal(digits, ""), None, digits)
    return pc.cast(filled, pa.float64()).to_numpy(zero_copy_only=False)


def _number_pattern(decimal: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:{_GROUP_MARKS[decimal]}\d{{3}})+|\d+)"
    exponent = r"(?:[eE][+-]?\d+)?"
    return rf"^[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+){exponent}$"


def _cast_plain_numbers(texts: pa.Array) -> Array | None:
    """The fast way. It gives None unless every text is a number as a program would write it."""
    try:
        return pc.cast(texts, pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None


def _parse_written_numbers(texts: pa.Array, decimal: str, header_unit: str | None) -> Array:
    values = parse_plain_numbers(texts, decimal)
    if quantities := quantities_in(texts, header_unit):
        terms = parse_plain_numbers(quantities.figures, decimal) * quantities.weights
        values = np.where(values == 0, 0.0, values * quantities.bare_weight)  # Zero needs no unit.
        sums = np.bincount(quantities.text_of_figure, terms, minlength=len(texts))
        values[quantities.text_of_figure] = sums[quantities.text_of_figure]
        return values
    if not pc.any(pc.match_substring(texts, ":")).as_py():
        return values
    hours, minutes, seconds = map(floats, pc.extract_regex(texts, _HOURS_MINUTES_SECONDS).flatten())
    return np.where(np.isnan(hours), values, hours + minutes / 60 + np.nan_to_num(seconds) / HOUR)


def _tidied(texts: pa.Array) -> pa.Array:
    for pattern, replacement in _TIDYING.items():
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts
