"""The charts of repair times against time."""

from collections.abc import Mapping
from operator import methodcaller

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.maintainability.comparison import THIS_FIT, ClassicalComparison, observed_maintainability
from relcore.maintainability.model import At
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.covariates import Conditions
from relcore.records.units import one
from relcore.sections.charts.base import BLUE, GREY, MODE_COLOURS, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart, Figure
from relcore.study.repair_fit import RepairFit

# A share done is smooth. A rate or a density has a narrow peak for each sharp process, and needs more points.
SHARE_POINTS = 90
RATE_POINTS = 160
DENSITY_POINTS = 200
MOST_STEPS_DRAWN = 300  # A screen shows no more.

# The time axis leaves out the very shortest repairs, which would stretch a log scale, and has a margin at each end.
SHORTEST_SHARE = 0.002
LEFT_MARGIN = 1.5
RIGHT_MARGIN = 1.2

# A rate can soar at either end, so its axis is scaled to the times between these shares done.
BULK_FROM = 0.1
BULK_TO = 0.99
RATE_HEADROOM = 1.3
DENSITY_HEADROOM = 1.1

# The histogram has 2·n^0.42 bars, a little more than by Rice's rule, so that a second hump shows.
BAR_EXPONENT = 0.42
FEWEST_BAR_EDGES = 8
MOST_BAR_EDGES = 45


def share_done_chart(fitted: RepairFit, marks: Mapping[float, Figure]) -> Chart:
    """`marks` maps each share to be marked to the figure of its time."""
    fit = fitted.fit
    times = _drawn_times(fitted, SHARE_POINTS)
    seen = fitted.derived(_observed)
    seen = seen.iloc[:: 1 + len(seen) // MOST_STEPS_DRAWN]
    ends_of_steps = (seen["time"] + fit.resolution / 2).clip(times[0])

    plot = Plot(_time_title(fitted), "Repairs done", {"Fitted": BLUE, "Seen": GREY}, share=True, log_x=True)
    plot.line("Seen", ends_of_steps, seen["done"], steps=True)
    _draw_share_done(plot, fit, series="Fitted", times=times, at=fit.mix)
    for share, time in marks.items():
        if times[0] < time.value < times[-1]:
            plot.mark("Fitted", x=time.value, y=share, text=time.text)
    return plot.chart(
        "The share of repairs done by each time",
        "“Seen” comes straight from the records (Kaplan-Meier). The band is the 95% interval.",
    )


def conditions_chart(fitted: RepairFit, conditions: Mapping[str, Conditions]) -> Chart:
    """A curve for each labelled set of conditions."""
    times = _drawn_times(fitted, SHARE_POINTS)
    plot = Plot(_time_title(fitted), "Repairs done", level_colours(conditions), share=True, log_x=True)
    for label, at in conditions.items():
        _draw_share_done(plot, fitted.fit, series=label, times=times, at=at)
    return plot.chart("The share of repairs done, under each set of conditions", "Bands are 95% intervals.")


def density_chart(fitted: RepairFit) -> Chart:
    fit = fitted.fit
    times = _drawn_times(fitted, DENSITY_POINTS)
    per_doubling = fit.model.process_densities(times, fit.mix) * times * np.log(2)
    total = per_doubling.sum(axis=0)
    humps = {}
    caption = ""
    if fit.components > 1:
        humps = {f"Kind {process}": part for process, part in enumerate(per_doubling, start=1)}
        caption = "Each shaded hump is one kind of repair."
    edges = _bar_edges(fit, times)
    heights = _bar_heights(fitted.derived(_observed), edges)

    plot = Plot(
        f"Duration ({fitted.unit})",
        "Repairs per doubling of time",
        {"Fitted": BLUE, "Seen": GREY} | level_colours(list(humps)),
        top=DENSITY_HEADROOM * max(heights.max(initial=0), total.max()),
        share=True,
        log_x=True,
    )
    plot.bars("Seen", left=edges[:-1], right=edges[1:], y=heights)
    for name, part in humps.items():
        plot.area(name, times, part)
    plot.line("Fitted", times, total)
    return plot.chart("Where the repair times lie", caption)


def repair_rate_chart(fitted: RepairFit, classical: ClassicalComparison) -> Chart:
    fit = fitted.fit
    times = _drawn_times(fitted, RATE_POINTS)
    fitted_rate = fit.model.repair_rate(times, fit.mix)
    classical_rate = classical.repair_rate(times)
    band = fit.interval(lambda model: model.repair_rate(times, fit.mix))
    bulk = (times > fit.model.quantile(BULK_FROM, fit.mix)) & (times < fit.model.quantile(BULK_TO, fit.mix))
    highest = float(np.nanmax(np.r_[fitted_rate[bulk], classical_rate[bulk]], initial=0))

    plot = Plot(
        _time_title(fitted),
        f"Repair rate (per {one(fitted.unit)})",
        {THIS_FIT: BLUE, classical.name: MODE_COLOURS[1]},
        top=RATE_HEADROOM * highest,
        log_x=True,
    )
    plot.line(THIS_FIT, times, fitted_rate, *band)
    plot.line(classical.name, times, classical_rate)
    caption = "How fast the repairs that are still going get finished. The band is a 95% interval."
    return plot.chart("The repair rate, against the best simple model", caption)


def _observed(fit: MaintainabilityFit) -> pd.DataFrame:
    return observed_maintainability(fit.repairs)


def _time_title(fitted: RepairFit) -> str:
    return f"Time since the repair began ({fitted.unit})"


def _drawn_times(fitted: RepairFit, points: int) -> Array:
    durations = fitted.fit.repairs.per_repair["duration"]
    positive = durations[durations > 0]
    first = positive.quantile(SHORTEST_SHARE) / LEFT_MARGIN
    last = max(positive.max() * RIGHT_MARGIN, fitted.deadline)
    return np.geomspace(first, last, points)


def _draw_share_done(plot: Plot, fit: MaintainabilityFit, *, series: str, times: Array, at: At) -> None:
    share_done = methodcaller("probability", times, at)
    band = fit.interval(share_done, share=True)
    plot.line(series, times, share_done(fit.model), *band)


def _bar_edges(fit: MaintainabilityFit, times: Array) -> Array:
    edge_count = int(np.clip(2 * len(fit.repairs.per_repair) ** BAR_EXPONENT, FEWEST_BAR_EDGES, MOST_BAR_EDGES))
    edges = np.geomspace(times[0], times[-1], edge_count)
    if not fit.resolution:
        return edges
    # A bar must hold whole recording steps.
    return np.unique(fit.resolution * (np.floor(edges / fit.resolution) + 0.5))


def _bar_heights(seen: pd.DataFrame, edges: Array) -> Array:
    """The rise of Kaplan-Meier across each bar, per doubling of time."""
    done_at_edges = np.r_[0, seen["done"]][np.searchsorted(seen["time"], edges)]
    return np.diff(done_at_edges) / np.diff(np.log2(edges))
