"""Orders with their part, its position, and whether they renewed it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from relcore.ingest.choices import SUGGEST
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.matching import Rules, named_parts
from relcore.ingest.parts.positions import positions_of
from relcore.ingest.parts.renewals import Says, renewals, said_of_given, said_of_named
from relcore.ingest.parts.suggest import proposed_rules


def with_parts(orders: pd.DataFrame, rules: Rules | str, replacement_words: Sequence[str] = ()) -> pd.DataFrame:
    """The orders with `position` and `renews`. The rules give a `part` to those that have none."""
    parts = orders["part"]
    is_given = parts.notna().to_numpy()
    position = pd.Series(index=orders.index, dtype="str")
    says = np.full(len(orders), Says.NOTHING)
    if (rules or is_given.any()) and orders["description"].notna().any():
        descriptions = Descriptions(orders["description"], replacement_words)
        ends_part = descriptions.is_topic
        if is_given.any():
            says = said_of_given(descriptions, parts)
        if rules == SUGGEST:
            rules = proposed_rules(descriptions)
        if rules and not isinstance(rules, str):
            named = named_parts(descriptions, rules)
            ends_part = np.isin(np.arange(len(ends_part)), named.last)
            part_of_text = np.full(len(descriptions.orders), -1)
            part_of_text[named.text] = named.part
            names = pd.array(list(rules), dtype="str").take(part_of_text[descriptions.of_order], allow_fill=True)
            parts = parts.where(is_given, pd.Series(names, index=orders.index))
            says = np.where(is_given, says, said_of_named(descriptions, named)[descriptions.of_order])
        position = (
            positions_of(descriptions, ends_part)
            .take(descriptions.of_order)
            .set_axis(orders.index)
            .where(parts.notna())
        )

    labelled = orders.assign(part=parts)
    after_part = labelled.columns.get_loc("part") + 1
    labelled.insert(after_part, "position", position)
    labelled.insert(after_part + 1, "renews", renewals(labelled, says, is_given=is_given))
    return labelled
