"""The meanings that a row can have, and the failure modes of the rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.choices import FAILING, MEANINGS
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.labels import is_raised

# Arrays hold a meaning as its kind: the place of its name in this list.
MEANING_NAMES = list(MEANINGS)
REPAIR = MEANING_NAMES.index("repair")
REPLACEMENT = MEANING_NAMES.index("replacement")
FAILED_BEFORE = MEANING_NAMES.index("failed_before")
FAILED_BETWEEN = MEANING_NAMES.index("failed_between")
PLANNED = MEANING_NAMES.index("planned")
PREVENTIVE = MEANING_NAMES.index("preventive")
INSTALLATION = MEANING_NAMES.index("installation")
START = MEANING_NAMES.index("start")
END = MEANING_NAMES.index("end")
RESTORED = MEANING_NAMES.index("restored")
CONDITIONS = MEANING_NAMES.index("conditions")
IGNORE = MEANING_NAMES.index("ignore")
UNDECIDED = -1

_IS_FAILURE = np.isin(MEANING_NAMES, FAILING)


@dataclass
class Meanings:
    """For each row, the `kind` of its meaning, and the place of its `mode` in `modes`."""

    kind: Array
    mode: Array
    modes: list[str]

    @property
    def failures(self) -> Array:
        return _IS_FAILURE[self.kind]

    def named(self, rows: Array) -> tuple[pd.Series, list[str]]:
        """The mode of each of these failures, and the modes that replace the unit.

        A Fleet's mode either always replaces or never does, so one that sometimes does becomes two.
        """
        mode = self.mode[rows]
        replaces = self.kind[rows] == REPLACEMENT
        ever_repairs = np.bincount(mode[~replaces], minlength=len(self.modes)) > 0
        ever_replaces = np.bincount(mode[replaces], minlength=len(self.modes)) > 0

        names_if_replaced = list(self.modes)
        for place in np.flatnonzero(ever_repairs & ever_replaces):
            names_if_replaced[place] += " (replaced)"
        names = pd.Categorical([*self.modes, *names_if_replaced])
        of_rows = names.take(np.where(replaces, len(self.modes) + mode, mode))
        replacing = sorted(names_if_replaced[place] for place in np.flatnonzero(ever_replaces))
        return pd.Series(of_rows), replacing


def type_column(sheet: Sheet) -> Column | None:
    """The column whose labels say what a row means: the record type, or else the failure mode."""
    return sheet.roles.get("event") or sheet.roles.get("mode")


def kinds_by_file(sheet: Sheet) -> Array:
    """For each row, the kind that its file or sheet gives it, or UNDECIDED."""
    meanings = [sheet.meaning_of_file.get(name) for name in sheet.table.names]
    kinds = [MEANING_NAMES.index(meaning) if meaning else UNDECIDED for meaning in meanings]
    return np.array(kinds)[sheet.table.origin]


def is_ticked(column: Column) -> bool:
    """Whether it holds only a mark such as X, so that a blank is the opposite."""
    labels = column.labels.categories
    return len(labels) == 1 and is_raised(labels[0])


def rows_whose_label(column: Column, passes: Callable[[str], object]) -> Array:
    """True at the rows whose label passes the test, which is put to each distinct label once."""
    passing = np.flatnonzero([bool(passes(label)) for label in column.labels.categories])
    return np.isin(column.labels.codes, passing)
