"""The words of action and fault in a language that has no list of them.

Such a word opens or closes its descriptions, goes with many other words, and can be left out without leaving nothing.
So they are peeled off, the most sociable first, until what is left stands alone.
"""

import numpy as np

from relcore.core.arrays import Array, firsts, lasts
from relcore.ingest.parts.descriptions import Descriptions

MOST_WORDS = 200
"""Only the commonest are looked at. A rare word becomes no part in any case."""
MOST_DESCRIPTIONS = 5000
"""So many show how each common word is used."""

LONGEST_PARTICLE = 2
"""A word of no more letters is taken for one such as "to" or "of"."""

AT_ONE_END = 0.75
"""The share of its descriptions that such a word opens, or that it closes."""
MOST_ALONE = 0.15
"""A word that is all there is to a larger share of its descriptions names something."""
FEWEST_PARTNERS = 2
MOST_WITH_ONE_PARTNER = 0.8
"""A word that nearly always has the same neighbour is half of a name."""


def action_words(descriptions: Descriptions) -> Array:
    """True at the tokens that seem to name no thing."""
    is_particle = np.array([len(stem) <= LONGEST_PARTICLE for stem in descriptions.stems], bool)[descriptions.stem]
    things = descriptions.things[~is_particle[descriptions.things]]
    stem = descriptions.stem[things]
    commonest = np.argsort(-np.bincount(stem, descriptions.weight[things]), kind="stable")[:MOST_WORDS]
    number_of = np.full(len(descriptions.stems), -1)
    number_of[commonest] = np.arange(len(commonest))
    every = len(descriptions.orders) // MOST_DESCRIPTIONS + 1
    left = things[(number_of[stem] >= 0) & (descriptions.text[things] % every == 0)]

    peeled = []
    while len(left):
        word = number_of[descriptions.stem[left]]
        chosen = _outermost(word, descriptions.text[left], descriptions.weight[left])
        if chosen is None:
            break
        peeled.append(commonest[chosen])
        left = left[word != chosen]
    return is_particle | np.isin(descriptions.stem, peeled)


def _outermost(word: Array, text: Array, weight: Array) -> int | None:
    opens = firsts(text)
    closes = lasts(text)
    size = word.max() + 1
    uses = np.bincount(word, weight)
    alone = np.bincount(word, weight * (opens & closes))
    opening = np.bincount(word, weight * opens)
    closing = np.bincount(word, weight * closes)

    follows = np.flatnonzero(~opens)
    pairs = np.bincount(word[follows - 1] * size + word[follows], weight[follows], size * size).reshape(size, size)
    neighbours = np.where((opening >= closing)[:, None], pairs, pairs.T)
    partners = np.count_nonzero(neighbours, axis=1)
    is_free = (partners >= FEWEST_PARTNERS) & (neighbours.max(axis=1) <= MOST_WITH_ONE_PARTNER * uses)
    can_go = is_free & (np.maximum(opening, closing) >= AT_ONE_END * uses) & (alone <= MOST_ALONE * uses)
    if not can_go.any():
        return None
    # Between equals the opening word goes, since more languages put the verb of an order first.
    return int(np.lexsort((uses, opening >= closing, partners, can_go))[-1])
