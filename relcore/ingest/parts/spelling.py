"""Which words are misspellings or abbreviations of others."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np
from rapidfuzz.distance import OSA, LCSseq
from rapidfuzz.process import cdist

SHORTEST_MENDED = 4
"""Nearly every shorter word is one letter away from another."""
SHORTEST_WITH_SLIP = 5
SHORTEST_WITH_WRONG_LETTER = 8
"""From these lengths on, a near miss is hardly ever a word of its own, as "seat" is beside "seal"."""
RARER = 10
FAR_RARER = 30
"""Any other near miss is a misspelling only if it is so many times rarer. A wrong letter gives a word most often."""
MOST_TARGETS = 1000
"""Only the commonest words are looked for in misspelt form, which keeps the search linear."""

SHORTEST_ABBREVIATION = 3
LONGEST_ABBREVIATION = 5
FEWEST_LETTERS_SAVED = 3
_VOWELS = frozenset("aeiou")


def is_slip(word: str, target: str) -> bool:
    """Whether the spelling alone shows that the word, which is one edit from `target`, was meant to be it."""
    if len(target) < SHORTEST_WITH_SLIP:
        return False
    if sorted(word) == sorted(target) or word == target + target[-1]:
        return True
    if word[-1] != target[-1]:  # The last letter tells "starter" from "started".
        return False
    return len(word) != len(target) or len(target) >= SHORTEST_WITH_WRONG_LETTER


def near_misses(words: Iterable[str], targets: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each word with each target that begins with the same letter and is one edit away, in the targets' order."""
    targets_by_initial = _by_initial(targets, SHORTEST_MENDED)
    for initial, group in _by_initial(words, SHORTEST_MENDED - 1).items():
        if rivals := targets_by_initial.get(initial):
            distances = cdist(group, rivals, scorer=OSA.distance, score_cutoff=1, dtype=np.int8)
            for row, column in zip(*np.nonzero(distances == 1), strict=True):
                yield group[row], rivals[column]


def _by_initial(words: Iterable[str], shortest: int) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for word in words:
        if len(word) >= shortest and word.isalpha():
            groups[word[0]].append(word)
    return groups


def misspellings(uses: Mapping[str, float], known: Collection[str] = ()) -> dict[str, str]:
    """For each misspelt word, the one that was meant: a commoner word of the text, or one of the `known`."""
    commonest = sorted(uses, key=lambda word: (-uses[word], word))[:MOST_TARGETS]
    targets = dict.fromkeys([*commonest, *sorted(known)])
    meant: dict[str, str] = {}
    for word, target in near_misses((word for word in uses if word not in known), targets):
        own = uses[word]
        theirs = uses.get(target, 0)
        is_commoner = theirs > own or (target in known and own <= 1)
        if (is_commoner and is_slip(word, target)) or theirs >= _times_rarer(word, target) * own:
            meant.setdefault(word, target)
    return {word: meant.get(target, target) for word, target in meant.items()}


def _times_rarer(word: str, target: str) -> float:
    """How much rarer than the target a near miss must be, where the spelling alone does not show it to be a slip."""
    has_wrong_letter = len(word) == len(target) and sorted(word) != sorted(target)
    if len(word) < SHORTEST_MENDED or (has_wrong_letter and len(word) <= SHORTEST_WITH_SLIP):
        return np.inf
    return FAR_RARER if has_wrong_letter else RARER


def is_contraction(short: str, word: str) -> bool:
    """Whether it is the word with its vowels and some other letters left out, as "brg" is of "bearing"."""
    if not SHORTEST_ABBREVIATION <= len(short) <= min(LONGEST_ABBREVIATION, len(word) - 1) or not short.isascii():
        return False
    if short[0] != word[0] or short[-1] != word.rstrip("aeiou")[-1:] or _VOWELS & set(short):
        return False
    return LCSseq.similarity(short, word) == len(short)


def is_truncation(short: str, word: str) -> bool:
    """Whether it could be the word cut short, as "hyd" is of "hydraulic". So, alas, could "pin" be of "pinion"."""
    if not SHORTEST_ABBREVIATION <= len(short) <= min(LONGEST_ABBREVIATION, len(word) - FEWEST_LETTERS_SAVED):
        return False
    return word.startswith(short) and short[-1] not in _VOWELS


def is_caught(word: str, target: str) -> bool:
    """Whether a rule that has the target also finds this word."""
    return word == target or any(is_slip(*pair) for pair in near_misses([word], [target]))


def could_stand_for(word: str, target: str) -> bool:
    """Whether it is the target, a slip of it, or an abbreviation."""
    return word[:1] == target[:1] and (
        is_contraction(word, target) or is_truncation(word, target) or is_caught(word, target)
    )
