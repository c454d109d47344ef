"""Doubts about a log that has one row for the start of each outage and another for its end."""

import numpy as np

from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import distinct, rows_by_label
from relcore.ingest.doubts.doubt import LIKELY, MANY_LABELS, Doubt, Rival
from relcore.ingest.doubts.type_columns import promotion
from relcore.ingest.layouts.log import Log
from relcore.ingest.values.column import Column
from relcore.ingest.values.labels import meaning_of
from relcore.ingest.values.vocabulary import label_mentions

LIKE_NUMBER = 0.8
"""Nearly every outage has both its rows, so the rarer label has at least this share of the other's."""

IN_TURN = 0.7
"""The share of an asset's neighbouring rows that differ. It allows for faults that overlap, and chance gives a half."""

FEWEST_PAIRS = 5


def paired_rows(case: Case) -> Doubt | None:
    """Two labels take turns on each asset, and one of them speaks of an end."""
    log = case.current.log
    if log is None or case.layout != "log" or log.finish is not None:
        return None
    roles = case.sheet.roles
    columns = [
        *filter(None, map(roles.get, ("event", "mode"))),
        *([] if "event" in case.given else case.free_columns()),
    ]
    for column in columns:
        if column.kind != "text" or not 2 <= distinct(column.sample) <= MANY_LABELS or case.names_labels_of(column):
            continue
        rows = rows_by_label(column)
        labels = list(rows)[:2]
        if sum(map(rows.__getitem__, labels)) < LIKE_NUMBER * sum(rows.values()):
            continue
        closing = [label for label in labels if label_mentions(label, "restored")]
        if len(labels) == 2 and len(closing) == 1 and _take_turns(log, column, closing[0]):
            return _doubt(case, column, opening=labels[labels[0] == closing[0]], closing=closing[0])
    return None


def _take_turns(log: Log, column: Column, closing: str) -> bool:
    most, fewest, *_ = rows_by_label(column).values()
    may_end_observation = meaning_of(closing) == "end" and fewest <= len(log.assets.names)
    if fewest < max(FEWEST_PAIRS, LIKE_NUMBER * most) or may_end_observation:
        return False
    of_one_asset = np.diff(log.asset[log.in_order]) == 0
    differs = np.diff(column.labels.codes[log.in_order]) != 0
    return bool(of_one_asset.any() and differs[of_one_asset].mean() >= IN_TURN)


def _doubt(case: Case, column: Column, *, opening: str, closing: str) -> Doubt:
    roles = case.sheet.roles
    as_event = {"event": column.name} if column in map(roles.get, ("event", "mode")) else promotion(case, column)

    def rival(words: str, meaning: str, weight: float) -> Rival:
        meanings = {opening: "repair", closing: meaning}
        return Rival(words, {**as_event, "meanings": meanings, "types_are_modes": False}, weight)

    rivals = [
        rival(f'"{opening}" is a failure, and "{closing}" is when it was over', "restored", LIKELY),
        rival("each row is a failure of its own", "repair", 1),
    ]
    question = f'"{opening}" and "{closing}" take turns in "{column.name}". What are they?'
    return Doubt(question, "meanings", rivals, [column, *roles.values()])
