"""Go through the doubts in turn: act on those that the evidence decides, and leave the others as questions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.errors import QuestionError
from relcore.ingest.choices import ROLES, Choices
from relcore.ingest.detection.tables import Tables
from relcore.ingest.doubts import (
    assets,
    counts,
    dates,
    faults,
    figures,
    finishes,
    flags,
    lives,
    modes,
    period,
    shapes,
    survivors,
    tables,
    type_columns,
    types,
)
from relcore.ingest.doubts.case import Case, Trial, merged
from relcore.ingest.doubts.cells import sample_cells
from relcore.ingest.doubts.doubt import DECISIVE, Doubt, Rival
from relcore.ingest.doubts.outcome import Outcome, in_words
from relcore.ingest.layouts.dispatch import build
from relcore.ingest.questions import Answer, Question, as_error
from relcore.ingest.reading import Reading, add_cautions, records_of, trace_of
from relcore.ingest.values.vocabulary import format_1_words

Check = Callable[[Case], Doubt | None]

OF_TABLES: tuple[Check, ...] = (tables.records_table, tables.other_tables, tables.like_tables, tables.join)
"""Which table is what. These look at the tables alone, so they run even where the first guess could not be read."""

OF_LAYOUT: tuple[Check, ...] = (
    dates.date_in_parts,
    shapes.ragged_rows,
    lives.censoring_labels,
    lives.two_ends,
    shapes.tallies,
    lives.flagged_ages,
    dates.dated_lives,
    figures.counts_or_lives,
    figures.bare_figures,
    tables.installation_column,
    type_columns.told_labels,
    assets.asset_column,
    dates.time_column,
)
"""The layout, and who and when. A sample of a long table shows these, and the next."""

OF_ROLES: tuple[Check, ...] = (
    type_columns.misplaced_type,
    modes.misplaced_mode,
    finishes.misplaced_finish,
    flags.survivor_flag,
    counts.count_column,
    lives.entry_column,
    counts.several_replaced,
    modes.cause_columns,
)
"""The other roles, and whether the columns that are left over are harmless."""

OF_CONTENT: tuple[Check, ...] = (
    survivors.blank_labels,
    survivors.survivor_labels,
    faults.role_that_loses_rows,
    types.record_types,
    figures.falling_ages,
    lives.inspection_grid,
    counts.order_steps,
    finishes.closed_without_finish,
    finishes.mostly_blank,
    finishes.endless_repairs,
    finishes.many_overlaps,
    period.own_spans,
    period.start_of_records,
    period.end_of_records,
    period.ends_beyond_records,
)
"""The labels and the observation period, where a single row can matter."""

MOST_ANSWERS = 6
"""More would take longer to read than the file."""

RESHAPING = ("sheet_uses", "layout", "start_is")
"""Another answer about one of these makes all the later guesses void."""


@dataclass(frozen=True)
class _Weighed:
    """A doubt with its rivals tried."""

    doubt: Doubt
    rivals: Sequence[Rival]
    """The likeliest first."""
    earlier: Mapping[str, Any]
    """The choices that had been adopted when it arose."""
    is_decided: bool
    stopped: QuestionError | None
    """The question at which the first guess gave up on this option, if it did."""


def deliberate(files: Tables, given: Choices, wanted: str | None) -> Reading:
    """The likeliest reading, with its open questions. One that stops the reading is also left as its problem."""
    case = Case(files, given, wanted)
    if not case.on_sample:
        case.in_full()  # A clean file is then read only once.
    doubts = _weigh_all(case)
    draft = case.in_full()
    reading = draft.reading
    add_cautions(reading, list(faults.many_faults(draft)))
    decisions = [doubt for doubt in doubts if doubt.is_decided and not doubt.rivals[0].is_first_guess]
    trace_of(reading).decided = merged(*(doubt.rivals[0].choices for doubt in decisions))
    reading.assumptions[:0] = map(_decision_in_words, decisions)
    _leave_open(case, reading, [doubt for doubt in doubts if not doubt.is_decided])
    return reading


def _weigh_all(case: Case) -> list[_Weighed]:
    """Adopt the likeliest rival of each doubt in turn."""
    weighed = []
    for doubt in _doubts(case):
        earlier = case.adopted
        stopped = case.trial().question_about(doubt.option)
        ranked = _ranked(case, _with_answers_of(stopped, doubt), distinct=stopped is None)
        if not ranked:
            continue
        weights, rivals = zip(*ranked, strict=True)
        if not rivals[0].is_first_guess:
            case.adopted = merged(earlier, rivals[0].choices)
        is_decided = _is_decided(weights, stopped, rivals[0]) or (
            stopped and _is_immaterial(case, doubt, rivals, earlier)
        )
        weighed.append(_Weighed(doubt, rivals, earlier, is_decided=bool(is_decided), stopped=stopped))
    return weighed


def _decision_in_words(weighed: _Weighed) -> Caution:
    words = weighed.rivals[0].words
    if words == weighed.rivals[0].choices.get(weighed.doubt.option):
        words = f'"{words}" holds the {ROLES[weighed.doubt.option].lower()}'
    text = f"The file shows that {words}."
    return Caution(text, f"decided_{weighed.doubt.option}", Severity.ASSUMPTION)


def _doubts(case: Case) -> Iterator[Doubt]:
    """Each doubt as the reading stands when its turn comes. The user's own choices are beyond doubt."""
    for checks in (OF_TABLES, OF_LAYOUT, OF_ROLES, OF_CONTENT):
        if checks is OF_CONTENT and case.on_sample:
            case.in_full()
        for check in checks:
            doubt = check(case) if checks is OF_TABLES or case.current.trace.sheets else None
            if doubt and not _is_answered(doubt, case):
                yield doubt
        if checks is not OF_TABLES:
            yield from _stopping_doubts(case, last=checks is OF_CONTENT)


