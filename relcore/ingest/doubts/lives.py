"""Doubts about tables of lives: inspections, and lives that were taken for a log."""

from itertools import permutations

import numpy as np

from relcore.core.arrays import Array
from relcore.core.words import count, listing
from relcore.ingest.detection.scores import age_score, asset_score, event_score, tells_censoring
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import (
    NEARLY_ALL,
    counts_the_rows,
    distinct,
    figures,
    is_about,
    is_unknown,
    never_repeats,
)
from relcore.ingest.doubts.doubt import CERTAIN, LIKELY, POSSIBLE, Doubt, Rival, first_guess
from relcore.ingest.doubts.flags import could_be_flag
from relcore.ingest.doubts.shapes import present_layout, undated_figures
from relcore.ingest.layouts.inspections import ENDLESS
from relcore.ingest.values.column import Column
from relcore.ingest.values.labels import meaning_at_inspection, meaning_of, says_failed
from relcore.ingest.values.numerals import matches
from relcore.ingest.values.vocabulary import TELLING, header_score

MOST_PAIRED_COLUMNS = 8
"""Among more columns of figures than this, only the headers can point to a pair."""
IN_ORDER = 0.8
"""The share of rows in which the lower end must not pass the upper. The others are then named as faults."""

SHORT_LIVES = 0.25
"""Entry ages reach beyond this share of the shortest lives."""

FEWEST_GRIDDED_FAILURES = 10
FAILURES_PER_INSPECTION = 4
"""Failures that share their age with fewer than this, on average, may merely have been rounded."""
MOST_INSPECTIONS = 12


def censoring_labels(case: Case) -> Doubt | None:
    """Left, Right and Interval say how a life is censored, unless they are sides."""
    if not undated_figures(case):
        return None
    columns = [column for column in case.free_columns(case.blank_sheet()) if column.kind == "text"]
    column = next(filter(tells_censoring, columns), None)
    if column is None:
        return None
    labels = column.labels.categories
    has_interval = any(meaning_at_inspection(label) == "failed_between" and len(label) > 1 for label in labels)
    if has_interval or is_about(column, "event", "censored") or any(map(says_failed, labels)):
        weight: float = CERTAIN
    elif is_about(column, "circumstance", "asset") or any(event_score(other, False) for other in columns):
        return None
    else:
        weight = 1
    choices = {"layout": "inspections", "event": column.name}
    pair = _likeliest_ends(case)
    if pair:
        choices |= {"last_working": pair[1].name, "time": pair[2].name}
    rival = Rival(f'"{column.name}" says what each inspection found', choices, weight)
    return Doubt(f'What does "{column.name}" say?', "layout", [rival, *present_layout(case)], [column])


def two_ends(case: Case) -> Doubt | None:
    """Two ages in a row are those between which it failed, or else its entry and its exit."""
    pair = _likeliest_ends(case) or _dated_ends(case)
    if pair is None:
        return None
    weight, lower, upper = pair
    between = {"layout": "inspections", "last_working": lower.name, "time": upper.name}
    rivals = [Rival(f'each failure lies between "{lower.name}" and "{upper.name}"', between, weight)]
    entry_words = f'a unit was observed from "{lower.name}" to "{upper.name}"'
    if case.layout == "lifetimes" and case.sheet.roles.get("start") is lower:
        rivals.append(first_guess(entry_words, layout="lifetimes"))
    else:
        rivals += present_layout(case)
        rivals.append(Rival(entry_words, {"layout": "lifetimes", "start": lower.name, "time": upper.name}, POSSIBLE))
    return Doubt(f'What are "{lower.name}" and "{upper.name}"?', "layout", rivals, [lower, upper])


def _likeliest_ends(case: Case) -> tuple[float, Column, Column] | None:
    numbers = undated_figures(case)
    if not numbers or {"start", "finish", "duration", "gaps"} & case.given.keys():
        return None
    texts = [column for column in case.free_columns(case.blank_sheet()) if column.kind == "text"]
    numbers += [column for column in texts if matches(column.texts, ENDLESS).any()]
    if len(numbers) > MOST_PAIRED_COLUMNS:
        if any(is_about(column, "failed", "failures") and distinct(column) > 2 for column in numbers):
            return None  # Beside the counts in a wide summary, a lower and an upper are the limits of an estimate.
        numbers = [column for column in numbers if is_about(column, "last_working", "found_failed", "age")]
    numbers = [
        column for column in numbers if is_about(column, "last_working", "found_failed") or not counts_the_rows(column)
    ]
    pairs = [(_weight_as_ends(case, lower, upper), lower, upper) for lower, upper in permutations(numbers, 2)]
    return max((pair for pair in pairs if pair[0]), key=lambda pair: pair[0], default=None)


