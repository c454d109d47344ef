"""Doubts about which rows of a log are failures."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.core.words import quoted
from relcore.ingest.account import rows_set_aside, rows_with_code
from relcore.ingest.choices import FAILING
from relcore.ingest.detection.scores import mode_score
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import distinct, is_about, is_unknown, never_repeats, rows_by_label
from relcore.ingest.doubts.doubt import CERTAIN, LIKELY, POSSIBLE, Doubt, Rival, first_guess
from relcore.ingest.doubts.flags import MOST_TICKS
from relcore.ingest.layouts.meanings import PREVENTIVE, type_column
from relcore.ingest.layouts.orders import NO_ORDERS
from relcore.ingest.questions import Label, Ticks
from relcore.ingest.values.column import Column, label_key
from relcore.ingest.values.dates import DAY
from relcore.ingest.values.labels import is_flag, likely_meaning, meaning_of, sounds_planned, usual_meaning
from relcore.ingest.values.vocabulary import TELLING, header_score, label_mentions

MOST_UNNAMED_TYPES = 12
"""Under a header that says nothing, a column with more labels than this is hardly a type of record."""
ROUTINE_INTERVAL = 120 * DAY
"""Planned work that comes round more often than this is a service, and no overhaul."""


def told_labels(case: Case) -> Doubt | None:
    """Labels that the user gave a meaning make their column the record type."""
    sheet = case.sheet
    present = [column for column in map(sheet.roles.get, ("event", "mode")) if column]
    if not case.given.get("meanings") or case.given.get("mode_rules") or any(map(case.names_labels_of, present)):
        return None
    spare = [column for column in case.free_columns() if distinct(column.sample) <= MOST_TICKS]
    column = next(filter(case.names_labels_of, spare), None)
    if column is None:
        return None
    rival = Rival(f'the labels that were given a meaning are in "{column.name}"', _promotion(case, column))
    return Doubt("Which column holds the record type?", "event", [rival])


def misplaced_type(case: Case) -> Doubt | None:
    """A constant says nothing, and a type that stays with its asset is the asset's."""
    roles = case.sheet.roles
    event = roles.get("event")
    if event is None or case.layout != "log" or case.names_labels_of(event):
        return None
    labels = event.labels.categories
    has_known_label = any(meaning_of(label) or usual_meaning(label) for label in labels)
    is_meaningless = not has_known_label and header_score(event.name, "order_type") < TELLING
    if len(labels) == 1 and is_flag(labels[0]) and not case.trial().outcome.failures and case.current.trace.dated:
        reason = "is the same in every row"
    elif is_meaningless and (is_about(event, "asset_class") or (len(labels) > 1 and case.describes_assets(event))):
        reason = "describes the asset"
    else:
        return None
    rival = Rival(f'"{event.name}" {reason}, and is no type of record', {"event": ""})
    return Doubt("Which column holds the record type?", "event", [rival])


@dataclass(frozen=True)
class _Types:
    """A column that may say which rows are failures, with the labels that the user has not given a meaning."""

    column: Column
    rows: dict[str, int]
    known: dict[str, str]
    """The meaning of each label whose words tell it."""
    is_order_type: bool

    @property
    def unknown(self) -> list[str]:
        return [label for label in self.rows if label not in self.known]

    @property
    def mixes_work(self) -> bool:
        """Whether some labels plainly are no failures."""
        return any(meaning in ("planned", "preventive", "ignore") for meaning in self.known.values())

    @property
    def known_share(self) -> float:
        return sum(self.rows[label] for label in self.known) / sum(self.rows.values())


