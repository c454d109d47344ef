"""Figures written with their units: "6 horas", "1 h 30 min", "0 days 01:10:00", "PT1H30M" or "120 km".

A text's shape is what is left when each figure is replaced by a mark, as in "# h # min". A column has few shapes,
so each is understood once, however many rows there are.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.values.unit_words import JOINING_WORDS, UNIT_OF_WORD, folded
from relcore.records.units import DAYS_IN

_FIGURE = r"\d+(?:[., ']\d+)*(?:e[+-]?\d+)?"
_BEGINS_AS_QUANTITY = r"^-?(?:[\d.,]|[Pp][Tt]?\d).*[A-Za-z]"
_CLOCK_OUT_OF_RANGE = r":(?:[6-9]|\d{3}|\d(?:\D|$))"
_PART = re.compile(
    r"(?P<figures>#(?::#){0,2})\.? ?(?P<word>[a-z]*)(?:\(e?[sn]\))?\.?,? ?"
    rf"(?:(?:{'|'.join(sorted(JOINING_WORDS))}) |\+)?"
)
_ISO_8601 = re.compile(r"p(#y)?(#m)?(#w)?(#d)?(?:t(#h)?(#m)?(#s)?)?")
_ISO_UNITS = ("years", "months", "weeks", "days", "hours", "minutes", "seconds")
# Alone, "5 m" may be a length and "2S" a name. These letters are units only in a column that also has hours.
_LETTERS_BESIDE_HOURS = {"m": "minutes", "s": "seconds", "j": "days", "w": "weeks"}
_WORDS_AND_LETTERS = UNIT_OF_WORD | _LETTERS_BESIDE_HOURS
_SIXTIETH_OF = {"hours": "minutes", "minutes": "seconds"}
_SECONDS_IN = {unit: round(days * 86400) for unit, days in DAYS_IN.items()}

Term = tuple[str, int]
"""The unit of one figure, and its sign."""


@dataclass(frozen=True)
class Quantities:
    """The texts of a column that have a unit, taken apart into their figures."""

    units: list[str]
    """The unit of the column. Units of time are brought to one; several are left only if they cannot be."""
    figures: pa.Array
    text_of_figure: Array
    weights: Array
    """What one of each figure is worth in the column's unit."""
    bare_weight: float
    """The same for a figure without a unit. It is NaN where nothing says which of several units is meant."""


def quantities_in(texts: pa.Array, header_unit: str | None = None) -> Quantities | None:
    """None where no text has a unit. `header_unit` is that of the figures which have none of their own."""
    if not pc.any(pc.match_substring_regex(texts, _BEGINS_AS_QUANTITY)).as_py():
        return None
    texts = pc.replace_substring_regex(pc.utf8_lower(texts), "[\\s\u00a0]+", " ")
    texts = pc.replace_substring_regex(texts, r"^(-?)([.,]\d)", r"\10\2")
    texts = pc.if_else(pc.match_substring_regex(texts, f"#|{_CLOCK_OUT_OF_RANGE}"), "", texts)
    encoded = pc.replace_substring_regex(texts, _FIGURE, "#").dictionary_encode()
    shapes = [folded(shape) for shape in encoded.dictionary.to_pylist()]
    terms = _terms_of_shapes(shapes)
    if not any(of_shape and re.search("[a-z]", shape) for shape, of_shape in zip(shapes, terms, strict=True)):
        return None

    written = {unit for of_shape in terms for unit, _ in of_shape}
    bare_unit = header_unit if {"#", "-#"} & set(shapes) else None
    units = _column_units(written, bare_unit)
    weights = np.zeros((len(shapes), max(map(len, terms))))
    for of_shape, row in zip(terms, weights, strict=True):
        row[: len(of_shape)] = [sign * _worth(unit, units) for unit, sign in of_shape]

    weights = weights[encoded.indices.to_numpy()]
    text_of_figure, _ = np.nonzero(weights)
    return Quantities(
        units=units,
        figures=_figures_of(texts.filter(weights.any(axis=1))),
        text_of_figure=text_of_figure,
        weights=weights[weights != 0],
        bare_weight=_bare_weight(bare_unit, written, units),
    )


