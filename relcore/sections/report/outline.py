"""A study's Sections as a notebook: a summary first, and the account of it all last."""

from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.progress import announce
from relcore.core.version import VERSION
from relcore.core.words import count, listing
from relcore.sections.catalogue import ANALYSES
from relcore.sections.section import Section, Table
from relcore.study.decision import CostsNeededError
from relcore.study.study import Study

DATA = "data"
SUMMARISED = {
    "replacement": "Decision",
    "budget": "Money",
    "forecast": "Risk",
    "backtest": "Backtest",
    "trend": "Trend",
    "effects": "Drivers",
    "repair_times": "Repairs",
    "rates": "Rate",
}
ON_REQUEST = ("scenarios", "groups", "repair_groups", "rate_components", "rate_trial")
MOST_CAUTIONS = 4


@dataclass(frozen=True)
class Entry:
    key: str
    section: Section
    note: str = ""


@dataclass(frozen=True)
class Report:
    """`entries` run from the summary to the methods. `study` holds what it takes to make them again."""

    title: str
    byline: str
    entries: list[Entry]
    study: Study

    @property
    def methods(self) -> list[tuple[str, list[str], list[str]]]:
        """Each question, with those paragraphs and formulas of its method that no earlier one has."""
        parts, said = [], set[str]()
        for section in (entry.section for entry in self.entries):
            new = [[text for text in texts if text not in said] for texts in (section.method, section.formulas)]
            said.update(*new)
            parts += [(section.question, new[0], new[1])] * any(new)
        return parts


def analyse(study: Study) -> dict[str, Section]:
    """Every Section that the study allows, in the order of its report. No placeholder stands in for a cost."""
    return _outcomes(study)[0]


def arranged(study: Study) -> list[str]:
    return [key for key in dict.fromkeys([*study.notebook.order, *ANALYSES]) if key in ANALYSES and key != DATA]


def report_of(study: Study) -> Report:
    found, refusals = _outcomes(study)
    book = study.notebook
    kept = {key: section for key, section in found.items() if key not in book.left_out and key != DATA}
    lacking = refusals.get("replacement")
    closing = {DATA: found[DATA]} if DATA in found else {}
    sections = {"summary": _summary(kept, closing, lacking), **_cautioned_once(kept), **closing}
    sections["methods"] = _methods(
        kept | closing, [found[key].question for key in book.left_out if key in found], refusals
    )
    entries = [Entry(key, section, book.notes.get(key, "")) for key, section in sections.items()]
    title = book.title or f"Reliability report: {study.title or 'a model typed in'}"
    return Report(title, f"{date.today():%Y-%m-%d}. {study.source}", entries, study)


def _outcomes(study: Study) -> tuple[dict[str, Section], dict[str, RelcoreError]]:
    if study.problem:
        raise study.problem
    if not study.files and not study.settings.typed_model:
        raise MissingDataError("There is nothing to report yet. It takes some data, or a model typed in.", "any")
    strict, keys, found, refusals = replace(study, placeholders=False), [*arranged(study), DATA], {}, {}
    for step, key in enumerate(keys, 1):
        announce(f"Analysis {step} of {len(keys)}: {key.replace('_', ' ')}")
        try:
            found[key] = ANALYSES[key](strict)
        except RelcoreError as refusal:
            refusals[key] = refusal
    return found, refusals


def _summary(kept: dict[str, Section], closing: dict[str, Section], lacking: RelcoreError | None) -> Section:
    told = {label: kept[key] for key, label in SUMMARISED.items() if key in kept}
    if "Risk" in told and "Decision" in told:
        told.pop("Rate", None)  # Beside a plan and a forecast, one constant rate adds nothing.
    lines = [f"{label}: {section.verdict}" for label, section in told.items()]
    if "Decision" in told:
        lines[1:1] = [*told["Decision"].details[:-1][:3], told["Decision"].details[-1]]
    elif lacking and not isinstance(lacking, MissingDataError):
        lead = "No decision yet." if isinstance(lacking, CostsNeededError) else "No decision."
        lines.insert(0, f"{lead} {lacking}")
    sections = [*closing.values(), *told.values()]
    cautions = list(dict.fromkeys(caution for section in sections for caution in section.cautions))
    more = len(cautions) - MOST_CAUTIONS
    first, *rest = (
        lines or [section.verdict for section in (*kept.values(), *closing.values())][:3] or ["Nothing is included."]
    )
    leading = [
        section.figures[-1 if label == "Money" else 0]
        for label, section in told.items()
        if section.figures and section is not kept.get("backtest")
    ]
    return Section(
        "Summary",
        first,
        rest,
        [replace(figure, expression="") for figure in leading[:4]],
        [section.charts[0] for section in told.values() if section.charts][:1],
        [*cautions[:MOST_CAUTIONS], *[f"Further cautions stand with each analysis ({more} more)."] * bool(more > 0)],
    )


def _cautioned_once(sections: dict[str, Section]) -> dict[str, Section]:
    said, trimmed = set[str](), {}
    for key, section in sections.items():
        new = [caution for caution in section.cautions if caution not in said]
        again = len(section.cautions) - len(new)
        reminder = [f"This also rests on what was cautioned above ({count(again, 'point')})."] * bool(again)
        trimmed[key] = replace(section, cautions=[*new, *reminder])
        said.update(new)
    return trimmed


def _methods(kept: dict[str, Section], left_out: list[str], refusals: dict[str, RelcoreError]) -> Section:
    terms = {term: meaning for section in kept.values() for term, meaning in section.terms.items()}
    glossary = pd.DataFrame(sorted(terms.items(), key=lambda pair: pair[0].lower()), columns=["Term", "Meaning"])
    reasons: dict[str, list[str]] = {}
    for key, refusal in refusals.items():
        if key not in ON_REQUEST and not isinstance(refusal, MissingDataError):
            reasons.setdefault(str(refusal), []).append(key.replace("_", " "))
    needs = [f"Not in this report: {listing(keys)}. {reason}" for reason, keys in reasons.items()]
    return Section(
        "Version, terms and methods",
        f"Made with Relcore {VERSION}. The same study gives the same numbers again.",
        [*needs, *(f"Left out by the author: {question}" for question in left_out)],
        tables=[Table("Terms", glossary)] * bool(terms),
    )
