"""Charts with one labelled row for each thing compared. Heights are in pixels: a margin, and so much for each row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from relcore.sections.charts.base import (
    GREY,
    HEIGHT,
    Colours,
    Spec,
    axis,
    colour,
    layer,
    level_colours,
    rows_in_order,
    safe_title,
    specification,
)
from relcore.sections.parts import Chart

INTERVAL_REACH = 50
"""An interval is cut off this many times beyond the extreme estimates, so that a wild one leaves room for the rest."""

AXIS_MARGIN = 1.15
"""A log axis runs on by this factor at each end, so that no dot sits on the edge."""

SHARE_DRAWN = 0.99
"""A scatter leaves out the highest values beyond this share, which would squeeze the others into a corner."""

GOLDEN_RATIO = 0.618034
"""The fractions of its multiples spread dots evenly across a row, with no random numbers."""

ROW_TOOLTIP = {"field": "label", "type": "nominal", "title": "Row"}
SERIES_TOOLTIP = {"field": "series", "type": "nominal", "title": "Series"}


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
    positive = rows["x"] > 0
    # What the axis has to show of each row: its estimate, or its upper limit where the estimate is 0.
    anchors = rows["x"].where(positive, rows["upper"]).replace(np.inf, np.nan)
    rows = rows.assign(
        left=rows["lower"].clip(lower=anchors.min() / INTERVAL_REACH),
        right=rows["upper"].clip(upper=anchors.max() * INTERVAL_REACH),
        dot=rows["x"].where(positive),
    )
    reference = line or np.nan
    ends = [rows["left"].min(), rows["right"].max(), anchors.min(), anchors.max(), reference]

    series_per_row = int(rows["label"].value_counts().max())
    has_legend = len(colours) > 1 and not rows["label"].equals(rows["series"])
    margin = 160 if has_legend else 100
    design = _Forest(
        x_title=safe_title(x_title), colours=tuple(colours.items()), grouped=series_per_row > 1, has_legend=has_legend
    )
    spec = specification(
        design,
        datasets={"rows": rows, "line": pd.DataFrame({"dot": [reference]})},
        height=margin + rows["label"].nunique() * (18 + 10 * series_per_row),
        low=np.nanmin(ends) / AXIS_MARGIN,
        high=np.nanmax(ends) * AXIS_MARGIN,
    )
    return Chart(title=title, spec=spec, caption=caption)


@dataclass(frozen=True)
class _Forest:
    x_title: str
    colours: Colours
    grouped: bool
    has_legend: bool

    def layers(self) -> list[Spec]:
        """In plain Vega-Lite, as a Plot's are, since this is the main chart of several pages."""
        scale = {"type": "log", "domain": [{"expr": "low"}, {"expr": "high"}], "nice": False}
        along = {"type": "quantitative", "title": self.x_title, "scale": scale, "axis": axis()}
        dot = {"x": along | {"field": "dot"}}
        interval = {"x": along | {"field": "left"}, "x2": {"field": "right"}}
        row: Spec = {
            "y": rows_in_order(),
            "color": colour(self.colours, with_legend=self.has_legend),
            "tooltip": [
                ROW_TOOLTIP,
                SERIES_TOOLTIP,
                _number_tooltip("x", "Estimate"),
                _number_tooltip("lower", "Lower limit"),
                _number_tooltip("upper", "Upper limit"),
            ],
        }
        if self.grouped:
            order = {"domain": [series for series, _ in self.colours]}
            row["yOffset"] = {"field": "series", "type": "nominal", "scale": order}
        return [
            {"data": {"name": "line"}, "mark": {"type": "rule", "color": GREY, "strokeDash": [5, 4]}, "encoding": dot},
            {"data": {"name": "rows"}, "mark": {"type": "rule", "strokeWidth": 2.5}, "encoding": interval | row},
            {"data": {"name": "rows"}, "mark": {"type": "circle", "size": 100, "opacity": 1}, "encoding": dot | row},
        ]


def stacked_bars(title: str, table: pd.DataFrame, x_title: str) -> Chart:
    """A bar for each row, in a part for each column that is not all 0."""
    table = table.loc[:, table.any()]
    rows = _row_per_cell(table, "x")
    rows["order"] = rows.groupby("label").cumcount()
    design = _StackedBars(safe_title(x_title), _colours_of(table.columns))
    return Chart(title=title, spec=specification(design, {"rows": rows}, height=130 + 40 * len(table)))


