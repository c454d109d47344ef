"""Doubts about which rows are survivors."""

from typing import Any

import numpy as np

from relcore.core.words import quoted
from relcore.ingest.choices import FAILING
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import distinct, figures, is_about, is_unknown, rows_by_label
from relcore.ingest.doubts.doubt import CERTAIN, DECISIVE, LIKELY, MOST_TICKS, POSSIBLE, Doubt, Rival, first_guess
from relcore.ingest.layouts.meanings import type_column
from relcore.ingest.questions import Label, Ticks
from relcore.ingest.values.column import Column, label_key
from relcore.ingest.values.labels import (
    is_flag,
    is_raised,
    meaning_at_inspection,
    meaning_of,
    says_failed,
    says_progress,
)
from relcore.ingest.values.vocabulary import TELLING, header_score, label_mentions

MOST_FLAGS = 3
"""One question offers this many columns. The page's own boxes offer all."""
PILED_UP = 8
"""How much likelier a label is to mark survivors if it alone is on several rows at the highest age."""


def could_be_flag(column: Column) -> bool:
    """Whether it has two values, under a header that does not make it something else."""
    if column.kind not in ("text", "number") or distinct(column.sample) != 2 or distinct(column) != 2:
        return False
    return is_about(column, "failed", "censored", "event") or is_unknown(column)


def failure_meaning(case: Case) -> str:
    """What a failure means in this layout unless the user says otherwise."""
    fleet = case.current.reading.fleet
    is_history = case.layout not in ("lifetimes", "inspections") or (
        fleet and fleet.modes and not fleet.replacing_modes
    )
    return "repair" if is_history else "replacement"


def survivor_flag(case: Case) -> Doubt | None:
    """Where no row is a survivor, a spare column with two values may say which are."""
    sheet = case.sheet
    figure = sheet.roles.get("time") or sheet.roles.get("duration")
    if figure is None or "event" in sheet.roles or figure.marked_open.any() or not _lacks_survivors(case):
        return None
    candidates = [column for column in case.free_columns() if could_be_flag(column)]
    guessed_mode = sheet.roles.get("mode")
    if guessed_mode and "mode" not in case.given and could_be_flag(guessed_mode) and is_unknown(guessed_mode):
        candidates.append(guessed_mode)
    candidates = [column for column in candidates if _suits_layout(case, column)]
    if not candidates:
        return None
    candidates.sort(key=lambda column: (is_unknown(column), not _holds_flags(column)))
    candidates = candidates[:MOST_FLAGS]

    rivals = [rival for column in candidates for rival in _both_ways(case, column)]
    none = "every repair is finished" if case.layout == "repairs" else "every row is a failure"
    question = f"Does {quoted([column.name for column in candidates], last='or')} say which rows are failures?"
    if case.layout == "repairs":
        question = question.replace("rows are failures", "repairs are finished")
    return Doubt(question, "event", [first_guess(f"no, {none}", event=""), *rivals], [*candidates, figure])


def _lacks_survivors(case: Case) -> bool:
    outcome = case.trial().outcome
    if case.layout in ("lifetimes", "inspections"):
        return outcome.failures == outcome.units or outcome.kind != "lives"
    return case.layout in ("log", "repairs")


def _holds_flags(column: Column) -> bool:
    return all(map(is_flag, column.labels.categories))


def _suits_layout(case: Case, column: Column) -> bool:
    """Two groups are common among lives and flags are too, so any pair is in doubt there. Elsewhere it takes more."""
    if case.layout in ("lifetimes", "inspections"):
        return True
    if not _holds_flags(column) and not (case.layout == "log" and not case.current.trace.dated):
        return False
    if case.layout == "repairs":
        return is_about(column, "censored") or (is_unknown(column) and is_unknown(case.sheet.roles["duration"]))
    roles = case.sheet.roles
    if case.describes_assets(column):
        return False
    says_failure = header_score(roles["time"].name, "date") >= TELLING or (
        "mode" in roles and roles["mode"] is not column
    )
    return is_about(column, "failed") or (is_unknown(column) and not says_failure)


def _both_ways(case: Case, column: Column) -> list[Rival]:
    """The two readings of a column with two values, each weighed by the header and by the ages."""
    failure = failure_meaning(case)
    other = "ignore" if case.layout == "log" and case.current.trace.dated else "end"
    noun = "finished" if case.layout == "repairs" else "a failure"
    labels = list(column.labels.categories)
    rivals = []
    for failed, survived in (labels, labels[::-1]):
        choices = {"event": column.name, "meanings": {failed: failure, survived: other}, "types_are_modes": False}
        weight = _weight_by_header(case, column, failed) * _weight_by_ages(case, column, survived)
        rivals.append(Rival(f'"{failed}" in "{column.name}" is {noun}', choices, weight))
    return rivals


def _weight_by_header(case: Case, column: Column, failed: str) -> float:
    if not _holds_flags(column):
        return POSSIBLE / 2
    says_survived = is_about(column, "censored")
    if says_survived or is_about(column, "failed"):
        # Beside "dead", a column such as "dead by overheating" is only one of its modes.
        says_nothing_else = max(header_score(column.name, topic) for topic in ("censored", "failed")) > TELLING
        if is_raised(failed) == says_survived:
            return POSSIBLE
        return CERTAIN if says_nothing_else else CERTAIN / (2 * DECISIVE)
    usual = 2 if case.layout in ("lifetimes", "inspections") or not case.current.trace.dated else POSSIBLE
    return usual if is_raised(failed) else usual / LIKELY