def record_types(case: Case) -> Doubt | None:
    """A label that is not known to be a failure must not count as one in silence."""
    if case.layout != "log" or case.current.log is None:
        return None
    types = _column_in_doubt(case)
    if types is None:
        return None
    column = types.column
    is_present = column is type_column(case.sheet)
    now = _present_meanings(case, types) if is_present else dict.fromkeys(types.rows, "repair")
    likeliest = _likeliest_meanings(case, types, now)

    def rival(meanings: dict[str, str], weight: float, words: str = "") -> Rival:
        choices = _choices(case, types, meanings)
        is_first = is_present and choices.keys() == {"meanings"} and _alike(meanings, now)
        return Rival(words or _in_words(column, meanings), choices, weight, is_first_guess=is_first)

    is_mode = column is case.sheet.roles.get("mode")
    rivals = [rival(likeliest, CERTAIN if not types.unknown and not is_mode else LIKELY)]
    rivals += [rival(meanings, POSSIBLE) for meanings in _other_meanings(types, likeliest)]
    renewing = _perhaps_renewing(case, types)
    if renewing:
        rivals[0] = rival(likeliest, rivals[0].weight, _with_renewal(column, likeliest, renewing))
        flipped = likeliest | dict.fromkeys(
            renewing, "planned" if likeliest[renewing[0]] == "preventive" else "preventive"
        )
        rivals.insert(1, rival(flipped, rivals[0].weight / LIKELY, _with_renewal(column, flipped, renewing)))
    if is_mode and not mode_score(column) and not case.names_labels_of(column):
        rivals.append(Rival(f'every row is a failure, and "{column.name}" is no failure mode', {"mode": ""}, 1))
    if not is_present and not types.is_order_type and not types.mixes_work:
        rivals[0] = first_guess("every row is a failure", LIKELY, event="")

    question = f'Which values of "{column.name}" are failures?'
    if renewing and not types.unknown:
        question = f"Does {quoted(renewing)} make an asset as good as new?"
    labels = tuple(Label(name, rows, likeliest[name]) for name, rows in types.rows.items())
    unticked = "planned" if types.is_order_type else "ignore"
    ticks = Ticks(labels, ticked="repair", unticked=unticked, choices=_choices(case, types, likeliest))
    about = [column, *filter(None, map(case.sheet.roles.get, ("description", "asset", "time")))]
    return Doubt(question, "meanings", rivals, about, ticks=ticks)


def _column_in_doubt(case: Case) -> _Types | None:
    """The column with the best claim to hold the record type, if any of its labels is in doubt."""
    roles = case.sheet.roles
    event = roles.get("event")
    mode = roles.get("mode")
    spare = []
    if "event" not in case.given and not (event and (case.names_labels_of(event) or "event" in case.adopted)):
        spare = [_types_of(case, column) for column in case.free_columns() if _could_be_types(case, column)]
    spare = [types for types in spare if types.rows]
    evident = [types for types in spare if types.mixes_work and (types.is_order_type or types.known_share > 0.5)]
    evident += [types for types in spare if types.is_order_type and types.unknown]

    if event:
        types = _types_of(case, event)
        if evident and not types.known and not types.is_order_type and not is_flag(event.labels.categories[0]):
            return evident[0]
        return types if _event_is_in_doubt(case, types) else None
    if evident:
        return evident[0]
    if mode and distinct(mode) <= MOST_TICKS and len(case.choices.columns_for("mode")) < 2:
        types = _types_of(case, mode)
        return types if _mode_is_in_doubt(case, types) else None
    says_failure = header_score(roles["time"].name, "date") >= TELLING
    if mode or says_failure or {"mode", "meanings", "keep"} & case.given.keys():
        return None
    unnamed = [types for types in spare if is_unknown(types.column) and len(types.rows) <= MOST_UNNAMED_TYPES]
    return next((types for types in unnamed if types.known_share < 0.5), None)


def _could_be_types(case: Case, column: Column) -> bool:
    if column.kind != "text" and not is_about(column, "order_type"):
        return False
    if not 1 < distinct(column.sample) <= MOST_TICKS or never_repeats(column) or distinct(column) > MOST_TICKS:
        return False
    if is_about(column, "circumstance", "status", "deleted", "site", "part") and not is_about(column, "order_type"):
        return False
    return not case.describes_assets(column) and not all(map(is_flag, column.labels.categories))