def _is_answered(doubt: Doubt, case: Case) -> bool:
    """A mapping may leave some labels or sheets open, so the checks of those see to that themselves."""
    return doubt.option in case.given and not isinstance(case.given[doubt.option], Mapping)


def _stopping_doubts(case: Case, *, last: bool) -> Iterator[Doubt]:
    """The questions at which the first guess itself gives up. How the histories end depends on all else."""
    asked = set() if last else {"freeze"}
    while errors := [error for error in case.trial().stopped_by if error.option not in asked]:
        error = errors[0]
        asked.add(error.option)
        sheet = case.blank_sheet()
        named = [column for column in sheet.table.columns.values() if column.name in error.question]
        offered = [sheet.table.find(name) for name in error.answers.values()] if error.option in ROLES else []
        yield Doubt(error.question, error.option, rivals=(), about=[*filter(None, offered), *named])


def _with_answers_of(stopped: QuestionError | None, doubt: Doubt) -> list[Rival]:
    """Where the first guess gave up on this option, its answers take its place among the rivals."""
    if stopped is None:
        return list(doubt.rivals)
    weights = {repr(rival.choices): rival.weight for rival in doubt.rivals}
    theirs = {words: {stopped.option: value} for words, value in stopped.answers.items()}
    others = [rival for rival in doubt.rivals if not rival.is_first_guess and rival.choices not in theirs.values()]
    return [*(Rival(words, choices, weights.get(repr(choices), 1)) for words, choices in theirs.items()), *others]


def _ranked(case: Case, rivals: Sequence[Rival], *, distinct: bool) -> list[tuple[float, Rival]]:
    """The rivals with their weights after trying them, the likeliest first.

    With `distinct`, those that cannot be read are left out, as is each that gives the same as a likelier one.
    """
    tried = [(rival, case.trial(None if rival.is_first_guess else rival.choices)) for rival in rivals]
    tried.sort(key=lambda pair: -pair[0].weight * pair[1].plausibility)
    ranked = []
    seen: set[Outcome] = {Outcome()}
    for rival, trial in tried:
        if not distinct or trial.outcome not in seen:
            ranked.append((rival.weight * trial.plausibility, rival))
        seen.add(trial.outcome)
    return ranked


def _is_decided(weights: Sequence[float], stopped: QuestionError | None, best: Rival) -> bool:
    if stopped is not None and best.words in stopped.answers:  # The first guess saw nothing to choose between these.
        return False
    return len(weights) == 1 or weights[0] >= DECISIVE * weights[1]


def _is_immaterial(case: Case, doubt: Doubt, rivals: Sequence[Rival], earlier: Mapping[str, Any]) -> bool:
    """Whether columns that tie for a role all give the same, as an asset's name and its number do."""
    outcomes = {case.trial(rival.choices, beside=earlier).outcome for rival in rivals}
    return doubt.option in ROLES and len(outcomes) == 1 and outcomes != {Outcome()}


def _leave_open(case: Case, reading: Reading, undecided: Sequence[_Weighed]) -> None:
    trace = trace_of(reading)
    stopping = []
    for weighed in undecided:
        question = _question(case, weighed)
        if len(question.answers) > 1:
            reading.questions.append(question)
        if weighed.stopped:
            stopping.append(question)
    cautions = [question.caution for question in reading.questions]
    for records in records_of(reading):
        records.cautions = as_cautions([*cautions, *records.cautions])

    if stopping and (trace.problem or not (case.given.get("likeliest") or _was_always_read(case))):
        trace.problem = as_error(stopping[0], with_outcomes=False)
        reading.fleet = None
        reading.repairs = None
        reading.counts = None
        trace.lifetimes = None
        trace.list_orders = None


def _was_always_read(case: Case) -> bool:
    """More words make more ties. A call that gave a reading with the words of format 1 must still give one."""
    with format_1_words():
        return build(case.tables, Choices.of(case.given), wanted=case.wanted).trace.problem is None


def _question(case: Case, weighed: _Weighed) -> Question:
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
        changes_counts=bool(weighed.stopped) or len({outcome.counts for outcome in outcomes}) > 1,
        _answers=tuple(answers),
        _ticks=ticks,
    )


def _offered(case: Case, weighed: _Weighed) -> list[tuple[Rival, Outcome]]:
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


def _final_trial(case: Case, weighed: _Weighed, rival: Rival) -> Trial:
    """What an answer leads to in the end, with the likeliest answers to all else."""
    likeliest = weighed.rivals[0]
    if rival is likeliest:
        return case.trial()
    if weighed.doubt.option in RESHAPING:
        answered = case.answered(rival.choices)
        _weigh_all(answered)
        return answered.trial()

    choices = {} if rival.is_first_guess else rival.choices
    then = weighed.earlier if likeliest.is_first_guess else merged(weighed.earlier, likeliest.choices)
    later = {option: value for option, value in case.adopted.items() if then.get(option) != value}
    in_the_end = case.trial(choices, beside=merged(weighed.earlier, later))
    return in_the_end if in_the_end.outcome.kind else case.trial(choices, beside=weighed.earlier)


def _beside_given(case: Case, choices: Mapping[str, Any]) -> dict[str, Any]:
    """So that an answer can simply take the place of the user's earlier choices, a mapping includes those."""
    return {option: value for option, value in merged(choices, case.given).items() if option in choices}
