"""How long repairs take."""

import numpy as np
import pandas as pd

from relcore.core.words import count, listing, number, percent
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.summary import process_choice, process_members, repair_summary
from relcore.sections.maintainability.curves import density_chart, share_done_chart
from relcore.sections.maintainability.wording import FORMULAS, method, time_figures, time_in_words
from relcore.sections.section import Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "How long do repairs take, and why?"
TIME_PARAMETERS = r"scale_\d|threshold$"
"""Matches the keys of `fit.estimates` that are times."""


@analysis
def repair_times(study: Study) -> Section:
    fitted = repair_fit(study)
    unit = fitted.unit
    summary = repair_summary(fitted.fit, deadline=fitted.deadline)
    figures = time_figures(summary, unit, variable="summary")
    median = figures.median.value
    ninety_percent = figures.ninety_percent.value

    details = [
        f"{figures.within_deadline.text} of repairs meet a deadline of {summary.deadline:,g} {unit}.",
        _choice_in_words(fitted),
    ]
    if not fitted.fit.has_mean:
        details.append("The data cannot rule out a tail so long that there is no mean: plan by the 90% time.")
    details.extend(_records_in_words(fitted))
    return Section(
        question=QUESTION,
        verdict=(
            f"A typical repair takes {time_in_words(median, unit, digits=2)}, and 90% are done within "
            f"{time_in_words(ninety_percent, unit, digits=2)}."
        ),
        details=details,
        figures=figures.as_list(),
        charts=[share_done_chart(fitted, marks={0.5: median, 0.9: ninety_percent}), density_chart(fitted)],
        cautions=summary.cautions,
        tables=[_parameters(fitted)],
        method=method(fitted),
        formulas=FORMULAS,
        code=f"{fitted.python}\nsummary = rc.repair_summary(fit, deadline={summary.deadline!r})",
    )


def _records_in_words(fitted: RepairFit) -> list[str]:
    repairs = fitted.fit.repairs.per_repair
    step = "Times are taken as exact."
    if fitted.fit.resolution:
        step = f"Times are taken as rounded to {fitted.fit.resolution:.3g} {fitted.unit}."
    return [
        f"From {count(len(repairs), 'repair')}, {repairs['censored'].sum():,} of them still open. {step}",
        f"The plain average of the times on record is {time_in_words(repairs['duration'].mean(), fitted.unit)}.",
    ]


def _processes_in_words(fitted: RepairFit) -> str:
    fit = fitted.fit
    kinds = count(fit.components, "kind of repair", "kinds of repair")
    if fit.model.strata or fit.components == 1:
        return kinds
    members = process_members(fit)
    each_kind = listing(f"{percent(row.share)} near {number(row.median, 2)}" for row in members.itertuples())
    return f"{kinds} ({each_kind} {fitted.unit})"


def _choice_in_words(fitted: RepairFit) -> str:
    """The number of processes, and how it was chosen."""
    processes = _processes_in_words(fitted)
    asked_for = fitted.options.get("components")
    if asked_for == fitted.fit.components:
        return f"The model has {processes}, as you chose."
    if asked_for:
        return f"The model has {processes}."
    choice = process_choice(fitted.fit)
    if choice.runner_up is None:
        return f"These repairs can show no more than {processes}."
    if choice.clear:
        return f"The best model has {processes}, and that choice is clear."
    return f"The best model has {processes}. That is {percent(choice.support)} sure: {choice.runner_up} may do as well."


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
