"""What lies behind the three rates: the population of sources, and the times between failures."""

import numpy as np

from relcore.core.words import number, percent, span
from relcore.rates.hierarchical import hierarchical_rate
from relcore.rates.least_squares import LeastSquaresRate
from relcore.rates.posterior import GOLDEN, Grid
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.plot import Plot
from relcore.sections.rate_comparison.rates import COLOURS
from relcore.sections.section import Chart, Figure, Section, analysis
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "How much do the sources differ?"
DOTS = 500


@analysis
def rate_pictures(study: Study) -> Section:
    fitted = RateFit(study)
    population, grid, beta = fitted.hbm.population, fitted.hbm._fine, f"β ({fitted.unit})"
    lower, middle, upper = population.loc["variation", ["lower", "median", "upper"]]
    if len(fitted.hbm.sources) == 1:
        verdict = "One source cannot show how sources differ: all that follows is the prior."
    elif lower > 0.2 and hierarchical_rate(fitted.hbm._counts).population.loc["variation", "lower"] <= 0.2:
        verdict = f"Under this prior the sources differ by about {percent(middle)}. The data alone do not show that."
    elif lower > 0.2:
        verdict = f"The sources differ: their true rates scatter by about {percent(middle)} of the mean."
    else:
        verdict = (
            f"The sources may all be alike, or their true rates may scatter by up to {percent(upper)} of the mean."
        )
    labels = {"alpha": "α (shape)", "beta": beta, "variation": "Scatter (coefficient of variation)"}
    figures = [
        Figure(
            labels[name],
            number(row["median"]),
            f"median; 95%: {span(row['lower'], row['upper'], digits=3)}"
            + f"; mean {number(row['mean'], 4)}" * bool(row["mean"] > 0),
            row["median"],
            f"hbm.population.loc[{name!r}, 'median']",
        )
        for name, row in population.iterrows()
    ]
    marginals = [_marginal("alpha", grid, "α"), _marginal("beta", grid, beta)]
    return Section(
        QUESTION,
        verdict,
        [
            "The sources' rates are taken to follow one gamma distribution, with shape α and rate β. A large α means "
            "sources that are alike."
        ],
        figures,
        [_joint(grid, beta), *marginals, *_lives(fitted)],
        method=[
            "The scatter is α to the power -1/2. Under the default prior α and β have no mean, so medians are given."
        ],
        code=fitted.python,
    )


def _marginal(name: str, grid: Grid, title: str) -> Chart:
    logs, below = grid.below(name)
    logs = logs / np.log(10)
    low, high = np.interp([0.002, 0.99], below, logs)
    edges = np.linspace(low, high, 41)
    plot = Plot(title, "Chance per tenfold", {"Posterior": BLUE}, log_x=True)
    curve = 10 ** ((edges[1:] + edges[:-1]) / 2), np.diff(np.interp(edges, logs, below)) / np.diff(edges)
    plot.area("Posterior", *curve)
    plot.line("Posterior", *curve)
    return plot.chart(f"The posterior of {title.split()[0]}")


def _joint(grid: Grid, beta: str) -> Chart:
    rows = np.searchsorted(np.cumsum(grid.weights.sum(axis=1)), np.linspace(0.002, 0.99, DOTS))
    within = np.cumsum(grid.weights[rows], axis=1)
    columns = (within < within[:, -1:] * (np.arange(1, DOTS + 1)[:, None] * GOLDEN % 1)).sum(axis=1)
    plot = Plot("α", beta, {"Posterior": BLUE}, log_x=True, log_y=True)
    plot.dots("Posterior", grid.alpha[rows, 0], grid.beta[rows, columns])
    return plot.chart(
        "α and β together", "The dots are equally likely. The data fix the mean rate α/β far better than either."
    )


def _lives(fitted: RateFit) -> list[Chart]:
    found, squares = {m: own for m, own in fitted.rates.items() if own.rate}, fitted.rates.get("LSE")
    colours = {method: COLOURS[method] for method in found} | ({"Seen": GREY} if squares else {})
    title, times = f"Time to the next failure ({fitted.unit})", np.linspace(0, 3 * fitted.hbm.mttf, 60)
    plot = Plot(title, "Share failed", colours, share=True)
    for method, own in found.items():
        plot.line(method, times, -np.expm1(-own.rate * times))
    if not isinstance(squares, LeastSquaresRate):
        return [plot.chart("The distribution under each method", "Counts hold no times to draw beside the curves.")]
    points = squares.points.iloc[:: 1 + len(squares.points) // 300]
    plot.dots("Seen", points["time"], points["rank"])
    line = Plot("−ln(1 − F), F being the median rank", title, {"LSE": COLOURS["LSE"], "Seen": GREY})
    ends = np.array([0, 1.05 * points["hazard"].max()])
    line.line("LSE", ends, ends * squares.mttf)
    line.dots("Seen", points["hazard"], points["time"])
    return [
        plot.chart("The distribution under each method", "Dots are the failures seen, at their median ranks."),
        line.chart(
            "The probability plot behind LSE", "The slope is the MTTF. A bend says that the rate is not constant."
        ),
    ]
