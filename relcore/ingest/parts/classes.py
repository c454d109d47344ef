"""Classes of asset from the way in which their names begin."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError

MOST_CLASSES = 60
LEAST_SHARE_CLASSED = 0.6
"""Prefixes make classes only if at least this share of the assets have theirs in common with another."""

_LETTERS = re.compile(r"[^\W\d_]+")
_UP_TO_NUMBER = re.compile(r"[\W\d_]*([^\W\d_]\D*)")
_SEPARATORS = " -_./#:"


def suggest_classes(assets: Iterable[str]) -> dict[str, list[str]]:
    """Propose classes of asset from the letters with which the assets' names begin.

    A plant's number before the letters is passed over, as in "10-P-101A". So are words that all the names begin with.

    Parameters
    ----------
    assets : iterable of str
        The names. Each may come many times.

    Returns
    -------
    dict
        For each class, the prefixes of its assets. Give it to `read` as `class_rules`, as it is or renamed. It is
        empty unless the names fall into two classes or more, and most assets share theirs with another.

    Examples
    --------
    >>> rc.suggest_classes(["P-101A", "P-101B", "P-205", "FAN 1", "FAN 2"])
    {'P': ['P'], 'FAN': ['FAN']}
    """
    if isinstance(assets, str | bytes | pd.DataFrame) or not isinstance(assets, Iterable):
        raise RelcoreError('Give the names of the assets, such as reading.orders["asset"].')
    names = pd.Series(list(assets), dtype=object).dropna().astype("str").unique().tolist()
    for prefixes in _ways_to_cut(names):
        spelling = {prefix.casefold(): prefix for prefix in reversed(prefixes)}
        sizes = Counter(prefix.casefold() for prefix in prefixes if prefix)
        in_company = sum(size for size in sizes.values() if size > 1)
        if 1 < len(sizes) <= MOST_CLASSES and in_company >= LEAST_SHARE_CLASSED * len(names):
            return {spelling[key]: [spelling[key]] for key, _ in sizes.most_common()}
    return {}


def _ways_to_cut(names: Sequence[str]) -> Iterable[list[str]]:
    """All up to the number; or the first word alone; or, where that is one for all, up to the second or the third."""
    yield [found[1].rstrip(_SEPARATORS) if (found := _UP_TO_NUMBER.match(name)) else "" for name in names]
    words = [list(_LETTERS.finditer(name)) for name in names]
    for last in range(3):
        prefixes = [
            name[own[0].start() : own[last].end()] if len(own) > last else ""
            for name, own in zip(names, words, strict=True)
        ]
        yield prefixes
        if len({prefix.casefold() for prefix in prefixes}) > 1 or not all(len(own) > last + 1 for own in words):
            return


def classes_by_rules(names: pd.Index, rules: Mapping[str, Sequence[str]]) -> pd.Series:
    """The class of each name: that with the longest prefix. "P" begins "P-101" and "10-P-101", but not "PV-101"."""
    classes = pd.Series(index=names, dtype="str")
    owners = [(prefix.strip(), name) for name, prefixes in rules.items() for prefix in prefixes if prefix.strip()]
    folded = [name.casefold() for name in names]
    for prefix, name in sorted(owners, key=lambda owner: -len(owner[0])):
        before = r"[\W\d_]*" if prefix[0].isalpha() else ""
        after = r"(?![^\W\d_])" if prefix[-1].isalpha() else ""
        pattern = re.compile(before + re.escape(prefix.casefold()) + after)
        classes[classes.isna() & np.array([pattern.match(each) is not None for each in folded], bool)] = name
    return classes
