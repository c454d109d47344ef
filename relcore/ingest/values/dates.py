"""Dates as people write them, as seconds since 1970 (in UTC, where an offset is given)."""

from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.values.numerals import floats, matches

DAY = 86400.0
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SERIALS = (10_000, 80_000)  # 1927 to 2119, as a spreadsheet counts days
_SERIAL_OF_1970 = 25569
_CENTURY_PIVOT = 50

_MONTHS = (
    "jan ene|feb fév fev|mar mär mrz|apr abr avr|may mai mag|jun juin giu|jul juil lug|aug ago aoû aou"
    "|sep set|oct okt out ott|nov|dec dez dic déc"
)
_MONTH_OF = {name: number for number, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr)? ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zone>\d\d?):?(?P<part>\d\d)?)?"
)
_DATE = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
    r"(?P<a>\d{1,4}|\pL{3,})(?:st|nd|rd|th)?[-/., ]*(?:de |of )?"
    r"(?P<b>\d{1,2}|\pL{3,})(?:st|nd|rd|th)?[-/., ]*(?:de )?(?P<c>\d{4}|\d\d?)\.?"
    rf"(?:(?:t|[ ,:]+(?:at )?){_CLOCK})?$"
)
_MONTHS_ALONE = {
    r"^(\pL{3,})[-/., ]*((?:19|20)\d\d)$": r"15 \1 \2",
    r"^(\d\d?)[-/]((?:19|20)\d\d)$": r"\2-\1-15",
    r"^((?:19|20)\d\d)[-/](\d\d)$": r"\1-\2-15",
}
# Parts may touch only in 20190131 and 31JAN2019.
_SEPARATED = r"\d[-/. ]+\d+[-/. ]+\d|\pL{3}|^(?:19|20)\d{6}(?:$|[t ])"


