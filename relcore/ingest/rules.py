"""Rules for parts and classes. They lie over a finished reading, so they change no records and need no new reading."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from relcore.core.cautions import Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.choices import RULES, Choices
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.sheet import Sheet


def split_rules(choices: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The choices by which the files are read, and the rules that then apply."""
    rules = {option: value for option, value in choices.items() if option in RULES}
    return {option: value for option, value in choices.items() if option not in rules}, rules


def with_rules(reading: Reading, rules: Mapping[str, Any]) -> Reading:
    """The same records, with orders that follow these rules. A fault in a rule is left as the trace's problem."""
    if not rules or trace_of(reading).problem:
        return reading
    trace = copy(trace_of(reading))
    trace.cautions = list(trace.cautions)
    ruled = replace(reading, _trace=trace)
    try:
        checked = Choices.of(rules)
        trace.choices = replace(trace.choices, **{option: getattr(checked, option) for option in RULES})
        if trace.list_orders is None:
            trace.caution(
                f"{quoted(checked.given())} had no effect, since the file holds no orders.",
                "choice_unused",
                Severity.WORTH_KNOWING,
            )
        elif checked.part_rules and not has_descriptions(reading):
            raise RelcoreError(
                "The rules for parts look for words in each order's description, and no column seems to hold that. "
                "Name the column (description=...), or leave out part_rules."
            )
    except RelcoreError as problem:
        trace.problem = problem
    trace.sheets = [_without_guessed_columns(sheet, trace.choices) for sheet in trace.sheets]
    return ruled


def has_descriptions(reading: Reading) -> bool:
    """Whether there are orders, and they have descriptions."""
    list_orders = trace_of(reading).list_orders
    if list_orders and reading.layout == "repairs":  # Its roles are those of the repair times alone.
        return bool(list_orders()["description"].notna().any())
    return list_orders is not None and "description" in reading.roles


def _without_guessed_columns(sheet: Sheet, choices: Choices) -> Sheet:
    """Rules take the place of a column that was only guessed. One that the user named stays, and they fill its gaps."""
    overruled = sheet.overlays.keys() & choices.overruled_roles()
    if not overruled:
        return sheet
    other = copy(sheet)
    other.overlays = {role: column for role, column in sheet.overlays.items() if role not in overruled}
    return other
