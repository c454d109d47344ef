"""Give a saved study the reading that it had, or say why not."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from relcore.ingest.choices import ROLES
from relcore.ingest.doubts.case import merged
from relcore.ingest.explicit import explicit_choices
from relcore.ingest.reading import Reading, trace_of
from relcore.study.fingerprint import Fingerprint
from relcore.study.named import Names
from relcore.study.past import Correction, in_words
from relcore.study.study import Study, carrying, format_1_reading, with_names
from relcore.study.whole import WholeReading, as_saved, differing, without

STAGES = (("sheet_uses", "layout"), tuple(ROLES), ("meanings", "types_are_modes"))
"""Each of these shapes the guesses after it, so setting it right often sets those right as well."""


def as_it_was(study: Study, saved: WholeReading) -> Study:
    """Wherever today's guesses differ from the stored reading, that prevails. Its open questions stay open."""
    choices = _restoring(study, saved)
    if choices is None:
        study = _with_correction(study, saved, restoring=None)
    else:
        study = carrying(study, choices)
    asked = {question.option for question in study.reading.questions}
    unasked = tuple(question for question in saved.questions if question.option not in asked)
    return replace(study, past=replace(study.past, questions=unasked))


def from_format_1(study: Study) -> Study:
    """Such a study holds only the user's choices. It gets today's reading, except for the names in its settings."""
    old = format_1_reading(study)
    if trace_of(old).problem:
        return study
    study = with_names(study, Names.of(study.settings))
    saved = WholeReading.of(old)
    if saved.fingerprint.matches(Fingerprint.of(study.reading)):
        return study
    choices = _restoring(study, saved)
    if choices is not None:  # A mapping that is chosen takes the place of the user's own, so it must include that.
        choices = {option: value for option, value in merged(choices, study.choices).items() if option in choices}
    return _with_correction(study, saved, restoring=choices)


def _restoring(study: Study, saved: WholeReading) -> dict[str, Any] | None:
    """A few choices that give the saved reading again, or else all of them; None if even those do not."""
    everything = without(saved.choices, study.choices)
    choices: dict[str, Any] = {}
    reading = study.reading
    for options in (*STAGES, everything, everything):
        if saved.fingerprint.matches(Fingerprint.of(reading)):
            return choices
        more = differing({option: everything[option] for option in options if option in everything}, reading)
        if more:
            choices = merged(choices, more)
            reading = carrying(study, choices).reading
    for attempt in (choices, everything):
        if saved.fingerprint.matches(Fingerprint.of(carrying(study, attempt).reading)):
            return attempt
    return None


def _with_correction(study: Study, saved: WholeReading, *, restoring: Mapping[str, Any] | None) -> Study:
    correction = Correction(saved.fingerprint, reasons=_reasons(saved, study.reading), restoring=restoring)
    return replace(study, past=replace(study.past, correction=correction))


def _reasons(saved: WholeReading, reading: Reading) -> tuple[str, ...]:
    """What the reading takes otherwise than the saved one did. A label that is new to it says too little to list."""
    changed = {}
    for option, value in as_saved(explicit_choices(reading)).items():
        then = saved.choices.get(option)
        if option == "meanings":
            known = then or {}
            value = {label: each for label, each in value.items() if _is_news(each, known.get(label))}
        elif option == "sheet_uses":
            value = {title: use for title, use in value.items() if use != (then or {}).get(title)}
        if value != then and (value or then):
            changed[option] = value
    return tuple(in_words(changed))


def _is_news(meaning: str, before: str | None) -> bool:
    if before is None:
        return meaning not in ("repair", "replacement")
    return meaning != before and {meaning, before} != {"planned", "ignore"}
