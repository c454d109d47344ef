"""Orders that belong to one failure."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, firsts, sort_order
from relcore.core.words import count
from relcore.ingest.choices import NO_MERGING
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import REPLACEMENT
from relcore.ingest.reading import Trace

OVERLAP = "overlap"
"""The code of the rows that became part of an earlier outage."""


def merge_orders(log: Log, trace: Trace) -> None:
    """One failure is made of an order's steps, of outages that overlap, and of orders within `merge_within`."""
    if "order" in log.sheet.roles:
        _merge_steps(log)
    if log.finish is not None and log.sheet.choices.overlaps != "keep":
        _merge_overlapping(log, log.finish, trace)
    within = log.sheet.choices.merge_within
    if within is not None and within != NO_MERGING:
        _merge_close(log, within)


def failures_in_order(log: Log) -> Array:
    """The rows of the failures, by asset and time. Ties go by length of outage and by mode, not by the file's order."""
    rows = np.flatnonzero(log.failures)
    rows = rows[np.argsort(log.meanings.mode[rows], kind="stable")]
    if log.finish is not None:  # Of outages that begin together, the longest holds the others.
        rows = rows[np.argsort(-log.finish[rows], kind="stable")]
    return rows[sort_order(log.asset[rows], log.time[rows])]


def _merge_overlapping(log: Log, finish: Array, trace: Trace) -> None:
    rows = failures_in_order(log)
    asset = log.asset[rows]
    start = log.time[rows]
    down_until = pd.Series(np.fmax(finish[rows], start)).groupby(asset).cummax().to_numpy()
    joins = ~firsts(asset) & (start < np.roll(down_until, 1))
    if joins.any():
        _merge(
            log, rows, joins, reason="It overlaps an earlier outage of its asset, and was merged with it", code=OVERLAP
        )
        trace.assume(
            f"{count(joins.sum(), 'outage')} overlapped an earlier one and became part of it.", "outages_merged"
        )


def _merge_close(log: Log, within: str | float) -> None:
    reach = log.given_length(within, "merge_within")
    rows = failures_in_order(log)
    time = log.time[rows]
    close_to_previous = ~firsts(log.asset[rows]) & (np.diff(time, prepend=0) <= reach)

    # The reach is measured from a failure's first order, so that a busy year does not become one failure.
    joins = np.zeros(len(rows), bool)
    failure_began = time.copy()
    for order in np.flatnonzero(close_to_previous):
        if time[order] - failure_began[order - 1] <= reach:
            joins[order] = True
            failure_began[order] = failure_began[order - 1]
    if joins.any():
        _merge(log, rows, joins, reason=f"It lies within {within} of an earlier failure, and counts as that one")


def _merge_steps(log: Log) -> None:
    """The rows of one asset under one order number are the steps of that order."""
    column = log.sheet.roles["order"]
    rows = failures_in_order(log)
    rows = rows[column.codes[rows] >= 0]
    rows = rows[np.lexsort((column.codes[rows], log.asset[rows]))]
    joins = ~firsts(log.asset[rows]) & ~firsts(column.codes[rows])
    if joins.any():
        _merge(log, rows, joins, reason=f"It has the {column.name} of an earlier row, and is a step of that order")


def _merge(log: Log, rows: Array, joins: Array, *, reason: str, code: str = "merged") -> None:
    """Merge each run of `rows` into its first, the head. `joins` is true at the rows that continue a run.

    The head takes the run's last finish, its whole duration, and the mode of any replacement in it.
    """
    run_starts = np.flatnonzero(~joins)
    heads = rows[run_starts]
    head_of_row = heads[np.cumsum(~joins) - 1]

    meanings = log.meanings
    replaces = meanings.kind[rows] == REPLACEMENT
    meanings.kind[head_of_row[replaces]] = REPLACEMENT
    meanings.mode = meanings.mode.copy()
    meanings.mode[head_of_row[replaces]] = meanings.mode[rows[replaces]]

    if log.finish is not None:
        log.finish[heads] = np.maximum.reduceat(log.finish[rows], run_starts)
        log.finish_unknown[heads] = np.logical_or.reduceat(log.finish_unknown[rows], run_starts)
    if log.duration is not None:
        merged = np.unique(head_of_row[joins])
        if log.finish is None:
            log.duration[merged] = np.bincount(head_of_row, weights=log.duration[rows])[merged]
        else:
            log.duration[merged] = (log.finish[merged] - log.time[merged]) / log.duration_ticks
    log.sheet.set_aside(rows[joins], reason, chosen=True, code=code)
