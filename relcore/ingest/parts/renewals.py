"""Which orders replaced their part itself."""

from enum import IntEnum

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.ingest.choices import FAILING
from relcore.ingest.parts import grammar
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.language import Kind
from relcore.ingest.parts.matching import MAIN_WORD, REPLACED, Mentions
from relcore.ingest.parts.spelling import could_stand_for
from relcore.ingest.values.vocabulary import label_mentions

RENEWING = ("replacement", "preventive")
"""The meanings by which an order renews the whole unit."""

DEAR = 0.5
CHEAP = 0.2
"""Shares of what a replacement of the part usually costs. An order between the two goes with most of its kind."""

FEWEST_STATED = 3
NEARLY_ALWAYS = 0.8
"""Among at least so many failures that say what was done, this share of replacements makes that the habit."""

HARDLY_EVER = 0.05
"""Where a smaller share of the failures speak of a replacement, people do not write what they did."""


class Says(IntEnum):
    """What a description says of the order's part."""

    NOTHING = 0
    FAULT = 1
    BROKEN = 2
    REPLACED = 3
    OTHER_WORK = 4
    ACCESSORY = 5
    """It is about something on the part, or beside it."""
    UNCLEAR = 6
    """It may be about an accessory or the part under another name; or its words are not known."""


def said_of_named(descriptions: Descriptions, named: Mentions) -> Array:
    """For each distinct description, what it says of the part that the rules found in it."""
    says = _said_of_anything(descriptions)
    if descriptions.language.is_known:
        is_itself = np.where(says[named.text] == Says.REPLACED, named.nearness == REPLACED, named.nearness >= MAIN_WORD)
        is_place = (descriptions.role[[named.first, named.last]] == ord(grammar.PLACE)).any(axis=0)
        says[named.text[~is_itself | is_place]] = Says.ACCESSORY
    return says


def said_of_given(descriptions: Descriptions, parts: pd.Series) -> Array:
    """For each order, what its description says of the part that a column gives it."""
    says = _said_of_anything(descriptions)[descriptions.of_order]
    if not descriptions.language.is_known or not len(descriptions.things):
        return says
    part, labels = pd.factorize(parts)
    uses = _uses_of_labels(descriptions, part, labels)
    replaced = uses["role"] == ord(grammar.REPLACED)
    is_main = (uses["role"] > 0) & (uses["role"] != ord(grammar.PLACE))
    is_about_it = uses["is_label"] & np.where(says[uses["order"]] == Says.REPLACED, replaced, is_main)

    def in_orders(rows: pd.Series) -> Array:
        return np.bincount(uses["order"][rows], minlength=len(part)) > 0

    names_it = in_orders(uses["is_label"])
    is_about_another = in_orders(uses["role"] > 0) & ~in_orders(is_about_it)
    # A label that no description uses is a code, or a word of another trade, and cannot be looked for.
    is_in_use = np.isin(part, part[names_it])
    says[is_about_another & is_in_use] = Says.UNCLEAR
    says[is_about_another & names_it] = Says.ACCESSORY
    return says


def _uses_of_labels(descriptions: Descriptions, part: Array, labels: pd.Index) -> pd.DataFrame:
    """A row for each word of a name in each order: its `role`, and whether it is the main word of the part's label."""
    things = descriptions.things
    words = pd.DataFrame(
        {"text": descriptions.text[things], "stem": descriptions.stem[things], "role": descriptions.role[things]}
    )
    orders = pd.DataFrame({"order": np.arange(len(part)), "text": descriptions.of_order, "part": part})
    uses = orders[part >= 0].merge(words, on="text")
    pair, pairs = pd.factorize(uses["part"] * len(descriptions.stems) + uses["stem"])
    main_words = [descriptions.language.main_stem(label) for label in labels]
    is_label = []
    for each in pairs.tolist():
        label, stem = divmod(each, len(descriptions.stems))
        is_label.append(could_stand_for(descriptions.stems[stem], main_words[label]))
    return uses.assign(is_label=np.array(is_label, bool)[pair])


