"""The words of names, with each misspelling and abbreviation counted as the word that it stands for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.language import Kind
from relcore.ingest.parts.spelling import (
    LONGEST_ABBREVIATION,
    SHORTEST_ABBREVIATION,
    is_contraction,
    is_truncation,
    misspellings,
)

MOST_WORDS = 400
"""Abbreviations are looked for among the commonest words only."""

ALIKE = 0.4
"""Two words keep the same company if the cosine between the counts of their neighbours is at least this."""
FEWEST_NEIGHBOURS = 5
"""With fewer, a word's company says nothing."""

SHORTEST_ROOT = 5
LONGEST_ENDING = 3
"""In an unknown language, words that share such a root and differ only in such an ending are forms of one word."""

Pair = tuple[int, int]


class Terms:
    """`of_token` gives each token its term, which is a place in the stems.

    `pairs` counts the `uses` of each `main` word with the `qualifier` beside it, the commonest first.
    """

    def __init__(self, descriptions: Descriptions) -> None:
        self._descriptions = descriptions
        self._place_of = {stem: place for place, stem in enumerate(descriptions.stems)}
        self._of_stem = np.arange(len(descriptions.stems))
        spelt = zip(descriptions.tokens.keys, descriptions.tokens.spellings, strict=True)
        self._with_initial = {key for key, written in spelt if written[1:2] in ("/", ".")}
        self._merge(misspellings(self._uses()))
        if not descriptions.language.is_known:
            self._merge(dict(_inflections(self._uses())))
        self._merge(dict(self._abbreviations()))
        self.of_token = self._of_stem[descriptions.stem]
        self.pairs = self._pairs()

    def in_one_word(self, pairs: pd.DataFrame) -> dict[int, Pair]:
        """The terms that are one of these pairs run together, as "handrail" is, or its initials, as "a/c" is."""
        descriptions = self._descriptions
        stems = descriptions.stems
        forms = defaultdict(list)
        for place in np.flatnonzero(np.isin(self._of_stem, pairs[["main", "qualifier"]])).tolist():
            forms[self._of_stem[place]].append(stems[place])
        uses = self._uses()
        joined: dict[int, Pair] = {}
        for main, qualifier in zip(pairs["main"].tolist(), pairs["qualifier"].tolist(), strict=True):
            first, second = self.in_order(main, qualifier)
            words = [one + other for one in forms[first] for other in forms[second]]
            words += self._with_initial & {stems[first][0] + stems[second][0]}
            for word in words:
                if word in uses:
                    joined.setdefault(self._place_of[word], (main, qualifier))
        return joined

    def in_order(self, main: int, qualifier: int) -> Pair:
        """As the language writes them."""
        return (main, qualifier) if self._descriptions.language.main_word_first else (qualifier, main)

    def _merge(self, meant: Mapping[str, str]) -> None:
        merged = np.arange(len(self._of_stem))
        for word, target in meant.items():
            merged[self._place_of[word]] = self._place_of[meant.get(target, target)]
        self._of_stem = merged[self._of_stem]

    def _uses(self) -> dict[str, float]:
        """The commonest first."""
        descriptions = self._descriptions
        things = descriptions.things
        uses = np.bincount(self._of_stem[descriptions.stem[things]], descriptions.weight[things])
        used = {descriptions.stems[place]: uses[place] for place in np.flatnonzero(uses).tolist()}
        return dict(sorted(used.items(), key=lambda entry: (-entry[1], entry[0])))

    def _pairs(self) -> pd.DataFrame:
        descriptions = self._descriptions
        things = descriptions.things
        joins_so_far = np.cumsum(descriptions.kind == Kind.JOIN)
        are_neighbours = np.diff(things - joins_so_far[things]) == 1
        first = things[:-1][are_neighbours]
        second = things[1:][are_neighbours]
        main, qualifier = (first, second) if descriptions.language.main_word_first else (second, first)
        pairs = pd.DataFrame(
            {
                "main": self._of_stem[descriptions.stem[main]],
                "qualifier": self._of_stem[descriptions.stem[qualifier]],
                "uses": descriptions.weight[main],
            }
        )
        counted = pairs.groupby(["main", "qualifier"], as_index=False)["uses"].sum()
        return counted.sort_values("uses", ascending=False, kind="stable")

    def _abbreviations(self) -> Iterator[tuple[str, str]]:
        uses = self._uses()
        words = list(uses)[:MOST_WORDS]
        company = self._company(words)
        for place, short in enumerate(words):
            if len(short) > LONGEST_ABBREVIATION:
                continue
            for other, word in enumerate(words):
                is_contracted = word[0] == short[0] and self._is_contraction(short, word)
                if not (is_contracted or is_truncation(short, word)):
                    continue
                is_rarer = place > other
                if _is_used_alike(company[place], company[other], if_unknown=is_contracted or is_rarer):
                    is_the_word = len(short) == LONGEST_ABBREVIATION and not is_rarer  # As "mount" is of "mounting".
                    yield (word, short) if is_the_word else (short, word)
                    break

    def _is_contraction(self, short: str, word: str) -> bool:
        """Also where it is the word's initial and its end, as "g/box" is."""
        could_keep_end = short in self._with_initial and SHORTEST_ABBREVIATION < len(short) < len(word)
        return (could_keep_end and word.endswith(short[1:])) or is_contraction(short, word)

    def _company(self, words: list[str]) -> Array:
        """For each of the words, how often each of them stands before it, and then how often after it."""
        row_of = np.full(len(self._of_stem), -1)
        row_of[[self._place_of[word] for word in words]] = np.arange(len(words))
        pairs = self._pairs()
        main = row_of[pairs["main"]]
        qualifier = row_of[pairs["qualifier"]]
        both = (main >= 0) & (qualifier >= 0)
        counts = np.zeros((len(words), len(words)))
        counts[main[both], qualifier[both]] = pairs["uses"][both]
        return np.hstack([counts, counts.T])


def _is_used_alike(short: Array, full: Array, *, if_unknown: bool) -> bool:
    if min(short.sum(), full.sum()) < FEWEST_NEIGHBOURS:
        return if_unknown
    # Roots keep one frequent neighbour from deciding alone.
    return bool(np.sqrt(short) @ np.sqrt(full) >= ALIKE * np.sqrt(short.sum() * full.sum()))


def _inflections(uses: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    commonest_with_root: dict[str, str] = {}
    for word in uses:
        roots = [word[:length] for length in range(max(len(word) - LONGEST_ENDING, SHORTEST_ROOT), len(word) + 1)]
        target = next((commonest_with_root[root] for root in reversed(roots) if root in commonest_with_root), None)
        if target:
            yield word, target
        else:
            commonest_with_root |= dict.fromkeys(roots, word)