def _weight_by_ages(case: Case, column: Column, survived: str) -> float:
    """A test that is stopped leaves its survivors at one age, the highest."""
    time = case.sheet.roles.get("time")
    if time is None or time.kind != "number":
        return 1
    ages = figures(time)
    oldest = rows_by_label(column, ages == np.nanmax(ages))
    return PILED_UP if list(oldest) == [survived] and oldest[survived] > 2 else 1


def survivor_labels(case: Case) -> Doubt | None:
    """In a table of lives or repairs, each label must be known as a failure or a survivor."""
    column = type_column(case.sheet)
    if column is None or case.layout not in ("lifetimes", "inspections", "repairs") or "meanings" in case.adopted:
        return None
    told = set(map(label_key, [*case.given.get("meanings", ()), *case.given.get("replacing_modes", ())]))
    labels = [label for label in case.current.trace.labels if label.name in column.labels.categories]
    untold = [label for label in labels if label_key(label.name) not in told]
    if not untold or len(labels) > MOST_TICKS:
        return None
    if len(labels) == 2 == len(untold) and _holds_flags(column):
        return _direction_of_flag(case, column)

    doubtful = _doubtful_labels(case, column, labels, untold)
    if not doubtful:
        return None
    failure = failure_meaning(case)
    now = {label.name: label.meaning for label in untold}
    rivals = [first_guess(_split_in_words(case, now), meanings=now)]
    flips = [[label.name] for label in doubtful[:MOST_FLAGS]]
    if len(doubtful) > 1 and len(doubtful) < len(labels):
        flips.append([label.name for label in doubtful])
    for names in flips:
        meanings = now | {name: "end" if now[name] in FAILING else failure for name in names}
        weight = _weight_of_flip(case, column, names[0], now)
        rivals.append(Rival(_split_in_words(case, meanings), _with_meanings(case, column, meanings), weight))
    noun = "finished repairs" if case.layout == "repairs" else "failures"
    ticks = Ticks(tuple(labels), ticked=failure, unticked="end", choices={"meanings": now})
    about = [column, case.sheet.roles.get("time") or case.sheet.roles["duration"]]
    return Doubt(f'Which values of "{column.name}" are {noun}?', "meanings", rivals, about, ticks=ticks)


def _direction_of_flag(case: Case, column: Column) -> Doubt | None:
    """Programs disagree on what a 1 means. It is asked where the header does not say, or the ages say otherwise."""
    now = {label.name: label.meaning for label in case.current.trace.labels}
    failed = next((name for name, meaning in now.items() if meaning in FAILING), None)
    is_contradicted = failed is not None and _weight_by_ages(case, column, failed) > 1
    if failed is None or not (is_contradicted or (is_unknown(column) and not is_about(column, "event"))):
        return None
    rivals = []
    for rival in _both_ways(case, column):
        is_present = rival.choices["meanings"][failed] in FAILING
        choices = {"meanings": rival.choices["meanings"], "types_are_modes": False}
        rivals.append(Rival(rival.words, choices, LIKELY if is_present else 1, is_first_guess=is_present))
    return Doubt(f'Which value of "{column.name}" is a failure?', "meanings", rivals, [column])


def _doubtful_labels(case: Case, column: Column, labels: list[Label], untold: list[Label]) -> list[Label]:
    if "event" not in case.sheet.roles or is_about(column, "mode"):
        # Among failure modes, "Open" is as likely a broken circuit as a unit that still runs.
        stages = [label for label in untold if says_progress(label.name) and label.meaning == "end"]
        if stages and case.layout != "repairs":
            return stages
    unknown = [
        label
        for label in untold
        if not meaning_of(label.name, column.name) or (len(label.name) == 1 and label.meaning in FAILING)
        if not (case.layout == "inspections" and meaning_at_inspection(label.name))
        if not label_mentions(label.name, "fault") and label.name.lower() != "f"
    ]
    has_survivors = any(label.meaning == "end" for label in labels) or not _lacks_survivors(case)
    beside_failed = any(says_failed(label.name) or label.name.lower() == "f" for label in labels)
    if case.layout == "repairs" or beside_failed:
        return unknown
    is_mode = "event" not in case.sheet.roles
    return [] if has_survivors or is_mode else unknown


def _weight_of_flip(case: Case, column: Column, name: str, now: dict[str, str]) -> float:
    survivors = [other for other, meaning in now.items() if meaning == "end"]
    if now[name] == "end":
        return CERTAIN if len(survivors) > 1 else 1
    beside_failed = any(map(says_failed, now))
    return (LIKELY if beside_failed and not survivors else POSSIBLE) * _weight_by_ages(case, column, name)


def _with_meanings(case: Case, column: Column, meanings: dict[str, str]) -> dict[str, Any]:
    """A status that is left as the only failure is no failure mode."""
    failing = [name for name, meaning in meanings.items() if meaning in FAILING]
    is_status = len(failing) == 1 and "event" in case.sheet.roles and not case.names_labels_of(column)
    return {"meanings": meanings, "types_are_modes": False} if is_status else {"meanings": meanings}


def _split_in_words(case: Case, meanings: dict[str, str]) -> str:
    survivors = [name for name, meaning in meanings.items() if meaning == "end"]
    state = "still open" if case.layout == "repairs" else "still running"
    if survivors:
        return f"only {quoted(survivors, 3)} means {state}"
    return "all of them"
