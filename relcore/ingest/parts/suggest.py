"""Parts proposed from the descriptions' own frequencies."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.language import Kind
from relcore.ingest.parts.matching import Mentions, find_names, ranked, stems_of
from relcore.ingest.parts.spelling import is_caught
from relcore.ingest.parts.terms import Terms
from relcore.ingest.parts.unknown import action_words

MOST_PARTS = 60
"""So many can still be checked by eye."""

CANDIDATES_FOR_EACH_PART = 5
RAREST_SHARE = 0.001
"""A part has at least this share of the orders, and at least two of them unless the log is a short one."""
SHORT_LOG = 30

DROPPED_AT_ONCE = 0.1
"""The share of the surplus candidates that go in one round. Their orders may then save another."""

MOST_SHARE_BARE = 0.4
"""A word that stands without a qualifier more often than this is one part, whatever qualifies it at other times."""
FIXED_PHRASE = 0.8
"""A word that has the same neighbour in this share of its uses is named with it."""


@dataclass(frozen=True)
class _Candidate:
    """One term, or two in a row."""

    terms: tuple[int, ...]
    specificity: float


def suggest_parts(descriptions: Iterable[str], *, most: int = MOST_PARTS) -> dict[str, list[str]]:
    """Propose the parts that some orders' descriptions speak of, and the words by which to know each.

    Words of action, fault and position are set aside, and misspellings and abbreviations are put with the words
    that they stand for. The names that the most orders are about become the parts. No list of parts is used, so it
    works in any language that puts spaces between its words. docs/methods.md has the details.

    Parameters
    ----------
    descriptions : iterable of str
        One for each order. Blanks are passed over.
    most : int, default 60
        The most parts to propose.

    Returns
    -------
    dict
        For each part its words and phrases, with the specific parts before the general. Give it to `read` as
        `part_rules`, as it is or corrected.

    Examples
    --------
    >>> rc.suggest_parts(["Replace bearing", "DE brg noisy", "bearing failed", "Pump seal leaking", "changed seals"])
    {'bearing': ['bearing', 'brg'], 'seal': ['seal']}
    """
    if isinstance(descriptions, str | bytes | pd.DataFrame) or not isinstance(descriptions, Iterable):
        raise RelcoreError('Give one description for each order, such as reading.orders["description"].')
    if not isinstance(most, int | np.integer) or most < 1:
        raise RelcoreError(f"most is {most!r}. Give a whole number from 1 up.")
    texts = descriptions if isinstance(descriptions, pd.Series) else pd.Series(list(descriptions), dtype=object)
    return proposed_rules(Descriptions(texts.astype("str")), most)


def proposed_rules(descriptions: Descriptions, most: int = MOST_PARTS) -> dict[str, list[str]]:
    if not descriptions.language.is_known:
        descriptions = descriptions.without(action_words(descriptions))
    if not len(descriptions.things):
        return {}
    terms = Terms(descriptions)
    orders = descriptions.orders[descriptions.has(Kind.THING)].sum()
    fewest = max(RAREST_SHARE * orders, 1 if orders < SHORT_LOG else 2)
    candidates = _candidates(descriptions, terms, fewest=fewest, most=CANDIDATES_FOR_EACH_PART * most)
    found = find_names(descriptions, terms.of_token, [candidate.terms for candidate in candidates])
    mentions = ranked(descriptions, found, np.arange(len(candidates)))
    kept = _survivors(descriptions, mentions, fewest=fewest, most=most)
    mentions = mentions.take(np.isin(mentions.part, kept))
    rules = {}
    for place in kept:
        own = mentions.take(mentions.part == place)
        words = _words(descriptions, own)
        rules[_title(descriptions, terms, candidates[place], words)] = words
    return rules


def _candidates(descriptions: Descriptions, terms: Terms, *, fewest: float, most: int) -> list[_Candidate]:
    """The common words, and the common kinds of each, with the most specific first."""
    things = descriptions.things
    term = terms.of_token[things]
    weight = descriptions.weight[things]
    is_topic = descriptions.is_topic[things]
    uses = np.bincount(term, weight)
    as_topic = np.bincount(term, weight * is_topic)
    common = [place for place in np.argsort(-uses, kind="stable")[:most].tolist() if uses[place] >= fewest]
    candidates = {place: _Candidate((place,), as_topic[place] / uses[place]) for place in common}

    pairs = terms.pairs[(terms.pairs["uses"] >= fewest) & terms.pairs["main"].isin(common)].head(most)
    qualified = np.bincount(terms.pairs["main"], terms.pairs["uses"], len(uses))
    kinds_of = pairs["main"].value_counts()
    phrases = []
    for main, qualifier in zip(pairs["main"], pairs["qualifier"], strict=True):
        if kinds_of[main] > 1 and qualified[main] >= (1 - MOST_SHARE_BARE) * uses[main]:
            phrase = (main, qualifier) if descriptions.language.main_word_first else (qualifier, main)
            phrases.append(_Candidate(phrase, candidates[main].specificity))
    return sorted([*phrases, *candidates.values()], key=lambda candidate: -candidate.specificity)


def _survivors(descriptions: Descriptions, mentions: Mentions, *, fewest: float, most: int) -> list[int]:
    """Drop the candidates that win the fewest orders, a few at a time, until those that are left are enough."""
    alive = np.unique(mentions.part)
    while True:
        winners = mentions.winners()
        won = np.bincount(winners.part, descriptions.orders[winners.text], alive.max(initial=0) + 1)[alive]
        surplus = max(len(alive) - most, int(np.sum(won < fewest)))
        if surplus <= 0:
            return alive.tolist()
        dropped = max(int(np.ceil(DROPPED_AT_ONCE * surplus)), int(np.sum(won == 0)))
        alive = np.sort(alive[np.argsort(won, kind="stable")[dropped:]])
        mentions = mentions.take(np.isin(mentions.part, alive))


def _words(descriptions: Descriptions, mentions: Mentions) -> list[str]:
    """Each way in which the part is written, the commonest first, apart from those that the others catch anyway."""
    tokens = descriptions.tokens
    written = pd.DataFrame(
        {
            "first": tokens.word[mentions.first],
            "last": tokens.word[mentions.last],
            "uses": descriptions.weight[mentions.first],
            "mention": np.arange(len(mentions.first)),
        }
    )
    ways = written.groupby(["first", "last"]).agg(uses=("uses", "sum"), mention=("mention", "first"))
    words: dict[tuple[str, ...], str] = {}
    for mention in ways.sort_values("uses", ascending=False, kind="stable")["mention"]:
        within = tokens.word[mentions.first[mention] : mentions.last[mention] + 1]
        phrase = " ".join(tokens.spellings[word] for word in within)
        stems = stems_of(descriptions, phrase)
        if stems in words:
            words[stems] = min(words[stems], phrase, key=len)  # The singular reads better.
        elif not any(all(map(is_caught, stems, listed)) for listed in words):
            words[stems] = phrase
    return list(words.values())


def _title(descriptions: Descriptions, terms: Terms, candidate: _Candidate, words: list[str]) -> str:
    """The part's name in full, and not an abbreviation of it."""
    full = tuple(descriptions.stems[term] for term in candidate.terms)
    return next((word for word in words if stems_of(descriptions, word) == full), words[0])
