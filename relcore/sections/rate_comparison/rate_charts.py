"""The rate of each method and of each source, drawn."""

import numpy as np
import pandas as pd

from relcore.rates.estimate import unpooled_rates
from relcore.records.scales import Scale
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart
from relcore.study.rate_fit import RateFit
from relcore.trend.curves import thinned

NAMES = {"HBM": "Hierarchical Bayes (HBM)", "MLE": "Maximum likelihood (MLE)", "LSE": "Least squares (LSE)"}
COLOURS = level_colours(NAMES)
MOST_ROWS_DRAWN = 30  # More labels than this cannot be read on one chart.


def rescaled(rows: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """The rows of a chart of rates, in this scale."""
    return rows.assign(**{name: rows[name] * scale.factor for name in ("x", "lower", "upper")})


def estimates_chart(fitted: RateFit, scale: Scale) -> Chart:
    new = fitted.hbm.new_source
    rows = [(method, method, own.rate, own.lower, own.upper) for method, own in fitted.rates.items()]
    rows.append(("New source", "New source", new["median"], new["lower"], new["upper"]))
    truth = fitted.true_rates.get(fitted.component)
    caption = "Bars are 95% intervals."
    if truth:
        caption += " The dashed line is the true rate."
    return forest(
        title="The failure rate by each method",
        rows=rescaled(pd.DataFrame(rows, columns=["label", "series", "x", "lower", "upper"]), scale),
        x_title=f"Failures {scale.name}",
        colours={method: COLOURS[method] for method in fitted.rates} | {"New source": GREY},
        line=truth * scale.factor if truth else None,
        caption=caption,
    )


def sources_chart(fitted: RateFit, scale: Scale) -> Chart:
    ranked = fitted.hbm.sources.sort_values("mean", ascending=False, kind="stable")
    drawn = ranked.iloc[thinned(np.arange(len(ranked)), MOST_ROWS_DRAWN)]
    drawn = drawn.assign(label=drawn.index.astype("str"))
    own = unpooled_rates(drawn)
    pooled = drawn.assign(series="Pooled (HBM)", x=drawn["mean"])
    alone = drawn.assign(series="Alone", x=own["rate"], lower=own["lower"], upper=own["upper"])
    caption = "Pooling pulls each source towards the average (dashed). A bar with no dot had no failure."
    if len(drawn) < len(ranked):
        caption += f" {len(drawn)} of {len(ranked):,} sources are drawn."
    return forest(
        title="Each source's rate",
        rows=rescaled(pd.concat([pooled, alone]), scale),
        x_title=f"Failures {scale.name}",
        colours={"Pooled (HBM)": BLUE, "Alone": GREY},
        line=fitted.hbm.rate * scale.factor,
        caption=caption,
    )