def is_quantity(text: str) -> bool:
    """Whether this one text is a figure with a unit."""
    if not re.match(_BEGINS_AS_QUANTITY, text):
        return False
    shape = re.sub(_FIGURE, "#", folded(text))
    return "#" not in text and bool(_terms(shape, _WORDS_AND_LETTERS))


def _figures_of(texts: pa.Array) -> pa.Array:
    """All the figures of the texts, in order."""
    pieces = pc.split_pattern(pc.replace_substring_regex(texts, _FIGURE, r"#\0#"), "#").flatten()
    return pieces.filter(pc.match_substring_regex(pieces, r"^\d"))


def _terms_of_shapes(shapes: list[str]) -> list[list[Term]]:
    with_letters = [_terms(shape, _WORDS_AND_LETTERS) for shape in shapes]
    if any(unit == "hours" for terms in with_letters for unit, _ in terms):
        return with_letters
    return [_terms(shape, UNIT_OF_WORD) for shape in shapes]


def _terms(shape: str, unit_of_word: dict[str, str]) -> list[Term]:
    """A term for each figure of the shape, or none if the shape is no quantity."""
    unsigned = shape.removeprefix("-")
    if iso := _ISO_8601.fullmatch(unsigned):
        units = [unit for unit, part in zip(_ISO_UNITS, iso.groups(), strict=True) if part]
    else:
        units = _units_of_parts(unsigned, unit_of_word)
    if len(units) > 1 and not _descend(units):
        return []
    sign = -1 if shape.startswith("-") else 1
    if "+" in shape:  # pandas writes minus one hour as "-1 days +23:00:00".
        return [(unit, sign if place == 0 else 1) for place, unit in enumerate(units)]
    return [(unit, sign) for unit in units]


def _units_of_parts(shape: str, unit_of_word: dict[str, str]) -> list[str]:
    parts = list(_PART.finditer(shape))
    if "".join(part[0] for part in parts) != shape:
        return []
    units: list[str] = []
    for part in parts:
        sixtieths = part["figures"].count(":")
        if part["word"]:
            units.append(unit_of_word.get(part["word"], ""))
        elif sixtieths:
            units.append("hours")
        else:  # The 30 of "2h30".
            units.append(_SIXTIETH_OF.get(units[-1], "") if units else "")
        for _ in range(sixtieths):
            units.append(_SIXTIETH_OF.get(units[-1], ""))
    return units if all(units) else []


def _descend(units: list[str]) -> bool:
    """Whether they are units of time, each shorter than the one before."""
    are_times = all(unit in _SECONDS_IN for unit in units)
    return are_times and all(_SECONDS_IN[left] > _SECONDS_IN[right] for left, right in pairwise(units))


def _column_units(written: set[str], bare_unit: str | None) -> list[str]:
    """Mixed times take the unit of the bare figures. Failing that, hours, or the shortest if all are longer."""
    if not written <= set(_SECONDS_IN):
        return sorted(written)
    if bare_unit in _SECONDS_IN:
        return [bare_unit]
    shortest = min(written, key=_SECONDS_IN.__getitem__)
    if len(written) > 1 and _SECONDS_IN[shortest] < _SECONDS_IN["hours"]:
        return ["hours"]
    return [shortest]


def _worth(unit: str, column_units: list[str]) -> float:
    if unit in column_units:
        return 1.0
    return _SECONDS_IN[unit] / _SECONDS_IN[column_units[0]]


def _bare_weight(bare_unit: str | None, written: set[str], column_units: list[str]) -> float:
    return 1.0 if bare_unit in column_units or len(written) == 1 else np.nan
