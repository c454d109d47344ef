"""Covariates and conditions in words."""

from collections.abc import Sequence

from relcore.analysis.contrasts import Contrast, contrasts
from relcore.core.words import listing
from relcore.records.covariates import Conditions, level_name
from relcore.study.conditions import Level

__all__ = ["Contrast", "conditions_in_words", "contrasts", "held_in_words"]


def conditions_in_words(at: Conditions) -> str:
    return listing(f"{name} = {level_name(value)}" for name, value in at.items())


def held_in_words(levels: Sequence[Level]) -> str:
    """A sentence on the conditions that all these levels share, if there are any."""
    first = levels[0].at
    held = {name: value for name, value in first.items() if all(level.at[name] == value for level in levels)}
    return f"Held at {conditions_in_words(held)}." if held else ""