def _types_of(case: Case, column: Column) -> _Types:
    log = case.current.log
    assert log is not None
    by_file = np.isin(log.sheet.table.origin, [log.sheet.table.names.index(name) for name in log.sheet.meaning_of_file])
    rows = rows_by_label(column, ~rows_with_code(log.sheet.account, *NO_ORDERS) & ~by_file)
    told = set(map(label_key, [*case.choices.meanings, *case.choices.replacing_modes]))
    rows = {label: n for label, n in rows.items() if label_key(label) not in told}

    present = (
        {label.name: label.meaning for label in case.current.trace.labels} if column is type_column(log.sheet) else {}
    )
    known = {}
    for label in rows:
        meaning = likely_meaning(label)
        if len(label) > 1 and meaning_of(label) and not is_flag(label):
            meaning = present.get(label) or meaning_of(label)
        elif (is_flag(label) and all(map(is_flag, column.labels.categories))) or present.get(
            label, "repair"
        ) != "repair":
            meaning = present.get(label)
        elif label.lower() == "f":
            meaning = "repair"
        if meaning:
            known[label] = meaning
    is_order_type = header_score(column.name, "order_type") >= TELLING or any(
        usual_meaning(label) and any(map(str.isdigit, label)) and len(label) > 2 for label in rows
    )
    return _Types(column, rows, known, is_order_type)


def _event_is_in_doubt(case: Case, types: _Types) -> bool:
    if not types.rows or len(types.rows) > MOST_TICKS:
        return False
    now = _present_meanings(case, types)
    if not _alike(now | types.known, now) or _perhaps_renewing(case, types):
        return True
    if not types.unknown:
        return "types_are_modes" in _choices(case, types, now)
    if distinct(types.column) == 1:  # A constant says nothing.
        return "types_are_modes" in _choices(case, types, now)
    faults = [
        label for label in types.column.labels.categories if label_mentions(label, "fault") and not meaning_of(label)
    ]
    names_modes = len(faults) >= len(types.unknown) or is_about(types.column, "mode")
    return types.is_order_type or not names_modes


def _mode_is_in_doubt(case: Case, types: _Types) -> bool:
    """A column of modes may also give the reasons of planned stops, or may have been taken for want of another."""
    if not types.rows or case.given.get("keep", {}).keys() & {types.column.name}:
        return False
    now = _present_meanings(case, types)
    if not _alike(now | types.known, now):
        return True
    if types.known_share >= 0.5 or not types.unknown or distinct(types.column) == 1:
        return False
    was_guessed = "mode" not in case.given and not case.names_labels_of(types.column)
    is_vague = not mode_score(types.column) and not is_about(types.column, "part")
    return was_guessed and (is_vague or is_about(types.column, "reason"))


def _present_meanings(case: Case, types: _Types) -> dict[str, str]:
    now = {label.name: label.meaning for label in case.current.trace.labels}
    return {label: now.get(label, "repair") for label in types.rows}


def _alike(meanings: dict[str, str], others: dict[str, str]) -> bool:
    """Planned work and nothing are the same to the failure history."""
    return all(
        meaning == others[label] or {meaning, others[label]} == {"planned", "ignore"}
        for label, meaning in meanings.items()
    )


def _likeliest_meanings(case: Case, types: _Types, now: dict[str, str]) -> dict[str, str]:
    meanings = now | types.known
    usual = {label: usual_meaning(label) for label in types.unknown}
    has_failures = any(meaning in FAILING for meaning in [*types.known.values(), *usual.values()])
    if types.is_order_type and has_failures and not case.names_labels_of(types.column):
        other = "planned" if any(usual.values()) or types.mixes_work else "ignore"
        meanings |= {label: usual[label] or other for label in types.unknown}
    renewing = _perhaps_renewing(case, types)
    if renewing and _is_routine(case, types, renewing):
        meanings |= dict.fromkeys(renewing, "planned")
    return meanings


