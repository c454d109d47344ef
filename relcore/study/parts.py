"""The parts and classes that are proposed for a study."""

from collections.abc import Mapping
from typing import Any

from relcore.ingest import rules
from relcore.ingest.choices import SUGGEST
from relcore.ingest.parts.classes import suggest_classes
from relcore.ingest.parts.review import PartReview, review_parts
from relcore.ingest.parts.suggest import suggest_parts
from relcore.ingest.reading import asset_classes
from relcore.study.request import Request
from relcore.study.study import Study, without_rules

Rules = dict[str, list[str]]

MOST_FURTHER_PARTS = 8
"""So many are offered at a time for the orders that have no part."""


def has_descriptions(study: Study) -> bool:
    return bool(study.files) and not study.problem and rules.has_descriptions(study.reading)


def proposed_parts(study: Study) -> Rules:
    """What the descriptions suggest, whatever parts the study has."""
    return without_rules(study).result(Request(_proposed_parts)) if has_descriptions(study) else {}


def _proposed_parts(study: Study) -> Rules:
    orders = study.reading.orders
    return {} if orders is None else suggest_parts(orders["description"], costs=orders["cost"])


def parts_are_proposed(study: Study) -> bool:
    """Whether the study has no parts yet, and its descriptions suggest some."""
    if "part_rules" in study.choices or not has_descriptions(study) or "part" in study.reading.roles:
        return False
    return bool(proposed_parts(study))


def with_proposed_parts(study: Study) -> Study:
    """The study as it would be if the proposal were accepted; the study itself if there is none."""
    return study.choose(part_rules=proposed_parts(study)) if parts_are_proposed(study) else study


def proposed_classes(study: Study) -> Rules:
    """What the assets' names suggest, if the study has no classes yet."""
    if not study.files or study.problem or "class_rules" in study.choices or "asset_class" in study.reading.roles:
        return {}
    return without_rules(study).result(Request(_proposed_classes))


def _proposed_classes(study: Study) -> Rules:
    return suggest_classes(asset_classes(study.reading).index)


def part_rules(study: Study) -> Rules:
    """The rules that give the study its parts, written out."""
    told = study.choices.get("part_rules", {})
    return without_rules(study).result(Request(_suggested_parts)) if told == SUGGEST else _listed(told)


def _suggested_parts(study: Study) -> Rules:
    orders = study.reading.orders
    return {} if orders is None else suggest_parts(orders["description"])


def class_rules(study: Study) -> Rules:
    """The same for its classes."""
    told = study.choices.get("class_rules", {})
    return without_rules(study).result(Request(_proposed_classes)) if told == SUGGEST else _listed(told)


def _listed(told: Mapping[str, Any]) -> Rules:
    return {name: [words] if isinstance(words, str) else list(map(str, words)) for name, words in told.items()}


def review(study: Study) -> PartReview:
    return study.result(Request(_review))


def _review(study: Study) -> PartReview:
    if study.problem:
        raise study.problem
    return review_parts(study.reading)


def further_parts(study: Study) -> Rules:
    """What the descriptions suggest that have no part yet."""
    return study.result(Request(_further_parts))


def _further_parts(study: Study) -> Rules:
    orders = study.reading.orders
    if orders is None:
        return {}
    rest = orders[orders["part"].isna()]
    return suggest_parts(rest["description"], costs=rest["cost"], most=MOST_FURTHER_PARTS)