@dataclass(frozen=True)
class _StackedBars:
    x_title: str
    colours: Colours

    def layers(self) -> list[alt.Chart]:
        bars = layer("rows").mark_bar(size=28)
        return [
            bars.encode(
                x=alt.X("x:Q", title=self.x_title, axis=axis()),
                y=rows_in_order(),
                color=colour(self.colours),
                order="order:Q",
                tooltip=[ROW_TOOLTIP, SERIES_TOOLTIP, _number_tooltip("x", self.x_title)],
            )
        ]


def tornado(title: str, swings: pd.DataFrame, base: float, edge: float, x_title: str, caption: str) -> Chart:
    """Bars from `base` to each column's value, the widest swing first. Values are cut off at `edge`."""
    drawn = swings.clip(upper=edge)
    widths = (drawn.max(axis=1) - drawn.min(axis=1)).to_numpy()
    widest_first = swings.iloc[np.argsort(-widths, kind="stable")]
    rows = _row_per_cell(widest_first, "value")
    rows = rows.assign(x=rows["value"].clip(upper=edge), base=min(base, edge))
    design = _Tornado(safe_title(x_title), _colours_of(swings.columns))
    spec = specification(design, {"rows": rows}, height=max(HEIGHT, 140 + 30 * len(swings)), edge=edge)
    return Chart(title=title, spec=spec, caption=caption)


@dataclass(frozen=True)
class _Tornado:
    x_title: str
    colours: Colours

    def layers(self) -> list[alt.Chart]:
        scale = alt.Scale(domain=[0, alt.ExprRef("edge")], nice=False)
        bars = layer("rows").mark_bar(size=20)
        base = layer("rows").mark_rule(color=GREY, strokeWidth=2)
        return [
            bars.encode(
                x=alt.X("x:Q", title=self.x_title, scale=scale, axis=axis()),
                x2="base:Q",
                y=rows_in_order(),
                color=colour(self.colours),
                tooltip=[ROW_TOOLTIP, SERIES_TOOLTIP, _number_tooltip("value", self.x_title)],
            ),
            base.encode(x=alt.X("base:Q", title=self.x_title, scale=scale, axis=axis())),
        ]


def scatter(title: str, findings: pd.DataFrame, x_title: str, caption: str) -> Chart:
    """A cloud of dots for each `method`, one at each `value`, with a bar at its `truth`."""
    rows = findings.rename(columns={"method": "label", "value": "x"})
    truths = rows.groupby("label", as_index=False, sort=False)["truth"].mean().dropna()
    dots = rows.loc[rows["x"] <= rows["x"].quantile(SHARE_DRAWN), ["label", "x"]]
    dots = dots.assign(series=dots["label"], spread=np.arange(len(dots)) * GOLDEN_RATIO % 1)
    methods = findings["method"].unique()
    spec = specification(
        _Scatter(safe_title(x_title), _colours_of(methods)),
        datasets={"dots": dots, "truths": truths.rename(columns={"truth": "x"})},
        height=100 + 70 * len(methods),
    )
    return Chart(title=title, spec=spec, caption=caption)


@dataclass(frozen=True)
class _Scatter:
    x_title: str
    colours: Colours

    def layers(self) -> list[alt.Chart]:
        position: dict[str, Any] = {
            "x": alt.X("x:Q", title=self.x_title, scale=alt.Scale(zero=False), axis=axis()),
            "y": rows_in_order(),
            "tooltip": [ROW_TOOLTIP, _number_tooltip("x", self.x_title)],
        }
        cloud = layer("dots").mark_circle(size=22, opacity=0.45)
        truth = layer("truths").mark_tick(color=GREY, thickness=4, size=60, opacity=1)
        return [
            cloud.encode(**position, color=colour(self.colours, with_legend=False), yOffset="spread:Q"),
            truth.encode(**position),
        ]


def _row_per_cell(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Columns `label` for the table's row, `series` for its column, and `name` for the cell."""
    return table.rename_axis(index="label", columns="series").stack().rename(name).reset_index()


def _colours_of(series: Iterable[str]) -> Colours:
    return tuple(level_colours(series).items())


def _number_tooltip(field: str, title: str) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, "format": ",.3~r"}