def _other_meanings(types: _Types, likeliest: dict[str, str]) -> list[dict[str, str]]:
    """Every doubtful label a failure; none of them; and each of the commonest alone."""
    doubtful = [
        label for label, meaning in likeliest.items() if label in types.unknown or meaning in ("planned", "ignore")
    ]
    other = "planned" if types.is_order_type else "ignore"
    failing = [label for label, meaning in likeliest.items() if meaning in FAILING]
    none = likeliest | {label: other for label in types.unknown if label in failing}
    alone = [
        likeliest | dict.fromkeys(failing, other) | {label: likeliest[label] if label in failing else "repair"}
        for label in [label for label in types.rows if label in failing or label in types.unknown][:3]
    ]
    every_unknown = likeliest | dict.fromkeys(types.unknown, "repair")
    alternatives = [
        every_unknown,
        none,
        *(alone if types.unknown else ()),
        likeliest | dict.fromkeys(doubtful, "repair"),
    ]
    has_other_labels = len(types.rows) < distinct(types.column)
    different = [meanings for meanings in alternatives if meanings != likeliest]
    return [meanings for meanings in different if has_other_labels or set(meanings.values()) & set(FAILING)]


def _perhaps_renewing(case: Case, types: _Types) -> list[str]:
    """Dated orders call a service "PM" as readily as an overhaul. A log with its own marks means the latter."""
    if not case.current.trace.dated or set(types.known.values()) & {"start", "end", "installation", "replacement"}:
        return []
    renewing = [label for label, meaning in types.known.items() if meaning == "preventive"]
    return [label for label in renewing if sounds_planned(label) and not label_mentions(label, "renews")]


def _is_routine(case: Case, types: _Types, labels: list[str]) -> bool:
    log = case.current.log
    assert log is not None
    if "planned" in types.known.values() or types.column is not type_column(log.sheet):
        return True
    if rows_set_aside(log.sheet.account, "age_unknown"):
        return True
    rows = log.in_order[log.meanings.kind[log.in_order] == PREVENTIVE]
    gaps = np.diff(log.time[rows])[np.diff(log.asset[rows]) == 0]
    return bool(len(gaps) and np.median(gaps) < ROUTINE_INTERVAL)


def _choices(case: Case, types: _Types, meanings: dict[str, str]) -> dict[str, Any]:
    """Order types and statuses are no failure modes, unless the user has named them or they speak of faults."""
    column = types.column
    roles = case.sheet.roles
    choices: dict[str, Any] = {"meanings": meanings}
    if column not in (roles.get("event"), roles.get("mode")):
        choices |= _promotion(case, column)
    if "mode" in roles or "types_are_modes" in case.given or case.names_labels_of(column):
        return choices
    failing = [label for label, meaning in meanings.items() if meaning in FAILING and not meaning_of(label)]
    names_faults = any(label_mentions(label, "fault") and not label_mentions(label, "corrective") for label in failing)
    is_paperwork = types.is_order_type or is_about(column, "status") or all(label in types.known for label in failing)
    if failing and is_paperwork and not names_faults and "replacement" not in meanings.values():
        choices["types_are_modes"] = False
    return choices


def _promotion(case: Case, column: Column) -> dict[str, Any]:
    """The choices that make this column the record type. One that had that role goes on giving the modes."""
    roles = case.sheet.roles
    if "event" in roles and "mode" not in roles:
        return {"event": column.name, "mode": roles["event"].name}
    if "mode" in roles and len(case.choices.columns_for("mode")) < 2:
        return {"event": column.name, "mode": roles["mode"].name}
    return {"event": column.name}


def _in_words(column: Column, meanings: dict[str, str]) -> str:
    failing = [label for label, meaning in meanings.items() if meaning in FAILING]
    others = [label for label, meaning in meanings.items() if meaning in ("planned", "preventive", "ignore")]
    if not others:
        return f'{quoted(failing, 4)} in "{column.name}" {"are all failures" if len(failing) > 1 else "is a failure"}'
    if failing and len(failing) <= len(others):
        return f'only {quoted(failing, 4)} in "{column.name}" {"are failures" if len(failing) > 1 else "is a failure"}'
    return f'{quoted(others, 4)} in "{column.name}" {"are no failures" if len(others) > 1 else "is no failure"}'


def _with_renewal(column: Column, meanings: dict[str, str], renewing: list[str]) -> str:
    effect = (
        "makes an asset as good as new" if meanings[renewing[0]] == "preventive" else "leaves an asset as old as it was"
    )
    return f"{_in_words(column, meanings)}, and {quoted(renewing)} {effect}"