def _weight_as_ends(case: Case, lower: Column, upper: Column) -> float:
    named = header_score(lower.name, "last_working")
    if is_about(lower, "start") or not (is_about(upper, "found_failed") or age_score(upper) or is_unknown(upper)):
        return 0
    low = figures(lower)
    high = np.where(upper.spread(matches(upper.texts, ENDLESS), False), np.nan, figures(upper))
    both = ~np.isnan(low) & ~np.isnan(high)
    if both.any() and (low[both] <= high[both]).mean() < IN_ORDER:
        return 0
    if named >= TELLING:
        return CERTAIN + header_score(upper.name, "found_failed") + age_score(upper)
    if not both.any() or _follows_assets(case) or not (named or (is_unknown(lower) and is_unknown(upper))):
        return 0

    has_open_end = (np.isnan(high) & ~np.isnan(low)).any() and np.isnan(low).mean() < 0.5
    has_equal_ends = (low == high).any() and distinct(lower) > 2
    if named and has_equal_ends and _are_rounds(low, high):
        return CERTAIN
    if named:
        has_flag = "event" in case.sheet.roles
        return 2 * LIKELY if has_open_end or has_equal_ends or _are_rounds(low, high) else float(not has_flag)
    if has_equal_ends or _are_rounds(low, high):
        return LIKELY
    return POSSIBLE if distinct(lower) > 2 and np.nanmedian(low / high.clip(1e-300)) > 0.2 else 0


def _are_rounds(low: Array, high: Array) -> bool:
    """Whether each interval begins where another ends, and none overlap."""
    intervals = np.unique(np.column_stack([low, high])[low < high], axis=0)
    return len(intervals) > 2 and bool((intervals[1:, 0] == intervals[:-1, 1]).all())


def _follows_assets(case: Case) -> bool:
    """Rows that take up where an asset's last one ended are its history."""
    asset = case.sheet.roles.get("asset")
    return (
        case.layout != "columns" and asset is not None and asset_score(asset) > 0 and distinct(asset) < len(asset.cells)
    )


def _dated_ends(case: Case) -> tuple[float, Column, Column] | None:
    """The dates of installation, of the last good inspection, and of the one that found the failure."""
    dates = [column for column in case.free_columns(case.blank_sheet()) if column.kind == "date"]
    lower = next((column for column in dates if header_score(column.name, "last_working") >= TELLING), None)
    installed = next((column for column in dates if is_about(column, "installed", "acquired")), None)
    others = [column for column in dates if column not in (lower, installed)]
    if "layout" in case.adopted or lower is None or installed is None or len(others) != 1:
        return None
    return (LIKELY if is_about(others[0], "found_failed") else POSSIBLE), lower, others[0]


def flagged_ages(case: Case) -> Doubt | None:
    """An age and a flag on every row are lives, though a date or a recurring name made the table look like a log."""
    is_open = case.layout in ("log", "columns") or case.trial().question_about("layout")
    if not is_open or "layout" in case.adopted or len(case.current.trace.sheets) > 1 or case.wanted == "repairs":
        return None
    if {"freeze", "gaps", "records_start", "origin", "finish"} & case.given.keys():
        return None
    sheet = case.blank_sheet()
    columns = case.free_columns(sheet)
    flag = max(filter(_tells_survivors, columns), key=_flag_score, default=None)
    ages = [column for column in columns if not sheet.is_dated(column) and _could_be_life(case, column)]
    if flag is None or not ages or (case.sheet.roles.get("time") in ages and _closes_each_history(case, flag)):
        return None
    age = max(ages, key=lambda column: (age_score(column), distinct(column)))

    serials = [column for column in columns if is_about(column, "serial", "asset") and never_repeats(column)]
    if case.current.trace.dated and not serials and not is_about(age, "lifetime") and _follows_assets(case):
        return None
    choices = {"layout": "lifetimes", "time": age.name, "asset": serials[0].name if serials else ""}
    weight = CERTAIN if serials and age_score(age) and _flag_score(flag) else LIKELY
    rival = Rival(f'each row is the life of one unit, with its age in "{age.name}"', choices, weight)
    return Doubt("What does each row stand for?", "layout", [rival, *present_layout(case)], [flag, age])


