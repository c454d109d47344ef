"""Corrections to rules for parts or classes."""

from collections.abc import Collection, Sequence

from relcore.core.errors import RelcoreError
from relcore.ingest.parts.matching import Rules
from relcore.ingest.values.column import label_key


def corrected(rules: Rules, old: Collection[str], name: str, words: Sequence[str]) -> dict[str, list[str]]:
    """The rules with one in place of the `old` ones. That renames one, merges several, or with none adds one.

    A rule that already has the name is merged too. The words leave any other rule, so that the correction prevails.
    A new rule goes first, since one is written to pick out something specific.
    """
    name = " ".join(name.split())
    words = [word.strip() for word in words if any(letter.isalnum() for letter in word)]
    if not name or not words:
        raise RelcoreError("Give a name, and at least one word by which to know it.")
    namesakes = [other for other in rules if other == name and other not in old]
    words += [word for other in namesakes for word in rules[other]]
    by_key = {label_key(word): word for word in words}

    replaced = {*old, *namesakes}
    result: dict[str, list[str]] = {} if replaced & rules.keys() else {name: list(by_key.values())}
    for other, theirs in rules.items():
        if other in replaced:
            result.setdefault(name, list(by_key.values()))
        elif left := [word for word in theirs if label_key(word) not in by_key]:
            result[other] = left
    return result


def without(rules: Rules, names: Collection[str]) -> dict[str, list[str]]:
    return {name: list(words) for name, words in rules.items() if name not in names}
