"""Choosing among a model's failure modes."""

from collections.abc import Collection

from relcore.core.errors import RelcoreError
from relcore.core.words import quoted


def chosen_modes(modes: Collection[str], mode: str | None) -> list[str]:
    """The one mode named, or all of them for None."""
    if mode is None:
        return list(modes)
    if mode not in modes:
        raise RelcoreError(f'The model has no mode "{mode}". Choose from {quoted(modes, 20)}.')
    return [mode]
