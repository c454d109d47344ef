"""The probability plot of one fit, and of several."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from relcore.core.words import count
from relcore.life.cautions import B10
from relcore.life.plot import LifePlot
from relcore.life.result import LifeFit
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.paper import Paper
from relcore.sections.common.life_views import age_title, capital, title_of
from relcore.sections.section import Chart, Figure

AGE_MARGIN = 1.4
"""The axis of age runs on by this factor at each end."""

LINE_REACH = 4
"""The axis follows the line up to this many times beyond the failures, the oldest suspension and the B-life."""

LEAST_SHARES = (0.01, 0.9)
"""The paper covers at least these shares failed."""

LINE_POINTS = 120

SERIES = "Lives"


def probability_plot(fit: LifeFit, plot: LifePlot, b_life: Figure, share: float) -> list[Chart]:
    """There is none if there is neither a failure nor a bound to draw. `b_life` is the age at `share`."""
    if plot.points.empty and plot.line.empty:
        return []
    paper = _paper(fit, [plot], {SERIES: BLUE}, age=b_life.value, share=share)
    lives = fit.lives
    paper.failures(SERIES, plot.points["age"], plot.points["share"], kind=count(lives.failures, "failure"))
    caption = "Dots are failures, at their median ranks."
    if lives.intervals:
        stretches = plot.points.merge(plot.survival, on="age")
        paper.stretches(SERIES, stretches["start"], stretches["age"], stretches["share"])
        caption = "A dot is the share failed by an inspection, and its bar the ages within which the failures came."
    if len(plot.suspensions):
        suspended = count(lives.units - lives.failures, "suspension")
        paper.suspensions(plot.suspensions["age"], plot.suspensions["count"], kind=suspended)
    if len(plot.line):
        paper.bounds(SERIES, plot.line["share"], plot.line["lower"], plot.line["upper"])
    if fit.has_estimate:
        _draw_line(paper, SERIES, fit)
        paper.read_off(b_life.value, share, f"{b_life.label}: {b_life.text}")
        caption += " The line is the fit, between its 95% bounds."
    elif len(plot.line):
        caption = "The dashed line is the 95% lower bound on the life, at the shape that is held."
    return [paper.chart(_title(plot), caption)]


def groups_plot(fits: Mapping[str, LifeFit], plots: Mapping[str, LifePlot], colours: Mapping[str, str]) -> Chart:
    first = next(iter(fits))
    paper = _paper(fits[first], list(plots.values()), colours, age=np.nan, share=B10)
    for label, fit in fits.items():
        paper.failures(label, plots[label].points["age"], plots[label].points["share"])
        if fit.has_estimate:
            _draw_line(paper, label, fit)
    return paper.chart(_title(plots[first]), "A line further right is a longer life, and a steeper one sharper wear.")


def _title(plot: LifePlot) -> str:
    return f"{capital(title_of(plot.paper))} probability plot"


def _draw_line(paper: Paper, series: str, fit: LifeFit) -> None:
    ages = np.geomspace(*paper.ages, LINE_POINTS)
    if "threshold" in fit.estimates or "shape_2" in fit.estimates:  # These can climb between two such ages.
        climb = fit.quantile(np.geomspace(LEAST_SHARES[0] / 100, 0.999, LINE_POINTS))
        ages = np.union1d(ages, climb[np.isfinite(climb)])
    paper.line(series, ages, 1 - fit.reliability(ages))


def _paper(fit: LifeFit, plots: Sequence[LifePlot], colours: Mapping[str, str], *, age: float, share: float) -> Paper:
    """A sheet that holds every failure and the point (`age`, `share`), and as much else as lies near them."""
    points = pd.concat([plot.points for plot in plots])
    line = pd.concat([plot.line for plot in plots])
    suspensions = pd.concat([plot.suspensions["age"] for plot in plots])
    needed = _usable([*points["age"], age, suspensions.max()])
    wanted = _usable([*needed, *line["age"].where(line["age"] < np.inf, line["lower"])])
    if not len(needed):
        needed = wanted
    youngest = max(wanted.min(), needed.min() / LINE_REACH)
    oldest = min(wanted.max(), needed.max() * LINE_REACH)
    shares = [*points["share"], share]
    return Paper(
        age_title(fit.lives),
        colours,
        height=plots[0].height,
        ages=(youngest / AGE_MARGIN, oldest * AGE_MARGIN),
        shares=(min(min(shares) / 2, LEAST_SHARES[0]), max((1 + max(shares)) / 2, LEAST_SHARES[1])),
    )


def _usable(ages: Sequence[float]) -> pd.Series:
    """Those that have a place on a logarithmic axis."""
    series = pd.Series(ages, dtype=float)
    return series[(series > 0) & (series < np.inf)]
