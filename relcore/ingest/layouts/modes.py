"""The user's choices about failure modes: rules on the description, merged modes, and what a mode means."""

import re
from collections.abc import Sequence

import numpy as np

from relcore.core.cautions import Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import count, quoted
from relcore.ingest.layouts.meanings import REPAIR, Meanings
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import label_key, positions
from relcore.ingest.values.numerals import matches

UNMATCHED = "other"
_PUNCTUATION = r"([!-/:-@\[-`{-~])"


def apply_told_meanings(meanings: Meanings, told: dict[str, int]) -> None:
    """A failure whose mode the user called something other than a repair takes that meaning."""
    kind_by_mode = np.array([told.get(label_key(name), REPAIR) for name in meanings.modes])
    if (kind_by_mode != REPAIR).any():
        kind = kind_by_mode[meanings.mode]
        meanings.kind = np.where(meanings.failures & (kind != REPAIR), kind, meanings.kind)


def apply_mode_rules(meanings: Meanings, sheet: Sheet, trace: Trace) -> None:
    """The first rule with a word that begins a word of the description gives the mode."""
    if not sheet.choices.mode_rules:
        return
    description = sheet.require("description")
    if "mode" not in sheet.roles:
        meanings.mode = np.zeros_like(meanings.mode)
        meanings.modes = [UNMATCHED]

    uncaught = meanings.failures & sheet.used
    for name, words in sheet.choices.mode_rules.items():
        matching = matches(description.texts, _rule_pattern(name, words))
        caught = uncaught & description.spread(matching, False)
        meanings.mode = np.where(caught, _find_or_add_mode(meanings, name), meanings.mode)
        uncaught &= ~caught
        trace.rule_counts[name] = int(caught.sum())
    trace.assume(f"No description rule caught {count(uncaught.sum(), 'failure')}.", "uncaught_by_rules")


def _rule_pattern(name: str, words: Sequence[str]) -> str:
    """A pattern for Arrow's regular expressions, which finds any of the words at the start of a word."""
    escaped = [re.sub(_PUNCTUATION, r"\\\1", word.strip()) for word in words if word.strip()]
    if not escaped:
        raise RelcoreError(f'The rule for "{name}" has no words. Give at least one, or remove the rule.')
    return rf"(?i)(^|[^\pL\d])({'|'.join(escaped)})"


def merge_modes(meanings: Meanings, sheet: Sheet, trace: Trace) -> None:
    """Give the members of each group of modes the group's name."""
    for name, members in sheet.choices.merge_modes.items():
        places = positions(members, meanings.modes)
        missing = [member for member, place in zip(members, places, strict=True) if place < 0]
        if missing:
            trace.caution(
                f'{quoted(missing)} was to be merged into "{name}", but no failure has that mode.',
                "merged_mode_unseen",
                Severity.WORTH_KNOWING,
            )
        meanings.mode = np.where(np.isin(meanings.mode, places), _find_or_add_mode(meanings, name), meanings.mode)


def _find_or_add_mode(meanings: Meanings, name: str) -> int:
    place = int(positions([name], meanings.modes)[0])
    if place >= 0:
        return place
    meanings.modes = [*meanings.modes, name]
    return len(meanings.modes) - 1
