"""Doubts that come of a reading which cannot use many of its rows."""

from collections.abc import Iterator

from relcore.core.cautions import Caution, Severity
from relcore.core.words import percent
from relcore.ingest.detection.scores import asset_score
from relcore.ingest.doubts.case import Case
from relcore.ingest.doubts.cells import is_about
from relcore.ingest.doubts.doubt import POSSIBLE, Doubt, Rival
from relcore.ingest.doubts.outcome import unreadable_share
from relcore.ingest.layouts.dispatch import Draft
from relcore.ingest.sheet import holds_years

MANY_FAULTS = 0.2
"""A file with more unreadable rows than this share has more likely been misunderstood than mistyped."""
FEWEST_ROWS = 20

_WITHOUT = {
    "asset": "all rows are of one system",
    "event": "every row is a failure",
    "start": "every unit was observed from new",
    "quantity": "each row stands for one",
}
"""The roles that a reading can do without, and what it then means."""


def role_that_loses_rows(case: Case) -> Doubt | None:
    """A column that is blank or unreadable in many rows may have been given a role that is not its own."""
    lost = unreadable_share(case.current)
    if lost <= MANY_FAULTS or len(case.sheet.table) < FEWEST_ROWS or len(case.current.trace.sheets) > 1:
        return None
    guessed = [role for role in _WITHOUT if role in case.sheet.roles and getattr(case.choices, role) is None]
    for role in guessed:
        if unreadable_share(case.trial({role: ""}).draft) < lost / 2:
            column = case.sheet.roles[role]
            rivals = [
                Rival("leave those rows out", {role: column.name}, is_first_guess=True),
                Rival(f'do not use "{column.name}", so that {_WITHOUT[role]}', {role: ""}, POSSIBLE / 3),
            ]
            if role == "asset":
                others = [other for other in case.free_columns() if asset_score(other)]
                rivals += [Rival(f'take "{other.name}" as the asset', {role: other.name}, POSSIBLE) for other in others]
            question = f'"{column.name}" is blank or unusable in many rows ({percent(lost)}). What should be done?'
            return Doubt(question, role, rivals, [column], rows=~case.sheet.used)
    return None


def many_faults(draft: Draft) -> Iterator[Caution]:
    """If no answer brought the rows back, the results rest on a part of the file."""
    lost = unreadable_share(draft)
    if lost > MANY_FAULTS and len(draft.trace.sheets[0].table) >= FEWEST_ROWS:
        yield Caution(
            f"{percent(lost)} of the rows could not be used. Look at the rows set aside, and at which column has "
            "which role, before you rely on the results.",
            "many_faulty_rows",
            Severity.CHANGES_ANSWER,
        )


def years_as_ages(draft: Draft) -> Iterator[Caution]:
    """For want of any other time, a model year or a year of installation may have been taken for the age."""
    time = draft.trace.sheets[0].roles.get("time") if draft.trace.sheets else None
    if time and not draft.trace.dated and holds_years(time) and is_about(time, "year"):
        yield Caution(
            f'"{time.name}" holds calendar years, yet was taken for the age, so the units seem 2,000 years old. '
            "Give the date or the age of each failure.",
            "years_as_ages",
            Severity.CHANGES_ANSWER,
        )