class DateTexts:
    """Texts taken apart once, to be read in any order of day, month and year."""

    def __init__(self, texts: pa.Array) -> None:
        self.texts = texts

    def seconds(self, order: str) -> Array:
        """NaN where a text is no date. `order` matters only where the text itself leaves it open."""
        if self._iso is not None:
            return self._iso
        parts = self._parts
        a, b, c = (_number_or_month(parts[name]) for name in "abc")
        named_a, named_b = (matches(parts[name], r"^\pL") for name in "ab")
        short_c = ~matches(parts["c"], r"^\d{4}")
        year_first = matches(parts["a"], r"^\d{4}") | ((order == "ymd") & short_c & ~named_a & ~named_b)
        month_first = ~year_first & (named_a | ((order == "mdy") & ~named_b))
        year, day = np.where(year_first, a, c), np.select([year_first, month_first], [c, b], a)
        month = np.where(month_first, a, b)
        whole_year = np.where(year_first, matches(parts["a"], r"^(\d\d)+$"), matches(parts["c"], r"^\d\d"))
        year = np.where(year < 100, year + np.where(year < _CENTURY_PIVOT, 2000, 1900), year)
        valid = whole_year & (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
        months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
        first, following = (m.astype("datetime64[D]").astype(float) for m in (months, months + 1))
        days = np.where(valid & (first + day <= following), first + day - 1, np.nan)
        return days * DAY + _clock_seconds(parts)

    def possible_orders(self) -> tuple[list[str], str]:
        """The orders that read about the most texts, if they disagree on any; and a text that they disagree on."""
        if self._iso is not None:
            return [], ""
        dashed = matches(self.texts, r"^\d\d-\d\d?-\d\d?(\D|$)").any()
        read = {order: self.seconds(order) for order in ORDERS if order != "ymd" or dashed}
        found = {order: ~np.isnan(seconds) for order, seconds in read.items()}
        best = max(found, key=lambda order: found[order].sum())
        rivals, example = [best], ""
        for order in found:
            own, lost = (found[order] & ~found[best]).sum(), (found[best] & ~found[order]).sum()
            differ = np.flatnonzero(found[order] & found[best] & (read[order] != read[best]))
            if len(differ) and own >= 0.1 * lost:
                rivals, example = [*rivals, order], self.texts[differ[0]].as_py()
        settled = all(np.array_equal(read[best], seconds, equal_nan=True) for seconds in read.values())
        return [] if settled else rivals, example

    @cached_property
    def has_months(self) -> bool:
        """Whether some texts name a month and no day. They are read as its 15th."""
        return self._iso is None and bool(matches(self.texts, "|".join(_MONTHS_ALONE)).any())

    @cached_property
    def _iso(self) -> Array | None:
        for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
            try:
                seconds = pc.cast(pc.cast(self.texts, kind), pa.int64()).to_numpy(zero_copy_only=False) / 1e6
            except pa.ArrowInvalid:
                continue
            return np.where(np.abs(seconds / (365.25 * DAY) - 30) < 200, seconds, np.nan)
        return None

    @cached_property
    def _parts(self) -> dict[str, pa.Array]:
        texts = _lowered(self.texts)
        if self.has_months:
            for pattern, middle in _MONTHS_ALONE.items():
                texts = pc.replace_substring_regex(texts, pattern, middle)
        return _fields(pc.if_else(pc.match_substring_regex(texts, _SEPARATED), texts, ""), _DATE)


def parse_times_of_day(texts: pa.Array) -> Array:
    """Seconds since midnight; NaN where a text is no time of day."""
    texts = pc.replace_substring_regex(_lowered(texts), r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3")
    parts = _fields(texts, f"^{_CLOCK}$")
    return np.where(matches(texts, ":|[ap]m"), _clock_seconds(parts), np.nan) + 0 * floats(parts["hour"])


def with_colons(texts: pa.Array) -> pa.Array:
    """Times of day such as 2230 or 22.30, as 22:30. Fractions of a day are left alone."""
    if matches(texts, r"^([1-9]|[01]\d|2[0-3])[.,]?[0-5]\d$").any():
        return pc.replace_substring_regex(texts, r"^(\d\d?)[.,]?(\d\d)$", r"\1:\2")
    return texts


def from_serials(numbers: Array) -> Array:
    inside = (numbers > SERIALS[0]) & (numbers < SERIALS[1])
    return np.where(inside, np.round((numbers - _SERIAL_OF_1970) * DAY), np.nan)


def timestamps(seconds: Array) -> pd.DatetimeIndex:
    return pd.to_datetime(np.where(np.isfinite(seconds), np.round(seconds), np.nan), unit="s")


def written(seconds: float) -> str:
    return str(timestamps(np.array([seconds]))[0]).removesuffix(" 00:00:00")


def _lowered(texts: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.utf8_lower(texts), "[\\s\u00a0\u202f]+", " ")


def _fields(texts: pa.Array, pattern: str) -> dict[str, pa.Array]:
    found = pc.extract_regex(texts, pattern)
    return dict(zip(found.type.names, found.flatten(), strict=True))


def _number_or_month(part: pa.Array) -> Array:
    encoded = part.fill_null("").dictionary_encode()
    values = [
        float(text) if text.isdigit() else _MONTH_OF.get(text[:4], _MONTH_OF.get(text[:3], np.nan))
        for text in encoded.dictionary.to_pylist()
    ]
    return np.array(values, float)[encoded.indices.to_numpy()]


def _clock_seconds(parts: dict[str, pa.Array]) -> Array:
    hour, minute, second, zone, part = (
        np.nan_to_num(floats(pc.replace_substring(parts[name], ",", ".")))
        for name in ("hour", "minute", "second", "zone", "part")
    )
    halved = matches(parts["half"], ".")
    valid = (hour <= np.where(halved, 12, 24)) & (minute < 60) & (second < 61)
    hour = np.where(halved, hour % 12 + 12 * matches(parts["half"], "p"), hour)
    offset = np.where(matches(parts["sign"], "-"), -1, 1) * (zone * 3600 + part * 60)
    return np.where(valid, hour * 3600 + minute * 60 + second - offset, np.nan)
