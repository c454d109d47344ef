"""How long repairs take."""

import numpy as np
import pandas as pd

from relcore.core.cautions import as_cautions
from relcore.core.words import count, listing, percent, rounded
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.summary import RepairSummary, process_choice, process_members, repair_summary
from relcore.records.scales import exact_time
from relcore.sections.maintainability.curves import density_chart, share_done_chart
from relcore.sections.maintainability.wording import (
    FORMULAS,
    TimeFigures,
    method,
    repair_scale,
    time_figures,
    time_in_words,
)
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "How long do repairs take, and why?"
TIME_PARAMETERS = r"scale_\d|threshold$"
"""Matches the keys of `fit.estimates` that are times."""


@analysis
def repair_times(study: Study) -> Section:
    fitted = repair_fit(study)
    summary = repair_summary(fitted.fit, deadline=fitted.deadline)
    figures = time_figures(summary, fitted.unit, variable="summary")
    verdict, headline = _answer(summary, figures, fitted.unit)
    deadline = (
        f"{figures.within_deadline.text.capitalize()} of repairs meet a deadline of "
        f"{exact_time(summary.deadline, fitted.unit)}."
    )
    risks = [deadline] if headline else []
    if figures.ninety_percent in headline:
        risks.insert(0, f"One repair in ten takes longer than {figures.ninety_percent.text}.")
    details = [_records_in_words(fitted), _choice_in_words(fitted)]
    if not fitted.fit.has_mean:
        details.append("A few repairs run so long that no mean can be trusted: plan by the 90% time.")
    return Section(
        question=QUESTION,
        verdict=verdict,
        details=[detail for detail in details if detail],
        figures=figures.as_list(),
        headline=[figure.label for figure in headline],
        charts=[share_done_chart(fitted, {0.5: figures.median, 0.9: figures.ninety_percent}), density_chart(fitted)],
        cautions=summary.cautions,
        tables=[_parameters(fitted)],
        method=[*method(fitted), _rounding_in_words(fitted)],
        formulas=FORMULAS,
        code=f"{fitted.python}\nsummary = rc.repair_summary(fit, deadline={summary.deadline!r})",
        summary_details=risks,
    )


def _answer(summary: RepairSummary, figures: TimeFigures, unit: str) -> tuple[str, list[Figure]]:
    """The verdict, and the figures that the repairs can bear out."""
    codes = {caution.code for caution in as_cautions(summary.cautions)}
    if "too_few_repairs" in codes:
        median, lower, upper = summary.table.loc["median", ["estimate", "lower", "upper"]]
        likely = repair_scale(median, unit).span(lower, upper)
        return f"There are too few repairs to be sure. A typical one takes {likely}.", []
    typical = f"A typical repair takes {figures.median.text}"
    if "beyond_longest_repair" in codes:
        return f"{typical}. Too few long ones have finished to tell how long they run.", [
            figures.median,
            figures.within_deadline,
        ]
    return f"{typical}, and 90% are done within {figures.ninety_percent.text}.", figures.as_list()


def _records_in_words(fitted: RepairFit) -> str:
    repairs = fitted.fit.repairs.per_repair
    still_open = repairs["censored"].sum()
    records = count(len(repairs), "repair")
    if still_open:
        records += f", {still_open:,} of them still open"
    return f"This is from {records}. Their plain average is {time_in_words(repairs['duration'].mean(), fitted.unit)}."


def _rounding_in_words(fitted: RepairFit) -> str:
    if fitted.fit.resolution:
        return f"Times are taken as rounded to {exact_time(rounded(fitted.fit.resolution, 3), fitted.unit)}."
    return "Times are taken as exact."


def _processes_in_words(fitted: RepairFit) -> str:
    fit = fitted.fit
    kinds = count(fit.components, "kind of repair", "kinds of repair")
    if fit.model.strata or fit.components == 1:
        return kinds
    members = process_members(fit)
    each_kind = listing(
        f"{percent(row.share)} take about {time_in_words(row.median, fitted.unit)}" for row in members.itertuples()
    )
    return f"{kinds}: {each_kind}"


def _choice_in_words(fitted: RepairFit) -> str:
    """The number of processes, and how sure that is."""
    processes = _processes_in_words(fitted)
    if fitted.options.get("components"):
        return f"The model has {processes}."
    choice = process_choice(fitted.fit)
    if choice.runner_up is None:
        return ""
    if choice.clear:
        return f"The times show {processes}."
    return f"The times suggest {processes}. A model with {choice.runner_up} may do as well."


def _parameters(fitted: RepairFit) -> Table:
    intervals = fitted.derived(MaintainabilityFit.intervals)
    table = pd.concat([fitted.fit.estimates, intervals], axis=1).rename(columns=str.capitalize)
    if fitted.fit.components == 1:
        table = table[~table.index.str.startswith("weight_1")]
    table["Unit"] = np.where(table.index.str.match(TIME_PARAMETERS), fitted.unit, "")
    return Table(
        title="Parameters, with 95% intervals",
        frame=table.rename_axis("Parameter").reset_index(),
        caption="Scales are those at the reference levels, with numbers at 0. A positive effect means faster repair.",
        digits=4,
        folded=True,
    )
