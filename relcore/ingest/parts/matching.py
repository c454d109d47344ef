"""Which part each description names, by the rules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from relcore.core.arrays import Array, firsts
from relcore.ingest.parts import grammar
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.language import Kind
from relcore.ingest.parts.spelling import is_slip, near_misses
from relcore.ingest.parts.tokens import Found, find, keys_of

Rules = Mapping[str, Sequence[str]]

# How near a mention is to what the order is about. The nearest wins.
QUALIFIER = 0
MAIN_WORD = 1
WORKED_ON = 2
REPLACED = 3

_NEARNESS = np.zeros(128, np.int8)
_NEARNESS[[ord(grammar.NAME), ord(grammar.SUBJECT), ord(grammar.PLACE)]] = MAIN_WORD
_NEARNESS[ord(grammar.WORKED_ON)] = WORKED_ON
_NEARNESS[ord(grammar.REPLACED)] = REPLACED


class Mentions(NamedTuple):
    """Places where parts are named: the description, the part, the first and last token, and their nearness."""

    text: Array
    part: Array
    first: Array
    last: Array
    nearness: Array

    def take(self, places: Array) -> "Mentions":
        return Mentions(*(values[places] for values in self))

    def winners(self) -> "Mentions":
        """The first of each description."""
        return self.take(firsts(self.text))


def named_parts(descriptions: Descriptions, rules: Rules) -> Mentions:
    """The one mention that gives its part to each description that has any. Parts count in the rules' order."""
    language = descriptions.language
    phrases = []
    parts = []
    for place, words in enumerate(rules.values()):
        stems = [stems_of(descriptions, word) for word in words]
        phrases += stems
        parts += [place for _ in stems]

    listed = {stem: number for number, stem in enumerate(dict.fromkeys(stem for phrase in phrases for stem in phrase))}
    numbers = dict(listed)
    unlisted = [stem for stem in descriptions.stems if stem not in listed and (stem,) not in language.kinds]
    for stem, target in near_misses(unlisted, listed):
        if is_slip(stem, target):
            numbers.setdefault(stem, listed[target])
    words = np.array([numbers.get(stem, len(listed)) for stem in descriptions.stems], int)[descriptions.stem]
    found = find_names(descriptions, words, [[listed[stem] for stem in phrase] for phrase in phrases])
    return ranked(descriptions, found, np.array(parts, int)).winners()


def stems_of(descriptions: Descriptions, phrase: str) -> tuple[str, ...]:
    """A rule's phrase as it is compared: without plurals, and without the "de" of "bomba de agua"."""
    language = descriptions.language
    keys = keys_of(phrase)
    joins = {
        word
        for length in (1, 2)
        for start in range(len(keys))
        for word in _join_at(descriptions, keys[start : start + length])
    }
    return tuple(language.stem(key) if key.isalpha() or not key.isascii() else key for key in keys if key not in joins)


def _join_at(descriptions: Descriptions, words: tuple[str, ...]) -> tuple[str, ...]:
    return words if descriptions.language.kinds.get(words) == Kind.JOIN else ()


def find_names(descriptions: Descriptions, words: Array, phrases: Sequence[Sequence[int]]) -> Found:
    """As `find`, with the joining words passed over."""
    kept = np.flatnonzero(descriptions.kind != Kind.JOIN)
    found = find(words[kept], phrases)
    return Found(kept[found.first], kept[found.last], found.phrase)


def ranked(descriptions: Descriptions, found: Found, part_of_phrase: Array) -> Mentions:
    """Within each description: the nearest to the work, then one that no longer phrase holds, then the first rule."""
    nearness_of_token = _NEARNESS[descriptions.role]
    if not descriptions.language.is_known:  # Then the names were not told from the other words.
        nearness_of_token = np.zeros_like(nearness_of_token)
    lengths = found.last - found.first + 1
    nearness = np.zeros(len(lengths), np.int8)
    longest_at = np.zeros(len(nearness_of_token), int)
    for step in range(lengths.max(initial=0)):
        tokens = np.minimum(found.first + step, found.last)
        nearness = np.maximum(nearness, nearness_of_token[tokens])
        np.maximum.at(longest_at, tokens, lengths)
    is_within_longer = np.minimum(longest_at[found.first], longest_at[found.last]) > lengths

    mentions = Mentions(
        text=descriptions.text[found.first],
        part=part_of_phrase[found.phrase],
        first=found.first,
        last=found.last,
        nearness=nearness,
    )
    return mentions.take(np.lexsort((mentions.part, is_within_longer, -nearness, mentions.text)))
