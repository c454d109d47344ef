"""A separate curve for each group, and curves for the values between groups."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.rate_changes import ages_seen
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import about, count
from relcore.nhpp.expected import cumulative_while_observed
from relcore.nhpp.groups import GroupFits, fit_groups, group_intervals
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, grouping_column
from relcore.records.scales import duration
from relcore.sections.charts.base import level_colours
from relcore.sections.common import fleet_views as views
from relcore.sections.common.fit_views import quality_rows
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import chosen_forms
from relcore.study.request import Request
from relcore.study.study import Study
from relcore.trend.curves import mean_cumulative_function, thinned

QUESTION = "How do the groups differ?"
MOST_GROUPS = 9  # More curves than this cannot be told apart in one chart.
MOST_DOTS = 60  # More dots than this hide a group's curve.


@analysis
def group_curves(study: Study) -> Section:
    fleet = study.fleet
    settings = study.settings
    if settings.group_by not in ("asset", "unit", *fleet.covariates):
        raise RelcoreError("No grouping is chosen. Choose what to fit a curve for.")
    options = {
        "by": settings.group_by,
        "form": chosen_forms(study),
        "method": settings.method,
        "late_entry": settings.late_entry,
        "most": MOST_GROUPS,
    }
    request = Request(_fit_groups, **options)
    groups = study.result(request)
    if not groups.fits:
        raise RelcoreError(f'No unit that failed has a value of "{groups.by}". Choose another grouping.')

    between, refusals = _values_between(groups, settings.between if settings.group_by in fleet.covariates else ())
    details = ["Each group has its own curve, and a small gap between two of them could be chance."]
    if between:
        details.append("Dashed curves are interpolated between the neighbouring groups. No data lies behind them.")
    own_cautions = [caution for caution in groups.cautions if caution not in fleet.cautions]
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return Section(
        question=QUESTION,
        verdict=_verdict(groups, fleet.time_unit),
        details=details,
        charts=_charts(fleet, groups, between),
        cautions=[*own_cautions, *refusals, *_left_out_cautions(fleet, groups.by)],
        tables=[_estimate_table(groups), _interval_table(groups, study.result(Request(_intervals, request)))],
        method=[
            "Each group is fitted on its own, in the forms and by the method of the main model. A curve "
            "between two groups "
            "is the weighted mean of theirs, and none is drawn beyond the groups. The uncentred R² is the one that "
            "Erto and Lepore print; it flatters a rising curve, so the usual R² stands beside it."
        ],
        code=f"{study.python('fleet')}\n"
        f"groups = rc.fit_groups(fleet, {arguments})\n"
        "print(groups.estimates)\n"
        "print(groups.expected_failures(groups.common_age))",
    )


def _fit_groups(study: Study, /, **options: Any) -> GroupFits:
    return fit_groups(study.fleet, **options)


def _intervals(study: Study, request: Request[GroupFits]) -> dict[Any, pd.DataFrame]:
    return group_intervals(study.result(request), rng=SEED)


def _label(groups: GroupFits, group: object) -> str:
    return f"{groups.by} {level_name(group)}"


def _verdict(groups: GroupFits, time_unit: str) -> str:
    expected = groups.expected_failures(groups.common_age)
    most = _label(groups, expected.idxmax())
    least = _label(groups, expected.idxmin())
    age = duration(groups.common_age, time_unit)
    if len(expected) == 1:
        return f"Only {most} has failures, so there is nothing to compare it with."
    return (
        f"In its first {age}, an item fails most in {most} ({about(expected.max())} failures) "
        f"and least in {least} ({about(expected.min())})."
    )


def _values_between(groups: GroupFits, asked: Iterable[float]) -> tuple[list[float], list[Caution]]:
    """The values that get an interpolated curve, and a caution for each that cannot have one."""
    between = []
    refusals = []
    for value in asked:
        try:
            groups.interpolate(value, groups.common_age)
        except RelcoreError as refusal:
            refusals.append(Caution(str(refusal), "cannot_interpolate", Severity.WORTH_KNOWING))
            continue
        if value not in groups.fits:
            between.append(value)
    return between, refusals


def _left_out_cautions(fleet: Fleet, by: str) -> list[Caution]:
    total = fleet.windows[grouping_column(fleet, by)].nunique()
    if total <= MOST_GROUPS:
        return []
    text = f"Of {count(total, 'group')}, only the {MOST_GROUPS} with the most failures are fitted here."
    return [Caution(text, "groups_left_out", Severity.WORTH_KNOWING)]


def _charts(fleet: Fleet, groups: GroupFits, between: list[float]) -> list[Chart]:
    colours = level_colours(_label(groups, group) for group in sorted([*groups.fits, *between]))
    rates = views.age_plot(fleet, views.rate_title(fleet), colours)
    means = views.age_plot(fleet, "Failures so far, for one item", colours)
    for group, fit in groups.fits.items():
        label = _label(groups, group)
        ages = ages_seen(fit.fleet)
        rates.line(label, ages, fit.model.intensity(ages), style="fitted")
        expected = sum(cumulative_while_observed(fit.fleet, curve, ages) for curve in fit.model.modes.values())
        means.line(label, ages, expected, style="fitted")
        observed = mean_cumulative_function(fit.fleet, thinned(np.unique(fit.fleet.events["age"]), MOST_DOTS))
        means.dots(label, observed["age"], observed["mean"])
    for value in between:
        label = _label(groups, value)
        curves = groups.interpolate(value, ages_seen(fleet))
        rates.line(label, curves["age"], curves["intensity"], style="interpolated")
        means.line(label, curves["age"], curves["expected_failures"], style="interpolated")
    return [rates.chart("Failure rate of each group"), means.chart("Mean failures of each group", "Dots are the data.")]


def _estimate_table(groups: GroupFits) -> Table:
    frames = {group: quality_rows(fit).join(fit.as_table()) for group, fit in groups.fits.items()}
    return Table(title="The curve of each group", frame=_stacked(groups, frames), digits=4)


def _interval_table(groups: GroupFits, intervals: dict[Any, pd.DataFrame]) -> Table:
    frames = {
        group: fit.estimates.to_frame().join(intervals[group]).rename(columns=str.capitalize)
        for group, fit in groups.fits.items()
    }
    return Table(title="95% intervals of each group's parameters", frame=_stacked(groups, frames), folded=True)


def _stacked(groups: GroupFits, frames: dict[Any, pd.DataFrame]) -> pd.DataFrame:
    """The groups' tables as one. The mode is named only if there are several."""
    labels = [_label(groups, group) for group in frames]
    table = pd.concat(list(frames.values()), keys=labels, names=["Group"])
    table = table.reset_index().rename(columns={"mode": "Mode", "parameter": "Parameter"})
    return table.drop(columns="Mode") if table["Mode"].nunique() == 1 else table
