"""Numbers as people write them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array

_GROUPED = r"^[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d+)(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?$"
_PATTERN = {".": _GROUPED.format(group=", '", point="."), ",": _GROUPED.format(group=". '", point=",")}
_CLOCK = r"^(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?$"
_UNIT = r"(?i)([\d.,]) ?(?:h|hrs?|hours?|min|minutes?|d|days?|km|miles|cycles|years?)$"


def parse_numbers(texts: pa.Array, decimal: str) -> Array:
    """NaN where a text is no number. "2:30" is 2.5, and a closing "+" is left for the caller to notice."""
    if decimal == ".":
        try:
            values = pc.cast(texts, pa.float64()).to_numpy(zero_copy_only=False)
            return np.where(np.isfinite(values), values, np.nan)
        except pa.ArrowInvalid:
            pass
    texts = _tidied(texts)
    plain = pc.replace_substring_regex(texts, "[, ']" if decimal == "." else "[. ']", "")
    plain = pc.if_else(pc.match_substring_regex(texts, _PATTERN[decimal]), pc.replace_substring(plain, ",", "."), "")
    values = floats(plain)
    if pc.any(pc.match_substring(texts, ":")).as_py():
        hours, minutes, seconds = map(floats, pc.extract_regex(texts, _CLOCK).flatten())
        values = np.where(np.isnan(hours), values, hours + minutes / 60 + np.nan_to_num(seconds) / 3600)
    return np.where(np.isfinite(values), values, np.nan)


def decimal_votes(texts: pa.Array) -> tuple[int, int, str | None]:
    """How many texts need a decimal point, how many a decimal comma, and one that reads either way."""
    texts = _tidied(texts)
    point, comma = (matches(texts, _PATTERN[mark]) for mark in ".,")
    either = np.flatnonzero(point & comma & matches(texts, "[.,]"))
    return int((point & ~comma).sum()), int((comma & ~point).sum()), texts[either[0]].as_py() if len(either) else None


def written_units(texts: pa.Array) -> list[str]:
    """The units written after the numbers, as in "2.5 h"."""
    marked = texts.filter(pc.match_substring_regex(texts, _UNIT))
    return pc.unique(pc.utf8_lower(pc.replace_substring_regex(marked, r"^[^A-Za-z]*", ""))).to_pylist()


def matches(texts: pa.Array, pattern: str) -> Array:
    return pc.match_substring_regex(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def floats(digits: pa.Array) -> Array:
    """Of texts that are well-formed numbers, empty or null."""
    return pc.cast(pc.if_else(pc.equal(digits, ""), None, digits), pa.float64()).to_numpy(zero_copy_only=False)


def _tidied(texts: pa.Array) -> pa.Array:
    for pattern, replacement in (
        ("[\u00a0\u202f\u2009’]", " "),
        (r"^[−–]|^\((.*)\)$|^([\d., ]+)-$", r"-\1\2"),
        (r"^(-?)[$€£] ?| ?[$€£+]$", r"\1"),
        (_UNIT, r"\1"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts
