"""Doubts about the observation period of a dated log."""

from collections.abc import Callable

import numpy as np

from relcore.core.arrays import Array
from relcore.core.words import count, quoted
from relcore.ingest.checks.coverage import complete_from, complete_until, falling_silent, silence_before_records
from relcore.ingest.choices import FIRST_EVENT, FIRST_RECORD, FROM_INSTALLATION, LAST_EVENT, LAST_RECORD
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import SHOWN_ROWS
from relcore.ingest.doubts.doubt import LIKELY, POSSIBLE, Doubt, Rival, first_guess
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.observation import ObservationPeriods, eve_of
from relcore.ingest.values.dates import DAY, written

STRAGGLER_SHARE = 0.05
"""Records beyond the bulk are likelier strays than history if they are no more than this share of all."""
MANY_OWN_SPANS = 1 / 3
"""If this share of the assets come late or leave early, that is likelier to be so than a change in their failures."""

NEGLIGIBLE_SHARE = 0.02
"""A change of the time observed by less than this share is not worth a question."""

LOSING_RECORDS = 2
"""Leaving records out counts against a reading. Here that is the point, so its weight is raised by this factor."""

_EACH_ITS_OWN = "each asset was in service from its own first record to its own last"


def start_of_records(case: Case) -> Doubt | None:
    """Years of silence since the installations, a thin first stretch, or a stray early date."""
    log, periods = _dated(case)
    if log is None or periods is None:
        return None
    eve = eve_of(log, log.first_time())
    from_new = log.assets.kept if case.choices.start_is == "installation" else periods.no_start
    older = from_new & (periods.born < eve) & (periods.earliest < eve)
    if older.any():
        silence = silence_before_records(log, born=periods.born, older=older, eve=eve)
        if not (silence.is_suspicious or silence.is_implausible):
            return None
    elif not (periods.earliest == eve).any():
        return None

    first = written(log.first_time())
    from_first = f"with the first record, on {first}"
    if older.any():
        # Wear would bring the first failures at one age. It cannot bring them on one date to assets of all ages.
        ages_differ = np.ptp(periods.born[older]) > (log.last_time() - eve) / 2
        rivals = [
            Rival(from_first, {"records_start": FIRST_RECORD}, LIKELY if ages_differ else POSSIBLE),
            first_guess("at installation, and nothing failed until then", records_start=FROM_INSTALLATION),
        ]
        question = f"Nothing is recorded before {first}, though the assets are older. When do the records begin?"
    else:
        rivals = [first_guess(from_first, records_start=FIRST_RECORD)]
        question = ""

    times, start = _thin_edge(log, complete_from)
    if start is not None:
        weight = _weight_of_cut((times < start).mean()) * max(rival.weight for rival in rivals)
        rivals.append(Rival(f"on {written(start)}", {"records_start": written(start)}, weight))
        question = f"Few failures are recorded before {written(start)}. When do the records become complete?"
    if not question:
        return None
    if not older.any() and "freeze" not in case.given:
        rivals.append(Rival(_EACH_ITS_OWN, {"records_start": FIRST_EVENT, "freeze": LAST_EVENT}, POSSIBLE))
    return _about_times(question, "records_start", rivals, log, np.argsort(log.time))


def end_of_records(case: Case) -> Doubt | None:
    """A late straggler or a thin last stretch would pass for a plant that has stopped failing."""
    log, periods = _dated(case)
    if log is None or periods is None or not periods.no_end.any() or "freeze" in case.adopted:
        return None
    times, end = _thin_edge(log, complete_until)
    if end is None:
        return None
    rivals = [
        first_guess(f"with the last record, on {written(log.last_time())}", freeze=LAST_RECORD),
        Rival(f"on {written(end)}", {"freeze": written(end)}, _weight_of_cut((times > end).mean())),
    ]
    if "records_start" not in case.given and "records_start" not in case.adopted:
        rivals.append(Rival(_EACH_ITS_OWN, {"records_start": FIRST_EVENT, "freeze": LAST_EVENT}, POSSIBLE))
    question = f"Few failures are recorded from {written(end)} on. When do the complete records end?"
    return _about_times(question, "freeze", rivals, log, np.argsort(-log.time))


def own_spans(case: Case) -> Doubt | None:
    """Assets whose records begin late or stop early were probably bought or retired then."""
    log, periods = _dated(case)
    if log is None or periods is None or case.choices.freeze == LAST_EVENT:
        return None
    rows = log.on_record & (log.time >= periods.earliest[log.asset] - DAY) & (log.time <= periods.latest[log.asset])
    if not rows.any():
        return None
    assets = len(log.assets.names)
    is_undated = periods.no_start & (periods.earliest <= periods.earliest[periods.no_start].min(initial=np.inf))
    leaving = periods.no_end & falling_silent(log.asset[rows], log.time[rows], assets)
    coming = is_undated & (periods.born >= periods.earliest) & falling_silent(log.asset[rows], -log.time[rows], assets)
    names = list(log.assets.names[leaving | (coming & (not periods.origin_known))])
    if not names:
        return None

    exposure = case.trial().outcome.exposure
    if case.trial({"own_records": names}).outcome.exposure > (1 - NEGLIGIBLE_SHARE) * exposure:
        return None

    was_stated = bool({"freeze", "records_start"} & case.given.keys())
    are_many = len(names) >= MANY_OWN_SPANS * log.assets.kept.sum()
    weight = LIKELY if are_many and not was_stated else POSSIBLE
    only_those = f"no, {quoted(names, 3)} only from the first record of each to its last"
    rivals = [first_guess("yes, all the time", own_records=[]), Rival(only_those, {"own_records": names}, weight)]
    if case.choices.freeze is None and case.choices.records_start is None:
        choices = {"own_records": [], "records_start": FIRST_EVENT, "freeze": LAST_EVENT}
        rivals.append(Rival(f"no, {_EACH_ITS_OWN}", choices, 2 * weight if are_many else weight / 2))
    question = (
        f"The records of {count(len(names), 'asset')} begin late or stop early. Was every asset in service throughout?"
    )
    theirs = np.flatnonzero(np.isin(log.asset, log.assets.names.get_indexer(names)) & rows)
    return Doubt(question, "own_records", rivals, [log.sheet.roles["asset"], log.sheet.roles["time"]], rows=theirs)


def _dated(case: Case) -> tuple[Log | None, ObservationPeriods | None]:
    draft = case.current
    if case.layout != "log" or draft.log is None or not draft.log.dated:
        return None, None
    return draft.log, draft.periods


def _thin_edge(log: Log, find: Callable[[Array], float | None]) -> tuple[Array, float | None]:
    """The times that were searched, and the edge of their bulk. A stray record of any kind would set the period."""
    failures = log.time[log.on_record & log.meanings.failures]
    edge = find(failures)
    if edge is not None or len(failures) == log.on_record.sum():
        return failures, edge
    records = log.time[log.on_record]
    return records, find(records)


def _weight_of_cut(share_left_out: float) -> float:
    return LOSING_RECORDS * (LIKELY if share_left_out <= STRAGGLER_SHARE else POSSIBLE)


def _about_times(question: str, option: str, rivals: list[Rival], log: Log, order: Array) -> Doubt:
    about = [column for column in map(log.sheet.roles.get, ("time", "asset")) if column]
    return Doubt(question, option, rivals, about, rows=order[log.on_record[order]][:SHOWN_ROWS])
