"""The unit, and the multiple of it, that a header names."""

import re
import unicodedata

from relcore.ingest.values.vocabulary import words_of
from relcore.records.units import UNIT_NAMED

_THOUSAND_HOURS = r"(?i)(?<![\d,.])(1[,. ]?000|thousand)\W*h"
_MINUTES_COLON_SECONDS = r"(?i)(?<![:\w])m+:s+\b"
_HOURS_DOT_MINUTES = r"(?i)\bh+[.,]mm\b"

_POWER_OF_TEN = r"(?<!\d)(?:10(?: ?\^ ?|\*\*|(?=[²³⁴-⁹]))|1e\+?)(?P<power>[\d²³⁴-⁹])"
_MILLIONS = r"(?<![\d,.])1[,. ]?000[,. ]?000\b|\b(?:millions?|millionen|millones|mio)\b"
_THOUSANDS = r"(?<![\d,.])1[,. ]?000\b(?! ?(?:rpm|kw|v)\b)|\b000'?s?\b|\b(?:thousands?|tsd|tausend)\b"
_ANY_MULTIPLE = "|".join([_POWER_OF_TEN, _MILLIONS, _THOUSANDS])

# Other single letters, such as "s" and "y", name a unit only in a header with brackets.
_UNMISTAKABLE_LETTERS = ("h", "d")


def unit_in(header: str) -> str | None:
    """The unit that a header names, as in "Downtime (h)" or "exposure_khours". Of several, the last."""
    if re.search(_THOUSAND_HOURS, header):
        return "thousand hours"
    if re.search(_MINUTES_COLON_SECONDS, header):
        return "minutes"
    if hours_dot_minutes(header):
        return "hours"
    has_brackets = "(" in header or "[" in header
    words = words_of(re.sub(_ANY_MULTIPLE, " ", header, flags=re.IGNORECASE))
    for word in reversed(words):
        is_clear = len(word) > 1 or has_brackets or word in _UNMISTAKABLE_LETTERS
        if is_clear and word in UNIT_NAMED:
            return UNIT_NAMED[word]
    return None


def multiple_in(header: str) -> float:
    """What a header says that its figures are multiples of, as in "Exposure (10^6 h)", unless its unit holds that."""
    if re.search(_THOUSAND_HOURS, header):
        return 1.0
    if found := re.search(_POWER_OF_TEN, header, re.IGNORECASE):
        plain_digit = unicodedata.normalize("NFKD", found["power"])
        return 10.0 ** int(plain_digit)
    if re.search(_MILLIONS, header, re.IGNORECASE):
        return 1e6
    if re.search(_THOUSANDS, header, re.IGNORECASE):
        return 1e3
    return 1.0


def hours_dot_minutes(header: str) -> bool:
    """Whether the header says "hh.mm", under which 2.30 is two and a half hours."""
    return bool(re.search(_HOURS_DOT_MINUTES, header))
