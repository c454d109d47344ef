"""The words and pairs of words that could be parts."""

from dataclasses import dataclass

import numpy as np

from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.terms import Pair, Terms

MOST_SHARE_BARE = 0.4
"""A word that stands without a qualifier more often than this is one part, whatever qualifies it at other times."""
LEAST_SHARE_OF_KIND = 0.05
"""A qualifier in a smaller share of a word's uses is a remark, and makes no kind of it."""
FIXED_PHRASE = 0.8
"""A word that has the same qualifier in this share of its uses is named with it."""
FAR_MORE_GENERAL = 0.5
"""Where the qualifier is at most this specific beside the main word, their order does not change what they mean."""

SHORTEST_ENDING = 5
SHORTEST_BEGINNING = 3
"""A rare word that is made of so many letters and then a common word, as "headlight" is, is a kind of that."""


@dataclass(frozen=True)
class Candidate:
    """The phrases of one possible part, as terms. The first gives its name."""

    phrases: list[tuple[int, ...]]
    specificity: float
    """The share of its uses in which it is what the order is about. Elsewhere it says where, or of what kind."""


def candidates_of(descriptions: Descriptions, terms: Terms, *, fewest: float, most: int) -> list[Candidate]:
    """Up to `most` words and as many pairs, with the most specific first. Each has at least the `fewest` uses."""
    things = descriptions.things
    term = terms.of_token[things]
    weight = descriptions.weight[things]
    uses = np.bincount(term, weight)
    specificity = np.bincount(term, weight * descriptions.is_topic[things]) / np.maximum(uses, 1)
    if not descriptions.language.is_known:  # Nothing tells what an order is about, but a rare word says more.
        specificity = 1 / np.maximum(uses, 1)
    common = [place for place in np.argsort(-uses, kind="stable")[:most].tolist() if uses[place] >= fewest]
    words: dict[int, list[tuple[int, ...]]] = {place: [(place,)] for place in common}

    pairs = terms.pairs[(terms.pairs["uses"] >= fewest) & terms.pairs["main"].isin(common)].head(most)
    qualified = np.bincount(terms.pairs["main"], terms.pairs["uses"], len(uses))
    is_common_kind = pairs["uses"] >= LEAST_SHARE_OF_KIND * uses[pairs["main"]]
    kinds_of = np.bincount(pairs["main"], is_common_kind, len(uses))
    kinds: dict[Pair, list[tuple[int, ...]]] = {}
    for main, qualifier, together in pairs[is_common_kind].itertuples(index=False):
        phrase = terms.in_order(main, qualifier)
        if together >= max(FIXED_PHRASE * uses[main], 2):
            words[main].insert(0, phrase)
        elif kinds_of[main] > 1 and qualified[main] >= (1 - MOST_SHARE_BARE) * uses[main]:
            kinds[main, qualifier] = [phrase]

    for word, (main, qualifier) in terms.in_one_word(pairs).items():
        phrase = terms.in_order(main, qualifier)
        owner = words[main] if phrase in words.get(main, ()) else kinds.setdefault((main, qualifier), [phrase])
        owner += words.pop(word, [(word,)])
    # A catalogue writes "cylinder, boom" for the boom cylinder.
    for main, qualifier in list(kinds):
        is_clear = descriptions.language.is_known and specificity[qualifier] < FAR_MORE_GENERAL * specificity[main]
        if is_clear and (main, qualifier) in kinds:
            kinds[main, qualifier] += kinds.pop((qualifier, main), [terms.in_order(qualifier, main)])
    if not descriptions.language.main_word_first:
        _add_compounds(descriptions, words, rare=np.flatnonzero((uses > 0) & (uses < fewest)).tolist())

    candidates = [Candidate(phrases, specificity[main]) for (main, _), phrases in kinds.items()]
    candidates += [Candidate(phrases, specificity[main]) for main, phrases in words.items()]
    return sorted(candidates, key=lambda candidate: -candidate.specificity)


def _add_compounds(descriptions: Descriptions, words: dict[int, list[tuple[int, ...]]], rare: list[int]) -> None:
    phrases_of = {descriptions.stems[term]: phrases for term, phrases in words.items()}
    for term in rare:
        word = descriptions.stems[term]
        for start in range(SHORTEST_BEGINNING, len(word) - SHORTEST_ENDING + 1):
            is_compound = word[:start] in descriptions.uses or len(word) - start > SHORTEST_ENDING
            if word[start:] in phrases_of and is_compound:
                phrases_of[word[start:]].append((term,))
                break
