"""Parts proposed from the descriptions' own frequencies."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, firsts, lasts
from relcore.core.errors import RelcoreError
from relcore.ingest.parts.candidates import Candidate, candidates_of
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

LOSS_WITH_SECOND = 0.25
"""When its candidate is dropped, an order that names another as well counts as lost by only this share."""

WORTH_OF_COST = 0.75
"""Where costs are given, an order of average cost counts for so much more than one that cost nothing."""


def suggest_parts(
    descriptions: Iterable[str], *, costs: ArrayLike | None = None, most: int = MOST_PARTS
) -> dict[str, list[str]]:
    """Propose the parts that some orders' descriptions speak of, and the words by which to know each.

    Words of action, fault and position are set aside, and misspellings and abbreviations are put with the words
    that they stand for. The names that the most orders are about become the parts. No list of parts is used, so it
    works in any language that puts spaces between its words. docs/methods.md has the details.

    Parameters
    ----------
    descriptions : iterable of str
        One for each order. Blanks are passed over.
    costs : array_like, optional
        The cost of each of those orders. With them, a part that is rare but dear is proposed too.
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
    return proposed_rules(Descriptions(texts.astype("str")), worth=_worth(costs, len(texts)), most=most)


def _worth(costs: ArrayLike | None, orders: int) -> Array | None:
    if costs is None:
        return None
    amounts = pd.to_numeric(pd.Series(np.ravel(costs)), errors="coerce").to_numpy(float)
    if len(amounts) != orders:
        raise RelcoreError(f"There are {len(amounts):,} costs for {orders:,} descriptions. Give one for each.")
    amounts = np.where(np.isfinite(amounts) & (amounts > 0), amounts, 0)
    return 1 + WORTH_OF_COST * amounts / amounts.mean() if amounts.any() else None


def proposed_rules(
    descriptions: Descriptions, *, worth: Array | None = None, most: int = MOST_PARTS
) -> dict[str, list[str]]:
    """`worth` says how much each order counts when parts compete for a place. By default all count alike."""
    if not descriptions.language.is_known:
        descriptions = descriptions.without(action_words(descriptions))
    if not len(descriptions.things):
        return {}
    terms = Terms(descriptions)
    orders = descriptions.orders[descriptions.has(Kind.THING)].sum()
    fewest = max(RAREST_SHARE * orders, 1 if orders < SHORT_LOG else 2)
    candidates = candidates_of(descriptions, terms, fewest=fewest, most=CANDIDATES_FOR_EACH_PART * most)
    phrases = [phrase for candidate in candidates for phrase in candidate.phrases]
    owners = np.repeat(np.arange(len(candidates)), [len(candidate.phrases) for candidate in candidates])
    mentions = ranked(descriptions, find_names(descriptions, terms.of_token, phrases), owners)

    kept = _survivors(descriptions, mentions, np.bincount(descriptions.of_order, worth), fewest=fewest, most=most)
    rules: dict[str, list[str]] = {}
    for place in kept:
        words = _words(descriptions, mentions.take(np.flatnonzero(mentions.part == place)))
        rules.setdefault(_title(descriptions, candidates[place], words), []).extend(words)
    return rules


def _survivors(descriptions: Descriptions, mentions: Mentions, worth: Array, *, fewest: float, most: int) -> list[int]:
    """Drop the candidates that would be missed least, a few at a time, until few enough are left."""
    size = mentions.part.max(initial=0) + 1
    alive = np.unique(mentions.part)
    while True:
        leading = np.flatnonzero(firsts(mentions.text))
        winners = mentions.take(leading)
        won = np.bincount(winners.part, descriptions.orders[winners.text], size)[alive]
        surplus = max(len(alive) - most, int(np.sum(won < fewest)))
        if surplus <= 0:
            return alive.tolist()
        has_second = ~lasts(mentions.text)[leading]
        loss = worth[winners.text] * np.where(has_second, LOSS_WITH_SECOND, 1)
        missed = np.bincount(winners.part, loss, size)[alive] * (won >= fewest)
        dropped = max(int(np.ceil(DROPPED_AT_ONCE * surplus)), int(np.sum(won == 0)))
        alive = np.sort(alive[np.lexsort((won, missed))[dropped:]])
        mentions = mentions.take(np.flatnonzero(np.isin(mentions.part, alive)))


def _words(descriptions: Descriptions, mentions: Mentions) -> list[str]:
    """Each way in which the part is written, the commonest first, apart from those that the others catch anyway."""
    tokens = descriptions.tokens
    # A word that only ever came within a phrase stays out, or "oil filter" would catch next month's air filters.
    longer = mentions.take(mentions.last > mentions.first)
    is_within = (mentions.first == mentions.last) & np.isin(mentions.first, [longer.first, longer.last])
    mentions = mentions.take(~is_within)
    ends = tokens.word[mentions.first] * len(tokens.keys) + tokens.word[mentions.last]
    _, examples, way = np.unique(ends, return_index=True, return_inverse=True)
    uses = np.bincount(way, descriptions.weight[mentions.first])
    words: dict[tuple[str, ...], str] = {}
    for mention in examples[np.argsort(-uses, kind="stable")]:
        within = tokens.word[mentions.first[mention] : mentions.last[mention] + 1]
        phrase = " ".join(tokens.spellings[word] for word in within)
        stems = stems_of(descriptions, phrase)
        if stems in words:
            words[stems] = min(words[stems], phrase, key=len)  # The singular reads better.
        elif not any(len(listed) == len(stems) and all(map(is_caught, stems, listed)) for listed in words):
            words[stems] = phrase
    return list(words.values())


def _title(descriptions: Descriptions, candidate: Candidate, words: list[str]) -> str:
    """The part's name in full, and not an abbreviation of it."""
    full = tuple(descriptions.stems[term] for term in candidate.phrases[0])
    return next((word for word in words if stems_of(descriptions, word) == full), words[0])
