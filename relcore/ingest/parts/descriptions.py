"""Descriptions taken apart: what each word does, which words make up a name, and what was done to it."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, lasts
from relcore.ingest.parts import grammar
from relcore.ingest.parts.language import PASSED_OVER, Kind, language_of
from relcore.ingest.parts.spelling import misspellings
from relcore.ingest.parts.tokens import AND, END, NUMBER_SIGN, PAUSE, Tokens, find, spans

POSITIONS = (
    ("left", "right", "both"),
    ("front", "rear"),
    ("upper", "lower"),
    ("inner", "outer"),
    ("drive end", "non-drive end"),
)
"""Each group is one direction, in the order in which a position is written."""
POSITION_NAMES = [name for direction in POSITIONS for name in direction]

MOST_DIGITS = 2
"""A longer number is a size, a code or a date, and no position."""

FEWEST_USES = 5
SELDOM = 0.2
OFTEN = 0.6
"""So many uses show in what share of them a word says where or what kind. These shares make it specific, or general."""

_KIND_OF_SIGN = {END: Kind.END, PAUSE: Kind.PAUSE, AND: Kind.AND, NUMBER_SIGN: Kind.WITHIN}
_LETTER_OF_KIND = {
    Kind.THING: grammar.NAME,
    Kind.REPLACE: grammar.REPLACE,
    Kind.WORK: grammar.WORK,
    Kind.BROKEN: grammar.FAULT,
    Kind.FAULT: grammar.FAULT,
    Kind.NEGATION: grammar.FAULT,
    Kind.LINK: grammar.LINK,
    Kind.AND: grammar.AND,
    Kind.PAUSE: grammar.PAUSE,
    Kind.END: grammar.END,
}
_LETTERS = np.array([ord(_LETTER_OF_KIND.get(kind, "\0")) for kind in Kind], np.uint8)


class Descriptions:
    """The distinct descriptions of some orders. Arrays have an element for each token, unless they say otherwise.

    A name is a run of words that the language does not know, such as "engine bay light". Its main word is "light".
    """

    def __init__(self, descriptions: pd.Series, replacement_words: Sequence[str] = ()) -> None:
        self.of_order, texts = pd.factorize(descriptions.fillna(""))
        self.orders = np.bincount(self.of_order, minlength=len(texts))
        """For each distinct description, how many orders have it."""
        self.tokens = Tokens.of(texts.array)
        self.text = self.tokens.text
        self.weight = self.orders[self.text]

        keys = self.tokens.keys
        uses = np.bincount(self.tokens.word, self.weight, len(keys))
        self.uses = {key: used for key, used in zip(keys, uses.tolist(), strict=True) if _is_word(key)}
        """How many times each word is used, without numbers and codes."""
        described = self.orders[texts != ""].sum()
        self.language = language_of(self.uses, described).with_words(replacement_words, Kind.REPLACE)
        self.kind, self.position = self._kinds()
        """`position` is a place in POSITION_NAMES, or -1."""

        stem_of_key, stems = pd.factorize(
            np.array([self.language.stem(key) if key in self.uses else key for key in keys], object)
        )
        self.stems: list[str] = stems.tolist()
        self.stem = stem_of_key[self.tokens.word]

    def without(self, tokens: Array) -> "Descriptions":
        """The same, with these tokens taken to name nothing."""
        other = copy(self)
        other.kind = np.where(tokens & (self.kind == Kind.THING), Kind.FAULT, self.kind)
        for worked_out in ("things", "_stretch", "_generality", "name", "main_words", "role"):
            vars(other).pop(worked_out, None)
        return other

    def has(self, *kinds: Kind) -> Array:
        """For each distinct description, whether it has a word of one of these kinds."""
        return np.bincount(self.text[np.isin(self.kind, kinds)], minlength=len(self.orders)) > 0

    @cached_property
    def things(self) -> Array:
        """The places of the tokens that belong to names."""
        return np.flatnonzero(self.kind == Kind.THING)

    @cached_property
    def name(self) -> Array:
        """For each of the `things`, the number of its name."""
        things = self.things
        starts = firsts(self._stretch)
        # A side parts two names in "turbo l/h engine", but not in "conveyor left roller".
        if not self.language.main_word_first:
            is_side = (self.position >= 0) & (self.position < len(POSITIONS[0]))
            starts |= firsts(np.cumsum(is_side)[things]) & ~(self._generality < SELDOM)
        return np.cumsum(starts) - 1

    @cached_property
    def main_words(self) -> Array:
        """For each name, the place of its main word among the tokens."""
        if self.language.main_word_first:
            return self.things[firsts(self.name)]
        last = np.flatnonzero(lasts(self.name))
        # In "hose boom" the order is turned round: "boom" mostly qualifies other words, and "hose" does not.
        share = self._generality
        is_turned = ~firsts(self.name)[last] & (share[last] >= OFTEN) & (share[last - 1] < share[last] / 2)
        return self.things[last - is_turned]

    @cached_property
    def _stretch(self) -> Array:
        """For each of the `things`, the place of the last word of grammar before it, or -1."""
        ends_name = ((_LETTERS[self.kind] > 0) & (self.kind != Kind.THING)) | (self.kind == Kind.FILLER)
        return np.maximum.accumulate(np.where(ends_name, np.arange(len(ends_name)), -1))[self.things]

    @cached_property
    def _generality(self) -> Array:
        """For each of the `things`, the share of its word's uses that qualify another or give a place. NaN if rare."""
        stem = self.stem[self.things]
        weight = self.weight[self.things]
        uses = np.bincount(stem, weight)[stem]
        is_general = ~lasts(self._stretch) | (self.kind[self._stretch] == Kind.LINK)
        return np.where(uses >= FEWEST_USES, np.bincount(stem, weight * is_general)[stem] / uses, np.nan)

    @cached_property
    def role(self) -> Array:
        """At the main word of each name, the code of the letter that `grammar` gives it; elsewhere 0."""
        letters = np.where(self.kind == Kind.THING, 0, _LETTERS[self.kind]).astype(np.uint8)
        letters[self.main_words] = ord(grammar.NAME)
        places = np.flatnonzero(letters)
        shapes = letters[places].tobytes().decode().split(grammar.END)
        letters[places] = np.frombuffer(grammar.END.join(map(grammar.roles_in, shapes)).encode(), np.uint8)
        return np.where(self.kind == Kind.THING, letters, 0)

    @property
    def is_topic(self) -> Array:
        """True at the main word of what was worked on, or else of the first name in its description."""
        return np.isin(self.role, [ord(role) for role in (grammar.REPLACED, grammar.WORKED_ON, grammar.SUBJECT)])

    def _kinds(self) -> tuple[Array, Array]:
        keys = self.tokens.keys
        language = self.language
        known = {phrase[0] for phrase in language.kinds if len(phrase) == 1}
        meant = misspellings(self.uses, known)
        mended = [meant[key] if meant.get(key) in known else key for key in keys]
        place_of = {key: place for place, key in enumerate(dict.fromkeys(mended))}
        words = np.array([place_of[key] for key in mended], int)[self.tokens.word]

        kind = np.array([self._kind_by_form(key) for key in keys], np.int8)[self.tokens.word]
        position = np.full(len(kind), -1, np.int8)
        phrases = list(language.kinds)
        found = find(words, [[place_of.get(word, -1) for word in phrase] for phrase in phrases])
        kinds = np.array(list(language.kinds.values()))
        positions = np.array([_position_code(language.positions.get(phrase)) for phrase in phrases])
        # Longer phrases are found later, and so prevail over the words within them.
        lengths = found.last - found.first + 1
        covered = spans(first=found.first, lengths=lengths)
        kind[covered] = np.repeat(kinds[found.phrase], lengths)
        position[covered] = np.repeat(positions[found.phrase], lengths)

        marks_number = np.array([key in language.number_words or key == NUMBER_SIGN for key in keys], bool)
        kind[marks_number[self.tokens.word] & np.roll(kind == Kind.FIGURE, -1)] = Kind.NUMBER
        is_position = kind == Kind.POSITION
        kind[(kind == Kind.AND) & np.roll(is_position, 1) & np.roll(is_position, -1)] = Kind.WITHIN
        telling = np.flatnonzero(~np.isin(kind, PASSED_OVER))
        is_negated = (kind[telling] == Kind.REPLACE) & np.roll(kind[telling] == Kind.NEGATION, 1)
        kind[telling[is_negated]] = Kind.WORK
        kind[self._work_within_names(kind)] = Kind.THING
        return kind, position

    def _work_within_names(self, kind: Array) -> Array:
        """The places of words such as the "check" of "replace pump check valve"."""
        places = np.flatnonzero(
            (kind == Kind.WORK) & (np.roll(kind, 1) == Kind.THING) & (np.roll(kind, -1) == Kind.THING)
        )
        verbs = np.flatnonzero(kind == Kind.REPLACE)
        if not len(verbs):
            return verbs
        verb_before = verbs[np.searchsorted(verbs, places) - 1]
        follows_verb = (verb_before < places) & (self.text[verb_before] == self.text[places])
        is_past = [self.language.is_participle(self.tokens.keys[word]) for word in self.tokens.word[places].tolist()]
        return places[follows_verb & ~np.array(is_past, bool)]

    def _kind_by_form(self, key: str) -> Kind:
        if key in self.uses:
            if len(key) == 1 and key.isascii():
                return Kind.WITHIN
            return Kind.FAULT if self.language.is_participle(key) else Kind.THING
        if key.isdecimal() and len(key) <= MOST_DIGITS:
            return Kind.FIGURE
        return _KIND_OF_SIGN.get(key, Kind.WITHIN)


def _is_word(key: str) -> bool:
    return key.isalpha() or (not key.isascii() and not any(letter.isdigit() for letter in key))


def _position_code(name: str | None) -> int:
    return POSITION_NAMES.index(name) if name else -1