def _could_be_life(case: Case, column: Column) -> bool:
    if column.kind != "number" or distinct(column) <= 2 or is_about(column, "duration", "gap", "start"):
        return False
    return age_score(column) > 0 or (is_unknown(column) and not case.current.trace.dated)


def _flag_score(column: Column) -> float:
    return max(event_score(column, False), header_score(column.name, "failed"))


def _tells_survivors(column: Column) -> bool:
    if distinct(column.sample) != 2 or {meaning_of(label) for label in column.labels.categories} != {"repair", "end"}:
        return False
    return could_be_flag(column) or event_score(column, False) > 0


def _closes_each_history(case: Case, flag: Column) -> bool:
    """In a log of ages one value of the flag marks the end, so it stands on an asset's oldest row alone."""
    roles = case.sheet.roles
    if case.layout != "log" or "asset" not in roles or roles["asset"] is flag:
        return False
    if roles.get("event") is flag:
        return True
    asset = roles["asset"].labels.codes
    return any(
        np.bincount(asset[(flag.labels.codes == code) & (asset >= 0)], minlength=1).max() == 1 for code in (0, 1)
    )


def entry_column(case: Case) -> Doubt | None:
    """A spare column that never passes the age may be the age at which each unit came under observation."""
    roles = case.sheet.roles
    if case.layout not in ("lifetimes", "inspections") or "start" in roles or "time" not in roles or case.current.log:
        return None
    ages = figures(roles["time"])
    if "last_working" in roles:
        ages = np.fmax(ages, figures(roles["last_working"]))
    column = next((column for column in case.free_columns() if _could_be_entry(column, ages)), None)
    if column is None:
        return None
    rivals = [
        first_guess("no, every unit was observed from new", start=""),
        Rival("yes, and a unit that failed before then would not be listed", {"start": column.name}, POSSIBLE),
    ]
    question = f'Is "{column.name}" the age at which each unit came under observation?'
    return Doubt(question, "start", rivals, [column, roles["time"]])


def _could_be_entry(column: Column, ages: Array) -> bool:
    """Entry ages are of the size of the lives, and yet below each. A covariate is so only by chance."""
    is_age = age_score(column) > 0 and not is_about(column, "circumstance", "duration")
    if column.kind != "number" or not (is_age or is_unknown(column)) or counts_the_rows(column):
        return False
    entries = np.nan_to_num(figures(column))
    is_below = (entries >= 0).all() and (entries > ages).mean() <= 1 - NEARLY_ALL
    return bool(is_below and entries.max() > np.nanquantile(ages, SHORT_LIVES) and distinct(column) > 2)


def inspection_grid(case: Case) -> Doubt | None:
    """Many failures at a few evenly spaced ages were probably found on rounds, which alone looks like wear."""
    fleet = case.current.reading.fleet
    if case.layout != "lifetimes" or fleet is None or case.current.log or "layout" in case.given:
        return None
    ages = np.unique(fleet.events["age"])
    failures = len(fleet.events)
    if failures < max(FEWEST_GRIDDED_FAILURES, FAILURES_PER_INSPECTION * len(ages)) or len(ages) < 2:
        return None
    steps = ages / np.diff(ages, prepend=0).min()
    if steps.max() > MOST_INSPECTIONS * 2 or len(ages) > MOST_INSPECTIONS or not np.allclose(steps, steps.round()):
        return None
    rivals = [
        first_guess("they failed at exactly those ages", layout="lifetimes"),
        Rival("each had failed some time since the inspection before", {"layout": "inspections"}, POSSIBLE / 2),
    ]
    grid = listing((f"{age:,g}" for age in ages), 4)
    question = f"All {count(failures, 'failure')} are at the ages {grid}. Did they happen just then?"
    return Doubt(question, "layout", rivals, [case.sheet.roles["time"]])
