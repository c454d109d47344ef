"""The unit, and the multiple of it, that a header names."""

import re
import unicodedata

from relcore.ingest.values.vocabulary import words_of
from relcore.records.units import UNIT_NAMED

_THOUSAND_HOURS = r"(?i)(?<![\d,.])(1[,. ]?000|thousand)\W*h"
_MULTIPLES = {  # 0: the pattern catches the power of ten
    r"(?<!\d)(?:10(?: ?\^ ?|\*\*|(?=[²³⁴-⁹]))|1e\+?)([\d²³⁴-⁹])": 0,
    r"(?<![\d,.])1[,. ]?000[,. ]?000\b|\b(?:millions?|millionen|millones|mio)\b": 1e6,
    r"(?<![\d,.])1[,. ]?000\b(?! ?(?:rpm|kw|v)\b)|\b000'?s?\b|\b(?:thousands?|tsd|tausend)\b": 1e3,
}


def unit_in(header: str) -> str | None:
    """The unit that a header names, as in "Downtime (h)" or "exposure_khours"."""
    if re.search(_THOUSAND_HOURS, header):
        return "thousand hours"
    if re.search(r"(?i)(?<![:\w])m+:s+\b", header):
        return "minutes"
    if hours_dot_minutes(header):
        return "hours"
    words = words_of(re.sub("|".join(_MULTIPLES), " ", header, flags=re.IGNORECASE))
    bracketed = re.search(r"[(\[]", header)
    named = [UNIT_NAMED[w] for w in words if w in UNIT_NAMED and (len(w) > 1 or bracketed or w in ("h", "d"))]
    return named[-1] if named else None


def multiple_in(header: str) -> float:
    """What a header says that its figures are multiples of, as in "Exposure (10^6 h)", unless its unit holds that."""
    if not re.search(_THOUSAND_HOURS, header):
        for pattern, multiple in _MULTIPLES.items():
            if found := re.search(pattern, header, re.IGNORECASE):
                return multiple or 10.0 ** int(unicodedata.normalize("NFKD", found[1]))
    return 1.0


def hours_dot_minutes(header: str) -> bool:
    return bool(re.search(r"(?i)\bh+[.,]mm\b", header))
