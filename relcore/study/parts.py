"""The parts and classes that are proposed for a study."""

from relcore.ingest import rules
from relcore.ingest.parts.classes import suggest_classes
from relcore.ingest.parts.suggest import suggest_parts
from relcore.ingest.reading import asset_classes
from relcore.study.request import Request
from relcore.study.study import Study, without_rules

Rules = dict[str, list[str]]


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
