"""A study's Sections as a notebook: a summary first, and the account of it all last."""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.progress import announce
from relcore.core.version import VERSION
from relcore.core.words import count, listing
from relcore.sections.catalogue import ANALYSES
from relcore.sections.report.summary import summary_of
from relcore.sections.section import Section, Table
from relcore.study.decision import CostsNeededError
from relcore.study.study import Study

# The keys of the entries whose place in a report is fixed.
SUMMARY = "summary"
DATA = "data"
METHODS = "methods"

ON_REQUEST = ("scenarios", "groups", "repair_groups", "rate_components", "rate_trial")
"""These run only if a setting asks for them, so a report need not explain their absence."""


@dataclass(frozen=True)
class Entry:
    """One Section in its place in a report.

    Attributes
    ----------
    key : str
        The key of its analysis, as in `analyse`, or "summary" or "methods".
    section : Section
        What it says.
    note : str
        The author's own note on it.
    """

    key: str
    section: Section
    note: str = ""


class Method(NamedTuple):
    """How one question was answered. The formulas are LaTeX."""

    question: str
    paragraphs: list[str]
    formulas: list[str]


@dataclass(frozen=True)
class Report:
    """A study's Sections, as its author arranged them. Every format of report is written from this.

    Attributes
    ----------
    title : str
        The author's title, or one made from the names of the files.
    byline : str
        The date, and where the data came from.
    entries : list of Entry
        The summary, the analyses, the account of the data, and the methods.
    study : Study
        All that it takes to make the report again.
    needs_costs : bool
        Whether the report lacks a decision because costs have not been entered.
    """

    title: str
    byline: str
    entries: list[Entry]
    study: Study
    needs_costs: bool = False

    @property
    def summary(self) -> Section:
        """The Section that opens the report."""
        return next(entry.section for entry in self.entries if entry.key == SUMMARY)

    @property
    def methods(self) -> list[Method]:
        """Tuples of a `question`, and those `paragraphs` and `formulas` of its method that no earlier one has."""
        methods = []
        said: set[str] = set()
        for entry in self.entries:
            paragraphs = [text for text in entry.section.method if text not in said]
            formulas = [text for text in entry.section.formulas if text not in said]
            said.update(paragraphs, formulas)
            if paragraphs or formulas:
                methods.append(Method(entry.section.question, paragraphs, formulas))
        return methods


class _Outcomes(NamedTuple):
    """What came of each analysis, by its key."""

    sections: dict[str, Section]
    refusals: dict[str, RelcoreError]


def analyse(study: Study) -> dict[str, Section]:
    """Run every analysis that a study allows.

    No placeholder stands in for a cost, so the analyses that need costs are absent until those are set.

    Parameters
    ----------
    study : Study
        The data, or a model typed in, with the settings.

    Returns
    -------
    dict of str to Section
        By the key of each analysis, in the order of the study's report.

    Examples
    --------
    >>> sections = rc.analyse(rc.Study.of_example("pressure_regulator"))
    >>> list(sections)
    ['rates', 'rate_pictures', 'data']
    """
    return _outcomes(study).sections


def arranged(study: Study) -> list[str]:
    """The keys of the analyses that an author can move: those in the author's order, and then the others."""
    keys = dict.fromkeys([*study.notebook.order, *ANALYSES])
    return [key for key in keys if key in ANALYSES and key != DATA]


def report_of(study: Study) -> Report:
    found, refusals = _outcomes(study)
    notebook = study.notebook
    included = {key: section for key, section in found.items() if key not in notebook.left_out and key != DATA}
    left_out = [found[key] for key in notebook.left_out if key in found]
    no_decision = refusals.get("replacement")

    body = _cautioned_once(included)
    if DATA in found:
        body[DATA] = found[DATA]
    sections = {
        SUMMARY: summary_of(included, account=found.get(DATA), refusal=no_decision),
        **body,
        METHODS: _methods([found[key] for key in body], left_out, refusals),
    }
    return Report(
        title=notebook.title or f"Reliability report: {study.title or 'a model typed in'}",
        byline=f"{date.today():%Y-%m-%d}. {study.source}",
        entries=[Entry(key, section, notebook.notes.get(key, "")) for key, section in sections.items()],
        study=study,
        needs_costs=isinstance(no_decision, CostsNeededError),
    )


def _outcomes(study: Study) -> _Outcomes:
    if study.problem:
        raise study.problem
    if not study.files and not study.settings.typed_model:
        raise MissingDataError("There is nothing to report yet. It takes some data, or a model typed in.", "any")
    without_placeholders = replace(study, placeholders=False)
    keys = [*arranged(study), DATA]
    outcomes = _Outcomes(sections={}, refusals={})
    for step, key in enumerate(keys, 1):
        announce(f"Analysis {step} of {len(keys)}: {_name_of(key)}")
        try:
            outcomes.sections[key] = ANALYSES[key](without_placeholders)
        except RelcoreError as refusal:
            outcomes.refusals[key] = refusal
    return outcomes


def _name_of(key: str) -> str:
    return key.replace("_", " ")


def _cautioned_once(sections: dict[str, Section]) -> dict[str, Section]:
    """Each caution stays with the first Section that has it. The later ones refer back to it."""
    trimmed = {}
    said: set[str] = set()
    for key, section in sections.items():
        cautions = [caution for caution in section.cautions if caution not in said]
        said.update(cautions)
        repeats = len(section.cautions) - len(cautions)
        if repeats:
            text = f"This also rests on what was cautioned above ({count(repeats, 'point')})."
            cautions.append(Caution(text, "cautioned_above", Severity.WORTH_KNOWING))
        trimmed[key] = replace(section, cautions=cautions)
    return trimmed


def _methods(included: list[Section], left_out: list[Section], refusals: dict[str, RelcoreError]) -> Section:
    return Section(
        question="Version, terms and methods",
        verdict=f"Made with Relcore {VERSION}. The same study gives the same numbers again.",
        details=[*_absences(refusals), *(f"Left out by the author: {section.question}" for section in left_out)],
        tables=_glossary(included),
    )


def _absences(refusals: dict[str, RelcoreError]) -> list[str]:
    """A sentence for each reason why analyses that suit this kind of data are not in the report."""
    names_by_reason: dict[str, list[str]] = {}
    for key, refusal in refusals.items():
        if key not in ON_REQUEST and not isinstance(refusal, MissingDataError):
            names_by_reason.setdefault(str(refusal), []).append(_name_of(key))
    return [f"Not in this report: {listing(names)}. {reason}" for reason, names in names_by_reason.items()]


def _glossary(sections: list[Section]) -> list[Table]:
    meanings = {term: meaning for section in sections for term, meaning in section.terms.items()}
    if not meanings:
        return []
    rows = [(term, meanings[term]) for term in sorted(meanings, key=str.lower)]
    return [Table(title="Terms", frame=pd.DataFrame(rows, columns=["Term", "Meaning"]))]
