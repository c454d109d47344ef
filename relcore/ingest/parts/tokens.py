"""Many texts as one array of words, in which each distinct word is looked at once."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array

END = "\x00"
"""The word that closes each text, so that no phrase runs on into the next."""
PAUSE = ","
AND = "&"
NUMBER_SIGN = "#"

# The scripts of India and its neighbours write vowels as marks, which Python does not count as letters.
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0970-\u0dff])"
_TOKEN = re.compile(
    rf"""
      (?:no|nr|n|pos)(?=[-.°º]*\d\d?(?!\w))         # the "no" of "no.4"
    | (?:{_LETTER}|\d)*\d(?:\w|[-/.:](?=\w*\d))*     # a number or a code
    | {_LETTER}{{1,4}}-\d{{3,}}\w*                  # a tag such as p-101
    | r&r | l(?=/r\b)
    | {_LETTER}(?:[/.]{_LETTER})+(?!{_LETTER})      # initials such as l/h or p.t.o
    | {_LETTER}[-/]{_LETTER}+                       # o-ring, a/cond
    | {_LETTER}+(?:['’`][st]\b)?
    | [#&+@\x00] | [,;:()\[\]!?] | \.$ | ^[-–~>/.]+ | [-–]$ | /
    """,
    re.VERBOSE,
)
_SIGNS = {"+": AND, "/": AND, AND: AND, NUMBER_SIGN: NUMBER_SIGN, END: END}
_ACCENTS = re.compile("[\u0300-\u036f]")
_POSSESSIVE = re.compile("['’`]s$")
_WITHIN_WORDS = re.compile(r"['’`]s$|[-/.:'’`]")
_SHORTEST_CODE = 3
"""A piece that ends in so many digits is one word, which saves searching it. "no4" is two."""
_LONGEST_ABBREVIATION = 4
"""A full stop after a word no longer than this, as in "hyd. hose", ends no sentence."""


class Found(NamedTuple):
    """Where phrases occur: the first token of each occurrence, its last, and the place of its phrase in the list."""

    first: Array
    last: Array
    phrase: Array


@dataclass(frozen=True)
class Tokens:
    """For each token, the place of its `text` and that of its `word` among the `keys`."""

    text: Array
    word: Array
    keys: list[str]
    """The distinct words, without case, accents or punctuation."""
    spellings: list[str]
    """Each of those as it was first written."""

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        plain = pc.utf8_lower(pc.replace_substring(pa.array(texts, pa.large_string()), END, " "))
        closed = pc.binary_join_element_wise(plain, pa.scalar(END, plain.type), pa.scalar(" ", plain.type))
        if isinstance(closed, pa.ChunkedArray):
            closed = closed.combine_chunks()
        pieces = pc.utf8_split_whitespace(closed)
        distinct = pieces.flatten().dictionary_encode()
        split = [_split(piece) for piece in distinct.dictionary.to_pylist()]

        written = list(chain.from_iterable(split))
        words, keys = pd.factorize(np.array([key_of(word) for word in written], object))
        _, first_use = np.unique(words, return_index=True)
        lengths = np.array([len(each) for each in split], int)
        piece = distinct.indices.to_numpy()
        return cls(
            text=np.repeat(pc.list_parent_indices(pieces).to_numpy(), lengths[piece]),
            word=words[spans(first=(np.cumsum(lengths) - lengths)[piece], lengths=lengths[piece])],
            keys=keys.tolist(),
            spellings=[_POSSESSIVE.sub("", written[place]) for place in first_use],
        )


def keys_of(phrase: str) -> tuple[str, ...]:
    """The words of one phrase, as `Tokens.keys` has them."""
    keys = (key_of(word) for piece in phrase.lower().split() for word in _split(piece))
    return tuple(key for key in keys if key not in (PAUSE, END))


def key_of(word: str) -> str:
    if word.isascii() and word.isalnum():
        return word
    if not any(letter.isalnum() for letter in word):
        return _SIGNS.get(word, PAUSE)
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", word.casefold()))
    if word[0].isdigit():  # Or 1.5 would be 15.
        return plain
    return _WITHIN_WORDS.sub("", plain)


def _split(piece: str) -> list[str]:
    if piece.isalpha() or (piece.isalnum() and piece[-_SHORTEST_CODE:].isdigit() and len(piece) >= _SHORTEST_CODE):
        return [piece]
    words = _TOKEN.findall(piece)
    if len(words) > 1 and words[-1] == "." and len(words[-2]) <= _LONGEST_ABBREVIATION:
        return words[:-1]
    return words


def spans(*, first: Array, lengths: Array) -> Array:
    """All the places in each span, one span after another."""
    before = np.cumsum(lengths) - lengths
    return np.repeat(first - before, lengths) + np.arange(lengths.sum())


def find(words: Array, phrases: Sequence[Sequence[int]]) -> Found:
    """Every occurrence of the phrases among the words, which are numbers from 0. Of equal phrases the first is found.

    The last of the words must be in no phrase.
    """
    base = int(words.max(initial=0)) + 1
    possible = {
        place: phrase for place, phrase in enumerate(phrases) if phrase and 0 <= min(phrase) <= max(phrase) < base
    }
    found = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, int))]
    first = np.arange(len(words))
    # Each step reads one more word. `begun` numbers the beginnings of phrases that have been read so far.
    begun = np.zeros(len(words), np.int64)
    begun_of_phrase = dict.fromkeys(possible, 0)
    for step in range(max(map(len, possible.values()), default=0)):
        going_on = [place for place, phrase in possible.items() if len(phrase) > step]
        numbers, beginnings = pd.factorize(
            np.array([begun_of_phrase[at] * base + possible[at][step] for at in going_on])
        )
        begun_of_phrase = dict(zip(going_on, numbers.tolist(), strict=True))
        begun = pd.Index(beginnings).get_indexer(begun * base + words[first + step])
        first = first[begun >= 0]
        begun = begun[begun >= 0]

        ending = np.full(len(beginnings), -1)
        for place in reversed(going_on):
            if len(possible[place]) == step + 1:
                ending[begun_of_phrase[place]] = place
        is_whole = ending[begun] >= 0
        found.append((first[is_whole], first[is_whole] + step, ending[begun[is_whole]]))
    return Found(*map(np.concatenate, zip(*found, strict=True)))
