"""Doubts about which column, or which columns together, name the asset."""

from relcore.ingest.detection.scores import asset_score
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import (
    counts_the_rows,
    distinct,
    holds_whole_numbers,
    is_about,
    is_unknown,
    never_repeats,
    rows_by_label,
    settles,
)
from relcore.ingest.doubts.doubt import LIKELY, POSSIBLE, Doubt, Rival, first_guess
from relcore.ingest.values.column import Column
from relcore.ingest.values.numerals import matches
from relcore.ingest.values.vocabulary import TELLING, header_score, label_mentions, numbered_thing

EXACTLY_NAMED = 100
"""The weight of a column whose header says "asset" or the like, and nothing else."""
NAMED = 10
HINTED = 2
NEVER_REPEATING = 0.02
"""In a log, a column whose values never recur is far more often the order's number."""

MOST_RIVALS = 4
_OTHER_TOPICS = ("circumstance", "attribute", "order", "part", "status", "mode", "cost", "quantity", "year", "month")


def asset_column(case: Case) -> Doubt | None:
    sheet = case.sheet
    if case.layout != "log" or len(case.current.trace.sheets) > 1 or "time" not in sheet.roles:
        return None
    present = sheet.roles.get("asset")
    others = [column for column in case.free_columns() if _could_name(column)]
    mode = sheet.roles.get("mode")
    if mode and "mode" not in case.given and _could_name(mode) and not case.names_labels_of(mode):
        others.append(mode)
    if present is None:
        rivals = [Rival(column.name, {"asset": column.name}, _weight(column)) for column in others]
        rivals = [rival for rival, column in zip(rivals, others, strict=True) if column.kind == "text"]
        present_rival = first_guess("none, all rows are of one system", asset="")
    else:
        rivals = [rival for column in others for rival in _beside(present, column)]
        if _holds_faults(present) and not asset_score(present):
            rivals.append(Rival("none, all rows are of one system", {"asset": ""}, LIKELY))
        present_rival = first_guess(present.name, _weight(present), asset=present.name)
    rivals = sorted(rivals, key=lambda rival: -rival.weight)[:MOST_RIVALS]
    rivals = [rival for rival in rivals if rival.weight * NAMED * HINTED > present_rival.weight]
    if not rivals:
        return None
    names = [name for rival in (present_rival, *rivals) for name in _names_of(rival)]
    about = [column for column in map(sheet.table.find, names) if column]
    return Doubt("Which column names the asset?", "asset", [present_rival, *rivals], about)


def _names_of(rival: Rival) -> list[str]:
    names = rival.choices["asset"]
    return names if isinstance(names, list) else [names]


def _could_name(column: Column) -> bool:
    if column.kind != "text" and not holds_whole_numbers(column):
        return False
    if distinct(column.sample) < 2 or counts_the_rows(column):
        return False
    if _header_score(column) >= TELLING or is_about(column, "site", "serial"):
        return True
    return not is_about(column, *_OTHER_TOPICS) and (is_unknown(column) or _header_score(column) > 0)


def _header_score(column: Column) -> float:
    """As `asset_score`, which also sees "nodenum" as the number of a node."""
    thing = numbered_thing(column.name)
    if is_about(column, "attribute"):
        return 0
    return max(asset_score(column), header_score(thing, "asset") if thing else 0)


def _weight(column: Column) -> float:
    score = _header_score(column)
    if score >= TELLING:
        return EXACTLY_NAMED if score > TELLING else NAMED
    weight = HINTED if score or numbered_thing(column.name) or is_about(column, "serial") else 1
    if never_repeats(column) and not is_about(column, "serial"):
        return weight * NEVER_REPEATING
    return weight if column.kind == "text" or weight > 1 else POSSIBLE


def _beside(present: Column, column: Column) -> list[Rival]:
    """The column in place of the present one, or together with it."""
    is_named = _header_score(column) >= TELLING
    is_site = is_about(column, "site") and not is_named
    is_finer = settles(column, present)
    is_coarser = settles(present, column)
    if is_coarser and not never_repeats(present):
        return []

    weight = _weight(column)
    if is_named and is_finer and not never_repeats(column):  # The pump within the system is what fails.
        weight = max(weight, _weight(present) / 2)
    elif is_named and not is_finer:
        weight = min(weight, _weight(present) / NAMED) if _weight(present) > weight else weight
    rivals = [] if is_site else [Rival(column.name, {"asset": column.name}, weight)]

    both_unnamed = not _header_score(present) and is_unknown(column)
    if not is_coarser and (is_site or (not is_finer and (is_named or both_unnamed))):
        # Small numbers that start again within each of the other's are positions, which mean nothing alone.
        are_positions = is_named and holds_whole_numbers(column) and _header_score(column) > TELLING
        share = POSSIBLE if is_site or both_unnamed else POSSIBLE / NAMED
        if are_positions:
            share = HINTED
        names = [column.name, present.name] if is_site else [present.name, column.name]
        rivals.append(Rival(f"{names[0]} and {names[1]} together", {"asset": names}, _weight(present) * share))
    return rivals


def _holds_faults(column: Column) -> bool:
    """Whether most rows hold a word of a fault or a part, without a number that would make it a name."""
    sample = column.sample
    if matches(sample.texts, r"\d").any():
        return False
    rows = rows_by_label(sample)
    return sum(n for label, n in rows.items() if label_mentions(label, "fault")) > sum(rows.values()) / 2
