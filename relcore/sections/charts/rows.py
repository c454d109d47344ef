"""Charts with one labelled row for each thing compared."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from relcore.sections.charts.base import (
    GREY,
    HEIGHT,
    Colours,
    axis,
    colour,
    finished,
    layer,
    level_colours,
    plain,
    rows_in_order,
)
from relcore.sections.section import Chart

LIMITS = {"x": "Estimate", "lower": "Lower limit", "upper": "Upper limit"}
ROW_TIPS = [alt.Tooltip("label:N", title="Row"), alt.Tooltip("series:N", title="Series")]


def forest(
    title: str,
    rows: pd.DataFrame,
    x_title: str,
    colours: Mapping[str, str],
    *,
    line: float | None = 1,
    caption: str = "",
) -> Chart:
    """Estimates with intervals, on a log scale. `rows` has `label, series, x, lower, upper`; `line` is drawn across.

    An estimate of 0 has no dot, and an interval that reaches the edge goes beyond it.
    """
    rows = rows[["label", "series", "x", "lower", "upper"]]
    anchors = rows["x"].where(rows["x"] > 0, rows["upper"]).replace(np.inf, np.nan)
    floor, ceiling = anchors.min() / 50, anchors.max() * 50
    rows = rows.assign(
        left=rows["lower"].clip(floor), right=rows["upper"].clip(upper=ceiling), dot=rows["x"].where(rows["x"] > 0)
    )
    ends = [rows["left"].min(), rows["right"].max(), anchors.min(), anchors.max(), line or np.nan]
    most = int(rows["label"].value_counts().max())
    datasets = {"rows": rows, "line": pd.DataFrame({"dot": [line or np.nan]})}
    keyed = len(colours) > 1 and not rows["label"].equals(rows["series"])
    height = 100 + 60 * keyed + rows["label"].nunique() * (18 + 10 * most)
    look = plain(x_title), tuple(colours.items()), most > 1, keyed
    return Chart(
        title,
        finished(_forest, look, datasets, height, low=np.nanmin(ends) / 1.15, high=np.nanmax(ends) * 1.15),
        caption,
    )


def _forest(x_title: str, colours: Colours, grouped: bool, keyed: bool) -> list[alt.Chart]:
    scale = alt.Scale(type="log", domain=[alt.ExprRef("low"), alt.ExprRef("high")], nice=False)
    x, left = (alt.X(f"{name}:Q", title=x_title, scale=scale, axis=axis()) for name in ("dot", "left"))
    shared: list[Any] = [rows_in_order(), colour(colours) if keyed else colour(colours).legend(None)]
    shared += [alt.YOffset("series:N", scale=alt.Scale(domain=[series for series, _ in colours]))] * grouped
    tips = [*ROW_TIPS, *(alt.Tooltip(f"{name}:Q", title=text, format=",.3~r") for name, text in LIMITS.items())]
    return [
        layer("line").mark_rule(color=GREY, strokeDash=[5, 4]).encode(x),
        layer("rows").mark_rule(strokeWidth=2.5).encode(left, *shared, x2="right:Q", tooltip=tips),
        layer("rows").mark_circle(size=100, opacity=1).encode(x, *shared, tooltip=tips),
    ]


def stacked_bars(title: str, table: pd.DataFrame, x_title: str) -> Chart:
    """A bar for each row, in a part for each column."""
    table = table.loc[:, table.any()]
    rows = table.rename_axis(index="label", columns="series").stack().rename("x").reset_index()
    rows["order"] = rows.groupby("label").cumcount()
    look = plain(x_title), tuple(level_colours(table.columns).items())
    return Chart(title, finished(_stacked_bars, look, {"rows": rows}, 130 + 40 * len(table)))


def _stacked_bars(x_title: str, colours: Colours) -> list[alt.Chart]:
    x, tips = alt.X("x:Q", title=x_title, axis=axis()), [*ROW_TIPS, alt.Tooltip("x:Q", title=x_title, format=",.3~r")]
    return [layer("rows").mark_bar(size=28).encode(x, rows_in_order(), colour(colours), order="order:Q", tooltip=tips)]


def tornado(title: str, swings: pd.DataFrame, base: float, edge: float, x_title: str, caption: str) -> Chart:
    """From `base` to each column's value, the widest swing first. Values are cut off at `edge`."""
    drawn = swings.clip(upper=edge)
    swings = swings.iloc[np.argsort((drawn.min(axis=1) - drawn.max(axis=1)).to_numpy(), kind="stable")]
    rows = swings.rename_axis(index="label", columns="series").stack().rename("value").reset_index()
    rows = rows.assign(x=rows["value"].clip(upper=edge), base=min(base, edge))
    look = plain(x_title), tuple(level_colours(swings.columns).items())
    return Chart(
        title, finished(_tornado, look, {"rows": rows}, max(HEIGHT, 140 + 30 * len(swings)), edge=edge), caption
    )


def _tornado(x_title: str, colours: Colours) -> list[alt.Chart]:
    scale = alt.Scale(domain=[0, alt.ExprRef("edge")], nice=False)
    x, base = (alt.X(f"{name}:Q", title=x_title, scale=scale, axis=axis()) for name in ("x", "base"))
    tips = [*ROW_TIPS, alt.Tooltip("value:Q", title=x_title, format=",.3~r")]
    return [
        layer("rows").mark_bar(size=20).encode(x, rows_in_order(), colour(colours), x2="base:Q", tooltip=tips),
        layer("rows").mark_rule(color=GREY, strokeWidth=2).encode(base),
    ]


def scatter(title: str, findings: pd.DataFrame, x_title: str, caption: str) -> Chart:
    """A cloud of dots for each `method`, at each `value`, with a bar at its `truth`. The farthest 1% are left out."""
    dots = findings.rename(columns={"method": "label", "value": "x"})[["label", "x", "truth"]]
    truths = dots.groupby("label", as_index=False, sort=False)["truth"].mean().dropna()
    dots = dots[dots["x"] <= dots["x"].quantile(0.99)].assign(series=lambda own: own["label"])
    dots["spread"] = np.arange(len(dots)) * 0.618034 % 1
    look = plain(x_title), tuple(level_colours(findings["method"].unique()).items())
    datasets = {"dots": dots.drop(columns="truth"), "truths": truths.rename(columns={"truth": "x"})}
    return Chart(title, finished(_scatter, look, datasets, 100 + 70 * len(look[1])), caption)


def _scatter(x_title: str, colours: Colours) -> list[alt.Chart]:
    x = alt.X("x:Q", title=x_title, scale=alt.Scale(zero=False), axis=axis())
    rows, tips = rows_in_order(), [ROW_TIPS[0], alt.Tooltip("x:Q", title=x_title, format=",.3~r")]
    cloud = layer("dots").mark_circle(size=22, opacity=0.45)
    return [
        cloud.encode(x, rows, colour(colours).legend(None), yOffset="spread:Q", tooltip=tips),
        layer("truths").mark_tick(color=GREY, thickness=4, size=60, opacity=1).encode(x, rows, tooltip=tips),
    ]
