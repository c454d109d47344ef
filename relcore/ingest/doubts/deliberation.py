"""The likeliest reading: what the evidence decided is said, and what it did not is left as questions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.ingest.choices import ROLES, Choices
from relcore.ingest.detection.tables import Tables
from relcore.ingest.doubts import (
    faults,
)
from relcore.ingest.doubts.case import Case, Trial, merged
from relcore.ingest.doubts.cells import sample_cells
from relcore.ingest.doubts.currencies import mixed_currencies
from relcore.ingest.doubts.doubt import Rival
from relcore.ingest.doubts.outcome import Outcome, in_words
from relcore.ingest.doubts.weighing import Weighed, weigh_all
from relcore.ingest.layouts.dispatch import build
from relcore.ingest.questions import Answer, Question, as_lasting_error
from relcore.ingest.reading import Reading, add_cautions, records_of, trace_of
from relcore.ingest.values.vocabulary import format_1_words

MOST_ANSWERS = 6
"""More would take longer to read than the file."""

RESHAPING = ("sheet_uses", "layout", "start_is")
"""Another answer about one of these makes all the later guesses void."""

_CAUTIONS_OF = {
    "asset": ("one_system", "asset_per_file"),
    "sheet_uses": ("unused_table",),
    "installed": ("unused_register_date",),
}


def deliberate(files: Tables, given: Choices, wanted: str | None) -> Reading:
    """The likeliest reading, with its open questions. One that stops the reading is also left as its problem."""
    case = Case(files, given, wanted)
    if not case.on_sample:
        case.in_full()  # A clean file is then read only once.
    doubts = weigh_all(case)
    draft = case.in_full()
    reading = draft.reading
    add_cautions(reading, [*faults.many_faults(draft), *faults.years_as_ages(draft)])
    decisions = [doubt for doubt in doubts if doubt.is_decided and not doubt.rivals[0].is_first_guess]
    trace_of(reading).decided = merged(*(doubt.rivals[0].choices for doubt in decisions))
    reading.assumptions[:0] = map(_decision_in_words, decisions)
    _leave_open(case, reading, [doubt for doubt in doubts if not doubt.is_decided])
    if draft.costed and not draft.trace.problem:
        reading.questions += mixed_currencies(draft.costed)
    return reading


def _decision_in_words(weighed: Weighed) -> Caution:
    words = weighed.rivals[0].words
    if words == weighed.rivals[0].choices.get(weighed.doubt.option):
        words = f'"{words}" holds the {ROLES[weighed.doubt.option].lower()}'
    text = f"The file shows that {words}."
    return Caution(text, f"decided_{weighed.doubt.option}", Severity.ASSUMPTION)


def _leave_open(case: Case, reading: Reading, undecided: Sequence[Weighed]) -> None:
    trace = trace_of(reading)
    stopping = []
    for weighed in undecided:
        question = _question(case, weighed)
        if len(question.answers) > 1:
            reading.questions.append(question)
        if weighed.stopped:
            stopping.append(as_lasting_error(question, list(weighed.stopped.answers)))
    reading.questions.sort(key=lambda question: not question.changes_counts)
    _withdraw_cautions(reading)
    cautions = [question.caution for question in reading.questions]
    for records in records_of(reading):
        records.cautions = as_cautions([*cautions, *records.cautions])

    if stopping and (trace.problem or not (case.given.get("likeliest") or _was_always_read(case))):
        trace.problem = stopping[0]
        reading.fleet = None
        reading.repairs = None
        reading.counts = None
        trace.lifetimes = None
        trace.list_orders = None


def _withdraw_cautions(reading: Reading) -> None:
    """An open question says all that the first guess's caution on the same point did."""
    codes = {code for question in reading.questions for code in _CAUTIONS_OF.get(question.option, ())}
    trace = trace_of(reading)
    trace.cautions[:] = [caution for caution in trace.cautions if caution.code not in codes]
    for records in records_of(reading):
        records.cautions = tuple(caution for caution in as_cautions(records.cautions) if caution.code not in codes)


def _was_always_read(case: Case) -> bool:
    """More words make more ties. A call that gave a reading with the words of format 1 must still give one."""
    with format_1_words():
        return build(case.tables, Choices.of(case.given), wanted=case.wanted).trace.problem is None


def _question(case: Case, weighed: Weighed) -> Question:
    doubt = weighed.doubt
    offered = _offered(case, weighed)
    outcomes = [outcome for _, outcome in offered]
    answers = [
        Answer(rival.words, in_words(outcome, outcomes), _beside_given(case, rival.choices))
        for rival, outcome in offered
    ]
    ticks = replace(doubt.ticks, choices=_beside_given(case, doubt.ticks.choices)) if doubt.ticks else None
    return Question(
        question=doubt.question,
        option=doubt.option,
        cells=sample_cells(doubt.about or list(case.tables.each[0].columns.values()), doubt.rows),
        changes_counts=bool(weighed.stopped) or _changes_counts(doubt.option, outcomes),
        _answers=tuple(answers),
        _ticks=ticks,
    )


def _changes_counts(option: str, outcomes: Sequence[Outcome]) -> bool:
    if option in ("finish", "duration") and outcomes[0].kind == "log":  # The last finish moves the end by a hair.
        return len({outcome.failures for outcome in outcomes}) > 1
    return len({outcome.counts for outcome in outcomes}) > 1


def _offered(case: Case, weighed: Weighed) -> list[tuple[Rival, Outcome]]:
    """The rivals that lead to different ends. Programs rely on the answers of a first guess that gave up."""
    lasting = weighed.stopped.answers if weighed.stopped else {}
    offered: list[tuple[Rival, Outcome]] = []
    for place, rival in enumerate(weighed.rivals):
        if place >= MOST_ANSWERS and rival.words not in lasting:
            continue
        outcome = _final_trial(case, weighed, rival).outcome
        same = next((earlier for earlier, (_, known) in enumerate(offered) if known == outcome), None)
        if rival.words in lasting and same is not None and offered[same][0].words not in lasting:
            offered[same] = rival, outcome
        elif rival.words in lasting or (same is None and outcome.kind):
            offered.append((rival, outcome))
    return offered


def _final_trial(case: Case, weighed: Weighed, rival: Rival) -> Trial:
    """What an answer leads to in the end, with the likeliest answers to all else."""
    likeliest = weighed.rivals[0]
    if rival is likeliest:
        return case.trial()
    if weighed.doubt.option in RESHAPING:
        answered = case.answered(rival.choices)
        weigh_all(answered)
        return answered.trial()

    choices = {} if rival.is_first_guess else rival.choices
    then = weighed.earlier if likeliest.is_first_guess else merged(weighed.earlier, likeliest.choices)
    later = {option: value for option, value in case.adopted.items() if then.get(option) != value}
    in_the_end = case.trial(choices, beside=merged(weighed.earlier, later))
    return in_the_end if in_the_end.outcome.kind else case.trial(choices, beside=weighed.earlier)


def _beside_given(case: Case, choices: Mapping[str, Any]) -> dict[str, Any]:
    """So that an answer can simply take the place of the user's earlier choices, a mapping includes those."""
    return {option: value for option, value in merged(choices, case.given).items() if option in choices}
