"""What lies behind the three rates: the population of sources, and the times between failures."""

import numpy as np
import pandas as pd

from relcore.core.words import about, number, percent
from relcore.rates.hierarchical import HierarchicalRate
from relcore.rates.least_squares import LeastSquaresRate
from relcore.rates.population import SourceVariation, posterior_density, posterior_points, source_variation
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.plot import Plot
from relcore.sections.common.estimates import interval_note, share_note
from relcore.sections.rate_comparison.rate_charts import COLOURS
from relcore.sections.section import Chart, Figure, Section, analysis
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "How much do the sources differ?"
POSTERIOR_DOTS = 500  # Enough to show the shape of the cloud, and few enough to draw at once.
MOST_FAILURES_DRAWN = 300  # More dots would merge into a line.
MTTFS_DRAWN = 3  # By then 95% have failed.
CURVE_POINTS = 60
LINE_OVERHANG = 1.05  # The fitted line runs a little past the last dot.


@analysis
def rate_pictures(study: Study) -> Section:
    fitted = RateFit(study)
    hbm = fitted.hbm
    beta_title = f"β ({fitted.unit})"
    labels = {"alpha": "α (shape)", "beta": beta_title, "variation": "Scatter (coefficient of variation)"}
    return Section(
        question=QUESTION,
        verdict=_verdict(source_variation(hbm)),
        figures=[_figure(hbm, parameter, label) for parameter, label in labels.items()],
        headline=[] if len(hbm.sources) == 1 else [labels["variation"], labels["alpha"], labels["beta"]],
        charts=[
            _joint_chart(hbm, beta_title),
            _marginal_chart(hbm, "alpha", symbol="α", x_title="α"),
            _marginal_chart(hbm, "beta", symbol="β", x_title=beta_title),
            *_time_charts(fitted),
        ],
        method=[
            "The sources' rates are taken to follow one gamma distribution, with shape α and rate β. A large α means "
            "sources that are alike. "
            "The scatter is α to the power -1/2. Under the default prior α and β have no mean, so medians are given."
        ],
        code=f"{fitted.python_calling('hbm', 'hierarchical_rate')}\nvariation = rc.source_variation(hbm)",
    )


def _verdict(variation: SourceVariation) -> str:
    typical = percent(variation.median)
    if variation.finding == "one_source":
        return "One source cannot show how sources differ."
    if variation.finding == "differ_by_prior":
        return "The prior assumes that the sources differ. The data alone do not show that."
    if variation.finding == "differ":
        return f"The sources differ: their true rates scatter by about {typical} of the mean."
    if variation.upper > 1:
        return "These records cannot tell: the sources may all be alike, or differ widely."
    most = percent(variation.upper)
    return f"The sources may all be alike, or their true rates may scatter by up to {most} of the mean."


def _figure(hbm: HierarchicalRate, parameter: str, label: str) -> Figure:
    median, lower, upper, mean = hbm.population.loc[parameter, ["median", "lower", "upper", "mean"]]
    if parameter == "variation":
        words = {"caption": "Scatter between sources", "text": percent(median), "note": share_note(lower, upper)}
    else:
        note = interval_note(lower, upper)
        if mean > 0:
            note += f". Its mean is {number(mean, 4)}."
        words = {"caption": f"HBM's {label}", "text": about(median, (lower, upper)), "note": note}
    return Figure(label=label, value=median, expression=f"hbm.population.loc[{parameter!r}, 'median']", **words)


def _joint_chart(hbm: HierarchicalRate, beta_title: str) -> Chart:
    alpha, beta = posterior_points(hbm, POSTERIOR_DOTS)
    plot = Plot("α", beta_title, {"Posterior": BLUE}, log_x=True, log_y=True)
    plot.dots("Posterior", alpha, beta)
    return plot.chart(
        "α and β together", "The dots are equally likely. The data fix the mean rate α/β far better than either."
    )


def _marginal_chart(hbm: HierarchicalRate, parameter: str, *, symbol: str, x_title: str) -> Chart:
    values, density = posterior_density(hbm, parameter)
    plot = Plot(x_title, "Chance per tenfold", {"Posterior": BLUE}, log_x=True)
    plot.area("Posterior", values, density)
    plot.line("Posterior", values, density)
    return plot.chart(f"The posterior of {symbol}")


def _time_charts(fitted: RateFit) -> list[Chart]:
    time_title = f"Time to the next failure ({fitted.unit})"
    lse = fitted.rates.get("LSE")
    if not isinstance(lse, LeastSquaresRate):
        return [_distribution_chart(fitted, time_title, seen=None)]
    stride = 1 + len(lse.points) // MOST_FAILURES_DRAWN
    seen = lse.points.iloc[::stride]
    return [_distribution_chart(fitted, time_title, seen), _probability_plot(lse, time_title, seen)]


def _distribution_chart(fitted: RateFit, time_title: str, seen: pd.DataFrame | None) -> Chart:
    rates = {method: own.rate for method, own in fitted.rates.items() if own.rate}
    colours = {method: COLOURS[method] for method in rates}
    if seen is not None:
        colours["Seen"] = GREY
    plot = Plot(time_title, "Share failed", colours, share=True)
    times = np.linspace(0, MTTFS_DRAWN * fitted.hbm.mttf, CURVE_POINTS)
    for method, rate in rates.items():
        plot.line(method, times, -np.expm1(-rate * times))

    if seen is None:
        caption = "Counts hold no times to draw beside the curves."
    else:
        caption = "Dots are the failures seen, at their median ranks."
        plot.dots("Seen", seen["time"], seen["rank"])
    return plot.chart("The distribution under each method", caption)


def _probability_plot(lse: LeastSquaresRate, time_title: str, seen: pd.DataFrame) -> Chart:
    plot = Plot("−ln(1 − F), F being the median rank", time_title, {"LSE": COLOURS["LSE"], "Seen": GREY})
    ends = np.array([0, LINE_OVERHANG * seen["hazard"].max()])
    plot.line("LSE", ends, ends * lse.mttf)
    plot.dots("Seen", seen["hazard"], seen["time"])
    return plot.chart(
        "The probability plot behind LSE", "The slope is the MTBF. A bend says that the rate is not constant."
    )