def _said_of_anything(descriptions: Descriptions) -> Array:
    kinds = {
        Says.REPLACED: descriptions.has(Kind.REPLACE),
        Says.OTHER_WORK: descriptions.has(Kind.WORK),
        Says.BROKEN: descriptions.has(Kind.BROKEN),
        Says.FAULT: np.diff(np.flatnonzero(descriptions.kind == Kind.END), prepend=-1) > 1,
    }
    says = np.select(list(kinds.values()), list(kinds), Says.NOTHING)
    orders = descriptions.orders
    if not descriptions.language.is_known and orders[says == Says.REPLACED].sum() >= HARDLY_EVER * orders.sum():
        says[says == Says.FAULT] = Says.UNCLEAR  # The user gave the words for a replacement, and not for other work.
    return says


def renewals(orders: pd.DataFrame, says: Array, *, is_given: Array) -> Array:
    """For each order, whether it replaced its part. `is_given` is true where a column names the part.

    The description decides, then the order's type, and for a failure then the evidence of the other orders.
    """
    has_part = orders["part"].notna().to_numpy()
    meaning = orders["meaning"]
    is_silent = np.isin(says, (Says.NOTHING, Says.FAULT, Says.BROKEN))
    by_type = meaning.isin(RENEWING).to_numpy() | _label_says_replaced(orders["label"])
    renews = (says == Says.REPLACED) | (is_silent & by_type)

    is_failure = has_part & meaning.isin(FAILING).to_numpy()
    is_open = is_failure & ~renews & (is_silent | (says == Says.UNCLEAR))
    if is_open.any():
        evidence = _Evidence(orders, says, is_failure)
        renews |= is_open & evidence.by_cost(is_open, otherwise=evidence.by_habit(is_given))
    return np.where(has_part, renews & (meaning != "ignore"), meaning.isin(RENEWING))


def _label_says_replaced(labels: pd.Series) -> Array:
    codes, names = pd.factorize(labels)
    return np.array([*(label_mentions(name, "renews") for name in names), False])[codes]


class _Evidence:
    """Whether the failures that do not say what was done were replacements, going by those that do."""

    def __init__(self, orders: pd.DataFrame, says: Array, is_failure: Array) -> None:
        self._part = pd.factorize(orders["part"], use_na_sentinel=False)[0]
        self._cost = orders["cost"].where(orders["cost"] > 0)  # A cost of 0 was not booked.
        self._says = says
        self._is_failure = is_failure
        self._is_replaced = is_failure & (says == Says.REPLACED)

    def by_habit(self, is_given: Array) -> Array:
        """A broken part is replaced. So is a faulty one, if that is the habit, or if nobody writes what was done."""
        says = self._says
        replaced = self._in_same_part(self._is_replaced)
        repaired = self._in_same_part(self._is_failure & (says == Says.OTHER_WORK))
        is_usual = (replaced >= NEARLY_ALWAYS * (replaced + repaired)) & (is_given | (replaced >= FEWEST_STATED))
        is_never_written = self._is_replaced.sum() < HARDLY_EVER * self._is_failure.sum()
        return np.where(says == Says.FAULT, is_usual | is_never_written, says != Says.UNCLEAR)

    def by_cost(self, is_open: Array, *, otherwise: Array) -> Array:
        """An order that cost about as much as a replacement was one. An order with no cost follows those with one."""
        price = self._usual_cost(self._is_replaced).fillna(self._usual_cost(self._says == Says.REPLACED))
        share = (self._cost / price).to_numpy()
        can_tell = is_open & ~np.isnan(share)
        told = self._in_same_part(can_tell)
        are_mostly_dear = 2 * self._in_same_part(can_tell & (share >= DEAR)) > told
        # Among repairs some are dear too, so a high cost alone does not make a replacement of a mere fault.
        is_dear = np.where(are_mostly_dear, share >= CHEAP, (share >= DEAR) & (self._says != Says.FAULT))
        return np.where(can_tell, is_dear, np.where(told >= FEWEST_STATED, otherwise & are_mostly_dear, otherwise))

    def _in_same_part(self, rows: Array) -> Array:
        """For each order, how many of these rows have its part."""
        return np.bincount(self._part, rows)[self._part]

    def _usual_cost(self, rows: Array) -> pd.Series:
        return self._cost.where(rows).groupby(self._part).transform("mean")
