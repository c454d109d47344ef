"""The words, the table and the charts that show how costs move the best age."""

import numpy as np
import pandas as pd

from relcore.core.words import about
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.plot import Plot
from relcore.sections.common.money import Money
from relcore.sections.section import Chart, Table
from relcore.study.prices import Prices, work_name

SWINGS = "Low is half of a cost or time, and high is double. For the fit, they are the 95% limits of the best age."
CUT_OFF = f"{SWINGS} A bar that reaches the right edge goes beyond it, perhaps to never."
TORNADO = "What moves the best age"
UNCERTAINTY = "Uncertainty of the fit"
BREAK_EVEN = "Break-even for a planned replacement"
CAP_HOLDS = "The cap on the chance of failing still holds, whatever pays."

EDGE_PAST_BEST_AGE = 3
"""The charts end at this many times the best age, since a changed cost can send it to infinity."""

FAILURE_COST_FACTORS = np.geomspace(1 / 10, 10, 33)
"""From a tenth of the present costs to ten times. Their number is odd, so the middle one is the present costs."""


def amount(prices: Prices, value: float) -> str:
    """Money or hours, according to the aim."""
    return Money(prices).amount(value) if prices.by_cost else f"{about(value)} hours"


def verb(prices: Prices) -> str:
    return "costs" if prices.by_cost else "takes"


def margin_in_words(prices: Prices, *, planned: float, break_even: float) -> str:
    now = Money(prices).exact(planned) if prices.by_cost else f"{planned:g} hours"
    return (
        f"It now {verb(prices)} {now}. The decision also turns if every failure {verb(prices)} "
        f"{about(planned / break_even)} times what it does now."
    )


def named_swings(prices: Prices, tornado: pd.DataFrame) -> pd.DataFrame:
    """The planned replacement is known by its place, since a mode may be named "planned" too."""
    names = [f"{_noun(prices)} of {work_name(work)}" for work in [None, *tornado.index[1:]]]
    return tornado.rename(columns=str.capitalize).set_axis(names)


def swings_table(prices: Prices, swings: pd.DataFrame) -> Table:
    return Table(
        title=f"The best age ({prices.time_unit}) with one thing changed",
        frame=swings.rename_axis("What changes").reset_index(),
        caption=SWINGS,
        folded=True,
    )


def age_by_cost_ratio(prices: Prices, by_factor: pd.Series, *, ratio: float, edge: float) -> Chart:
    """`by_factor` has the best age at each of `FAILURE_COST_FACTORS`, and `ratio` is that of the present costs."""
    noun = _noun(prices)
    ages = by_factor.to_numpy()
    ratios = ratio * FAILURE_COST_FACTORS
    never_pays = np.isinf(ages)
    plot = Plot(
        x_title=f"{noun} of the worst failure over that of a planned replacement",
        y_title=f"Best age ({prices.time_unit})",
        colours={"Best age": BLUE},
        top=edge,
        log_x=True,
    )
    plot.line("Best age", ratios, np.where(never_pays, np.nan, ages))
    if never_pays.any():
        plot.shade(ratios.min(), ratios[never_pays].max(), "no plan", side="left")
    present_age = ages[len(ages) // 2]
    if present_age < np.inf:
        plot.mark("Best age", x=ratio, y=present_age, text="now")
    return plot.chart(f"The best age over the {noun.lower()} ratio", "All failures are scaled together.")


def _noun(prices: Prices) -> str:
    return "Cost" if prices.by_cost else "Downtime"
