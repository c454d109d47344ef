"""A separate curve for each group, and curves for the values between groups."""

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count, number
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.groups import GroupFits, fit_groups
from relcore.records.covariates import level_name
from relcore.records.fleet import grouping_column
from relcore.sections.charts.base import level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.nhpp_fit.ageing import quality_rows
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import chosen_forms, replicates_for
from relcore.study.study import Study
from relcore.trend.curves import mean_cumulative_function, thinned

QUESTION = "How do the groups differ?"
MOST_GROUPS = 9


@analysis
def group_curves(study: Study) -> Section:
    fleet, settings = study.fleet, study.settings
    if settings.group_by not in ("asset", "unit", *fleet.covariates):
        raise RelcoreError("No grouping is chosen. Choose what to fit a curve for.")
    options = {"form": chosen_forms(study), "method": settings.method, "late_entry": settings.late_entry}
    arguments: dict[str, object] = {"by": settings.group_by, **options, "most": MOST_GROUPS}
    groups = study.remember(repr(arguments), lambda: fit_groups(fleet, **arguments))  # type: ignore[arg-type]
    if not groups.fits:
        raise RelcoreError(f'No unit that failed has a value of "{groups.by}". Choose another grouping.')
    cautions, between = [caution for caution in groups.cautions if caution not in fleet.cautions], []
    for value in settings.between if settings.group_by in fleet.covariates else ():
        try:
            groups.interpolate(value, 1)
            between += [value] * (value not in groups.fits)
        except RelcoreError as refusal:
            cautions.append(str(refusal))
    if (total := fleet.windows[grouping_column(fleet, groups.by)].nunique()) > MOST_GROUPS:
        cautions.append(f"Of {count(total, 'group')}, only the {MOST_GROUPS} with the most failures are fitted here.")

    age = min(fit.fleet.oldest_age for fit in groups.fits.values())
    expected = pd.Series(
        {_label(groups, group): fit.model.expected_failures(age) for group, fit in groups.fits.items()}
    )
    return Section(
        QUESTION,
        f"By {number(age)} {fleet.time_unit}, one item has failed most often in {expected.idxmax()} "
        f"({number(expected.max(), 2)} times) and least in {expected.idxmin()} ({number(expected.min(), 2)}).",
        ["Dashed curves are interpolated between the neighbouring groups. No data lies behind them."] * bool(between),
        charts=_charts(study, groups, between),
        cautions=cautions,
        tables=_tables(groups),
        method=[
            "Each group is fitted on its own, in the forms and by the method chosen above. A curve between two groups "
            "is the weighted mean of theirs, and none is drawn beyond the groups. The uncentred R² is the one that "
            "Erto and Lepore print; it flatters a rising curve, so the usual R² stands beside it."
        ],
        code=f"{study.python('fleet')}\n"
        "groups = rc.fit_groups(fleet, "
        f"{', '.join(f'{k}={v!r}' for k, v in arguments.items())})\nprint(groups.estimates)",
    )


def _label(groups: GroupFits, group: object) -> str:
    return f"{groups.by} {level_name(group)}"


def _charts(study: Study, groups: GroupFits, between: list[float]) -> list[Chart]:
    fleet = study.fleet
    colours = level_colours(_label(groups, group) for group in sorted([*groups.fits, *between]))
    rate = Plot(views.age_title(fleet), views.rate_title(fleet), colours)
    mean = Plot(views.age_title(fleet), "Mean failures of one item", colours)
    for group, fit in groups.fits.items():
        label, ages = _label(groups, group), views.ages_seen(fit.fleet)
        rate.line(label, ages, fit.model.intensity(ages), style="fitted")
        mean.line(label, ages, sum(views.counted(fit.fleet, c, ages) for c in fit.model.modes.values()), style="fitted")
        seen = mean_cumulative_function(fit.fleet, thinned(np.unique(fit.fleet.events["age"]), 60))
        mean.dots(label, seen["age"], seen["mean"])
    for value in between:
        curves = groups.interpolate(value, views.ages_seen(fleet))
        rate.line(_label(groups, value), curves["age"], curves["intensity"], style="interpolated")
        mean.line(_label(groups, value), curves["age"], curves["expected_failures"], style="interpolated")
    return [rate.chart("Failure rate of each group"), mean.chart("Mean failures of each group", "Dots are the data.")]


def _tables(groups: GroupFits) -> list[Table]:
    def stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
        table = pd.concat(frames, keys=[_label(groups, group) for group in groups.fits], names=["Group"])
        table = table.reset_index().rename(columns={"mode": "Mode", "parameter": "Parameter"})
        return table.drop(columns="Mode") if table["Mode"].nunique() == 1 else table

    def estimates(fit: NHPPFit) -> pd.DataFrame:
        return quality_rows(fit).rename_axis("mode").join(fit.estimates.unstack(sort=False))

    def intervals(fit: NHPPFit) -> pd.DataFrame:
        bootstrap = fit.bootstrap(min(replicates_for(fit), 500), rng=SEED)
        return bootstrap.intervals.join(fit.estimates)[["estimate", "lower", "upper"]].rename(columns=str.capitalize)

    fits = groups.fits.values()
    return [
        Table("The curve of each group", stacked([estimates(fit) for fit in fits]), digits=4),
        Table("95% intervals of each group's parameters", stacked([intervals(fit) for fit in fits]), folded=True),
    ]
