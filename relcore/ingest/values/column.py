"""One column of text, in which each distinct value is looked at once."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.values.dates import DateTexts, parse_times_of_day
from relcore.ingest.values.numerals import matches, parse_numbers
from relcore.ingest.values.vocabulary import header_score

SAMPLE = 2000
_BLANK = pa.array(
    ["", "-", "--", "—", "–", "?", "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "nat", "null", "<na>", "k.a.", "\\n"]
)
_NO_VALUE = r"(?i)^(none|nil|unknown|missing|open|tbd|00[./]00[./]0000|0000-00-00|00000000)$"


class Column:
    """`typed` says that its numbers were stored as numbers, so that their decimal mark is a point."""

    def __init__(self, name: str, cells: pa.Array, *, typed: bool = False) -> None:
        self.name, self.cells, self.typed = name, cells, typed

    @cached_property
    def _encoded(self) -> tuple[Array, pa.Array]:
        encoded = self.cells.dictionary_encode()
        texts = pc.utf8_trim(pc.utf8_trim_whitespace(encoded.dictionary), "\u200b\ufeff")
        filled = ~pc.is_in(pc.utf8_lower(texts), _BLANK).to_numpy(zero_copy_only=False)
        return np.where(filled, np.cumsum(filled) - 1, -1)[encoded.indices.to_numpy()], texts.filter(filled)

    @property
    def codes(self) -> Array:
        """For each row its place in `texts`, or -1 where it is blank."""
        return self._encoded[0]

    @property
    def texts(self) -> pa.Array:
        return self._encoded[1]

    def spread(self, per_text: Array, blank: object = np.nan) -> Array:
        """From one value for each text to one for each row."""
        return np.append(per_text, np.array([blank], per_text.dtype))[self.codes]

    @cached_property
    def has_value(self) -> Array:
        """False also at words such as "none", which in a column of numbers or dates mean a blank."""
        return self.spread(~matches(self.texts, _NO_VALUE), False)

    @property
    def marked_open(self) -> Array:
        """Where a figure is followed by "+": a time without failure, or a repair not yet finished."""
        return self.spread(pc.ends_with(self.texts, "+").to_numpy(zero_copy_only=False), False)

    @cached_property
    def labels(self) -> pd.Categorical:
        """The texts as labels. Spellings that differ in case or spacing become the most common of them."""
        spelled = pc.utf8_normalize(pc.replace_substring_regex(self.texts, "[\\s\u00a0]+", " "), "NFC")
        names = pd.DataFrame({"text": spelled.to_pandas(), "key": pc.utf8_lower(spelled).to_pandas()})
        if names["key"].is_unique:
            usual = names.sort_values("key")
        else:
            names["rows"] = np.bincount(self.codes + 1, minlength=len(names) + 1)[1:]
            usual = names.sort_values(["key", "rows", "text"], ascending=[True, False, True]).drop_duplicates("key")
        codes = pd.Index(usual["key"]).get_indexer(names["key"])
        return pd.Categorical.from_codes(self.spread(codes, -1), pd.Index(usual["text"].array), validate=False)

    @cached_property
    def dates(self) -> DateTexts:
        return DateTexts(self.texts)

    @cached_property
    def sample(self) -> "Column":
        """Enough of the filled cells to tell what the column holds."""
        if len(self.cells) <= SAMPLE:
            return self
        filled = self.cells.filter(pc.not_equal(self.cells, ""))
        picks = np.unique(np.linspace(0, len(filled) - 1, min(SAMPLE, len(filled))).astype(int))
        return Column(self.name, filled.take(picks), typed=self.typed)

    @cached_property
    def kind(self) -> str:
        """What most cells hold: "date", "clock" (h:mm), "number" or "text"; else "empty"."""
        sample = self.sample
        if not sample.has_value.any():
            return "empty"

        def mostly(*readings: Array) -> bool:
            return bool(sample.spread(~np.isnan(np.fmax.reduce(readings)), False)[sample.has_value].mean() >= 0.6)

        if mostly(sample.dates.seconds("dmy"), sample.dates.seconds("mdy")) and not self._plain_integers:
            return "date"
        # Six bare digits may be a time of day, but are more often an asset's number or an odometer's.
        if mostly(np.where(matches(sample.texts, r"^\d+$"), np.nan, parse_times_of_day(sample.texts))):
            return "clock"
        return "number" if mostly(*(parse_numbers(sample.texts, mark) for mark in ".,")) else "text"

    @property
    def _plain_integers(self) -> bool:
        """Eight digits are a date only if nearly all read as one, and the header names no number or quantity."""
        counted = any(header_score(self.name, role) > 2 for role in ("asset", "exposure", "lifetime"))
        counted &= not header_score(self.name, "date")
        unlike = counted or np.isnan(self.sample.dates.seconds("dmy")).mean() > 0.02
        return bool(unlike and matches(self.sample.texts, r"^\d+$").all())

    def text_at(self, row: int) -> str:
        return self.cells[row].as_py().strip()


def label_key(label: object) -> str:
    """What is left of a label when case and spacing are set aside."""
    return " ".join(str(label).split()).lower()


def positions(labels: Iterable[object], among: Iterable[object]) -> Array:
    """Where each label stands among the others, whatever its case; -1 if nowhere."""
    index = {label_key(label): place for place, label in enumerate(among)}
    return np.array([index.get(label_key(label), -1) for label in labels], int)
