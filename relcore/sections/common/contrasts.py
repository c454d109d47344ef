"""Covariates and conditions in words."""

from collections.abc import Sequence

from relcore.analysis.contrasts import Contrast, contrasts
from relcore.core.words import listing
from relcore.records.covariates import Conditions, level_name
from relcore.study.conditions import Level

__all__ = [
    "Contrast",
    "conditions_in_words",
    "contrast_caption",
    "contrast_clause",
    "contrasts",
    "held_in_words",
    "where_in_words",
]


def conditions_in_words(at: Conditions) -> str:
    return listing(f"{name} = {level_name(value)}" for name, value in at.items())


def where_in_words(at: Conditions) -> str:
    """Such as "where Duty is critical and Fluid is brine"."""
    return "where " + listing(f"{name} is {level_name(value)}" for name, value in at.items())


def contrast_caption(contrast: Contrast) -> str:
    """Such as "Duty: critical versus normal"."""
    if not contrast.reference:
        return contrast.label
    return f"{contrast.covariate}: {contrast.value} versus {contrast.reference}"


def contrast_clause(contrast: Contrast) -> str:
    """Such as "where Duty is critical rather than normal", to follow a comparison."""
    if not contrast.reference:
        return f"where {contrast.covariate} is higher by {contrast.step:g}"
    return f"where {contrast.covariate} is {contrast.value} rather than {contrast.reference}"


def held_in_words(levels: Sequence[Level]) -> str:
    """A sentence on the conditions that all these levels share, if there are any."""
    first = levels[0].at
    held = {name: value for name, value in first.items() if all(level.at[name] == value for level in levels)}
    return f"This is for units {where_in_words(held)}." if held else ""
